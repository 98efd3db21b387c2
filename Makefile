PYTHON ?= python3
WORKERS ?= 2
BIN := .venv/bin
FOLDERS := cli runs analysis algorithms operators problems configs

.PHONY: install demo bench test lint types

install: .venv/installed

# pip would make bytecode on one core, and none for a checkout. Some packages ship files that do not compile.
.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check -c constraints.txt -e '.[dev,gis]'
	$(BIN)/python -m compileall -qq -j 0 .venv/lib $(FOLDERS) || true
	touch $@

demo: install
	$(BIN)/evotransit run -m study=demo hydra/launcher=joblib hydra.launcher.n_jobs=$(WORKERS)
	@echo "Open reports/demo/report.html. Type $(BIN)/evotransit for evotransit, or first: source $(BIN)/activate"

# make bench QUICK=1 takes about ten minutes. The public data comes from: evotransit data all
bench: install
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[peers]'
	$(BIN)/python -m benchmarks $(if $(QUICK),--quick)

# With worksteal the two workers start on different problems, and neither is idle at the end.
test: lint types
	$(BIN)/pytest -q -n 2 --dist worksteal

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy needs the installed shape, in which the folders are one namespace.
types: install
	mkdir -p .cache/typed/evotransit
	for folder in $(FOLDERS); do ln -sfn ../../../$$folder .cache/typed/evotransit/$$folder; done
	MYPYPATH=.cache/typed $(BIN)/mypy -p evotransit
