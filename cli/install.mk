# The shared libraries, `make install`, `make uninstall` and `make dist`.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
CMAKEDIR ?= $(LIBDIR)/cmake/tesskit
LDCONFIG ?= ldconfig

MAJOR := $(firstword $(subst ., ,$(VERSION)))
LIBRARIES := tesskit $(call with_viewer,tesskit-gl) $(call with_tools,tesskit-sculpt)
ARCHIVES := $(LIBRARIES:%=$(BUILD)/lib/lib%.a)
SHARED_LIBRARIES := $(if $(WINDOWS),,$(LIBRARIES))
SHARED := $(SHARED_LIBRARIES:%=$(BUILD)/lib/lib%.so.$(VERSION))
SHARED_CORE := $(BUILD)/lib/libtesskit.so.$(VERSION)
LINK_SHARED = $(LINK) -shared -Wl,-soname,$(@F:.$(VERSION)=.$(MAJOR)) -Wl,--exclude-libs,ALL \
	$(if $(SANITIZE),,-Xlinker --no-undefined)

.PHONY: libraries
libraries: $(ARCHIVES) $(SHARED)

$(SHARED_CORE): $(CORE_OBJECTS)
	@mkdir -p $(@D)
	$(call step,link)$(LINK_SHARED) -o $@ $^ $(CORE_LIBS)

# The public functions come from the shared core, which is looked for in the same folder first. The
# archive then supplies the hidden ones.
BESIDE_CORE := -Wl,-rpath,'$$ORIGIN'
$(BUILD)/lib/libtesskit-gl.so.$(VERSION): $(GL_OBJECTS) $(SHARED_CORE) $(CORE)
	$(call step,link)$(LINK_SHARED) $(BESIDE_CORE) -o $@ $^ $(GL_LIBS) $(CORE_LIBS)

$(BUILD)/lib/libtesskit-sculpt.so.$(VERSION): $(SCULPT_OBJECTS) $(SHARED_CORE) $(CORE)
	$(call step,link)$(LINK_SHARED) $(BESIDE_CORE) -o $@ $^ $(SCULPT_LIBS) $(CORE_LIBS)

