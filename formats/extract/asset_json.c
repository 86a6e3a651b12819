#include "formats/extract/asset_json.h"

#include "base/asset.h"
#include "base/material.h"
#include "formats/extract/names.h"
#include "formats/extract/terrain_json.h"
#include "terrain/lattice.h"

#include <tesskit/seam.h>

static void add_binding(cJSON *material, const tess_role_binding *map) {
    const tess_binding *binding = &map->binding;
    const char *key = tess_role_names[map->role];
    if (binding->map == TESS_NO_MAP) {
        cJSON_AddNullToObject(material, key);
        return;
    }
    cJSON *json = tess_json_object(material, key);
    tess_json_count(json, "map", binding->map);
    if (tess_role_is_scalar(map->role)) tess_json_count(json, "channel", map->channel);
    cJSON *wraps = tess_json_array(json, "wrap");
    for (size_t axis = 0; axis < 2; axis++)
        tess_json_text(wraps, NULL, tess_wrap_names[binding->sampler.wrap[axis]]);
    tess_json_floats(json, "transform", binding->sampler.transform, 6);
}

void tess_pbr_json(cJSON *json, const tess_pbr *pbr) {
    tess_json_float(json, "roughness", pbr->roughness);
    tess_json_float(json, "metalness", pbr->metalness);
    tess_json_floats(json, "emission", pbr->emission, 3);
    tess_json_float(json, "occlusion_strength", pbr->occlusion_strength);
    tess_json_float(json, "normal_strength", pbr->normal_strength);
    tess_json_text(json, "alpha_mode", tess_alpha_mode_names[pbr->alpha_mode]);
    tess_json_float(json, "alpha_cutoff", pbr->alpha_cutoff);
    cJSON_AddBoolToObject(json, "double_sided", pbr->double_sided);
}

tess_base_surface tess_baked_against(const tess_material *material) {
    const tess_material_extension *more = material->extension;
    return more && more->baked_against != TESS_BASE_AUTO ? more->baked_against : TESS_BASE_CURVED;
}

static void add_material(cJSON *json, const tess_material *material) {
    tess_json_text(json, "name", material->name ? material->name : "");
    tess_json_count(json, "first_patch", material->first_patch);
    tess_json_count(json, "patches", material->patch_count);
    tess_json_floats(json, "base_color", material->base_color, 4);
    tess_json_float(json, "scale", material->scale);
    tess_json_float(json, "midlevel", material->midlevel);
    tess_json_float(json, "reach", material->reach);
    tess_json_float(json, "texel_size", material->texel_size);
    tess_json_text(json, "baked_against", tess_base_names[tess_baked_against(material)]);
    cJSON_AddBoolToObject(json, "own_normals",
                          material->extension && material->extension->own_normals);
    tess_pbr pbr = tess_material_pbr(material);
    tess_pbr_json(tess_json_object(json, "pbr"), &pbr);
    for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++) {
        tess_role_binding map = tess_material_map(material, (tess_map_role)role);
        add_binding(json, &map);
    }
}

static void add_map(cJSON *json, const tess_map *map, const tess_mip_chain *chain) {
    tess_json_count(json, "width", map->levels[0].width);
    tess_json_count(json, "height", map->levels[0].height);
    tess_json_count(json, "channels", map->levels[0].channels);
    tess_json_text(json, "type", tess_texel_names[map->levels[0].type]);
    tess_json_count(json, "levels", map->level_count);
    if (!chain) return;
    cJSON *roles = tess_json_array(json, "roles");
    for (uint32_t role = 0; role < TESS_MAP_ROLE_COUNT; role++)
        if (chain->roles >> role & 1) tess_json_text(roles, NULL, tess_role_names[role]);
    tess_json_text(json, "format", tess_format_names[chain->format]);
    tess_json_count(json, "format_levels", chain->level_count);
}

static void add_maps(cJSON *list, const tess_asset *asset) {
    tess_pool pool = {0};
    tess_mip_chain *chains = TESS_NEW(&pool, tess_mip_chain, asset->map_count);
    if (chains) tess_describe_maps(chains, asset);
    for (size_t i = 0; i < asset->map_count; i++)
        add_map(tess_json_object(list, NULL), &asset->maps[i], chains ? &chains[i] : NULL);
    tess_pool_free(&pool);
}

static void add_extension(cJSON *json, const tess_asset_extension *more) {
    cJSON *units = tess_json_object(json, "units");
    if (more->units.metres_per_unit > 0)
        tess_json_float(units, "metres_per_unit", more->units.metres_per_unit);
    else cJSON_AddNullToObject(units, "metres_per_unit");
    tess_json_text(units, "up", tess_axis_names[more->units.up]);
    cJSON_AddBoolToObject(json, "vertex_colors", more->colors != NULL);
    cJSON_AddBoolToObject(json, "displacement_mask", more->displacement_mask != NULL);
    tess_json_count(json, "seam_bands", more->seam_bands ? more->seam_bands->band_count : 0);
}

static void add_skin(cJSON *json, const tess_skin *skin) {
    tess_json_count(json, "joints", skin->joint_count);
    cJSON *clips = tess_json_array(json, "clips");
    for (size_t i = 0; i < skin->clip_count; i++) {
        cJSON *clip = tess_json_object(clips, NULL);
        tess_json_text(clip, "name", skin->clips[i].name ? skin->clips[i].name : "");
        tess_json_float(clip, "duration", skin->clips[i].duration);
        tess_json_count(clip, "frames", skin->clips[i].frame_count);
    }
}

void tess_asset_json(cJSON *json, const tess_asset *asset) {
    const tess_terrain *terrain = asset->terrain;
    tess_json_text(json, "layout", terrain ? "quads" : tess_layout_names[asset->layout]);
    tess_json_count(json, "patch_size",
                    terrain ? TESS_QUAD_SIDES : tess_layout_slots(asset->layout).size);
    tess_json_count(json, "index_size", asset->index_size);
    tess_json_count(json, "patches", terrain ? tess_quad_count(terrain) : asset->patch_count);
    tess_json_count(json, "vertices", asset->vertex_count);
    tess_json_float(json, "curvature", asset->curvature);
    tess_json_float(json, "error_unit", asset->error_unit);
    cJSON *bounds = tess_json_array(json, "bounds");
    for (size_t end = 0; end < 2; end++) tess_json_floats(bounds, NULL, asset->bounds[end], 3);
    cJSON *materials = tess_json_array(json, "materials");
    for (size_t i = 0; i < asset->material_count; i++)
        add_material(tess_json_object(materials, NULL), &asset->materials[i]);
    add_maps(tess_json_array(json, "maps"), asset);
    add_extension(json, asset->extension ? asset->extension : &(const tess_asset_extension){0});
    if (asset->skin) add_skin(tess_json_object(json, "skin"), asset->skin);
    if (terrain) tess_terrain_json(tess_json_object(json, "terrain"), terrain);
}
