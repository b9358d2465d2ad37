PYTHON ?= python3
CASES ?= 10000
SEED ?= 0
BIN := .venv/bin
READY := .venv/installed
NODE := support/javascript
NOTEBOOKS := $(wildcard notebooks/*.ipynb book/*.ipynb book/beyond/*.ipynb book/exercises/*.ipynb)

.PHONY: book site test test-js test-site test-explorer test-slow test-far test-wheel test-unpinned test-processor test-scripts test-browsers refresh lab bench bench-explorer neighbours hunt requirements

book: $(READY)  ## run the notebooks, and build _build/html from those runs
	$(BIN)/seirs book

site: $(READY)  ## build _build/html from the committed outputs, without running the notebooks
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going --quiet

test: $(READY)  ## lint, types, tests, and every notebook against its committed outputs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	$(BIN)/ruff format --check --quiet --line-length 88 $(NOTEBOOKS)
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest --numprocesses 2 --dist loadscope --nbval --nbval-current-env \
		$(NOTEBOOKS) tests seirs_lib support/seirs_engine

test-js: $(READY) $(NODE)/node_modules/installed  ## lint the site's JavaScript and check its types; only this needs Node
	npm --prefix $(NODE) test

test-site: $(READY)  ## open the site that `make book` or `make site` built in Chromium
	SEIRS_SITE=_build/html $(BIN)/pytest --numprocesses 2 tests/book/site

test-slow: test-explorer test-far test-wheel test-unpinned test-processor test-scripts test-browsers  ## all the tests that take minutes

test-explorer: $(READY) site  ## hold the explorer to the library, on 200 settings of each chapter
	SEIRS_SITE=_build/html SEIRS_SLOW=1 $(BIN)/pytest -s tests/book/site/test_explorer_accuracy.py

test-far: $(READY)  ## try each chapter far from its defaults
	SEIRS_SLOW=1 $(BIN)/pytest tests/tools/notebooks/test_far_parameters.py

test-scripts: $(READY) book  ## run the script of every result, and compare its verdict and data with the book's
	SEIRS_SITE=_build/html SEIRS_SLOW=1 $(BIN)/pytest --numprocesses 2 tests/book/test_scripts.py

test-wheel: $(READY)  ## install the wheel, and use it away from the clone
	SEIRS_SLOW=1 $(BIN)/pytest tests/releases/test_wheel.py

test-processor: $(READY)  ## compare every notebook with its committed outputs, as an older processor would compute them
	NUMBA_CPU_NAME=generic OPENBLAS_CORETYPE=Nehalem \
	NPY_DISABLE_CPU_FEATURES="X86_V3 X86_V4 AVX512_ICL AVX512_SPR" \
	GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA,-AVX512F \
		$(BIN)/pytest --numprocesses 2 --dist loadscope --nbval --nbval-current-env $(NOTEBOOKS)

test-browsers: $(READY) site  ## try the explorer, search and a download in Firefox and WebKit
	$(BIN)/pip install --quiet --constraint requirements.txt marionette-driver selenium
	SEIRS_SITE=_build/html SEIRS_SLOW=1 xvfb-run --auto-servernum $(BIN)/pytest tests/book/site/test_other_browsers.py

test-unpinned: $(READY)  ## install as the README says, on the newest Python, and use it as a reader would
	SEIRS_SLOW=1 $(BIN)/pytest tests/releases/test_unpinned.py

refresh: $(READY)  ## rewrite committed outputs from the .py files; ONLY=gao2008 does one
	$(BIN)/python -m seirs_tools.notebooks.refresh $(ONLY)

lab: $(READY)  ## open the notebooks in JupyterLab
	$(BIN)/python -m seirs_tools.notebooks.before_lab
	$(BIN)/jupyter lab notebooks

bench: $(READY)  ## time the library beside its peers; jitcdde needs a C compiler
	-$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[bench]'
	$(BIN)/python support/benchmarks/waiting.py
	$(BIN)/python support/benchmarks/repeated.py
	$(BIN)/python support/benchmarks/coursework.py
	$(BIN)/python support/benchmarks/cycles_and_chance.py

bench-explorer: site  ## time the explorer, from a move to the new curve
	$(BIN)/python support/benchmarks/explorer.py

neighbours: $(READY)  ## make each theorem false in turn, and see its verdict change; ONLY=gao2008 does one paper
	$(BIN)/python support/scripts/neighbours.py $(ONLY)

hunt: $(READY)  ## hunt every chapter for counterexamples; this takes hours at the default CASES
	$(BIN)/python support/scripts/hunt_book.py $(CASES) $(SEED)

requirements: $(READY)  ## pin the dependencies in pyproject.toml
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra book --extra dev \
		--no-header --no-annotate --output-file requirements.txt pyproject.toml

$(NODE)/node_modules/installed: $(NODE)/package.json $(NODE)/package-lock.json
	npm --prefix $(NODE) ci --silent
	touch $@

$(READY): pyproject.toml requirements.txt
	@$(if $(wildcard $(BIN)/pip),$(BIN)/python,$(PYTHON)) support/scripts/check_python.py
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@
