# The subdivision test takes its truth from OpenSubdiv, which has only a C++ interface.

OPENSUBDIV_SOURCE := tests/opensubdiv/limit_surface.cpp

$(BUILD)/obj/$(OPENSUBDIV_SOURCE:.cpp=.o): $(OPENSUBDIV_SOURCE) $(OPENSUBDIV_SOURCE:.cpp=.h)
	@mkdir -p $(@D)
	$(call step,c++)$(CXX) -std=c++14 -O1 -I. -Wall -Wextra $(if $(WERROR),-Werror) -c -o $@ $<

$(BUILD)/tests/unit/subdivision: $(BUILD)/obj/$(OPENSUBDIV_SOURCE:.cpp=.o)
$(BUILD)/tests/unit/subdivision: TEST_LIBS += -losdCPU -lstdc++

$(BUILD)/lint/opensubdiv.ok: $(OPENSUBDIV_SOURCE) $(OPENSUBDIV_SOURCE:.cpp=.h) .clang-tidy
	@mkdir -p $(@D)
	@clang-format --dry-run --Werror $<
	$(call step,tidy)clang-tidy --quiet $< -- -std=c++14 -I. 2>$@.log || { cat $@.log; false; }
	@touch $@

lint: $(if $(filter command line,$(origin FILES)),,$(BUILD)/lint/opensubdiv.ok)
