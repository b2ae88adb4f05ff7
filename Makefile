# `make run` serves the pages and `make test` runs the tests. Each first sets up what it needs in .venv.

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
CANDIDATES := python3 python3.14 python3.13 python3.12 python3.11 python py
PYTHON ?= $(or $(shell for p in $(CANDIDATES); do $$p -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$p && break; done),python3)
ifeq ($(OS),Windows_NT)
BIN := .venv/Scripts
PIP := $(BIN)/pip.exe
else
BIN := .venv/bin
PIP := $(BIN)/pip
endif
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
LOWEST := build/lowest
ON_ALL_CORES := --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

.NOTPARALLEL:
.PHONY: run test test-quick lint test-lowest test-arm benchmark-setup

# For example: make run ARGS="--host 0.0.0.0"
run: .venv/installed
	$(BIN)/cosviz serve $(ARGS)

# The summary at the end names each test that was skipped, and why.
test: .venv/compiled .venv/with-test node_modules/installed
	$(BIN)/python -m pytest $(ON_ALL_CORES) $(ARGS)

# Without browsers, servers and the wheel.
test-quick: .venv/compiled .venv/with-test
	$(BIN)/python -m pytest $(ON_ALL_CORES) -m "not browser and not slow" $(ARGS)

lint: .venv/with-test .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests, with each dependency that pyproject.toml names at the lowest version that it allows.
test-lowest: .venv/with-test node_modules/installed
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(LOWEST) --resolution lowest-direct --editable ".[test]"
	NUMBA_CACHE_DIR="$(CURDIR)/$(LOWEST)/numba" $(LOWEST)/bin/python -m pytest $(ARGS)

# The 8-bit kernels on an emulated ARM processor, held to this one's answers. For Debian; takes some minutes.
test-arm: .venv/with-test
	UV=$(BIN)/uv $(BIN)/python -m tests.search.other_processors arm

benchmark-setup: .venv/compiled .venv/with-test .venv/with-benchmark

$(PIP):
	@$(PYTHON) -c '$(NEW_ENOUGH)' 2>/dev/null || { \
	  echo "cosviz needs Python 3.11 or newer, and $(PYTHON) is missing or older." >&2; \
	  echo "Install one, or name it: make PYTHON=/path/to/python3.11" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(PIP)
	@echo "Installing cosviz and what it needs into .venv. This takes a minute or two."
	$(INSTALL) --editable ".[hdf5,safetensors,xlsx]"
	@touch $@

.venv/with-%: .venv/installed
	$(INSTALL) --editable ".[$*]"
	@touch $@

# Before the tests, whose waits are too short for a first compile.
.venv/compiled: .venv/installed cosviz/bounds.py $(wildcard cosviz/search/*.py cosviz/search/kernels/*.py cosviz/mining/*.py cosviz/textbook/index.py)
	$(BIN)/python -m cosviz.dashboard.compiling
	@touch $@

node_modules/installed: package.json
	@npm install --no-package-lock --no-audit --no-fund --ignore-scripts && touch $@ || \
	  echo "npm is missing or failed: the JupyterHub and accessibility tests cannot run." >&2
