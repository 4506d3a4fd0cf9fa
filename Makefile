PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-windows test-lowest lint proof benchmarks

# Pass options with ARGS, as in: make run ARGS="--target http://localhost:8080"
run: .venv/.run
	$(BIN)/sep-conformance run $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)

test-windows: .venv/.platforms
	.ci/windows $(ARGS)

test-lowest: .venv/.platforms
	.ci/lowest

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

proof: .venv/.mutation
	$(BIN)/sep-conformance selftest
	$(BIN)/python -m mutation

benchmarks: .venv/.benchmarks
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed. Name it, as in: make run PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.dev .venv/.mutation .venv/.platforms .venv/.benchmarks: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/.run
