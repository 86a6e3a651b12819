# `make lint` checks everything; a file that has passed clang-tidy is skipped until it or a header
# changes. `make format` rewrites the layout. FILES=... limits either to some files.

FILES ?= $(call files,lib formats cli tests testdata/generate man,*.[ch]) $(SHADER_SOURCES) \
	$(call files,lib cli tests testdata man,*.sh) .ci/run .ci/install-packages \
	$(call files,tests,*.py) $(call files,tests,*.js)
FORMATTED := $(filter %.c %.h %.glsl,$(FILES))
SCRIPTS := $(filter %.sh .ci/%,$(FILES))
STAGES := $(foreach stage,vert tesc tese geom frag,$(filter %.$(stage).glsl,$(FILES)))

# How many states the static analyser explores in a function. This is clang's own default.
ANALYZER_NODES ?= 225000

$(BUILD)/lint/%.ok: %.c .clang-tidy $(call files,lib formats cli tests,*.h)
	@mkdir -p $(@D)
	$(call step,tidy)clang-tidy --quiet $< -- -std=c11 $(INCLUDES) \
		-Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES) 2>$@.log || { cat $@.log; false; }
	@touch $@

ESLINT := $(BUILD)/eslint/node_modules/.bin/eslint
$(ESLINT):
	npm install --silent --no-save --ignore-scripts --prefix $(BUILD)/eslint eslint@8.57.1

.PHONY: lint lint-includes lint-portability format
lint-includes:
	@tests/lint/includes.sh tests/lint/folders.txt

lint-portability:
	@tests/lint/portability.sh '-Ilib/include -Ilib -I. $(PACKAGE_FLAGS)' $(CORE_SOURCES) $(GL_SOURCES)

lint: $(if $(filter file,$(origin FILES)),lint-includes lint-portability)
lint: $(if $(filter %.js,$(FILES)),$(ESLINT))
lint: $(patsubst %.c,$(BUILD)/lint/%.ok,$(filter %.c,$(FILES))) $(STAGES:%=$(BUILD)/shaders/%)
	@$(if $(FORMATTED),clang-format --dry-run --Werror $(FORMATTED))
	@$(if $(SCRIPTS),shellcheck -x $(SCRIPTS))
	@$(if $(filter %.py,$(FILES)),/usr/bin/python3 -m flake8 --max-line-length 120 $(filter %.py,$(FILES)))
	@$(if $(filter %.js,$(FILES)),$(ESLINT) $(filter %.js,$(FILES)))
	@$(foreach stage,$(STAGES),glslangValidator --quiet $(BUILD)/shaders/$(stage) &&) true
	@! grep -rnE '#include.*(assimp|stb_|cJSON|formats/|cli/)' lib
	@! grep -rn --exclude-dir=runtime '#include.*epoxy' lib formats
	@echo 'lint: clean'

format:
	@clang-format -i $(FORMATTED)
