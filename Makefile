# Each target sets up all that it needs, in .venv, from Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -c constraints.txt -e .

.PHONY: demo test check docs benchmarks constraints

demo: .venv/product
	$(BIN)/losscost demo

test: .venv/test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

check: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/check_source.py

docs: .venv/product
	$(BIN)/python docs/reference/generate.py
	$(BIN)/python docs/reference/rules.py

benchmarks: .venv/test
	$(BIN)/python -m benchmarks.speed $(ARGS)

constraints: $(BIN)/uv
	$(BIN)/uv pip compile pyproject.toml --extra cluster --group dev --universal --no-header --no-annotate -q -o constraints.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit("losscost needs Python 3.11 or later: make PYTHON=..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

.venv/product: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL)
	@touch $@

.venv/test: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --group test
	@touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --group dev -r pyproject.toml --extra cluster
	@touch $@
