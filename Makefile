PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet

.PHONY: demo test test-slow lint peers bench figures

demo: $(VENV)/base
	$(BIN)/tdn analyze gross
	$(BIN)/tdn-decode simulate gross -p 0.03 --method auto symatch --shots 20000

test: $(VENV)/test
	$(BIN)/pytest -q -n 2 --dist worksteal

test-slow: $(VENV)/test
	$(BIN)/pytest -q -n 2 --dist worksteal -m slow

lint: $(VENV)/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# A peer without a wheel for this Python is left out; the benchmarks then skip it by name.
peers: $(VENV)/base
	-$(PIP) --only-binary :all: qldpc
	-$(PIP) --only-binary :all: relay-bp
	-$(PIP) --only-binary :all: --pre --no-deps tesseract-decoder

bench: peers $(VENV)/test
	$(BIN)/python benchmarks/algebra.py
	$(BIN)/python benchmarks/code_capacity.py
	$(BIN)/python benchmarks/scaling.py

figures: $(VENV)/base
	$(BIN)/python benchmarks/paper_curves.py

$(VENV)/base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) -e .
	touch $@

$(VENV)/test $(VENV)/lint: $(VENV)/base
	$(PIP) -e ".[$(@F)]"
	touch $@
