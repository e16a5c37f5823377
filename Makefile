PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
# Tests that share a run are marked with one xdist_group, and so go to one worker.
PYTEST := $(BIN)/python -m pytest --dist loadgroup
export PYTHONUTF8 := 1
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: book pdf test test-all quick installs audit lint bench pins clean

# _build/built tells the browser tests when the last good build began.
book: $(READY)
	@mkdir -p _build && rm -f _build/built _build/html/*.pdf && touch _build/begun
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	@mv _build/begun _build/built
	@echo "The site is at $(CURDIR)/_build/html/index.html"

# This one needs Chromium or Chrome.
pdf: book
	$(BIN)/python -m qslib.booktools.pdf _build/html

# The library alone: no kernel, no browser and no installing.
quick: $(READY)
	$(PYTEST) -n 2 -m "not slow"

# The library, every chapter once, and one assignment. It needs no browser and no network.
test: $(READY)
	$(PYTEST) -n 2 -m "not slow or everyday"

# Those, and then the others that need no network. The browser tests need Chromium or Chrome.
# Three workers keep two cores busy, since these tests often wait for a kernel or a browser.
test-all: test
	$(PYTEST) -n 3 -m "slow and not everyday and not network"

# The pins on every platform, the lowest versions, and a reader's install. It needs the network.
installs: $(READY)
	$(PYTEST) -n 2 -m network

audit: $(READY)
	$(BIN)/python -m qslib.booktools.audit

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/lint_chapters.py
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/python tests/benchmarks/run.py
	$(BIN)/python tests/benchmarks/reading.py
	$(BIN)/python tests/benchmarks/ranges.py speed
	$(BIN)/python tests/benchmarks/explorer.py

# It keeps the pins that still fit. For the newest versions: make pins RENEW=--upgrade
pins:
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11.0 $(RENEW) \
		--constraint .ci/pin_limits.txt --no-header --no-annotate --quiet --output-file pins.txt

clean:
	rm -rf _build

$(READY): pyproject.toml pins.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "qslib needs Python 3.11 or newer. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint pins.txt --editable ".[book,course,dev]"
	touch $@
