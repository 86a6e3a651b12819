#include "formats/import/materials.h"

#include "base/texels.h"
#include "formats/import/udim.h"

#include <string.h>

static const double SCALE_PER_DIAGONAL = 0.02;
static const float TILE_MARGIN = 1e-3f; /* UVs may pass their tile's border by this much */

/* A part of a material is its number in the upper half, and a tile, 0 or this in the lower. */
enum { WITHOUT_UVS = 0xffff, PART_SHIFT = 16 };

typedef struct part_set {
    uint32_t *parts; /* rising */
    size_t count, capacity;
} part_set;

static void choose_map(tess_map_reference *map, const char *path) {
    if (!path) return;
    /* The new image lies where the old one lay and spans the same range. */
    map->name = path;
    map->named_in = NULL;
    map->embedded = 0;
    map->channel = TESS_CHANNEL_AUTO;
}

static void apply_choice(tess_recipe *recipe, const tess_material_choice *choice) {
    choose_map(&recipe->material.maps[TESS_ROLE_HEIGHT], choice->height);
    choose_map(&recipe->material.maps[TESS_ROLE_COLOR], choice->color);
    choose_map(&recipe->material.maps[TESS_ROLE_NORMAL], choice->normal);
    if (!isnan(choice->scale)) recipe->scale = choice->scale;
    if (!isnan(choice->midlevel)) recipe->midlevel = choice->midlevel;
}

/* A vertex has one pair of UVs, so a map that lies on another set cannot be placed. */
static void drop_maps_of_other_sets(const tess_binder *binder, tess_scene_material *material) {
    const tess_map_reference *first = NULL;
    for (tess_map_reference *map = material->maps; map < material->maps + TESS_ROLE_COUNT; map++) {
        if (!map->name) continue;
        if (!first) first = map;
        if (map->uv_set == first->uv_set) continue;
        tess_warn(binder->gallery->notes,
                  "material '%s': left out '%s', which lies on UV set %u while set %u is in use",
                  material->name, map->name, map->uv_set, first->uv_set);
        map->name = NULL;
    }
}

static void write_recipe(const tess_binder *binder, tess_recipe *recipe) {
    const tess_import_options *options = binder->options;
    tess_map_reference *maps = recipe->material.maps;
    recipe->scale = recipe->midlevel = NAN;
    if (!maps[TESS_ROLE_HEIGHT].name && maps[TESS_ROLE_BUMP].name)
        maps[TESS_ROLE_HEIGHT].sampler = maps[TESS_ROLE_BUMP].sampler;
    if (options->geometry_only) {
        for (int role = 0; role < TESS_ROLE_COUNT; role++) maps[role].name = NULL;
        return;
    }
    if (!options->uv_set_chosen) drop_maps_of_other_sets(binder, &recipe->material);
    for (int named = 0; named < 2; named++)
        for (size_t i = 0; i < options->choice_count; i++) {
            const char *name = options->choices[i].name;
            if (named ? name && strcmp(name, recipe->material.name) == 0 : !name)
                apply_choice(recipe, &options->choices[i]);
        }
    for (int role = 0; role < TESS_ROLE_COUNT; role++)
        recipe->is_tiled |= maps[role].name && tess_is_udim_pattern(maps[role].name);
}

static bool fail_unknown_name(const tess_binder *binder, const tess_recipe *recipes,
                              const char *name) {
    char names[sizeof binder->error->text] = "";
    for (size_t i = 0, used = 0; i < binder->scene->material_count && used < sizeof names; i++)
        if (recipes[i].triangles)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", used ? ", " : "",
                                     recipes[i].material.name);
    return tess_fail(binder->error, TESS_ERROR_INPUT,
                     "%s: has no material '%s'; its materials are %s", binder->gallery->search.mesh,
                     name, names);
}

static bool check_chosen_names(const tess_binder *binder, const tess_recipe *recipes) {
    for (size_t i = 0; i < binder->options->choice_count; i++) {
        const char *name = binder->options->choices[i].name;
        bool known = !name || binder->options->choices[i].optional;
        for (size_t j = 0; !known && j < binder->scene->material_count; j++)
            known = recipes[j].triangles && strcmp(recipes[j].material.name, name) == 0;
        if (!known) return fail_unknown_name(binder, recipes, name);
    }
    return true;
}

