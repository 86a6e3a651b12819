/* What follows from the maps and the cage: each material's range, reach and texel size. */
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

void tess_measure_texel_sizes(const tess_cook_job *self) {
    for (uint32_t i = 0; i < self->asset->material_count; i++) {
        tess_material *material = &self->materials[i];
        if (material->height.map != TESS_NO_MAP)
            material->texel_size =
                texel_size_of(material, &self->maps[material->height.map].levels[0], &self->cage);
    }
}

void tess_count_patches(const tess_cook_job *self) {
    tess_material *materials = self->materials;
    for (uint32_t i = 0; i < self->asset->material_count; i++) materials[i].patch_count = 0;
    for (size_t patch = 0; patch < self->cage.topology.triangle_count; patch++)
        materials[self->cage.triangle_materials[patch]].patch_count++;
    for (uint32_t i = 1; i < self->asset->material_count; i++)
        materials[i].first_patch = materials[i - 1].first_patch + materials[i - 1].patch_count;
}

bool tess_measure_reaches(tess_cook_job *self, tess_error *error) {
    const tess_asset *asset = self->asset;
    tess_pool *pool = &self->scratch;
    float(*ranges)[2] = tess_pool_alloc(pool, asset->map_count, sizeof *ranges);
    const bool *displaces =
        tess_find_height_maps(pool, self->materials, asset->material_count, asset->map_count);
    self->reliefs = TESS_ZEROED(pool, float, asset->material_count);
    if (pool->failed) return tess_fail_memory(error);
    for (uint32_t map = 0; map < asset->map_count; map++)
        if (displaces[map]) range_of_map(ranges[map], &asset->maps[map]);
    for (uint32_t i = 0; i < asset->material_count; i++) {
        tess_material *material = &self->materials[i];
        if (material->height.map == TESS_NO_MAP) continue;
        const float *range = ranges[material->height.map];
        material->reach = fabsf(material->scale) *
                          TESS_MAX(range[1] - material->midlevel, material->midlevel - range[0]);
        self->reliefs[i] = fabsf(material->scale) * (range[1] - range[0]);
    }
    return true;
}
