# Every target builds .venv first if it must. ARGS goes to the command: make sweep ARGS='n=20 workers=1'
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: sweep test test-long ui bench records report lint setup lock

sweep: $(READY)
	@$(BIN)/kcolor sweep $(ARGS)

test: $(READY)
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

test-long: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m 'slow or long' $(ARGS)

ui: $(READY)
	@$(BIN)/kcolor ui $(ARGS)

records: $(READY)
	@$(BIN)/kcolor records --hunt $(ARGS)

report: $(READY)
	@$(BIN)/kcolor report --out report $(ARGS)

bench: $(READY)
	$(BIN)/python -m pip install --quiet --constraint requirements.lock minorminer
	$(BIN)/python -m tests.benchmarks $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

setup: $(READY)

lock: $(READY)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra cluster --extra dev \
		--no-header --no-annotate pyproject.toml -o requirements.lock

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "kcolor needs Python 3.11 or later; name one, as in: make PYTHON=python3.12")'
	@echo "Installing the locked dependencies into .venv; this takes a minute or two, once." >&2
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-compile --requirement requirements.lock
	@# pip would compile on one core, and the libraries' tests too. Some libraries ship files that are not Python.
	@$(BIN)/python -W ignore -m compileall -qq -j 0 -x 'site-packages/.*/tests/' .venv/lib || true
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation --editable .
	@$(BIN)/python -m compileall -qq kcolor pipeline
	@touch $@
