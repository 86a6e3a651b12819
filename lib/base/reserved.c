#include "base/reserved.h"

#include "base/error.h"

#include <tesskit/seam.h>
#include <tesskit/terrain.h>

enum { LOWEST_ADDRESS = 4096 };

static bool refuse(const char *type, tess_error *error) {
    return tess_fail(error, TESS_ERROR_INPUT,
                     "the reserved space of a %s is not zero; zero the whole struct before filling "
                     "it, or link a newer tesskit than " TESS_VERSION,
                     type);
}

bool tess_check_zero(const void *item, size_t offset, size_t size, const char *type,
                     tess_error *error) {
    const uint8_t *bytes = item;
    for (size_t i = 0; item && i < size; i++)
        if (bytes[offset + i]) return refuse(type, error);
    return true;
}

bool tess_check_address(const void *extension, const char *type, tess_error *error) {
    uintptr_t address = (uintptr_t)extension;
    return !address || (address >= LOWEST_ADDRESS && address % sizeof(void *) == 0) ||
           refuse(type, error);
}

bool tess_check_asset_reserved(const tess_asset *asset, tess_error *error) {
    if (!TESS_CHECK_EXTENDED(asset, tess_asset, error) ||
        (asset->extension &&
         !TESS_CHECK_RESERVED(asset->extension->seam_bands, tess_seam_bands, error)) ||
        !TESS_CHECK_RESERVED(asset->terrain, tess_terrain, error))
        return false;
    for (uint32_t i = 0; asset->materials && i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        if (material->reserved_end) return refuse("tess_material", error);
        if (!TESS_CHECK_EXTENDED(material, tess_material, error) ||
            (material->extension &&
             !TESS_CHECK_RESERVED(material->extension->pbr, tess_pbr, error)))
            return false;
    }
    return true;
}
