# Every target sets up what it needs in a local virtual environment, from the versions in requirements.txt.
PYTHON ?= python3
VENV ?= .venv
CORES ?= all
BIN := $(VENV)/bin
# uv installs several times as fast as pip. It is fetched into the environment if the machine has none.
# UV=false installs with pip alone.
UV ?= $(or $(shell command -v uv),$(BIN)/uv)
# Where Python may not cache bytecode, each job would compile all that it imports.
COMPILE = $(if $(PYTHONDONTWRITEBYTECODE),--compile-bytecode)
PACKAGE = --quiet --constraint requirements.txt --editable ".$(EXTRA)"

.PHONY: results test test-slow lint docs dry-run test-package test-cluster bench install pins

# The default study. Pass Snakemake's arguments as ARGS, such as ARGS="--configfile config/test.yaml".
results: $(VENV)/.run
	$(BIN)/python -m interlink run --cores $(CORES) $(ARGS)

dry-run: $(VENV)/.run
	$(BIN)/python -m snakemake --dry-run --quiet rules $(ARGS)

test: MARKS := not slow
test-slow: MARKS := slow
test test-slow: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile -m "$(MARKS)" $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow

# The manual, in build/docs. A broken link, anchor or formula fails the build.
docs: $(VENV)/.dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs build --strict $(ARGS)

# Installs the wheel, and the last commit by its git URL, into a new environment and runs each.
test-package: $(VENV)/.dev
	INTERLINK_TEST_PACKAGE=1 $(BIN)/python -m pytest tests/study/test_package.py $(ARGS)

# Starts a one-node Slurm on this machine, as root. See docs/cluster.md.
test-cluster: $(VENV)/.dev
	INTERLINK_TEST_CLUSTER=1 $(BIN)/python -m pytest tests/cluster $(ARGS)

bench: $(VENV)/.bench
	$(BIN)/python benchmarks/run.py $(ARGS)

install: $(VENV)/.run

# Rewrites requirements.txt after a change of dependencies. ARGS=--upgrade takes the newest versions.
pins: $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make pins" --quiet --output-file requirements.txt $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Interlink needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.dev: EXTRA := [dev]
$(VENV)/.bench: EXTRA := [bench]
$(VENV)/.run $(VENV)/.dev $(VENV)/.bench: pyproject.toml requirements.txt | $(BIN)/python
	@command -v "$(UV)" >/dev/null || $(BIN)/python -m pip install --quiet uv || true
	"$(UV)" pip install --python $(BIN)/python $(COMPILE) $(PACKAGE) || $(BIN)/python -m pip install $(PACKAGE)
	@$(BIN)/python -m compileall -q src
	@touch $(VENV)/.run $@
