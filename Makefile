PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: report test lab bench

report: $(VENV)/.ready  ## execute the notebooks; write figures/, data/results/ and html/
	$(BIN)/callcenter-report .

test: export OPENBLAS_NUM_THREADS = 1
test: $(VENV)/.ready  ## lint, types, tests, and every notebook against its saved outputs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2 --dist worksteal
	CALLCENTER_OUTPUT_DIR="$(abspath $(VENV))/nbval-output" $(BIN)/pytest -n 2 --dist loadscope --nbval --nbval-current-env notebooks

lab: $(VENV)/.ready
	$(BIN)/jupyter lab notebooks

bench: .venv-bench/.ready
	.venv-bench/bin/python tests/benchmarks/run.py $(ONLY)

# set_up(Python, its least minor version, folder, extra)
define set_up
	@$(1) -c 'import sys; sys.exit(sys.version_info < (3, $(2)))' || \
		{ echo "This needs Python 3.$(2) or later. Name one, as in: make $(MAKECMDGOALS) PYTHON=python3.13"; exit 1; }
	@echo "Setting up $(3). This takes a minute or two, once."
	$(1) -m venv --clear $(3)
	$(3)/bin/python -m pip install --quiet --editable '.[$(4)]'
	@touch $(3)/.ready
endef

$(VENV)/.ready: pyproject.toml
	$(call set_up,$(PYTHON),11,$(VENV),test)

.venv-bench/.ready: pyproject.toml
	$(call set_up,$(PYTHON),12,.venv-bench,bench)
