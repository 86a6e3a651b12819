#include "base/asset.h"
#include "base/error.h"
#include "base/texels.h"
#include "cook/stages.h"

#include <stdio.h>
#include <string.h>

#define UNTEXTURED_GREY 0.6f

typedef enum role { ROLE_HEIGHT, ROLE_COLOR, ROLE_NORMAL } role;

typedef struct map_origin {
    const tess_image *image;
    role use;
} map_origin;

typedef struct map_set {
    tess_asset *asset;
    tess_map *maps;
    map_origin *origins;
} map_set;

/* Eight-bit heights are widened, because rounding a repair to 8 bits would reopen the seams. */
static bool add_map(map_set *set, const tess_image *image, role use, tess_error *error) {
    if (!tess_image_check(image, error)) return false;
    tess_pool *pool = tess_owner_pool(set->asset);
    tess_texel depth = image->type == TESS_TEXEL_F32 ? TESS_TEXEL_F32 : TESS_TEXEL_U16;
    tess_image level = use == ROLE_HEIGHT ? tess_image_channel(pool, image, 0, depth)
                                          : tess_image_rgba(pool, image, use == ROLE_COLOR);
    if (!level.texels) return tess_fail_memory(error);
    if (level.type == TESS_TEXEL_F32 &&
        !tess_all_finite(level.texels, (size_t)level.width * level.height))
        return tess_fail(error, TESS_ERROR_INPUT, "it has NaN or infinite texels");
    set->origins[set->asset->map_count] = (map_origin){image, use};
    set->maps[set->asset->map_count++] = (tess_map){.level_count = 1, .levels = {level}};
    return true;
}

static bool bind(tess_binding *binding, map_set *set, const tess_texture *texture, role use,
                 tess_error *error) {
    static const char *const names[] = {"height map", "colour map", "normal map"};
    *binding = (tess_binding){TESS_NO_MAP, {.transform = {1, 0, 0, 0, 1, 0}}};
    if (!texture->image) return true;
    const tess_sampler *sampler = &texture->sampler;
    if ((unsigned)sampler->wrap[0] > TESS_WRAP_MIRROR ||
        (unsigned)sampler->wrap[1] > TESS_WRAP_MIRROR ||
        !tess_all_finite(sampler->transform, TESS_COUNT(sampler->transform)))
        return tess_fail(error, TESS_ERROR_INPUT, "%s: invalid wrap mode or transform", names[use]);
    uint32_t map = 0;
    while (map < set->asset->map_count &&
           (set->origins[map].image != texture->image || set->origins[map].use != use))
        map++;
    *binding = (tess_binding){map, tess_sampler_spelled_out(*sampler)};
    return map < set->asset->map_count || add_map(set, texture->image, use, error) ||
           tess_fail_in(error, names[use]);
}

static bool convert(tess_material *material, map_set *set, const tess_source_material *source,
                    tess_error *error) {
    if (!isfinite(source->scale) || !isfinite(source->midlevel) ||
        !tess_all_finite(source->base_color, 4))
        return tess_fail(error, TESS_ERROR_INPUT, "its scale, midlevel or colour is not finite");
    material->name = tess_pool_text(tess_owner_pool(set->asset), source->name ? source->name : "");
    if (!material->name) return tess_fail_memory(error);
    material->scale = source->scale;
    material->midlevel = source->midlevel;
    const float *given = source->base_color;
    float grey = source->color.image ? 1 : UNTEXTURED_GREY;
    bool unset = given[0] == 0 && given[1] == 0 && given[2] == 0 && given[3] == 0;
    memcpy(material->base_color, unset ? (float[]){grey, grey, grey, 1} : given,
           sizeof material->base_color);
    return bind(&material->height, set, &source->height, ROLE_HEIGHT, error) &&
           bind(&material->color, set, &source->color, ROLE_COLOR, error) &&
           bind(&material->normal, set, &source->normal, ROLE_NORMAL, error);
}

static bool fail_in_material(tess_error *error, const char *name) {
    char subject[256];
    snprintf(subject, sizeof subject, "material '%s'", name ? name : "");
    return tess_fail_in(error, subject);
}

bool tess_cook_materials(tess_asset *asset, tess_material **materials, tess_map **maps,
                         const tess_source *source, tess_error *error) {
    static const tess_source_material plain = {.name = "default"};
    if (source->material_count > TESS_MAX_MATERIALS)
        return tess_fail(error, TESS_ERROR_LIMIT, "there are %zu materials, and the limit is %u",
                         source->material_count, TESS_MAX_MATERIALS);
    const tess_source_material *sources = source->material_count ? source->materials : &plain;
    if (!sources) return tess_fail(error, TESS_ERROR_INPUT, "the materials are missing");
    size_t count = asset->material_count = TESS_MAX((uint32_t)source->material_count, 1);
    size_t textures = 0;
    for (size_t i = 0; i < count; i++)
        textures += (size_t)(!!sources[i].height.image + !!sources[i].color.image +
                             !!sources[i].normal.image);
    tess_pool *pool = tess_owner_pool(asset);
    asset->materials = *materials = TESS_ZEROED(pool, tess_material, count);
    asset->maps = *maps = TESS_ZEROED(pool, tess_map, textures);
    map_set set = {asset, *maps, TESS_ZEROED(pool, map_origin, textures)};
    if (pool->failed) return tess_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        if (!convert(&(*materials)[i], &set, &sources[i], error))
            return fail_in_material(error, sources[i].name);
    tess_pool_release(pool, set.origins);
    return true;
}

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
    if (!ranges) return tess_fail_memory(error);
    for (uint32_t map = 0; map < asset->map_count; map++)
        if (tess_is_height_map(&asset->maps[map])) range_of_map(ranges[map], &asset->maps[map]);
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
