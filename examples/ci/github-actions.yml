# Save as .github/workflows/sep-conformance.yml. SEP_CONFORMANCE_URL is a repository variable with the git URL of the suite.
name: SEP conformance
on: [push, pull_request]

jobs:
  conformance:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install "git+${{ vars.SEP_CONFORMANCE_URL }}"
      - name: Build the adapter
        run: ./gradlew installDist
      - name: Run the suite
        run: >-
          sep-conformance run --target "stdio:build/install/adapter/bin/adapter"
          --seed 1 --workers 2 --timeout 30 --baseline known-failures.toml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: sep-conformance
          path: reports/
