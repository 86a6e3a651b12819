#include "seam/check_bands.h"

#include "base/error.h"
#include "base/reserved.h"
#include "base/vec.h"

static bool is_sound(const tess_seam_band *band, const tess_asset *asset) {
    for (int side = 0; side < 2; side++)
        if (band->vertices[side][0] >= asset->vertex_count ||
            band->vertices[side][1] >= asset->vertex_count ||
            band->materials[side] >= asset->material_count ||
            asset->materials[band->materials[side]].height.map == TESS_NO_MAP)
            return false;
    v3 axis = v3_sub(v3_load(asset->vertices[band->vertices[0][1]].position),
                     v3_load(asset->vertices[band->vertices[0][0]].position));
    /* Both are divided by. */
    return band->radius > 0 && isnormal(band->radius * band->radius) &&
           isnormal(v3_dot(axis, axis));
}

static bool lists_are_sound(const tess_seam_bands *bands, uint32_t patch_count) {
    const uint32_t *starts = bands->starts;
    if (starts[0] != 0) return false;
    for (uint32_t patch = 0; patch < patch_count; patch++)
        if (starts[patch + 1] < starts[patch] ||
            starts[patch + 1] - starts[patch] > TESS_MAX_PATCH_BANDS)
            return false;
    for (uint32_t patch = 0; patch < patch_count; patch++)
        for (uint32_t i = starts[patch]; i < starts[patch + 1]; i++)
            if (bands->indices[i] >= bands->band_count ||
                (i > starts[patch] && bands->indices[i] <= bands->indices[i - 1]))
                return false;
    return true;
}

bool tess_check_seam_bands(const tess_asset *asset, tess_error *error) {
    const tess_seam_bands *bands = asset->extension ? asset->extension->seam_bands : NULL;
    if (!bands) return true;
    if (!TESS_CHECK_RESERVED(bands, tess_seam_bands, error)) return false;
    if (asset->terrain || !bands->band_count || !bands->bands || !bands->starts || !bands->indices)
        return tess_fail(error, TESS_ERROR_INPUT, "the seam bands are empty, or on a terrain");
    for (uint32_t i = 0; i < bands->band_count; i++)
        if (!is_sound(&bands->bands[i], asset))
            return tess_fail(error, TESS_ERROR_INPUT,
                             "seam band %u has an invalid vertex, material, length or radius", i);
    return lists_are_sound(bands, asset->patch_count) ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "the patches' lists of seam bands are out of range or out of order");
}
