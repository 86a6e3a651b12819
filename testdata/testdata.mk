# `make samples` writes the assets in testdata/ again, from testdata/generate.
# `make demo` packs the urn and, unless VIEWER=0, draws it without a display.

GENERATOR := $(BUILD)/testdata/generate

$(GENERATOR): $(call objects,$(wildcard testdata/generate/*.c)) $(FORMATS) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) -o $@ $^ $(FORMAT_LIBS) $(CORE_LIBS)

.PHONY: samples demo
samples: $(GENERATOR)
	@$(GENERATOR) testdata

demo: $(PROGRAMS)
	$(TOOL) pack testdata/urn.obj -o $(BUILD)/demo.tess
ifeq ($(VIEWER),1)
	$(VIEW_TOOL) $(BUILD)/demo.tess --screenshot $(BUILD)/demo.png
	@echo 'The picture is $(BUILD)/demo.png. To look around: $(VIEW_TOOL) $(BUILD)/demo.tess'
endif

test: $(GENERATOR)
