# Save as .github/workflows/sep-conformance.yml. Two repository variables name the suite:
# SEP_CONFORMANCE_URL is its git URL, and SEP_CONFORMANCE_RELEASE a tag or a commit.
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
      # One seed gives the same cases only with the same releases.
      - run: pip install "git+${{ vars.SEP_CONFORMANCE_URL }}@${{ vars.SEP_CONFORMANCE_RELEASE }}" hypothesis==6.177.1 faker==40.83.0
      - name: Build the adapter
        run: ./gradlew installDist
      # --require names what your system must be judged on. Without it, an adapter that declares less still passes.
      - name: Run the suite
        run: >-
          sep-conformance run --target "stdio:build/install/adapter/bin/adapter"
          --require 'camt091.*' 'camt092.*' --seed 1 --workers 2 --timeout 30 --baseline known-failures.toml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: sep-conformance
          path: reports/
