PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-lowest lint bench ns3 soak

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# A stamp file for each extra, so that set-up runs once and again when the dependencies change.
.PRECIOUS: .venv/.%
.venv/.%: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv (a minute or two, once)"
	@$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.$(EXTRAS_$*)'
	@touch $@

EXTRAS_test := [test]
EXTRAS_bench := [bench]
EXTRAS_ci := [test,ci,cluster,study]

demo: .venv/.run
	$(BIN)/asra demo

test: .venv/.test
	$(BIN)/asra compile
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

# The same tests on the lowest version that pyproject.toml allows of each library that it names.
test-lowest: .venv/.ci
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --extra cluster --extra study pyproject.toml -o .venv-lowest/pins.txt
	$(BIN)/uv pip install --quiet --python .venv-lowest -c .venv-lowest/pins.txt -e '.[test,cluster,study]'
	.venv-lowest/bin/asra compile
	.venv-lowest/bin/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/.ci
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/.bench
	$(BIN)/python -m benchmarks.solver

# Needs Debian 12's ns-3: apt install g++ libns3-dev libgsl-dev
ns3: .venv/.run
	$(BIN)/python -m benchmarks.ns3 --plot docs/images/ns3.png

soak: .venv/.ci
	$(BIN)/python -m tests.soak
