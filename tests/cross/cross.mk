# `make test-windows` builds the core and the runtime with mingw-w64 and runs the core's tests under
# Wine. `make test-aarch64` does so for the core under qemu. Both builds have zlib alone, and must
# make the bytes that this machine makes.

CROSS_TESTS := blob blob_damage blob_specification cook materials patches port reserved
EXE := $(if $(WINDOWS),.exe)
$(BUILD)/lint/tests/cross/%.ok: INCLUDES += -Itests/cross

ifndef CROSSING
# Headers that are the same on every platform, without the host's others around them.
$(BUILD)/cross-include:
	@mkdir -p $@ && for name in epoxy KHR cglm meshoptimizer.h cjson/cJSON.h; do ln -sf /usr/include/$$name $@; done

# Debian has no cross package of zlib for AArch64, so its own is unpacked here, without root.
ARM_ZLIB ?= $(BUILD)/aarch64-zlib
$(ARM_ZLIB):
	@tests/cross/fetch-zlib.sh $@

# $(1) folder in $(BUILD), $(2) compiler prefix, $(3) emulator, $(4) suffix, $(5) settings
define cross_test
@$(MAKE) --no-print-directory cross-programs CROSSING=1 TOOLS=0 DEFLATE=zlib DEFLATE_LIBS=-lz \
	CFLAGS=-O3 PACKAGE_FLAGS='-isystem $(BUILD)/cross-include' BUILD=$(BUILD)/$(1) \
	CC=$(2)-gcc AR=$(2)-ar $(5)
@BUILD='$(abspath $(BUILD))/$(1)' EMULATOR=$(3) tests/run.sh \
	$(CROSS_TESTS:%=$(BUILD)/$(1)/tests/unit/%$(4))
@CROSS_EMULATOR=$(3) CROSS_DIGESTS=$(BUILD)/$(1)/tests/cross/digests$(4) $(RUN_TESTS) \
	tests/cross/same_bytes.sh
endef

.PHONY: test-windows test-aarch64
test-windows test-aarch64: $(TOOL) $(BUILD)/tests/cross/digests | $(BUILD)/cross-include

test-windows: export WINEPREFIX := $(abspath $(BUILD))/wine
test-windows: export WINEPATH = $(subst $() ,;,$(dir $(foreach dll,libgcc_s_seh-1.dll zlib1.dll,\
	$(realpath $(shell x86_64-w64-mingw32-gcc -print-file-name=$(dll))))))
test-windows: export WINEDEBUG := -all
test-windows: export WINEDLLOVERRIDES := mscoree,mshtml,winemenubuilder.exe=
test-windows:
	@mkdir -p $(BUILD) && { [ -d '$(WINEPREFIX)' ] || DISPLAY= wine wineboot >/dev/null 2>&1; }
	+$(call cross_test,windows,x86_64-w64-mingw32,wine,.exe)
	@wineserver --wait

test-aarch64: | $(ARM_ZLIB)
	+$(call cross_test,aarch64,aarch64-linux-gnu,qemu-aarch64,,VIEWER=0 \
		CPPFLAGS='-isystem $(ARM_ZLIB)/usr/include' LDFLAGS=-L$(ARM_ZLIB)/usr/lib/aarch64-linux-gnu)
else
$(BUILD)/obj/tests/%.o: INCLUDES += -Itests/cross
CROSS_SUPPORT := $(BUILD)/obj/cross_support.a
$(CROSS_SUPPORT): $(call objects,tests/cross/harness.c $(addprefix tests/support/,allocations.c \
	assets.c blob_sample.c blobs.c surfaces.c meshes.c random_mesh.c reserved.c support.c))

# On Windows libgcc stays a DLL, out of the reach of $(WRAP): it aborts if it cannot allocate a
# thread's variables.
CROSS_PROGRAMS := $(addprefix $(BUILD)/tests/,$(CROSS_TESTS:%=unit/%$(EXE)) cross/digests$(EXE))
$(CROSS_PROGRAMS): $(BUILD)/tests/%$(EXE): $(BUILD)/obj/tests/%.o $(CROSS_SUPPORT) $(CORE)
	@mkdir -p $(@D)
	$(call step,link)$(LINK) $(if $(WINDOWS),-shared-libgcc,-static) $(WRAP) -o $@ $^ $(CORE_LIBS)

# Debian has no libepoxy for Windows. The runtime must link with nothing but its names supplied.
$(BUILD)/runtime.dll: $(GL) $(CORE)
	$(call step,link)$(CC:gcc=nm) -u $(GL) | sed -n 's/.* \(epoxy_[A-Za-z0-9_]*\)$$/void *\1;/p' | sort -u | \
		$(LINK) -shared -o $@ -x c - -x none -Wl,--whole-archive $^ -Wl,--no-whole-archive $(CORE_LIBS)

.PHONY: cross-programs
cross-programs: $(CROSS_PROGRAMS) $(call with_viewer,$(BUILD)/runtime.dll)
endif
