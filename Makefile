# make            build/bin/multihop, and the ns-3 module
# make demo       compare DCF, RB-MAC and SMHP on chains
# make examples   the C++ programs in examples/
# make test       linters and every test
# make bench      CPU time and memory beside stock ns-3
# make install    into PREFIX
#
# Whatever is missing is installed into .deps/. NS3_DIR=DIR builds against an ns-3 of your own.

BUILD ?= build
PREFIX ?= /usr/local
PYTHON ?= python3
DEPS := $(CURDIR)/.deps
WHEEL := $(DEPS)/ns-3.44
# A build folder keeps the ns-3 that it was last given.
NS3_DIR ?= $(or $(shell sed -n 's/^NS3_DIR:[A-Z]*=//p' "$(BUILD)/CMakeCache.txt" 2>/dev/null),$(WHEEL))

export PYTHON
export PATH := $(DEPS)/build/cmake/data/bin:$(DEPS)/build/bin:$(DEPS)/test/bin:$(PATH):$(HOME)/.cargo/bin
PIP_INSTALL = $(PYTHON) -m pip install --quiet --disable-pip-version-check --no-warn-conflicts \
	--only-binary :all:
export PIP_ROOT_USER_ACTION := ignore
WITH_TEST_TOOLS = PYTHONPATH="$(DEPS)/test"

.PHONY: all tools configure demo examples install clean
.NOTPARALLEL:

all: configure
	@cmake --build "$(BUILD)"

tools:
	@tools/check-tools.sh
	@{ ninja --version && cmake --version | grep -E 'version (3\.[2-9][0-9]|[4-9])'; } >/dev/null 2>&1 || { \
		echo "Installing CMake and Ninja into .deps/" >&2; \
		$(PIP_INSTALL) --upgrade --target "$(DEPS)/build" --requirement tools/requirements/build.txt; }
ifeq ($(NS3_DIR),$(WHEEL))
	@test -d "$(WHEEL)" || { echo "Installing ns-3.44 into .deps/" >&2; tools/fetch-ns3.sh "$(WHEEL)"; }
endif

configure: tools
	@cmake -S . -B "$(BUILD)" -G Ninja --log-level=WARNING -DNS3_DIR:PATH="$(NS3_DIR)" \
		-DNS3_BUNDLE=$(if $(subst $(WHEEL),,$(NS3_DIR)),OFF,ON) $(CMAKE_FLAGS) >/dev/null

examples: all
	@cmake --build "$(BUILD)" --target examples

install: all
	@cmake --install "$(BUILD)" --prefix "$(PREFIX)"

clean:
	rm -rf "$(BUILD)" target
