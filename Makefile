# make            build/bin/multihop, and the ns-3 module
# make demo       compare DCF, RB-MAC and SMHP on chains
# make examples   the C++ programs in examples/
# make test       linters and every test
# make test-wheels
#                 the tests that depend on the release, on each of ns-3's older wheels
# make bench      CPU time and memory beside stock ns-3
# make docs       the manual's tables, figures and numbers, from the declarations and the committed results
# make install    into PREFIX
# make package    the same files as an archive, in build/
# make wheel      the same files and the Python package as a wheel, in build/dist/
# make vendor     copy the crates into vendor/, to build with no network
# make sanitize   the C++ suites and the worker under AddressSanitizer and UBSan
# make soak       1,000 random scenarios
# make fuzz       each parser, for FUZZ_SECONDS
#
# Whatever is missing is installed into .deps/. NS3_DIR=DIR builds against an ns-3 of your own.
# PROTOCOLS=DIR builds in the MACs and routing metrics of your crate, and PROTOCOLS= leaves them out.

BUILD ?= build
PREFIX ?= /usr/local
PYTHON ?= python3
FUZZ_SECONDS ?= 180
SANITIZE_SCENARIOS ?= 120
DEPS := $(CURDIR)/.deps
WHEELS ?= 3.39 3.42 3.43
# A build folder keeps the ns-3 and the crate that it was last given.
remembered = $(shell sed -n 's/^$(1):[A-Z]*=//p' "$(BUILD)/CMakeCache.txt" 2>/dev/null)
NS3_DIR ?= $(or $(call remembered,NS3_DIR),$(DEPS)/ns-3.44)
# The release, if NS3_DIR is the place of one of the wheels.
WHEEL = $(if $(findstring $(DEPS)/ns-3.,$(NS3_DIR)),$(subst $(DEPS)/ns-,,$(NS3_DIR)))
PROTOCOLS ?= $(call remembered,PROTOCOLS)
# The tutorial's crate is outside the workspace, as a user's is.
EXAMPLE := examples/own-protocol
IN_EXAMPLE := --manifest-path $(EXAMPLE)/Cargo.toml

export PYTHON
export PATH := $(DEPS)/build/cmake/data/bin:$(DEPS)/build/bin:$(DEPS)/test/bin:$(PATH):$(HOME)/.cargo/bin
PIP_INSTALL = $(PYTHON) -m pip install --quiet --disable-pip-version-check --no-warn-conflicts \
	--only-binary :all:
export PIP_ROOT_USER_ACTION := ignore
WITH_TEST_TOOLS = PYTHONPATH="$(DEPS)/test"

# What some tests need. Without them those tests are skipped by name; in CI they fail.
DEBIAN_PACKAGES := lld tshark libclang-dev chromium slurmctld slurmd slurm-client munge

.PHONY: all tools configure demo examples test test-tools lint test-rust test-ns3 \
	test-release test-wheels sanitize soak fuzz bench docs install package wheel vendor clean
.NOTPARALLEL:

all: configure
	@cmake --build "$(BUILD)"

tools:
	@tools/check-tools.sh
	@{ ninja --version && cmake --version | grep -E 'version (3\.[2-9][0-9]|[4-9])'; } >/dev/null 2>&1 || { \
		echo "Installing CMake and Ninja into .deps/" >&2; \
		$(PIP_INSTALL) --upgrade --target "$(DEPS)/build" --requirement tools/requirements/build.txt; }
	@tools/fetch-json.sh "$(DEPS)/json"
ifneq ($(WHEEL),)
	@test -d "$(NS3_DIR)" || { echo "Installing ns-$(WHEEL) into .deps/" >&2; tools/fetch-ns3.sh "$(WHEEL)" "$(NS3_DIR)"; }
endif

configure: tools
	@cmake -S . -B "$(BUILD)" -G Ninja --log-level=WARNING -DNS3_DIR:PATH="$(NS3_DIR)" \
		-DNS3_BUNDLE=$(if $(WHEEL),ON,OFF) -DPROTOCOLS:STRING="$(PROTOCOLS)" \
		$(CMAKE_FLAGS) >/dev/null

examples: all
	@cmake --build "$(BUILD)" --target examples

demo: all
	@"$(BUILD)/bin/multihop" sweep scenarios/demo.toml --out "$(BUILD)/demo"
	@"$(BUILD)/bin/multihop" report "$(BUILD)/demo" 2>/dev/null
	@"$(BUILD)/bin/multihop" run scenarios/chain.toml --set duration=1s --beside mac.kind=dcf \
		--timeline "$(BUILD)/demo/timeline.svg" >/dev/null 2>&1
	@echo
	@echo "Report:    $(BUILD)/demo/report.html"
	@echo "Timeline:  $(BUILD)/demo/timeline.svg"

test: lint test-rust test-ns3

