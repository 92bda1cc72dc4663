# A thin front for CMake. CMAKE_FLAGS go to it, and CUDAARCHS=80 builds for one kind of GPU.
IN := scripts/environment.sh
JOBS ?= $(shell nproc)
PYTHON := $(IN) env PYTHONPATH=$(CURDIR)/build/python python

.PHONY: all run quick test test-sanitized test-packages test-build sanitized-build lint compare validate gpu-check fuzz wheel check-packages clean
.NOTPARALLEL:

all:
	@scripts/install-packages.sh build
	$(IN) cmake -B build $(CMAKE_FLAGS)
	$(IN) cmake --build build -j $(JOBS) --target rohf_command rohf_library rohf_engine

run: all
	build/rohf run examples/dipole.yaml --out build/example

test-packages:
	@scripts/install-packages.sh test

# Debian's ensurepip does not find a wheel that was only unpacked.
PIP_WHEEL = $(shell ls .deps/usr/share/python-wheels/pip-*.whl 2>/dev/null)
.venv/installed: requirements-test.txt | test-packages
	$(IN) python3 -m venv --without-pip .venv
	if [ -n "$(PIP_WHEEL)" ]; then $(IN) python $(PIP_WHEEL)/pip install --quiet --no-index $(PIP_WHEEL); \
	else $(IN) python -m ensurepip --default-pip >/dev/null; fi
	$(IN) pip install --quiet --disable-pip-version-check -r $<
	@touch $@

test-build: .venv/installed
	$(IN) cmake -B build -DROHF_TESTS=ON -DROHF_PYTHON=ON -DPython_EXECUTABLE=$(CURDIR)/.venv/bin/python \
	  -DCMAKE_EXPORT_COMPILE_COMMANDS=ON $(CMAKE_FLAGS)
	$(IN) cmake --build build -j $(JOBS)

# With ASan and UBSan, and with a stand-in for CUDA in place of the toolkit.
sanitized-build: .venv/installed
	$(IN) cmake -B build/sanitized -DROHF_TESTS=ON -DROHF_SANITIZE=ON -DROHF_CUDA=OFF -DROHF_MPI=OFF \
	  -DCMAKE_BUILD_TYPE=None -DCMAKE_EXPORT_COMPILE_COMMANDS=ON $(CMAKE_FLAGS)
	$(IN) cmake --build build/sanitized -j $(JOBS) --target rohf_command rohf_stand_in unit_tests stand_in_tests \
	  translated_tests

test: test-build
	-@scripts/install-packages.sh browser
	$(IN) build/tests/unit_tests --gtest_brief=1
	$(PYTHON) -m pytest -n $(JOBS) -m "not sanitized"

# After `make test` or `make test-build`.
quick:
	$(IN) cmake --build build -j $(JOBS) --target quick_tests
	$(IN) build/tests/quick_tests --gtest_brief=1

test-sanitized: test-build sanitized-build
	$(IN) ctest --test-dir build/sanitized -j $(JOBS) --output-on-failure
	$(PYTHON) -m pytest -n $(JOBS) -m sanitized

lint: test-build sanitized-build
	@scripts/install-packages.sh lint
	$(IN) scripts/lint.sh

# The rest are outside CI.
compare: test-build
	$(IN) pip install --quiet numba jax
	$(PYTHON) bench/compare.py

validate: test-build
	$(IN) tests/validation/install.sh
	$(PYTHON) tests/validation/against_cern.py
	$(PYTHON) tests/validation/against_measurements.py build/cern/steam-models-*/magnets build/measured
	$(PYTHON) tests/validation/steam_magnets.py build/cern/steam-models-*/magnets build/imported
	$(PYTHON) tests/validation/todays_schema.py build/cern/steam-models-*/magnets build/todays

gpu-check: test-build
	$(IN) scripts/gpu-check.sh gpu-check.txt

fuzz:
	@scripts/install-packages.sh fuzz
	$(IN) cmake -B build/fuzz -DCMAKE_CXX_COMPILER=clang++ -DROHF_FUZZ=ON -DROHF_SANITIZE=ON -DROHF_CUDA=OFF -DROHF_MPI=OFF
	$(IN) cmake --build build/fuzz -j $(JOBS) --target fuzzers
	$(IN) tests/fuzz/run.sh build/fuzz $(or $(SECONDS_EACH),600)

wheel:
	@scripts/install-packages.sh wheel
	$(IN) scripts/make-wheel.sh dist

check-packages: .venv/installed
	$(IN) tests/packages/check.sh

clean:
	rm -rf build
