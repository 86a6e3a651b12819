# make               build/bin/tesskit, build/bin/tesskit-view and the libraries in build/lib
# make deps GOAL...  first installs the Debian packages that the goals need
# make demo          packs the sample and draws it to build/demo.png
# make test | lint | coverage | bench | fuzz | figures | install | uninstall | dist | clean
#
# VIEWER=0 leaves out everything that needs OpenGL, and TOOLS=0 everything but the core library and
# the runtime. DEFLATE=zlib builds the core without libdeflate. SANITIZE=1 builds with ASan and
# UBSan, in build/sanitize. WERROR=1 makes warnings errors. CORPUS=DIR adds real assets to tests and
# benches.

TOOLS ?= 1
VIEWER ?= 1
BUILD ?= $(if $(SANITIZE),build/sanitize,build)
VERSION := $(shell sed -n 's/^\#define TESS_VERSION "\(.*\)"/\1/p' lib/include/tesskit/base.h)
with_viewer = $(if $(filter 1,$(VIEWER)),$(1))
with_tools = $(if $(filter 1,$(TOOLS)),$(1))

ifneq ($(filter deps,$(MAKECMDGOALS)),)
# pkg-config is asked while make reads its rules, so the other goals run in a second make.
GOALS := $(filter-out deps,$(MAKECMDGOALS))
.PHONY: deps $(GOALS)
$(GOALS): deps
	@$(if $(filter $@,$(firstword $(GOALS))),$(MAKE) --no-print-directory $(GOALS),:)
deps:
	@.ci/install-packages build $(call with_viewer,viewer) $(or $(GOALS),test)
else

PKG_CONFIG ?= pkg-config
WINDOWS := $(findstring mingw,$(shell $(CC) -dumpmachine))
# The host's pkg-config knows nothing of Windows, and mingw-w64 finds its zlib by itself.
ifndef DEFLATE
DEFLATE := $(if $(WINDOWS),zlib,$(shell $(PKG_CONFIG) --exists libdeflate && echo libdeflate || echo zlib))
endif
FORMAT_PACKAGES := assimp stb libpng libjpeg libtiff-4 OpenEXR libwebp libcjson zlib libdeflate \
	libutf8proc
GL_PACKAGES := epoxy
VIEW_PACKAGES := $(GL_PACKAGES) glfw3 cglm
libs = $(shell $(PKG_CONFIG) --libs $(1))
DEFLATE_LIBS ?= $(if $(WINDOWS),$(if $(filter zlib,$(DEFLATE)),-lz,-ldeflate),$(call libs,$(DEFLATE)))
CORE_LIBS = $(DEFLATE_LIBS) $(if $(WINDOWS),,-lm -pthread)
# Neither Embree nor meshoptimizer installs a pkg-config file.
SCULPT_LIBS ?= -lembree3
FORMAT_LIBS = $(call libs,$(FORMAT_PACKAGES)) -lmeshoptimizer $(SCULPT_LIBS)
GL_LIBS ?= $(if $(WINDOWS),-lepoxy,$(call libs,$(GL_PACKAGES)))
VIEW_LIBS = $(call libs,$(VIEW_PACKAGES))
PACKAGES := $(DEFLATE) $(call with_tools,$(FORMAT_PACKAGES)) \
	$(call with_viewer,$(GL_PACKAGES) cglm $(call with_tools,$(VIEW_PACKAGES)))
PACKAGE_FLAGS := $(if $(WINDOWS),,$(patsubst -I%,-isystem %,\
	$(shell $(PKG_CONFIG) --print-errors --short-errors --cflags $(PACKAGES))))

CFLAGS ?= -O3 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wformat=2 \
	-Wmissing-prototypes -Wdouble-promotion -Wundef -Wvla -Wwrite-strings $(if $(WERROR),-Werror)
# mingw-w64's isfinite() converts a double to a float in a branch that it does not take.
WARNINGS += $(if $(WINDOWS),-Wno-float-conversion)
SANITIZERS := $(if $(SANITIZE),-O1 -fsanitize=address -fsanitize=undefined \
	-fsanitize=float-cast-overflow -fno-sanitize-recover=all -fno-omit-frame-pointer)
INCLUDES := -D_GNU_SOURCE -Ilib/include -Ilib -I. $(PACKAGE_FLAGS) \
	$(if $(filter zlib,$(DEFLATE)),-DTESS_ZLIB_ONLY)