# A header is installed with the library that holds its functions.
ALL_HEADERS := $(wildcard lib/include/tesskit/*.h)
GL_HEADERS = lib/include/tesskit/render.h $(shell grep -lE '^.include "(render|crowd)\.h"' $(ALL_HEADERS))
SCULPT_HEADERS := $(addprefix lib/include/tesskit/,sculpt.h compare.h)
HEADERS = $(filter-out $(GL_HEADERS) $(SCULPT_HEADERS),$(ALL_HEADERS)) \
	$(call with_viewer,$(GL_HEADERS)) $(call with_tools,$(SCULPT_HEADERS))

# GLSL 4.10 has no #include, so every file is installed whole.
EXPANDED_SHADERS := $(addprefix $(BUILD)/shaders/,$(filter lib/runtime/%,$(SHADER_SOURCES)))
MAN_SECTIONS = $(call with_tools,$(sort $(subst .,,$(suffix $(MAN_PAGES)))))

quote = '$(subst ','\'',$(1))'
staged = $(call quote,$(DESTDIR)$(1))

# What is installed, as calls of $(1) with a folder, files, and optionally a mode.
define installed_files
$(call $(1),$(BINDIR),$(PROGRAMS),755)
$(call $(1),$(LIBDIR),$(ARCHIVES))
$(call $(1),$(LIBDIR),$(SHARED),755)
$(call $(1),$(INCLUDEDIR)/tesskit,$(HEADERS))
$(call $(1),$(CMAKEDIR),$(wildcard cli/cmake/*.cmake))
$(call $(1),$(DATADIR)/tesskit/shaders,$(EXPANDED_SHADERS) $(wildcard lib/ports/shaders/*))
$(call $(1),$(DATADIR)/bash-completion/completions,$(call with_tools,cli/completion/tesskit))
$(call $(1),$(DATADIR)/doc/tesskit,LICENSE)
$(call $(1),$(DATADIR)/doc/tesskit/examples,$(wildcard man/examples/*))
$(call $(1),$(DATADIR)/doc/tesskit/figures,$(wildcard man/figures/*.png))
$(foreach n,$(MAN_SECTIONS),$(call $(1),$(MANDIR)/man$(n),$(filter %.$(n),$(MAN_PAGES))) &&) true
endef

# The links, as calls of $(1) with the link's path and what it names.
define installed_links
$(foreach name,$(SHARED_LIBRARIES),\
	$(call $(1),$(LIBDIR)/lib$(name).so.$(MAJOR),lib$(name).so.$(VERSION)) && \
	$(call $(1),$(LIBDIR)/lib$(name).so,lib$(name).so.$(MAJOR)) &&) true
$(if $(filter $(VIEW_TOOL),$(PROGRAMS)),\
	$(call $(1),$(DATADIR)/bash-completion/completions/tesskit-view,tesskit))
endef

copy_files = $(if $(strip $(2)),mkdir -p $(call staged,$(1)) && \
	install -m $(or $(3),644) $(2) $(call staged,$(1)))
remove_files = rm -f $(foreach file,$(notdir $(2)),$(call staged,$(1))/$(file))
make_link = ln -sf $(2) $(call staged,$(1))
remove_link = rm -f $(call staged,$(1))

# pkg-config splits at spaces and reads quotes, unless they are escaped.
pc_variable = printf '%s=%s\n' $(1) $(call quote,$(2)) | sed 's/[ \#"'\''\\]/\\&/g'
pc_path = $(call staged,$(LIBDIR)/pkgconfig/$(1).pc)
# $(1) name, $(2) description, $(3) packages it needs, $(4) libraries it needs when static
write_pc = { $(call pc_variable,prefix,$(PREFIX)); $(call pc_variable,libdir,$(LIBDIR)); \
	$(call pc_variable,includedir,$(INCLUDEDIR)); \
	$(call pc_variable,shaderdir,$(DATADIR)/tesskit/shaders); \
	printf '%s\n' '' 'Name: $(1)' 'Description: $(2)' 'Version: $(VERSION)' 'Requires: $(3)' \
		'Cflags: -I$${includedir}' 'Libs: -L$${libdir} -l$(1)' 'Libs.private: $(strip $(4))'; \
	} >$(call pc_path,$(1))

# What the CMake package knows of this build. Its paths are relative, so the prefix may be moved.
cmake_facts = $(call staged,$(CMAKEDIR)/tesskitBuild.cmake)
cmake_set = printf 'set(%s [==[%s]==])\n' $(1) $(2)
cmake_path = $(call cmake_set,$(1),"$$(realpath -ms --relative-to=$(call quote,$(CMAKEDIR)) $(call quote,$(2)))")
write_cmake_facts = { $(call cmake_set,_tesskit_version,$(VERSION)); \
	$(call cmake_path,_tesskit_bin,$(BINDIR)); $(call cmake_path,_tesskit_lib,$(LIBDIR)); \
	$(call cmake_path,_tesskit_include,$(INCLUDEDIR)); $(call cmake_path,_tesskit_data,$(DATADIR)); \
	$(call cmake_set,_tesskit_core_links,$(call quote,$(CORE_LIBS))); \
	$(call cmake_set,_tesskit_gl_links,$(call quote,$(if $(call with_viewer,1),$(GL_LIBS)))); \
	$(call cmake_set,_tesskit_sculpt_links,$(call quote,$(SCULPT_LIBS))); } >$(cmake_facts)

refresh_loader = $(if $(DESTDIR),,[ "$$(id -u)" != 0 ] || $(LDCONFIG) || true)

.PHONY: install uninstall dist
install: all $(EXPANDED_SHADERS) $(call with_tools,man)
	$(if $(filter /%,$(firstword $(PREFIX) /)),,$(error PREFIX must be an absolute path))
	@$(call installed_files,copy_files)
	@$(call installed_links,make_link)
	@mkdir -p $(call staged,$(LIBDIR)/pkgconfig)
	@$(call write_pc,tesskit,Crack-free tessellation: cooking and blobs,,$(CORE_LIBS))
ifeq ($(VIEWER),1)
	@$(call write_pc,tesskit-gl,The OpenGL runtime of tesskit,tesskit = $(VERSION),\
		$(GL_LIBS))
endif
ifeq ($(TOOLS),1)
	@$(call write_pc,tesskit-sculpt,Baking from a sculpt and comparing with it,tesskit = $(VERSION),\
		$(SCULPT_LIBS))
endif
	@$(write_cmake_facts)
	@$(refresh_loader)
	@echo installed in $(call staged,$(PREFIX))

uninstall:
	@$(call installed_files,remove_files)
	@$(call installed_links,remove_link)
	@rm -f $(foreach name,$(LIBRARIES),$(call pc_path,$(name))) $(cmake_facts)
	@for folder in $(call staged,$(INCLUDEDIR)/tesskit) $(call staged,$(DATADIR)/tesskit) \
		$(call staged,$(DATADIR)/doc/tesskit) $(call staged,$(CMAKEDIR)); do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done
	@$(refresh_loader)

dist:
	@mkdir -p $(BUILD)
	@cli/dist.sh tesskit-$(VERSION) $(BUILD)/tesskit-$(VERSION).tar.gz
	@echo 'wrote $(BUILD)/tesskit-$(VERSION).tar.gz'
