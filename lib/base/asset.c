#include "base/asset.h"

#include "base/texels.h"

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

float tess_patch_texel_span(const tess_asset *asset, size_t patch) {
    const tess_binding *height = &asset->materials[asset->patches[patch].material].height;
    if (height->map == TESS_NO_MAP) return 0;
    float uvs[3][2], span = 0;
    for (uint32_t corner = 0; corner < 3; corner++) {
        const tess_vertex *vertex = &asset->vertices[tess_asset_index(asset, patch, corner)];
        tess_sampler_apply(uvs[corner], &height->sampler, vertex->uv);
    }
    const tess_image *image = &asset->maps[height->map].levels[0];
    for (int edge = 0; edge < 3; edge++) {
        const float *from = uvs[edge], *to = uvs[(edge + 1) % 3];
        span = TESS_MAX(span, fabsf(to[0] - from[0]) * (float)image->width);
        span = TESS_MAX(span, fabsf(to[1] - from[1]) * (float)image->height);
    }
    return tess_clamp(span, 0, TESS_TEXEL_RANGE);
}

float tess_asset_reach(const tess_asset *asset) {
    if (asset->terrain) return fmaxf(-asset->bounds[0][1], asset->bounds[1][1]);
    float reach = 0;
    for (uint32_t i = 0; i < asset->material_count; i++)
        reach = TESS_MAX(reach, asset->materials[i].reach);
    return reach;
}

float tess_detail_error(const tess_asset *asset, const tess_detail *detail, int level) {
    int code = detail->error[level];
    return code ? asset->error_unit * exp2f((float)(code - UINT8_MAX) / 8) : 0;
}
