PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo serve test test-long lint bench

demo: $(VENV)/.has-plot
	$(BIN)/faircut divide examples/telescope.csv

serve: $(VENV)/.has-web
	$(BIN)/faircut serve $(OPTIONS)

test: $(VENV)/.has-dev
	$(BIN)/pytest -n logical --maxprocesses 4

test-long: $(VENV)/.has-dev
	$(BIN)/pytest -n logical --maxprocesses 4 --long

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.has-bench
	$(BIN)/python benchmarks/run.py $(ONLY)

.PRECIOUS: $(VENV)/.has-%
$(VENV)/.has-%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
