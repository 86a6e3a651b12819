# `make coverage` runs the tests on an instrumented build, prints the share of lines and branches of
# lib, formats and cli that they took, and writes build/coverage/report/index.html.

COVERAGE := $(BUILD)/coverage

.PHONY: coverage
coverage:
	@mkdir -p $(COVERAGE)/report && find $(COVERAGE) -name '*.gcda' -delete
	@$(MAKE) --no-print-directory test BUILD=$(COVERAGE) TEST_SCRIPTS= \
		CFLAGS='-O1 -g --coverage -fprofile-update=atomic -include tests/coverage.h'
	@gcovr --root . --filter '(lib|formats|cli)/' --exclude-unreachable-branches --print-summary \
		--html-details $(COVERAGE)/report/index.html $(COVERAGE)/obj
