PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run test lint pins

# Pass flags as in: make run ARGS="--port 9000"
run: $(VENV)/.run
	@$(BIN)/fatigue-service serve $(ARGS)

test: $(VENV)/.test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --quiet $(ARGS)

lint: $(VENV)/.ci
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pins the newest versions that pyproject.toml allows.
pins:
	rm -rf $(VENV)/pins && $(PYTHON) -m venv $(VENV)/pins
	$(VENV)/pins/bin/pip install --quiet --editable '.[test,ci]'
	$(VENV)/pins/bin/pip list --format freeze --exclude-editable --exclude pip --exclude setuptools > constraints.txt
	rm -rf $(VENV)/pins

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON.")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV). The first time takes a minute or two."
	@$(INSTALL) .
	@touch $@

$(VENV)/.test $(VENV)/.ci $(VENV)/.benchmark: $(VENV)/.%: $(VENV)/.run
	$(INSTALL) '.[test,$*]'
	@touch $@
