# Each target does its own set-up in a local virtual environment. It takes Python 3.11+, Rust 1.89+ and make.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
SOURCES := build.rs Cargo.toml Cargo.lock pyproject.toml $(shell find src python -name '*.rs' -o -name '*.py' -o -name '*.pyi' -o -name '*.css' -o -name '*.js')
export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: demo docs test test-quick test-oldest test-packages lint bench bench-quick clean

demo: $(VENV)/.installed
	@PATH="$(abspath $(BIN)):$$PATH" sh examples/demo.sh

# The manual as a site, in build/site.
docs: $(VENV)/.installed $(VENV)/.group-docs
	rm -rf docs/reference
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/site

test: lint docs $(VENV)/.pandas-2
	cargo test --locked
	$(BIN)/python -m pytest
	PYTHONPATH=$(VENV)/pandas-2 $(BIN)/python -m pytest tests/test_groups.py

test-quick: $(VENV)/.installed $(VENV)/.group-test
	$(BIN)/python -m pytest -m "not slow"

# On the lowest NumPy and matplotlib that are declared, with the pandas and PyArrow of their time. Needs Python 3.11.
test-oldest: $(VENV)/.installed
	$(PYTHON) -m venv --clear $(VENV)-oldest
	$(VENV)-oldest/bin/pip install --quiet build/wheel/*.whl 'numpy==1.23.2' 'matplotlib==3.6.*' 'pandas==2.0.*' \
		'pyarrow==16.*' polars hypothesis pytest scipy arro3-core nanoarrow narwhals xarray 'highspy==1.8.*'
	$(VENV)-oldest/bin/python -m pytest --ignore tests/test_dask.py --ignore tests/test_lazy.py --ignore tests/test_docs.py

test-packages: $(VENV)/.installed
	sh tests/packages.sh

lint: $(VENV)/.installed $(VENV)/.group-test $(VENV)/.group-lint
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
	cargo clippy --locked --all-targets --all-features -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy --strict
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml --allowlist tests/stubtest-allowlist.txt --ignore-unused-allowlist tauseq

# Rewrites docs/performance.md and its figures. The quick mode writes to build/bench instead.
bench: $(VENV)/.installed $(VENV)/.group-bench
	-$(PIP) install hyper-corr
	-$(PIP) install polars-ds
	-$(PIP) install corankco igraph
	$(BIN)/python -m benches $(BENCH)

bench-quick:
	$(MAKE) bench BENCH=--quick

clean:
	rm -rf $(VENV) $(VENV)-oldest build dist target docs/reference

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(PIP) install 'pip>=25.1' 'maturin>=1.9.4,<2'
	touch $@

$(VENV)/.group-%: pyproject.toml $(VENV)/.created
	$(PIP) install --group $*
	touch $@

# Its groups come in other orders than those of pandas 3, so it is kept in a folder beside that.
$(VENV)/.pandas-2: $(VENV)/.created
	$(PIP) install --upgrade --no-deps --target $(VENV)/pandas-2 'pandas==2.*' pytz tzdata
	touch $@

# Everything runs against the built wheel, as a user would have it.
$(VENV)/.installed: $(SOURCES) $(VENV)/.created
	rm -rf build/wheel
	$(BIN)/maturin build --release --locked --interpreter $(BIN)/python --out build/wheel
	$(PIP) install --force-reinstall --no-deps build/wheel/*.whl
	$(PIP) install build/wheel/*.whl
	touch $@
