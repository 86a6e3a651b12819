#include "formats/extract/asset_json.h"

#include "base/asset.h"
#include "formats/extract/names.h"
#include "formats/extract/terrain_json.h"
#include "terrain/lattice.h"

static void add_binding(cJSON *material, const char *key, const tess_binding *binding) {
    if (binding->map == TESS_NO_MAP) {
        cJSON_AddNullToObject(material, key);
        return;
    }
    cJSON *json = tess_json_object(material, key);
    tess_json_count(json, "map", binding->map);
    cJSON *wraps = tess_json_array(json, "wrap");
    for (size_t axis = 0; axis < 2; axis++)
        tess_json_text(wraps, NULL, tess_wrap_names[binding->sampler.wrap[axis]]);
    tess_json_floats(json, "transform", binding->sampler.transform, 6);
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
    add_binding(json, "height", &material->height);
    add_binding(json, "color", &material->color);
    add_binding(json, "normal", &material->normal);
}

static void add_map(cJSON *json, const tess_map *map) {
    tess_json_count(json, "width", map->levels[0].width);
    tess_json_count(json, "height", map->levels[0].height);
    tess_json_count(json, "channels", map->levels[0].channels);
    tess_json_text(json, "type", tess_texel_names[map->levels[0].type]);
    tess_json_count(json, "levels", map->level_count);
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
    cJSON *materials = tess_json_array(json, "materials"), *maps = tess_json_array(json, "maps");
    for (size_t i = 0; i < asset->material_count; i++)
        add_material(tess_json_object(materials, NULL), &asset->materials[i]);
    for (size_t i = 0; i < asset->map_count; i++)
        add_map(tess_json_object(maps, NULL), &asset->maps[i]);
    if (asset->skin) add_skin(tess_json_object(json, "skin"), asset->skin);
    if (terrain) tess_terrain_json(tess_json_object(json, "terrain"), terrain);
}
