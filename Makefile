PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup test test-slow test-rl test-wheel test-floors wheel lint docs demo bench

setup: .venv/installed

# The catalogue is made of entry points, so a change to pyproject.toml needs a new install.
.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

test: setup
	$(BIN)/python -m pytest -q -n auto -m "not rl and not slow"

test-slow: setup
	$(BIN)/python -m pytest -q -n auto -m slow

# This build of torch is small. Left to itself, pip would take one of several gigabytes.
test-rl: setup
	$(BIN)/python -m pip install --quiet --disable-pip-version-check torch==2.13.0
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[rl]"
	$(BIN)/python -m pytest -q -m rl tests/adversaries/learned

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

# The manual, in site/. A broken link or a docstring that does not parse fails the build.
docs: setup
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[docs]"
	$(BIN)/mkdocs build --strict

# Installed outside the checkout, from a wheel, the package must do its main job.
test-wheel: wheel
	PYTHON=$(PYTHON) .ci/try-install dist/online_arena-*.whl

# The lowest versions that pyproject.toml allows must work too.
test-floors: wheel
	PYTHON=$(PYTHON) .ci/try-floors dist/online_arena-*.whl

wheel: setup
	rm -rf build dist
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist .

# The fuzzer must find the example's flaw, which is exit status 1.
demo: setup
	$(BIN)/arena fuzz matching --algorithm examples/patient.py:Patient --bound "3*OPT" \
		--seconds 8 --out witnesses/demo.json; test $$? -eq 1
	$(BIN)/arena verify witnesses/demo.json
	$(BIN)/arena play hydra --algorithm herc --adversary round-robin --set k=3

bench: setup
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[bench]"
	$(BIN)/python benchmarks/speed.py
