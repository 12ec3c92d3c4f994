PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

CPP := $(shell find cpp_bnb -name '*.cpp' -o -name '*.hpp')
BUILD_FILES := CMakeLists.txt cpp_bnb/CMakeLists.txt pyproject.toml
# Hydra's ANTLR runtime comes as source, and the setuptools of a new venv cannot build wheels.
BUILD_TOOLS := scikit-build-core pybind11 cmake ninja 'setuptools>=70.1'
NEEDS_PYTHON := import sys; sys.exit(sys.version_info < (3, 11) and \
    "hkdist needs Python 3.11 or later; name one, as in: make demo PYTHON=python3.11")
# The address of the index with PyTorch's CPU build, which spares about 3 GB of CUDA.
TORCH_INDEX ?=
COMPILERS ?= g++-11 clang++-14 'clang++-16 -stdlib=libc++'
# Multiplies the number of seeded instances in the property tests.
EFFORT ?= 1
# Test processes side by side. Each that needs them starts one Ray and one MLflow store.
JOBS ?= 2
PYTEST = $(BIN)/pytest --effort $(EFFORT) -n $(JOBS) --dist worksteal
# .ci/run turns this on. It is off for users, whose compiler may know more warnings than ours.
WERROR ?= OFF
# The thread sanitizer fails where a kernel randomises addresses widely.
FIXED_ADDRESSES := $(shell setarch -R true 2> /dev/null && echo setarch -R)

.PHONY: install demo check test lint test-cpp test-python test-compilers docs format wheel

install: .venv/installed

.venv/installed: $(CPP) $(BUILD_FILES) constraints.txt
	@test -x $(BIN)/pip || $(PYTHON) -c '$(NEEDS_PYTHON)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt $(BUILD_TOOLS)
	$(if $(TORCH_INDEX),$(BIN)/pip install --quiet -c constraints.txt --index-url $(TORCH_INDEX) torch)
	$(BIN)/pip install --quiet -c constraints.txt --no-build-isolation \
	    -C build-dir=build/python -C cmake.define.HK_WERROR=$(WERROR) -e '.[dev]'
	touch $@

demo: install
	$(BIN)/python -m hkdist.train experiment=demo
	$(BIN)/python -m hkdist.evaluate protocol=demo
	@echo "The mlflow command is in $(BIN)."
	$(BIN)/python -m hkdist.train experiment=demo_windows
	$(BIN)/python -m hkdist.evaluate protocol=demo_windows

# The quick loop: everything that starts neither Ray nor MLflow.
check: lint
	$(PYTEST) -m 'not services'

test: lint docs
	$(MAKE) --no-print-directory -j2 test-cpp test-python

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	@echo clang-format && $(BIN)/clang-format --dry-run --Werror $(CPP)

# It runs beside the Python tests, on the time that they leave.
test-cpp: install
	@for sanitizers in address,undefined thread; do \
	    folder=build/$${sanitizers%,*}; \
	    $(BIN)/cmake -S cpp_bnb -B $$folder -G Ninja -DHK_TESTS=ON -DHK_WERROR=$(WERROR) \
	        -DHK_SANITIZE=$$sanitizers > /dev/null && \
	    nice -n 19 $(BIN)/cmake --build $$folder -j1 -- --quiet && \
	    nice -n 19 $(FIXED_ADDRESSES) $$folder/hk_tests $(EFFORT) || exit 1; \
	done

test-python: install
	$(PYTEST)

test-compilers: install
	cpp_bnb/compilers.sh $(COMPILERS)

docs: install
	$(BIN)/mkdocs build --strict --site-dir build/site

format: install
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	@$(BIN)/clang-format -i $(CPP)

wheel: install
	$(BIN)/python -m build
