# Each tests/bench/*.c is a program on tests/support/bench.h; those named gl_*.c may use OpenGL.
# `make bench ONLY=patch` runs those whose path holds that word.

BENCH_SOURCES := $(filter-out $(if $(call with_viewer,1),,tests/bench/gl_%),\
	$(wildcard tests/bench/*.c))
BENCH_PROGRAMS := $(foreach source,$(BENCH_SOURCES),\
	$(if $(findstring $(or $(ONLY),tests),$(source)),$(BUILD)/$(source:.c=)))

# Baselines written here are optimized as the product is, and allocations go straight to libc.
$(BUILD)/obj/tests/bench/%.o: CFLAGS += -O3
$(BUILD)/tests/bench/%: WRAP :=

$(BUILD)/tests/bench/gl_%: $(BUILD)/obj/tests/bench/gl_%.o $(GL_SUPPORT) $(SUPPORT) $(VIEW) $(CLI) \
		$(FORMATS) $(GL) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) -o $@ $^ $(TEST_LIBS) $(VIEW_LIBS) $(FORMAT_LIBS) \
		$(CORE_LIBS)

.PHONY: bench
bench: $(PROGRAMS) $(BENCH_PROGRAMS)
	@BUILD='$(abspath $(BUILD))' CORPUS='$(abspath $(CORPUS))' tests/bench/run.sh $(BENCH_PROGRAMS)
