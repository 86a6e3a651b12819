# Tests that need large packages, and so are not part of `make test`:
# `make deps test-browser` and `make deps test-ssh`.

.PHONY: test-browser test-ssh
test-browser test-ssh: test-%: $(TOOL)
	@$(RUN_TESTS) tests/opt-in/$*.sh
