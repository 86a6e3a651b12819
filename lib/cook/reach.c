/* What follows from the final maps and patches: each material's range, reach and texel size. */
#include "base/error.h"
#include "base/material.h"
#include "base/texels.h"
#include "cook/stages.h"

/* The root of the surface's area over the area it covers on the map. */
static float texel_size_of(const tess_material *material, const tess_image *image,
                           const tess_cage *cage) {
    double surface = 0, mapped = 0;
    const uint32_t *indices = cage->topology.indices + 3 * (size_t)material->first_patch;
    for (uint32_t t = 0; t < material->patch_count; t++, indices += 3) {
        const tess_vertex *a = &cage->vertices[indices[0]], *b = &cage->vertices[indices[1]],
                          *c = &cage->vertices[indices[2]];
        v3 origin = v3_load(a->position);
        surface += (double)v3_length(
            v3_cross(v3_sub(v3_load(b->position), origin), v3_sub(v3_load(c->position), origin)));
        mapped += (double)fabsf((b->uv[0] - a->uv[0]) * (c->uv[1] - a->uv[1]) -
                                (b->uv[1] - a->uv[1]) * (c->uv[0] - a->uv[0]));
    }
    const float *t = material->height.sampler.transform;
    mapped *= (double)fabsf(t[0] * t[4] - t[1] * t[3]) * image->width * image->height;
    double size = sqrt(surface / mapped);
    return size < 1e30 ? (float)size : 0;
}

static void range_of_map(float range[2], const tess_map *map) {
    tess_image_range(range, &map->levels[0]);
    for (uint32_t level = 1; level < map->level_count; level++) {
        float coarse[2];
        tess_image_range(coarse, &map->levels[level]);
        range[0] = TESS_MIN(range[0], coarse[0]);
        range[1] = TESS_MAX(range[1], coarse[1]);
    }
}

bool tess_measure_materials(tess_material *materials, const tess_asset *asset,
                            const tess_cage *cage, tess_error *error) {
    tess_pool *pool = &(tess_pool){0};
    float(*ranges)[2] = tess_pool_alloc(pool, asset->map_count, sizeof *ranges);
    const bool *displaces =
        tess_find_height_maps(pool, materials, asset->material_count, asset->map_count);
    if (pool->failed) {
        tess_pool_free(pool);
        return tess_fail_memory(error);
    }
    for (uint32_t map = 0; map < asset->map_count; map++)
        if (displaces[map]) range_of_map(ranges[map], &asset->maps[map]);
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        materials[cage->triangle_materials[patch]].patch_count++;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        tess_material *material = &materials[i];
        material->first_patch = i ? materials[i - 1].first_patch + materials[i - 1].patch_count : 0;
        if (material->height.map == TESS_NO_MAP) continue;
        const float *range = ranges[material->height.map];
        material->reach = fabsf(material->scale) *
                          TESS_MAX(range[1] - material->midlevel, material->midlevel - range[0]);
        material->texel_size =
            texel_size_of(material, &asset->maps[material->height.map].levels[0], cage);
    }
    tess_pool_free(pool);
    return true;
}
