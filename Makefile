PYTHON ?= python3
BIN := .venv/bin
FOLDERS := cli runs analysis algorithms operators problems configs

.PHONY: install demo test lint types

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@

demo: install
	$(BIN)/evotransit run problem=pareto_routes experiment=demo

test: lint types
	$(BIN)/pytest -q -n 2

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy needs the installed shape, in which the folders are one namespace.
types: install
	mkdir -p .cache/typed/evotransit
	for folder in $(FOLDERS); do ln -sfn ../../../$$folder .cache/typed/evotransit/$$folder; done
	MYPYPATH=.cache/typed $(BIN)/mypy -p evotransit
