PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-windows test-lowest lint proof benchmarks

# Pass options with ARGS, as in: make run ARGS="--target http://localhost:8080"
run: .venv/.run
	$(BIN)/sep-conformance run $(ARGS)

# The tests of gateways mostly wait for answers, so many of them run at once. On a busy machine that can make
# an answer late, so one that fails is run once more, alone.
test: .venv/.dev
ifdef ARGS
	$(BIN)/python -m pytest -n 2 --dist worksteal $(ARGS)
else
	$(BIN)/python -m pytest -n 6 --dist worksteal tests/gateways || \
	  $(BIN)/python -m pytest --last-failed --last-failed-no-failures none tests/gateways
	$(BIN)/python -m pytest -n 2 --dist worksteal --ignore tests/gateways
endif

test-windows: .venv/.platforms
	.ci/windows $(ARGS)

test-lowest: .venv/.platforms
	.ci/lowest

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

proof: .venv/.dev .venv/.mutation
	$(BIN)/sep-conformance selftest
	$(BIN)/python -m mutation
	SEP_CONFORMANCE_WHOLE=1 $(BIN)/python -m pytest -n 5 --dist worksteal tests/gateways/test_carriers.py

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
