PYTHON ?= python3
BIN := .venv/bin
BIOME := node_modules/.bin/biome
# Tests that share a server or a costly fixture are grouped, and a group stays on one worker.
# The workers fill the cores already, so the threads of OpenBLAS would only spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup

.PHONY: run check test prepare solver lint lint-js format

run: .venv/.run
	$(BIN)/tbp app

check: prepare
	$(PYTEST) -m 'not slow'

test: prepare
	$(PYTEST)

# One core lints while the other compiles the solver, which each test worker would otherwise do.
prepare:
	@$(MAKE) --no-print-directory -j 2 solver lint

solver: .venv/.test
	$(BIN)/tbp replay tests/data/tiny --policy semi-plus --every 10 >/dev/null

lint: .venv/.test lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: .venv/.test
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(if $(HAS_NODE),$(BIOME) check --write)

HAS_NODE := $(shell command -v node >/dev/null && command -v npm)
ifneq ($(HAS_NODE),)
format: node_modules/.installed
lint-js: node_modules/.installed
	$(BIOME) ci --error-on-warnings
else ifneq ($(CI),)
lint-js:
	@echo "CI must check the JavaScript, and that needs node and npm." >&2; exit 1
else
lint-js:
	@echo "NOTE: the JavaScript was not checked, as node or npm is missing. CI checks it."
endif

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tbp needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt
	@touch $@

.venv/.test: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt -e '.[dev]'
	@touch $@ .venv/.run

node_modules/.installed: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@
