# `make man` turns each man/NAME.SECTION.md into a man page in build/man.
# `make figures` draws the manual's pictures anew, by running every man/figures/*.sh.

MAN_PAGES := $(patsubst man/%.md,$(BUILD)/man/%,$(wildcard man/*.[1-8].md))

$(BUILD)/man/%: man/%.md man/to-roff.sh lib/include/tesskit/base.h
	@mkdir -p $(@D)
	$(call step,man)man/to-roff.sh $< $(VERSION) >$@

.PHONY: man figures
man: $(MAN_PAGES)

figures: all
	@$(foreach script,$(wildcard man/figures/*.sh),\
		echo 'run $(script)' && BUILD='$(BUILD)' $(script) &&) true
