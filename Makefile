PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FRESH := $(abspath $(VENV))/fresh-results

.PHONY: report test lab bench pins

report: $(VENV)/.ready  ## execute the notebooks; write figures/, data/results/ and html/
	$(BIN)/callcenter-report .

test: export OPENBLAS_NUM_THREADS = 1
test: $(VENV)/.ready  ## lint, types, every notebook against its saved outputs, and the tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	rm -rf "$(FRESH)"
	CALLCENTER_OUTPUT_DIR="$(FRESH)" $(BIN)/pytest -n 2 --dist loadscope --nbval --nbval-current-env notebooks
	CALLCENTER_FRESH_DIR="$(FRESH)" $(BIN)/pytest -n 2 --dist worksteal

lab: $(VENV)/.ready
	$(BIN)/jupyter lab notebooks

bench: .venv-bench/.ready
	.venv-bench/bin/python tests/benchmarks/run.py $(ONLY)

pins: $(VENV)/.ready  ## renew requirements.txt; run `make report test` afterwards
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --extra test --universal --python-version 3.11 --upgrade --quiet \
		--no-annotate --custom-compile-command "make pins" --output-file requirements.txt

# set_up(its least minor version of Python, folder, further packages)
define set_up
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, $(1)))' || \
		{ echo "This needs Python 3.$(1) or later. Name one, as in: make $(MAKECMDGOALS) PYTHON=python3.13"; exit 1; }
	@echo "Setting up $(2). This takes a minute or two, once."
	$(PYTHON) -m venv --clear $(2)
	$(2)/bin/python -m pip install --quiet --no-deps --requirement requirements.txt
	$(2)/bin/python -m pip install --quiet --no-build-isolation $(3)
	@touch $(2)/.ready
endef

$(VENV)/.ready: pyproject.toml requirements.txt
	$(call set_up,11,$(VENV),--no-deps --editable .)

.venv-bench/.ready: pyproject.toml requirements.txt
	$(call set_up,12,.venv-bench,--editable '.[bench]')