# Without fused multiply-add, results are the same bits on every instruction set.
COMPILE = $(CC) -std=c11 -ffp-contract=off -fno-math-errno -fno-trapping-math -fPIC \
	-fvisibility=hidden $(INCLUDES) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(SANITIZERS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(SANITIZERS) -Wl,--as-needed $(LDFLAGS)

files = $(sort $(shell find $(1) -name '$(2)'))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
# NAME.STAGE.glsl is a whole shader, embedded as tess_shader_NAME_STAGE. NAME.glsl is an include.
shader_objects = $(patsubst %.glsl,$(BUILD)/shaders/%.o,$(call files,$(1),*.*.glsl))

GL_SOURCES := $(call files,lib/runtime,*.c)
SCULPT_SOURCES := $(wildcard lib/sculpt/*.c)
CORE_SOURCES := $(filter-out $(GL_SOURCES) $(SCULPT_SOURCES) formats/blob/save.c,\
	$(call files,lib formats/blob,*.c)) formats/base/file.c
FORMAT_SOURCES := $(filter-out $(CORE_SOURCES),$(call files,formats,*.c))
CLI_SOURCES := $(wildcard cli/*.c)
VIEW_SOURCES := $(call files,cli/view,*.c)
TOOL_SOURCES := $(filter-out $(CLI_SOURCES) $(VIEW_SOURCES),$(call files,cli,*.c))
SHADER_SOURCES := $(call files,lib cli,*.glsl)
CORE_OBJECTS := $(call objects,$(CORE_SOURCES))
SCULPT_OBJECTS := $(call objects,$(SCULPT_SOURCES))
GL_OBJECTS := $(call objects,$(GL_SOURCES)) $(call shader_objects,lib/runtime)
VIEW_OBJECTS := $(call objects,$(VIEW_SOURCES)) $(call shader_objects,cli/view)

CORE := $(BUILD)/lib/libtesskit.a
GL := $(BUILD)/lib/libtesskit-gl.a
SCULPT := $(BUILD)/lib/libtesskit-sculpt.a
FORMATS := $(BUILD)/obj/formats.a
CLI := $(BUILD)/obj/cli.a
VIEW := $(BUILD)/obj/view.a
TOOL := $(BUILD)/bin/tesskit
VIEW_TOOL := $(BUILD)/bin/tesskit-view
PROGRAMS := $(call with_tools,$(TOOL) $(call with_viewer,$(VIEW_TOOL)))

.PHONY: all clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:
MAKEFLAGS += --no-builtin-rules
all: $(PROGRAMS) libraries

$(CORE): $(CORE_OBJECTS)
$(GL): $(GL_OBJECTS)
$(SCULPT): $(SCULPT_OBJECTS)
$(FORMATS): $(call objects,$(FORMAT_SOURCES)) $(SCULPT_OBJECTS)
$(CLI): $(call objects,$(CLI_SOURCES))
$(VIEW): $(filter-out %/main.o,$(VIEW_OBJECTS))
$(BUILD)/%.a:
	@mkdir -p $(@D) && rm -f $@
	@$(AR) qcs $@ $^

$(TOOL): $(call objects,$(TOOL_SOURCES)) $(CLI) $(FORMATS) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) -o $@ $^ $(FORMAT_LIBS) $(CORE_LIBS)

$(VIEW_TOOL): $(call objects,cli/view/main.c) $(VIEW) $(CLI) $(FORMATS) $(GL) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) -o $@ $^ $(VIEW_LIBS) $(FORMAT_LIBS) $(CORE_LIBS)

# V=1 shows the whole commands.
step = $(if $(V),,@echo '$(1) $@' && )

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call step,cc)$(COMPILE) -c -o $@ $<

# A change of DEFLATE compiles the one file that it concerns again.
$(call objects,formats/blob/zlib_stream.c): $(BUILD)/obj/with-$(DEFLATE)
$(BUILD)/obj/with-$(DEFLATE): $(if $(wildcard $(BUILD)/obj/with-$(DEFLATE)),,FORCE)
	@mkdir -p $(@D) && rm -f $(@D)/with-* && touch $@

$(BUILD)/shaders/%.glsl: %.glsl $(SHADER_SOURCES) lib/runtime/shaders/expand.sh
	@mkdir -p $(@D)
	@lib/runtime/shaders/expand.sh $< >$@

$(BUILD)/shaders/%.o: $(BUILD)/shaders/%.glsl
	$(call step,embed){ echo 'const char tess_shader_$(subst .,_,$(notdir $*))[] = {'; \
		od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } | \
		$(CC) -fPIC -fvisibility=hidden -x c -c -o $@ -

clean:
	rm -rf $(BUILD)

include $(wildcard testdata/*.mk tests/*.mk tests/*/*.mk cli/*.mk man/*.mk)
-include $(if $(wildcard $(BUILD)/obj),$(call files,$(BUILD)/obj,*.d))

endif
