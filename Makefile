PYTHON ?= python3
BIN := .venv/bin
OLDEST := .venv-oldest
PYTEST := -m pytest --numprocesses 2 --dist loadgroup

.PHONY: run test test-oldest lint bench

run: .venv/app-installed
	$(BIN)/python -m dmpviz $(ARGS)

test: .venv/tools-installed
	$(BIN)/python -m scripts.chromium
	$(BIN)/python $(PYTEST) $(ARGS)

# With a kernel cache of its own, so that the two Numbas do not replace each other's code.
test-oldest: $(OLDEST)/installed
	$(OLDEST)/bin/python -m scripts.chromium
	NUMBA_CACHE_DIR="$(abspath $(OLDEST))/kernels" $(OLDEST)/bin/python $(PYTEST) $(ARGS)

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
	@$(PYTHON) -c 'import platform, sys; sys.exit(sys.version_info >= (3, 15) and (sys.platform, platform.machine()) == ("darwin", "x86_64") and "On an Intel Mac, Numba needs Python 3.14 or earlier. Try: make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

.venv/tools-installed: requirements-dev.txt .venv/app-installed
	$(BIN)/python -m pip install -r requirements-dev.txt
	touch $@

$(OLDEST)/installed: pyproject.toml requirements-dev.txt scripts/lower_bounds.py
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info[:2] not in ((3, 11), (3, 12)) and "The oldest versions need Python 3.11 or 3.12. Try: make test-oldest PYTHON=python3.11")'
	$(PYTHON) -m venv --clear $(OLDEST)
	$(PYTHON) -m scripts.lower_bounds > $(OLDEST)/requirements.txt
	$(OLDEST)/bin/python -m pip install --only-binary :all: -r $(OLDEST)/requirements.txt
	touch $@
