# Each tests/{unit,cli,gl}/*.c is a cmocka program and each *.sh there a script that prints TAP.
# `make test ONLY=seam` runs those whose path holds that word, or one of several.

TEST_FOLDERS := tests/unit tests/cli $(call with_viewer,tests/gl)
tests_named = $(foreach test,$(wildcard $(TEST_FOLDERS:=/*$(1))),\
	$(if $(strip $(foreach word,$(or $(ONLY),tests),$(findstring $(word),$(test)))),$(test)))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(call tests_named,.c))
# The scripts build and install the project afresh, which a sanitizer adds nothing to.
TEST_SCRIPTS := $(if $(SANITIZE),,$(call tests_named,.sh))
SUPPORT := $(BUILD)/obj/support.a
GL_SUPPORT := $(BUILD)/obj/gl_support.a
# Routes our own allocations through tests/support/allocations.c, which can make them fail.
WRAP := -Wl,-u,__wrap_malloc,--wrap=malloc,--wrap=calloc,--wrap=realloc
TEST_LIBS = $(call libs,cmocka)
RUN_TESTS = GOAL=$@ BUILD='$(abspath $(BUILD))' CORPUS='$(abspath $(CORPUS))' tests/run.sh

$(BUILD)/obj/tests/%.o: CFLAGS += -O1
$(BUILD)/obj/tests/%.o: WARNINGS := -Wall -Wextra -Wno-unused-parameter $(if $(WERROR),-Werror)
$(SUPPORT): $(call objects,$(wildcard tests/support/*.c))
$(GL_SUPPORT): $(call objects,$(wildcard tests/support/gl/*.c))

$(BUILD)/tests/gl/%: $(BUILD)/obj/tests/gl/%.o $(GL_SUPPORT) $(SUPPORT) $(VIEW) $(CLI) $(FORMATS) \
		$(GL) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) $(WRAP) -o $@ $^ $(TEST_LIBS) $(VIEW_LIBS) $(FORMAT_LIBS) \
		$(CORE_LIBS)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(SUPPORT) $(CLI) $(FORMATS) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) $(WRAP) -o $@ $^ $(TEST_LIBS) $(FORMAT_LIBS) $(CORE_LIBS)

# Every cook runs the trials, which the sanitizers make ten times as slow. Their indices depend on
# the size of the lattice alone, so one program checks them, on every size.
ifdef SANITIZE
CHECKED_TRIALS := $(BUILD)/obj/checked_trials.o
$(call objects,lib/density/trials.c): SANITIZERS :=
$(CHECKED_TRIALS): lib/density/trials.c
	$(call step,cc)$(COMPILE) -c -o $@ $<
$(BUILD)/tests/unit/trials: $(BUILD)/obj/tests/unit/trials.o $(CHECKED_TRIALS) $(SUPPORT) $(CLI) \
		$(FORMATS) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) $(WRAP) -o $@ $^ $(TEST_LIBS) $(FORMAT_LIBS) $(CORE_LIBS)
endif

# These start first, so that no core is left idle at the end.
LONGEST_TESTS := %/install.sh %/gl/models

.PHONY: test
test: $(PROGRAMS) $(TEST_PROGRAMS) $(if $(strip $(TEST_SCRIPTS)),libraries)
	@$(RUN_TESTS) $(filter $(LONGEST_TESTS),$(TEST_SCRIPTS) $(TEST_PROGRAMS)) \
		$(filter-out $(LONGEST_TESTS),$(TEST_PROGRAMS) $(TEST_SCRIPTS))
