# The report's style sheet, embedded as batch_report_style.

$(TOOL): $(BUILD)/obj/cli/batch/style.o

$(BUILD)/obj/cli/batch/style.o: cli/batch/report.css
	@mkdir -p $(@D)
	$(call step,embed){ echo 'const char batch_report_style[] = {'; \
		od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } | $(CC) -fPIC -x c -c -o $@ -
