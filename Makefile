PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint generated

demo: $(VENV)/.runtime
	mkdir -p build
	$(BIN)/symdyn derive two-bars --steps
	$(BIN)/symdyn generate chimney --target python -o build/chimney.py
	$(BIN)/symdyn respond chimney --record elcentro
	$(BIN)/symdyn spectrum elcentro --periods 0.1,0.5,1,2,5 --damping 0.02,0.05

test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generated: $(VENV)/.dev
	$(BIN)/python -m tests.codegen.regenerate

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	touch $@ $(VENV)/.runtime
