# `make test-abi` compares the shared libraries with those of the release. It needs their debug
# information whatever CFLAGS is, so it has a small build of its own.

.PHONY: test-abi
test-abi:
	@$(MAKE) --no-print-directory libraries BUILD=$(BUILD)/abi CFLAGS='-O0 -g' TOOLS=0
	@BUILD='$(abspath $(BUILD))/abi' tests/run.sh tests/opt-in/abi.sh
