#include "base/material.h"

#include "base/texels.h"

const char *tess_map_role_name(tess_map_role role) {
    static const char *const names[TESS_MAP_ROLE_COUNT] = {
        "height map",    "colour map",    "normal map",    "detail normal map",
        "roughness map", "metalness map", "occlusion map", "emission map"};
    return (unsigned)role < TESS_MAP_ROLE_COUNT ? names[role] : "map";
}

tess_pbr tess_pbr_defaults(void) {
    return (tess_pbr){
        .roughness = 0.6f, .occlusion_strength = 1, .normal_strength = 1, .alpha_cutoff = 0.5f};
}

tess_pbr tess_material_pbr(const tess_material *material) {
    const tess_material_extension *more = material->extension;
    return more && more->pbr ? *more->pbr : tess_pbr_defaults();
}

tess_role_binding tess_material_map(const tess_material *material, tess_map_role role) {
    if (role == TESS_MAP_HEIGHT) return (tess_role_binding){role, 0, material->height};
    if (role == TESS_MAP_COLOR) return (tess_role_binding){role, 0, material->color};
    if (role == TESS_MAP_NORMAL) return (tess_role_binding){role, 0, material->normal};
    const tess_material_extension *more = material->extension;
    for (uint32_t i = 0; more && i < more->map_count; i++)
        if (more->maps[i].role == role) return more->maps[i];
    return (tess_role_binding){role, 0, {TESS_NO_MAP, {.transform = {1, 0, 0, 0, 1, 0}}}};
}

bool *tess_find_height_maps(tess_pool *pool, const tess_material *materials, size_t material_count,
                            size_t map_count) {
    bool *displaces = TESS_ZEROED(pool, bool, map_count);
    for (size_t i = 0; displaces && i < material_count; i++)
        if (materials[i].height.map < map_count) displaces[materials[i].height.map] = true;
    return displaces;
}

static tess_mip_chain chain_of(const tess_map *map, uint32_t roles) {
    tess_mip_chain chain = {.roles = roles, .level_count = map->level_count};
    const tess_image *first = &map->levels[0];
    if (first->type == TESS_TEXEL_F32) chain.format = TESS_FORMAT_R32F;
    else if (first->type == TESS_TEXEL_U16) chain.format = TESS_FORMAT_R16;
    else if (roles & (1U << TESS_MAP_COLOR | 1U << TESS_MAP_EMISSION))
        chain.format = TESS_FORMAT_RGBA8_SRGB;
    else chain.format = TESS_FORMAT_RGBA8;
    for (uint32_t i = 0; i < map->level_count && i < TESS_MAX_MIP_LEVELS; i++) {
        const tess_image *level = &map->levels[i];
        chain.levels[i] =
            (tess_mip_level){level->width, level->height, tess_image_bytes(level), level->texels};
    }
    return chain;
}

void tess_describe_maps(tess_mip_chain *chains, const tess_asset *asset) {
    for (uint32_t map = 0; map < asset->map_count; map++) chains[map].roles = 0;
    for (uint32_t i = 0; i < asset->material_count; i++)
        for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
            uint32_t map = tess_material_map(&asset->materials[i], (tess_map_role)role).binding.map;
            if (map < asset->map_count) chains[map].roles |= 1U << role;
        }
    const tess_asset_extension *more = asset->extension;
    for (uint32_t map = 0; map < asset->map_count; map++) {
        uint32_t roles = chains[map].roles;
        bool given = more && map < more->chain_count && more->chains[map].level_count;
        chains[map] = given ? more->chains[map] : chain_of(&asset->maps[map], roles);
        chains[map].roles = roles;
    }
}
