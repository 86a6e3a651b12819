# `make fuzz` builds each tests/fuzz/NAME.c with libFuzzer, ASan and UBSan, and runs it with a fixed
# seed for FUZZ_SECONDS, or for FUZZ_RUNS inputs if that is given. ONLY=word runs the targets whose
# name holds that word.
#
# A target includes tests/fuzz/harness/fuzz.h and defines two functions: LLVMFuzzerTestOneInput(),
# and fuzz_seeds(), which makes valid inputs and hands each to fuzz_add_seed(). No corpus is kept:
# every run starts from those seeds, in the project's root. An optional NAME.dict lists tokens.
# A target may use those files of tests/support that do without cmocka.
#
# A failing input is saved in build/fuzz/NAME/; `build/fuzz/bin/NAME FILE` replays it.

FUZZ_SECONDS ?= 60
FUZZ_CC ?= clang
FUZZ_TARGETS := $(foreach name,$(basename $(notdir $(wildcard tests/fuzz/*.c))),\
	$(if $(findstring $(or $(ONLY),$(name)),$(name)),$(name)))
FUZZ_SANITIZERS := -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
	-fno-omit-frame-pointer
# A counted run must repeat exactly, so it takes no hints from comparisons, which see addresses.
FUZZ_FLAGS := -seed=1 -reload=0 -timeout=25 -rss_limit_mb=4096 \
	$(if $(FUZZ_RUNS),-runs=$(FUZZ_RUNS) -use_cmp=0,-max_total_time=$(FUZZ_SECONDS))

.PHONY: fuzz
ifndef FUZZING
fuzz:
	$(if $(strip $(FUZZ_TARGETS)),,$(error no fuzz target has '$(ONLY)' in its name))
	@$(MAKE) --no-print-directory fuzz FUZZING=1 VIEWER=0 BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' \
		CFLAGS='-O1 -gline-tables-only' WARNINGS= SANITIZERS='$(FUZZ_SANITIZERS)'
else
COMMANDS := $(BUILD)/obj/commands.a
$(COMMANDS): $(call objects,$(filter-out cli/commands/main.c,$(TOOL_SOURCES)))

$(FUZZ_TARGETS:%=$(BUILD)/bin/%): $(BUILD)/bin/%: $(BUILD)/obj/tests/fuzz/%.o \
		$(call objects,tests/fuzz/harness/fuzz.c) $(SUPPORT) $(COMMANDS) $(CLI) $(FORMATS) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) -fsanitize=fuzzer -o $@ $^ $(FORMAT_LIBS) $(CORE_LIBS)

.PHONY: $(FUZZ_TARGETS:%=fuzz-%)
fuzz: $(FUZZ_TARGETS:%=fuzz-%)
$(FUZZ_TARGETS:%=fuzz-%): fuzz-%: $(BUILD)/bin/%
	@rm -rf $(BUILD)/$*/corpus && mkdir -p $(BUILD)/$*/corpus
	@FUZZ_SEEDS=$(BUILD)/$*/corpus LSAN_OPTIONS=suppressions=tests/leaks.supp \
		$< $(FUZZ_FLAGS) $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		-artifact_prefix=$(BUILD)/$*/ $(BUILD)/$*/corpus >$(BUILD)/$*/log 2>&1 || \
		{ grep -av '^#[0-9]' $(BUILD)/$*/log | tail -n 80; echo 'fuzz $*: FAILED'; false; }
	@sed -n 's/^#\([0-9]*\).*DONE *cov: \([0-9]*\).*/fuzz $*: \1 inputs, \2 edges, no fault/p' \
		$(BUILD)/$*/log
endif
