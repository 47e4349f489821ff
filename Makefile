PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/app-installed
	$(BIN)/python -m dmpviz $(ARGS)

test: .venv/tools-installed
	$(BIN)/python -m scripts.chromium
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup $(ARGS)

lint: .venv/tools-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# A peer that will not install is reported in the table, and stops nothing else.
bench: .venv/tools-installed
	$(BIN)/python -m scripts.chromium
	-grep -v '^#' benchmarks/requirements.txt | xargs -n 1 $(BIN)/python -m pip install --quiet
	$(BIN)/python -m benchmarks $(ARGS)

.venv/app-installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dmpviz needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

.venv/tools-installed: requirements-dev.txt .venv/app-installed
	$(BIN)/python -m pip install -r requirements-dev.txt
	touch $@
