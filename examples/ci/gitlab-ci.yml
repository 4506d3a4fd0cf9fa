# Add to .gitlab-ci.yml. SEP_CONFORMANCE_URL is a CI/CD variable with the git URL of the suite.
.sep-conformance:
  image: python:3.11
  before_script:
    - pip install "git+$SEP_CONFORMANCE_URL"

sep-shards:
  extends: .sep-conformance
  parallel: 3
  script:
    - >-
      sep-conformance run --target python:adapter:Hub --seed 1 --baseline known-failures.toml
      --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --out "shard-$CI_NODE_INDEX"
  # The merged verdict is the gate, so a shard that finds a failure must not stop it from being made.
  allow_failure:
    exit_codes: [1, 3]
  artifacts:
    when: always
    paths: ["shard-*/result.json"]

sep-verdict:
  extends: .sep-conformance
  needs: [sep-shards]
  script:
    - sep-conformance report shard-* --out reports
  artifacts:
    when: always
    paths: [reports/]
    reports:
      junit: reports/junit.xml
