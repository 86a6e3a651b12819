# The shared libraries, `make install`, `make uninstall` and `make dist`.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
LDCONFIG ?= ldconfig

MAJOR := $(firstword $(subst ., ,$(VERSION)))
LIBRARIES := tesskit $(call with_viewer,tesskit-gl)
SHARED_CORE := $(BUILD)/lib/libtesskit.so.$(VERSION)
SHARED_GL := $(BUILD)/lib/libtesskit-gl.so.$(VERSION)
SHARED := $(SHARED_CORE) $(call with_viewer,$(SHARED_GL))
LINK_SHARED = $(LINK) -shared -Wl,-soname,$(@F:.$(VERSION)=.$(MAJOR)) -Wl,--exclude-libs,ALL \
	$(if $(SANITIZE),,-Xlinker --no-undefined)

.PHONY: libraries
all: libraries
libraries: $(SHARED) $(CORE) $(call with_viewer,$(GL))

$(SHARED_CORE): $(CORE_OBJECTS)
	@mkdir -p $(@D)
	$(call step,link)$(LINK_SHARED) -o $@ $^ $(CORE_LIBS)

# The public functions come from the shared core; the archive then supplies the hidden ones.
$(SHARED_GL): $(GL_OBJECTS) $(SHARED_CORE) $(CORE)
	$(call step,link)$(LINK_SHARED) -o $@ $^ $(call libs,$(GL_PACKAGES)) $(CORE_LIBS)

RUNTIME_SHADERS := $(filter lib/runtime/%,$(SHADER_SOURCES))
RUNTIME_STAGES := $(call files,lib/runtime,*.*.glsl)
EXPANDED_STAGES := $(RUNTIME_STAGES:%=$(BUILD)/shaders/%)
MAN_SECTIONS = $(sort $(subst .,,$(suffix $(MAN_PAGES))))

quote = '$(subst ','\'',$(1))'
staged = $(call quote,$(DESTDIR)$(1))

# What is installed, as calls of $(1) with a folder, files, and optionally a mode.
define installed_files
$(call $(1),$(BINDIR),$(PROGRAMS),755)
$(call $(1),$(LIBDIR),$(CORE) $(call with_viewer,$(GL)))
$(call $(1),$(LIBDIR),$(SHARED),755)
$(call $(1),$(INCLUDEDIR)/tesskit,$(wildcard lib/include/tesskit/*.h))
$(call $(1),$(DATADIR)/tesskit/shaders,$(EXPANDED_STAGES) \
	$(filter-out $(RUNTIME_STAGES),$(RUNTIME_SHADERS)))
$(call $(1),$(DATADIR)/bash-completion/completions,cli/completion/tesskit)
$(call $(1),$(DATADIR)/doc/tesskit,LICENSE)
$(call $(1),$(DATADIR)/doc/tesskit/examples,$(wildcard man/examples/*))
$(call $(1),$(DATADIR)/doc/tesskit/figures,$(wildcard man/figures/*.png))
$(foreach n,$(MAN_SECTIONS),$(call $(1),$(MANDIR)/man$(n),$(filter %.$(n),$(MAN_PAGES))) &&) true
endef

# The links, as calls of $(1) with the link's path and what it names.
define installed_links
$(foreach name,$(LIBRARIES),\
	$(call $(1),$(LIBDIR)/lib$(name).so.$(MAJOR),lib$(name).so.$(VERSION)) && \
	$(call $(1),$(LIBDIR)/lib$(name).so,lib$(name).so.$(MAJOR)) &&) true
$(call with_viewer,$(call $(1),$(DATADIR)/bash-completion/completions/tesskit-view,tesskit))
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

refresh_loader = $(if $(DESTDIR),,[ "$$(id -u)" != 0 ] || $(LDCONFIG) || true)

.PHONY: install uninstall dist
install: all $(EXPANDED_STAGES) man
	$(if $(filter /%,$(firstword $(PREFIX) /)),,$(error PREFIX must be an absolute path))
	@$(call installed_files,copy_files)
	@$(call installed_links,make_link)
	@mkdir -p $(call staged,$(LIBDIR)/pkgconfig)
	@$(call write_pc,tesskit,Crack-free tessellation: cooking and blobs,,$(CORE_LIBS))
ifeq ($(VIEWER),1)
	@$(call write_pc,tesskit-gl,The OpenGL runtime of tesskit,tesskit = $(VERSION),\
		$(call libs,$(GL_PACKAGES)))
endif
	@$(refresh_loader)
	@echo installed in $(call staged,$(PREFIX))

uninstall:
	@$(call installed_files,remove_files)
	@$(call installed_links,remove_link)
	@rm -f $(foreach name,$(LIBRARIES),$(call pc_path,$(name)))
	@for folder in $(call staged,$(INCLUDEDIR)/tesskit) $(call staged,$(DATADIR)/tesskit) \
		$(call staged,$(DATADIR)/doc/tesskit); do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done
	@$(refresh_loader)

dist:
	@mkdir -p $(BUILD)
	@cli/dist.sh tesskit-$(VERSION) $(BUILD)/tesskit-$(VERSION).tar.gz
	@echo 'wrote $(BUILD)/tesskit-$(VERSION).tar.gz'
