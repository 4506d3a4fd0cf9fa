# Add to .gitlab-ci.yml. Two CI/CD variables name the suite:
# SEP_CONFORMANCE_URL is its git URL, and SEP_CONFORMANCE_RELEASE a tag or a commit.
.sep-conformance:
  image: python:3.11
  before_script:
    # One seed gives the same cases only with the same releases.
    - pip install "git+$SEP_CONFORMANCE_URL@$SEP_CONFORMANCE_RELEASE" hypothesis==6.177.1 faker==40.83.0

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
    # --require names what your system must be judged on. Without it, an adapter that declares less still passes.
    - sep-conformance report shard-* --out reports --require 'camt091.*' 'camt092.*'
  artifacts:
    when: always
    paths: [reports/]
    reports:
      junit: reports/junit.xml
