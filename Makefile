PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
OPTIONS = $(addprefix scenarios/,coupler.toml breaker.toml tie.toml automate.toml)

.PHONY: demo test lint

demo: $(VENV)/.installed
	$(BIN)/netrel run networks/town
	$(BIN)/netrel report networks/town $(OPTIONS) --settings networks/example_prices.toml \
		--set restoration.staged=true --out build/report.html
	@echo "Open build/report.html in a browser."
	@echo "To try changes by clicking: $(BIN)/netrel open networks/town --settings networks/example_prices.toml"

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest -n 2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# pip comes last, so a half-made environment is made again.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "netrel needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
