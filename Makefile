PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet
# pip would compile on one core, and the libraries' own tests too.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '/tests?/' $(VENV)/lib

.PHONY: demo docs test test-slow test-rules test-oldest lint api table families patches schedules morphings peers bench figures

demo: $(VENV)/base
	$(BIN)/tdn analyze gross
	$(BIN)/tdn-decode simulate gross -p 0.03 --method auto symatch --shots 20000

test: $(VENV)/test
	$(BIN)/pytest -q -n 2 --dist worksteal

test-slow: $(VENV)/test $(VENV)/slow $(VENV)/docs
	$(BIN)/pytest -q -n 2 --dist worksteal -m "slow or hypothesis" --hypothesis-profile thorough

test-rules: $(VENV)/test
	$(BIN)/python tests/rules/break_each.py

# The quick tests again, with every dependency at its lowest version in pyproject.toml.
test-oldest:
	$(PYTHON) -m venv $(VENV)-oldest
	$(PYTHON) .ci/oldest.py > $(VENV)-oldest/constraints.txt
	$(VENV)-oldest/bin/python -m pip install --quiet -c $(VENV)-oldest/constraints.txt -e ".[test]"
	NUMBA_CACHE_DIR=$(CURDIR)/$(VENV)-oldest/kernels $(VENV)-oldest/bin/pytest -q -n 2 --dist worksteal

# Any warning fails it, such as a link to no page, heading or picture.
docs: $(VENV)/docs
	rm -rf site
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs site
	@echo "Open site/index.html in a browser."

api: $(VENV)/base
	$(BIN)/python docs/api_page.py
	$(BIN)/python docs/commands_page.py
	$(BIN)/python docs/best_page.py
	$(BIN)/python docs/patches_page.py
	$(BIN)/python docs/morphings_page.py

# It resumes from its journal, and goes further if it is run again.
table: $(VENV)/base
	for split in 6:3_3:400 6:2_4:200 8:4_4:120 8:3_5:80 8:2_6:80; do \
		set -- $$(echo $$split | tr : ' '); \
		$(BIN)/tdn search 2-$$3 -w $$1 --terms $$(echo $$2 | tr _ ,) --seconds 90 \
			-o $(VENV)/table.jsonl --csv > $(VENV)/best_$$2.csv || exit; \
	done
	mv $(VENV)/best_?_?.csv tdn/design

# It resumes from its journal, and goes further if it is run again.
families: $(VENV)/base
	$(BIN)/tdn search 27 36 48 54 63 72 75 81 90 96 108 120 126 135 144 147 162 168 180 189 192 \
		--family subsystem-bicycle --seconds 120 -o $(VENV)/families.jsonl --csv \
		> $(VENV)/best_subsystem_bicycle.csv
	$(BIN)/tdn search 64 96 128 144 192 288 --family stairway --seconds 420 --min-k 4 \
		-o $(VENV)/families.jsonl --csv > $(VENV)/best_stairway.csv
	mv $(VENV)/best_subsystem_bicycle.csv $(VENV)/best_stairway.csv tdn/design

# It resumes from its journal. With FACTOR=4 it shrinks four times as long.
patches: $(VENV)/base
	$(BIN)/python benchmarks/patch_table.py tdn/planar/best_patches.csv $(VENV)/patches.jsonl $(FACTOR)

# It adds the codes that the table lacks. With FACTOR=4 it tries all again, four times as long.
schedules: $(VENV)/base
	$(BIN)/python benchmarks/schedule_table.py tdn/schedules/best_schedules.csv $(FACTOR)

# It resumes from its journal. With FACTOR=10 each unfinished size gets four times as long.
morphings: $(VENV)/base
	$(BIN)/python benchmarks/morphing_table.py tdn/design/best_morphings.csv $(VENV)/morphings.jsonl $(FACTOR)

lint: $(VENV)/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# A peer without a wheel for this Python is left out; the benchmarks then skip it by name.
peers: $(VENV)/base
	-$(PIP) --only-binary :all: qldpc
	-$(PIP) --only-binary :all: codedistance
	-$(PIP) --only-binary :all: relay-bp
	-$(PIP) --only-binary :all: chromobius
	-$(PIP) --only-binary :all: --pre --no-deps tesseract-decoder

bench: peers $(VENV)/test
	$(BIN)/python benchmarks/algebra.py
	$(BIN)/python benchmarks/toric_codes.py
	$(BIN)/python benchmarks/code_capacity.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/large_codes.py
	$(BIN)/python benchmarks/near_optimum.py 1
	$(BIN)/python benchmarks/near_optimum.py 4
	$(BIN)/python benchmarks/thresholds.py
	$(BIN)/python benchmarks/design.py
	$(BIN)/python benchmarks/patches.py
	$(BIN)/python benchmarks/circuit_distance.py
	$(BIN)/python benchmarks/schedules.py
	$(BIN)/python benchmarks/morphing.py
	$(BIN)/python benchmarks/measurements.py
	$(BIN)/python benchmarks/programs.py
	$(BIN)/python benchmarks/gauges.py
	$(BIN)/python benchmarks/rare_failures.py
	$(BIN)/python benchmarks/certificates.py
	$(BIN)/python benchmarks/budgets.py

figures: $(VENV)/base
	$(BIN)/python benchmarks/paper_curves.py

$(VENV)/base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) --no-compile -e .
	-$(COMPILE)
	touch $@

$(VENV)/test $(VENV)/lint $(VENV)/slow $(VENV)/docs: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) --no-compile -e ".[$(@F)]"
	-$(COMPILE)
	touch $@ $(VENV)/base
