#include "relief/heights.h"

#include "base/material.h"
#include "base/mips.h"

#include <string.h>

enum { MOST_LAYERS = 256 }; /* the table has a byte for one */

size_t tess_map_texels(const tess_map *map) {
    size_t texels = 0;
    for (uint32_t i = 0; i < map->level_count; i++)
        texels += (size_t)map->levels[i].width * map->levels[i].height;
    return texels;
}

static bool share_wrap(tess_wrap wrap[2], const tess_asset *asset) {
    const tess_wrap *first = NULL;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        const tess_binding *height = &asset->materials[i].height;
        if (height->map == TESS_NO_MAP) continue;
        if (!first) first = memcpy(wrap, height->sampler.wrap, sizeof height->sampler.wrap);
        if (height->sampler.wrap[0] != first[0] || height->sampler.wrap[1] != first[1])
            return false;
    }
    return true;
}

bool tess_height_set_of(tess_height_set *set, tess_pool *pool, const tess_asset *asset) {
    *set = (tess_height_set){.maps = TESS_NEW(pool, const tess_map *, asset->map_count),
                             .places = TESS_ZEROED(pool, uint32_t, asset->map_count),
                             .type = TESS_TEXEL_U16};
    const bool *displaces =
        tess_find_height_maps(pool, asset->materials, asset->material_count, asset->map_count);
    if (!set->maps || !set->places || !displaces) return false;
    set->layered = share_wrap(set->wrap, asset);
    for (uint32_t i = 0; i < asset->map_count; i++) {
        if (!displaces[i]) continue;
        const tess_map *map = set->maps[set->places[i] = set->count++] = &asset->maps[i];
        const tess_image *own = &map->levels[0], *first = &set->maps[0]->levels[0];
        set->texels += tess_map_texels(map);
        if (own->type == TESS_TEXEL_F32) set->type = TESS_TEXEL_F32;
        set->layered = set->layered && set->count <= MOST_LAYERS && own->type == first->type &&
                       own->width == first->width && own->height == first->height &&
                       TESS_MAX(own->width, own->height) <= TESS_LARGEST_TEXTURE &&
                       map->level_count == tess_full_level_count(own);
    }
    return true;
}