static uint32_t part_of(const tess_scene *scene, const tess_recipe *recipes, size_t triangle) {
    uint32_t material = scene->triangle_materials[triangle], detail = 0;
    if (scene->lacks_uvs[triangle]) detail = WITHOUT_UVS;
    else if (recipes[material].is_tiled)
        detail = tess_udim_of_triangle(scene->uvs, scene->indices + 3 * triangle);
    return material << PART_SHIFT | detail;
}

/* Where `part` is, or belongs. */
static size_t find_part(const part_set *set, uint32_t part) {
    size_t low = 0, high = set->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set->parts[middle] < part) low = middle + 1;
        else high = middle;
    }
    return low;
}

static bool collect_parts(part_set *set, const tess_binder *binder, const tess_recipe *recipes) {
    const tess_search *search = &binder->gallery->search;
    for (size_t triangle = 0; triangle < binder->scene->triangle_count; triangle++) {
        uint32_t part = part_of(binder->scene, recipes, triangle);
        size_t at = find_part(set, part);
        if (at < set->count && set->parts[at] == part) continue;
        if (set->count == TESS_MAX_MATERIALS)
            return tess_fail(binder->error, TESS_ERROR_LIMIT,
                             "%s: has over %u materials and tiles; merge some", search->mesh,
                             TESS_MAX_MATERIALS);
        set->parts = tess_pool_reserve(search->pool, set->parts, &set->capacity, set->count + 1,
                                       sizeof part);
        if (!set->parts) return tess_fail_memory(binder->error);
        memmove(set->parts + at + 1, set->parts + at, (set->count++ - at) * sizeof part);
        set->parts[at] = part;
    }
    return true;
}

static bool leaves_tile(const tess_scene *scene, size_t triangle, uint32_t tile) {
    if (!tile) return true;
    tess_sampler sampler = tess_udim_sampler(tile);
    for (size_t corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        float uv[2];
        tess_sampler_apply(uv, &sampler, scene->uvs + 2 * (size_t)scene->indices[corner]);
        if (fminf(uv[0], uv[1]) < -TILE_MARGIN || fmaxf(uv[0], uv[1]) > 1 + TILE_MARGIN)
            return true;
    }
    return false;
}

static void assign_parts(const part_set *set, const tess_binder *binder,
                         const tess_recipe *recipes) {
    tess_scene *scene = binder->scene;
    size_t strays = 0;
    for (size_t triangle = 0; triangle < scene->triangle_count; triangle++) {
        uint32_t part = part_of(scene, recipes, triangle);
        if (recipes[part >> PART_SHIFT].is_tiled && (uint16_t)part != WITHOUT_UVS)
            strays += leaves_tile(scene, triangle, (uint16_t)part);
        scene->triangle_materials[triangle] = (uint16_t)find_part(set, part);
    }
    if (strays)
        tess_warn(binder->gallery->notes,
                  "%s: %zu triangles do not lie within one UDIM tile; each reads only the tile "
                  "under its centre",
                  binder->gallery->search.mesh, strays);
}

static bool has_height(const tess_binder *binder, const tess_recipe *recipe) {
    const tess_map_reference *maps = recipe->material.maps, *height = &maps[TESS_ROLE_HEIGHT];
    if (height->name && !height->named_in) return true;
    return !binder->options->no_height && (height->name || maps[TESS_ROLE_BUMP].name);
}

/* Faces without UVs go without maps, unless that leaves nothing of a displacement. */
static bool check_uvs(const tess_binder *binder, const tess_recipe *recipes) {
    const char *mesh = binder->gallery->search.mesh;
    const tess_recipe *wanting = NULL;
    bool displaces = false;
    for (const tess_recipe *r = recipes; r < recipes + binder->scene->material_count; r++) {
        bool has_map = false;
        for (int role = 0; role < TESS_ROLE_COUNT; role++) has_map |= !!r->material.maps[role].name;
        if (has_height(binder, r) && r->triangles_without_uvs) wanting = r;
        displaces |= has_height(binder, r) && r->triangles_without_uvs < r->triangles;
        if (has_map && r->triangles_without_uvs && (binder->scene->uvs || !has_height(binder, r)))
            tess_warn(binder->gallery->notes,
                      "material '%s': %zu triangles have no UVs and so get no maps (--box-uvs "
                      "projects some)",
                      r->material.name, r->triangles_without_uvs);
    }
    if (!wanting || displaces) return true;
    tess_error_set(binder->error, TESS_ERROR_INPUT,
                   "%s: material '%s' has a height map, but its faces have no UVs (texture "
                   "coordinates); unwrap the mesh, or project UVs with --box-uvs",
                   mesh, wanting->material.name);
    return tess_excuse(binder);
}

