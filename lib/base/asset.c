#include "base/asset.h"

void tess_asset_free(tess_asset *asset) {
    tess_owner_free(asset);
}

uint32_t *tess_asset_triangles(tess_pool *pool, const tess_asset *asset) {
    uint32_t *indices = TESS_NEW(pool, uint32_t, (size_t)asset->patch_count * 3);
    for (size_t patch = 0; indices && patch < asset->patch_count; patch++)
        for (uint32_t corner = 0; corner < 3; corner++)
            indices[patch * 3 + corner] = tess_asset_index(asset, patch, corner);
    return indices;
}
