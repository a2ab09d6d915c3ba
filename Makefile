PYTHON ?= python3
BIN := .venv/bin
SOURCE := core plugins tools schemas

.DEFAULT_GOAL := test
.PHONY: FORCE test test-oldest test-install lint typecheck

# A strict editable install links each source file into one tree under build/, where mypy and
# editors find the four folders as one package. It is made again when a file is added or removed.
EDITABLE := pip install --quiet --config-settings editable_mode=strict --editable
build/sources.txt: FORCE
	@mkdir -p build
	@find $(SOURCE) -type f -not -path '*/__pycache__/*' | sort > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@
FORCE:

.venv/installed: setup.cfg pyproject.toml build/sources.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m $(EDITABLE) '.[test,lint]'
	touch $@

# The versions that KNIME ships.
.venv-oldest/installed: setup.cfg pyproject.toml build/sources.txt
	test -x .venv-oldest/bin/python || $(PYTHON) -m venv .venv-oldest
	.venv-oldest/bin/python -m $(EDITABLE) '.[test]' pandas==2.0.3 numpy==1.26.4 'pyarrow==21.*'
	touch $@

test: .venv/installed
	$(BIN)/pytest -n auto

test-oldest: .venv-oldest/installed
	.venv-oldest/bin/pytest -n auto

test-install:
	PYTHON=$(PYTHON) tests/install.sh

lint: .venv/installed typecheck
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache

typecheck: .venv/installed
	$(BIN)/mypy

.PHONY: demo

demo: .venv/installed
	$(BIN)/peaknorm process core/example_export/export.csv \
		--samples core/example_export/sheet.csv --design Group -o demo

.PHONY: docs

# The manual is built from the source text alone, so its tools need no peaknorm beside them.
.venv-docs/installed: docs/scripts/requirements.txt
	test -x .venv-docs/bin/python || $(PYTHON) -m venv .venv-docs
	.venv-docs/bin/python -m pip install --quiet --requirement $<
	touch $@

docs: .venv-docs/installed
	.venv-docs/bin/mkdocs build --strict

# Galaxy pins some 300 packages, so it has an environment of its own.
GALAXY_VENV ?= .venv-galaxy
# What Galaxy's jobs run: peaknorm and the example plugin, installed as an administrator would.
GALAXY_JOB_VENV ?= .venv-galaxy-jobs
GALAXY_TESTS = $(GALAXY_VENV)/bin/python tests/galaxy/server/offline.py \
	$(GALAXY_VENV)/bin/pytest tests/galaxy/server --job-venv=$(GALAXY_JOB_VENV)

.PHONY: wrappers lint-galaxy galaxy-job-venv test-galaxy test-galaxy-ci

$(GALAXY_VENV)/installed: tests/galaxy/server/requirements.txt
	test -x $(GALAXY_VENV)/bin/python || $(PYTHON) -m venv $(GALAXY_VENV)
	$(GALAXY_VENV)/bin/python -m pip install --quiet --requirement $<
	touch $@

wrappers: .venv/installed
	$(BIN)/python -m peaknorm.tools.galaxy galaxy_wrappers

# BioToolsValid would go online.
lint-galaxy: $(GALAXY_VENV)/installed
	$(GALAXY_VENV)/bin/planemo lint --skip BioToolsValid --fail_level warn --report_level warn \
		galaxy_wrappers

# From a copy, so that no earlier build's files get in.
galaxy-job-venv:
	test -x $(GALAXY_JOB_VENV)/bin/python || $(PYTHON) -m venv $(GALAXY_JOB_VENV)
	copy=$$(mktemp -d) && trap 'rm -rf "$$copy"' EXIT && \
	cp -r $(SOURCE) examples setup.cfg pyproject.toml README.md LICENSE "$$copy" && \
	$(GALAXY_JOB_VENV)/bin/python -m pip install --quiet "$$copy" "$$copy/examples/peaknorm-tmm"
	$(GALAXY_JOB_VENV)/bin/peaknorm compile

test-galaxy: $(GALAXY_VENV)/installed galaxy-job-venv
	$(GALAXY_TESTS)

test-galaxy-ci: $(GALAXY_VENV)/installed galaxy-job-venv
	$(GALAXY_TESTS) -m ci

.PHONY: pages benchmark benchmark-data accuracy accuracy-tables

pages: .venv/installed
	$(BIN)/python -m peaknorm.tools.pages docs/methods
	$(BIN)/python -m peaknorm.tools.api core/api

.venv-peers/installed:
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet inmoose pyserrf 'scikit-learn<1.6'
	touch $@

.venv-metaboqc/installed:
	$(PYTHON) -m venv .venv-metaboqc
	.venv-metaboqc/bin/python -m pip install --quiet pi-metaboqc==1.4.0
	touch $@

.venv-data/installed: benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-data
	.venv-data/bin/python -m pip install --quiet --requirement $<
	touch $@

# The public studies, into benchmarks/data or PEAKNORM_DATA. CLONES names local clones to read.
benchmark-data: .venv-data/installed
	.venv-data/bin/python benchmarks/fetch.py $(if $(CLONES),--clones '$(CLONES)')

# Needs the public studies. OPTIONS go to accuracy.py, as in OPTIONS='--studies fabry'.
accuracy: .venv/installed
	$(BIN)/python benchmarks/accuracy.py $(OPTIONS)
	$(BIN)/python benchmarks/doc_tables.py

accuracy-tables: .venv/installed
	$(BIN)/python benchmarks/doc_tables.py

# Needs the public studies, and Debian's r-cran-ranger, r-cran-e1071, r-cran-mgcv,
# r-cran-randomforest, r-bioc-affy, r-bioc-limma and r-bioc-sva.
benchmark: .venv/installed .venv-peers/installed .venv-metaboqc/installed
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/pipeline.py
	$(BIN)/python benchmarks/files.py
	$(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/scale.py --long

.PHONY: test-knime

# KNIME's own Python back end, on the libraries that KNIME ships, with the example plugin installed
# by pip. KNIME_PYTHON names a checkout of knime/knime-python.
test-knime: .venv-oldest/installed
	@test -n "$$KNIME_PYTHON" || { echo "Set KNIME_PYTHON: see docs/knime.md." >&2; exit 2; }
	site=$$(mktemp -d) && trap 'rm -rf "$$site"' EXIT && cp -r examples/peaknorm-tmm "$$site/source" && \
	.venv-oldest/bin/python -m pip install --quiet --no-deps --target "$$site/packages" \
		"$$site/source" markdown==3.9 py4j && \
	PYTHONPATH="$$site/packages" .venv-oldest/bin/pytest tests/knime
