# `make test-vulkan` proves the reference shaders on lavapipe, Mesa's software Vulkan, with the
# validation layers on. `make test-zink` runs the runtime's crack tests on zink, which is OpenGL on
# top of lavapipe, and so a second path through tessellation.

LAVAPIPE ?= $(firstword $(wildcard /usr/share/vulkan/icd.d/lvp_icd*.json))
VULKAN_TESTS := $(addprefix $(BUILD)/tests/vulkan/,glsl hlsl)
ZINK_TESTS := $(addprefix $(BUILD)/tests/zink/,watertight crowd_skinning agreement engine terrain \
	crowd_animation terrain_tiles)
# Mesa's layer that selects a device would look for a display.
ON_LAVAPIPE = $(if $(LAVAPIPE),,$(error lavapipe is not installed; try `make deps $@`)) \
	VK_ICD_FILENAMES='$(LAVAPIPE)' NODEVICE_SELECT=1 LIBGL_ALWAYS_SOFTWARE=1

GL_TEST_ARCHIVES = $(GL_SUPPORT) $(SUPPORT) $(VIEW) $(CLI) $(FORMATS) $(GL) $(CORE)
link_gl_test = $(call step,link)$(LINK) $(WRAP) -o $@ $^ $(1) $(TEST_LIBS) $(VIEW_LIBS) \
	$(FORMAT_LIBS) $(CORE_LIBS)

$(VULKAN_TESTS): $(call objects,tests/vulkan/ports.c) $(GL_TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(call link_gl_test,$(call libs,vulkan))

$(ZINK_TESTS): $(BUILD)/tests/zink/%: $(call objects,tests/gl/%.c tests/vulkan/zink.c) \
		$(GL_TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(call link_gl_test,-Xlinker --wrap=_cmocka_run_group_tests)

.PHONY: test-vulkan test-zink lint-ports
test-vulkan: $(TOOL) $(SHARED_CORE) $(VULKAN_TESTS)
	@$(ON_LAVAPIPE) $(RUN_TESTS) $(VULKAN_TESTS) $(wildcard tests/vulkan/*.sh)

test-zink: $(ZINK_TESTS)
	@$(ON_LAVAPIPE) GALLIUM_DRIVER=zink $(RUN_TESTS) $(ZINK_TESTS)

# clang-format would break up the HLSL's attributes, so that file is only compiled.
lint-ports:
	@clang-format --dry-run --Werror $(addprefix lib/ports/shaders/port.,vert tesc tese frag) \
		man/examples/vulkan_capture.geom
	@$(foreach language,glsl hlsl,SHADERS=lib/ports/shaders sh man/examples/vulkan_shaders.sh \
		$(language) $(BUILD)/lint/$(language) -Ilib/runtime/shaders &&) true

lint: $(if $(filter file,$(origin FILES)),lint-ports)