test-tools: tools
	@cmp -s tools/requirements/test.txt "$(DEPS)/test/requirements.txt" || { \
		echo "Installing linters and pytest into .deps/" >&2; rm -rf "$(DEPS)/test"; \
		$(PIP_INSTALL) --target "$(DEPS)/test" --requirement tools/requirements/test.txt && \
		cp tools/requirements/test.txt "$(DEPS)/test/requirements.txt"; }
	@{ cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1 || rustup component add rustfmt clippy
	@tools/debian-packages.sh $(DEBIAN_PACKAGES) || echo "The tests that need them will be SKIPPED." >&2

# The example is checked with the versions of crates that we use.
$(EXAMPLE)/Cargo.lock: Cargo.lock
	@cp $< $@

lint: test-tools $(EXAMPLE)/Cargo.lock
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo fmt $(IN_EXAMPLE) --check
	cargo clippy $(IN_EXAMPLE) --target-dir target --all-targets -- -D warnings
	find examples ns3-module tests tools -name '*.cc' -o -name '*.h' | $(WITH_TEST_TOOLS) xargs clang-format --dry-run -Werror
	shellcheck .ci/run tools/*.sh
	ruff format --check --quiet examples python test tests tools wscript
	ruff check --quiet examples python test tests tools wscript
	$(WITH_TEST_TOOLS) $(PYTHON) -m mypy

test-rust: tools $(EXAMPLE)/Cargo.lock
	cargo test --locked
	cargo test $(IN_EXAMPLE) --target-dir target
	cargo package --locked --allow-dirty --quiet --package multihop-core

# Everything that needs ns-3.
test-ns3: CMAKE_FLAGS += -DMULTIHOP_WERROR=ON
test-ns3: test-tools examples
	@cmake --build "$(BUILD)" --target multihop-test
	tools/check-constants.sh "$(BUILD)"
	MULTIHOP_BUILD="$(BUILD)" $(WITH_TEST_TOOLS) $(PYTHON) -m pytest --quiet --numprocesses auto $(PYTEST_FLAGS)

# Of that, what depends on the release of ns-3. The random scenarios keep the books in less time than
# the fifty networks do, and the released results are those of ns-3.44.
SAME_ON_ANY := test_extending or test_report or test_slurm or test_sweep or test_precision \
	or test_claims or test_wheel or test_new or test_getting_started or archive or gigabyte or fifty or as_released
# CI has time for a second release only without the protocols' longer results. Those follow from the
# DCF's agreement with stock ns-3, which it does test there.
RESULTS := test_2hcr or test_chain or test_classics or test_dsr_metrics or test_smhp or brochs \
	or what_stock_dsr or long_802_11g
test-release: PYTEST_FLAGS = -k 'not ($(SAME_ON_ANY) $(if $(WITHOUT_RESULTS),or $(RESULTS)))'
test-release: test-ns3

# Each release gets a build folder, and a failure on one does not stop the next.
test-wheels:
	@failed=; for release in $(WHEELS); do \
		$(MAKE) --no-print-directory test-release BUILD=build-$$release NS3_DIR="$(DEPS)/ns-$$release" \
			|| failed="$$failed $$release"; done; \
	test -z "$$failed" || { echo "Failed on:$$failed" >&2; exit 1; }

sanitize:
	@$(MAKE) --no-print-directory configure BUILD=build-sanitize NS3_DIR="$(NS3_DIR)" PROTOCOLS="$(PROTOCOLS)" \
		CMAKE_FLAGS=-DMULTIHOP_SANITIZE=ON
	@cmake --build build-sanitize --target all multihop-test
	cd build-sanitize && bin/multihop-test --list | xargs -I SUITE bin/multihop-test --suite=SUITE
	$(PYTHON) tools/soak.py build-sanitize/bin/multihop $(SANITIZE_SCENARIOS)
	build-sanitize/bin/multihop run scenarios/two-channel-chain.toml --set duration=1s \
		--pcap build-sanitize/captures --timeline build-sanitize/timeline.svg

soak: all
	@$(PYTHON) tools/soak.py "$(BUILD)/bin/multihop"

# Stable Rust has no sanitizer, and the parsers have no unsafe code.
fuzz: tools
	@cargo fuzz --version >/dev/null 2>&1 || cargo install --locked --root "$(DEPS)/build" cargo-fuzz
	set -e; for target in $$(cargo fuzz list); do \
		mkdir -p fuzz/corpus/$$target; \
		cargo fuzz run --sanitizer none --dev $$target fuzz/corpus/$$target scenarios tests/files -- \
			-dict=fuzz/words.dict -max_len=2048 -timeout=20 -max_total_time=$(FUZZ_SECONDS); done

bench: examples
	@cmake --build "$(BUILD)" --target stock-rings
	@$(PYTHON) tools/bench/simulation.py "$(BUILD)/bin"
	@$(PYTHON) tools/bench/command.py "$(BUILD)/bin/multihop"

docs: tools
	MULTIHOP_WRITE_DOCS=1 cargo test --locked --quiet --package multihop-study --lib manual

install: all
	@cmake --install "$(BUILD)" --prefix "$(PREFIX)"

package: all
	@cpack --config "$(BUILD)/CPackConfig.cmake" -B "$(BUILD)"

wheel: all
	@$(PYTHON) tools/wheel_backend.py "$(BUILD)" "$(BUILD)/dist"

vendor:
	@mkdir -p .cargo
ifneq ($(PROTOCOLS),)
	@$(PYTHON) tools/own_protocols.py prepare --crate "$(PROTOCOLS)" --folder "$(BUILD)/protocols"
endif
	cargo vendor --locked --respect-source-config $(if $(PROTOCOLS),--sync "$(BUILD)/protocols/Cargo.toml") \
		vendor >.cargo/vendor.toml
	@mv .cargo/vendor.toml .cargo/config.toml

clean:
	rm -rf "$(BUILD)" target