static float default_scale(const tess_scene *scene) {
    float bounds[2][3];
    tess_scene_bounds(bounds, scene);
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double side = (double)bounds[1][axis] - (double)bounds[0][axis];
        square += side * side;
    }
    return (float)(SCALE_PER_DIAGONAL * sqrt(square));
}

static bool make_material(const tess_binder *binder, tess_recipe *recipe, uint16_t detail,
                          tess_source_material *material, tess_material_origin *origin) {
    tess_pool *pool = binder->gallery->search.pool;
    const char *name = recipe->material.name;
    bool has_uvs = detail != WITHOUT_UVS;
    *origin = (tess_material_origin){name, .tile = has_uvs ? detail : 0, .has_uvs = has_uvs};
    if (origin->tile) name = tess_pool_format(pool, "%s.%u", name, origin->tile);
    else if (!has_uvs && recipe->triangles_without_uvs < recipe->triangles)
        name = tess_pool_format(pool, "%s.no-uvs", name);
    tess_sampler sampler =
        tess_sampler_spelled_out(recipe->material.maps[TESS_ROLE_HEIGHT].sampler);
    *material = (tess_source_material){.name = name, .height.sampler = sampler};
    for (int i = 0; i < 4; i++)
        material->base_color[i] = tess_clamp(recipe->material.color[i], 0, 1);
    return !has_uvs || tess_bind_maps(binder, recipe, material, origin);
}

static void note_lack_of_height(const tess_binder *binder, const tess_source *source) {
    const tess_import_options *options = binder->options;
    if (options->geometry_only) return;
    for (size_t i = 0; i < source->material_count; i++)
        if (source->materials[i].height.image) return;
    bool expected = false;
    for (size_t i = 0; i < options->choice_count; i++)
        expected |= !isnan(options->choices[i].scale) || !isnan(options->choices[i].midlevel);
    tess_notes_add(binder->gallery->notes, expected,
                   "%s: no height map, so %s (--height gives one)", binder->gallery->search.mesh,
                   expected ? "scale and midlevel have no effect" : "it is only smoothed");
}

bool tess_resolve_materials(tess_import *import, tess_binder *binder) {
    const tess_scene *scene = binder->scene;
    tess_pool *pool = binder->gallery->search.pool;
    tess_recipe *recipes = TESS_ZEROED(pool, tess_recipe, scene->material_count);
    if (!recipes) return tess_fail_memory(binder->error);
    for (size_t i = 0; i < scene->triangle_count; i++) {
        recipes[scene->triangle_materials[i]].triangles++;
        recipes[scene->triangle_materials[i]].triangles_without_uvs += scene->lacks_uvs[i];
    }
    for (size_t i = 0; i < scene->material_count; i++) {
        recipes[i].material = scene->materials[i];
        if (recipes[i].triangles) write_recipe(binder, &recipes[i]);
    }
    part_set set = {0};
    if (!check_chosen_names(binder, recipes) || !check_uvs(binder, recipes) ||
        !collect_parts(&set, binder, recipes))
        return false;
    assign_parts(&set, binder, recipes);
    binder->default_scale = default_scale(scene);

    tess_source_material *materials = TESS_NEW(pool, tess_source_material, set.count);
    tess_material_origin *origins = TESS_NEW(pool, tess_material_origin, set.count);
    if (!materials || !origins) return tess_fail_memory(binder->error);
    for (size_t i = 0; i < set.count; i++)
        if (!make_material(binder, &recipes[set.parts[i] >> PART_SHIFT], (uint16_t)set.parts[i],
                           &materials[i], &origins[i]))
            return false;
    for (size_t i = 0; i < scene->material_count; i++)
        if (!tess_check_tile_sets(binder, &recipes[i]) && !tess_excuse(binder)) return false;
    import->source.materials = materials;
    import->source.material_count = set.count;
    import->origins = origins;
    note_lack_of_height(binder, &import->source);
    return true;
}
