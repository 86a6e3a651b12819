#include "formats/import/materials.h"

#include "base/texels.h"
#include "formats/import/udim.h"

#include <stdlib.h>
#include <string.h>

static const double SCALE_PER_DIAGONAL = 0.02;
static const float TILE_MARGIN = 1e-3f; /* UVs may pass their tile's border by this much */

/* A variant of a material is its number in the upper half, and a tile, 0 or this in the lower. */
enum { WITHOUT_UVS = 0xffff, VARIANT_SHIFT = 16 };

typedef struct variant_set {
    uint32_t *variants; /* rising */
    size_t count, capacity;
} variant_set;

static void choose_map(tess_map_reference *map, const char *path) {
    if (!path) return;
    /* The new image lies where the old one lay and spans the same range. */
    map->name = path;
    map->named_in = NULL;
    map->embedded = 0;
    map->channel = TESS_CHANNEL_AUTO;
}

static void apply_choice(tess_material_spec *spec, const tess_material_choice *choice) {
    choose_map(&spec->material.maps[TESS_SLOT_HEIGHT], choice->height);
    choose_map(&spec->material.maps[TESS_SLOT_COLOR], choice->color);
    choose_map(&spec->material.maps[TESS_SLOT_NORMAL], choice->normal);
    if (!isnan(choice->scale)) spec->scale = choice->scale;
    if (!isnan(choice->midlevel)) spec->midlevel = choice->midlevel;
    if (choice->baked_against) spec->baked_against = choice->baked_against;
    if (choice->normal_role) spec->normal_role = choice->normal_role;
}

/* A vertex has one pair of UVs, so a map that lies on another set cannot be placed. */
static void drop_maps_of_other_sets(const tess_binder *binder, tess_scene_material *material) {
    const tess_map_reference *first = NULL;
    for (tess_map_reference *map = material->maps; map < material->maps + TESS_SLOT_COUNT; map++) {
        if (!map->name) continue;
        if (!first) first = map;
        if (map->uv_set == first->uv_set) continue;
        tess_warn(binder->cache->notes,
                  "material '%s': left out '%s', which lies on UV set %u while set %u is in use",
                  material->name, map->name, map->uv_set, first->uv_set);
        map->name = NULL;
    }
}

static void fill_spec(const tess_binder *binder, tess_material_spec *spec) {
    const tess_import_options *options = binder->options;
    tess_map_reference *maps = spec->material.maps;
    spec->scale = spec->midlevel = NAN;
    if (!maps[TESS_SLOT_HEIGHT].name && maps[TESS_SLOT_BUMP].name) {
        maps[TESS_SLOT_HEIGHT].sampler = maps[TESS_SLOT_BUMP].sampler;
        memcpy(maps[TESS_SLOT_HEIGHT].wrap_stated, maps[TESS_SLOT_BUMP].wrap_stated,
               sizeof maps->wrap_stated);
    }
    if (options->geometry_only) {
        for (int slot = 0; slot < TESS_SLOT_COUNT; slot++) maps[slot].name = NULL;
        return;
    }
    if (!options->uv_set_chosen) drop_maps_of_other_sets(binder, &spec->material);
    for (int named = 0; named < 2; named++)
        for (size_t i = 0; i < options->choice_count; i++) {
            const char *name = options->choices[i].name;
            if (named ? name && strcmp(name, spec->material.name) == 0 : !name)
                apply_choice(spec, &options->choices[i]);
        }
    for (int slot = 0; slot < TESS_SLOT_COUNT; slot++)
        spec->is_tiled |= maps[slot].name && tess_is_udim_pattern(maps[slot].name);
}

static bool fail_unknown_name(const tess_binder *binder, const tess_material_spec *specs,
                              const char *name) {
    char names[sizeof binder->error->text] = "";
    for (size_t i = 0, used = 0; i < binder->scene->material_count && used < sizeof names; i++)
        if (specs[i].triangles)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", used ? ", " : "",
                                     specs[i].material.name);
    return tess_fail(binder->error, TESS_ERROR_INPUT,
                     "%s: has no material '%s'; its materials are %s", binder->cache->search.mesh,
                     name, names);
}

static bool check_chosen_names(const tess_binder *binder, const tess_material_spec *specs) {
    for (size_t i = 0; i < binder->options->choice_count; i++) {
        const char *name = binder->options->choices[i].name;
        bool known = !name || binder->options->choices[i].optional;
        for (size_t j = 0; !known && j < binder->scene->material_count; j++)
            known = specs[j].triangles && strcmp(specs[j].material.name, name) == 0;
        if (!known) return fail_unknown_name(binder, specs, name);
    }
    return true;
}

static uint32_t variant_of(const tess_scene *scene, const tess_material_spec *specs,
                           size_t triangle) {
    uint32_t material = scene->triangle_materials[triangle], detail = 0;
    if (scene->lacks_uvs[triangle]) detail = WITHOUT_UVS;
    else if (specs[material].is_tiled)
        detail = tess_udim_of_triangle(scene->uvs, scene->indices + 3 * triangle);
    return material << VARIANT_SHIFT | detail;
}

static int compare_variants(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static bool collect_variants(variant_set *set, const tess_binder *binder,
                             const tess_material_spec *specs) {
    const tess_search *search = &binder->cache->search;
    size_t runs = 0;
    for (size_t triangle = 0; triangle < binder->scene->triangle_count; triangle++) {
        uint32_t variant = variant_of(binder->scene, specs, triangle);
        if (runs && set->variants[runs - 1] == variant) continue;
        set->variants = tess_pool_reserve(search->pool, set->variants, &set->capacity, runs + 1,
                                          sizeof variant);
        if (!set->variants) return tess_fail_memory(binder->error);
        set->variants[runs++] = variant;
    }
    if (runs) qsort(set->variants, runs, sizeof *set->variants, compare_variants);
    for (size_t i = 0; i < runs; i++)
        if (!i || set->variants[i] != set->variants[set->count - 1])
            set->variants[set->count++] = set->variants[i];
    return set->count <= TESS_MAX_MATERIALS ||
           tess_fail(binder->error, TESS_ERROR_LIMIT,
                     "%s: has over %u materials and tiles; merge some", search->mesh,
                     TESS_MAX_MATERIALS);
}

/* The tile that holds all of a triangle's UVs, or 0. */
static uint32_t tile_around(const tess_scene *scene, size_t triangle, const float low[2],
                            const float high[2]) {
    if (low[0] >= 0 && low[1] >= 0 && high[0] < 1 && high[1] < 1) return TESS_UDIM_FIRST;
    uint32_t tile = tess_udim_of_triangle(scene->uvs, scene->indices + 3 * triangle);
    if (!tile) return 0;
    tess_sampler sampler = tess_udim_sampler(tile);
    for (size_t axis = 0; axis < 2; axis++) {
        float shift = sampler.transform[3 * axis + 2];
        if (low[axis] + shift < -TILE_MARGIN || high[axis] + shift > 1 + TILE_MARGIN) return 0;
    }
    return tile;
}

static void measure_uvs(tess_uv_extent *extent, tess_uv_usage *usage, const tess_scene *scene,
                        size_t triangle) {
    const uint32_t *corners = scene->indices + 3 * triangle;
    float low[2], high[2];
    for (size_t axis = 0; axis < 2; axis++) {
        const float *values = scene->uvs + axis;
        float a = values[2 * (size_t)corners[0]], b = values[2 * (size_t)corners[1]],
              c = values[2 * (size_t)corners[2]];
        low[axis] = TESS_MIN(TESS_MIN(a, b), c);
        high[axis] = TESS_MAX(TESS_MAX(a, b), c);
        if (!usage->triangles || low[axis] < extent->low[axis]) extent->low[axis] = low[axis];
        if (!usage->triangles || high[axis] > extent->high[axis]) extent->high[axis] = high[axis];
    }
    uint32_t tile = tile_around(scene, triangle, low, high);
    usage->triangles++;
    usage->straddling += !tile;
    if (tile && (!usage->lowest_tile || tile < usage->lowest_tile)) usage->lowest_tile = tile;
    usage->highest_tile = TESS_MAX(usage->highest_tile, tile);
}

/* Renumbers the triangles' materials, and measures the UVs of each. */
static void assign_variants(tess_material_origin *origins, tess_uv_usage *usages,
                            const variant_set *set, const tess_binder *binder,
                            const tess_material_spec *specs) {
    tess_scene *scene = binder->scene;
    const uint32_t *found = set->variants;
    for (size_t triangle = 0; triangle < scene->triangle_count; triangle++) {
        uint32_t variant = variant_of(scene, specs, triangle);
        if (*found != variant)
            found = bsearch(&variant, set->variants, set->count, sizeof variant, compare_variants);
        size_t place = (size_t)(found - set->variants);
        scene->triangle_materials[triangle] = (uint16_t)place;
        if (!scene->lacks_uvs[triangle])
            measure_uvs(&origins[place].uvs, &usages[place], scene, triangle);
    }
    size_t straddling = 0;
    for (size_t i = 0; i < set->count; i++)
        if (specs[set->variants[i] >> VARIANT_SHIFT].is_tiled) straddling += usages[i].straddling;
    if (straddling)
        tess_warn(binder->cache->notes,
                  "%s: %zu triangles do not lie within one UDIM tile; each reads only the tile "
                  "under its centre",
                  binder->cache->search.mesh, straddling);
}

static bool has_height(const tess_binder *binder, const tess_material_spec *spec) {
    const tess_map_reference *maps = spec->material.maps, *height = &maps[TESS_SLOT_HEIGHT];
    if (height->name && !height->named_in) return true;
    return !binder->options->no_height && (height->name || maps[TESS_SLOT_BUMP].name);
}

/* Faces without UVs go without maps, unless that leaves nothing of a displacement. */
static bool check_uvs(const tess_binder *binder, const tess_material_spec *specs) {
    const char *mesh = binder->cache->search.mesh;
    const tess_material_spec *wanting = NULL;
    bool displaces = false;
    for (const tess_material_spec *r = specs; r < specs + binder->scene->material_count; r++) {
        bool has_map = false;
        for (int slot = 0; slot < TESS_SLOT_COUNT; slot++) has_map |= !!r->material.maps[slot].name;
        if (has_height(binder, r) && r->triangles_without_uvs) wanting = r;
        displaces |= has_height(binder, r) && r->triangles_without_uvs < r->triangles;
        if (has_map && r->triangles_without_uvs && (binder->scene->uvs || !has_height(binder, r)))
            tess_warn(binder->cache->notes,
                      "material '%s': %zu triangles have no UVs and so get no maps (--box-uvs "
                      "projects some)",
                      r->material.name, r->triangles_without_uvs);
    }
    if (!wanting || displaces) return true;
    tess_error_set(binder->error, TESS_ERROR_INPUT,
                   "%s: material '%s' has a height map, but its faces have no UVs (texture "
                   "coordinates); unwrap the mesh, or project UVs with --box-uvs",
                   mesh, wanting->material.name);
    return tess_demote_error(binder);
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

static bool make_material(const tess_binder *binder, tess_material_spec *spec, uint16_t detail,
                          const tess_uv_usage *usage, tess_source_material *material,
                          tess_material_origin *origin) {
    tess_pool *pool = binder->cache->search.pool;
    const char *name = spec->material.name;
    bool has_uvs = detail != WITHOUT_UVS;
    *origin = (tess_material_origin){name, .tile = has_uvs ? detail : 0, .has_uvs = has_uvs,
                                     .uvs = origin->uvs};
    if (origin->tile) name = tess_pool_format(pool, "%s.%u", name, origin->tile);
    else if (!has_uvs && spec->triangles_without_uvs < spec->triangles)
        name = tess_pool_format(pool, "%s.no-uvs", name);
    tess_sampler sampler = tess_sampler_spelled_out(spec->material.maps[TESS_SLOT_HEIGHT].sampler);
    *material = (tess_source_material){.name = name, .height.sampler = sampler};
    for (int i = 0; i < 4; i++) material->base_color[i] = tess_clamp(spec->material.color[i], 0, 1);
    return tess_bind_maps(binder, spec, usage, material, origin);
}

static void note_lack_of_height(const tess_binder *binder, const tess_source *source) {
    const tess_import_options *options = binder->options;
    if (options->geometry_only) return;
    for (size_t i = 0; i < source->material_count; i++)
        if (source->materials[i].height.image) return;
    bool expected = false;
    for (size_t i = 0; i < options->choice_count; i++)
        expected |= !isnan(options->choices[i].scale) || !isnan(options->choices[i].midlevel);
    if (options->no_height && !expected) return;
    tess_notes_add(binder->cache->notes, expected, "%s: no height map, so %s (--height gives one)",
                   binder->cache->search.mesh,
                   expected ? "scale and midlevel have no effect" : "it is only smoothed");
}

bool tess_resolve_materials(tess_source *source, const tess_material_origin **origins_out,
                            tess_binder *binder) {
    const tess_scene *scene = binder->scene;
    tess_pool *pool = binder->cache->search.pool;
    tess_material_spec *specs = TESS_ZEROED(pool, tess_material_spec, scene->material_count);
    if (!specs) return tess_fail_memory(binder->error);
    for (size_t i = 0; i < scene->triangle_count; i++) {
        specs[scene->triangle_materials[i]].triangles++;
        specs[scene->triangle_materials[i]].triangles_without_uvs += scene->lacks_uvs[i];
    }
    for (size_t i = 0; i < scene->material_count; i++) {
        specs[i].material = scene->materials[i];
        if (specs[i].triangles) fill_spec(binder, &specs[i]);
    }
    variant_set set = {0};
    if (!check_chosen_names(binder, specs) || !check_uvs(binder, specs) ||
        !collect_variants(&set, binder, specs))
        return false;

    binder->default_scale = default_scale(scene);

    tess_source_material *materials = TESS_NEW(pool, tess_source_material, set.count);
    tess_material_origin *origins = TESS_ZEROED(pool, tess_material_origin, set.count);
    tess_uv_usage *usages = TESS_ZEROED(pool, tess_uv_usage, set.count);
    if (!materials || !origins || !usages) return tess_fail_memory(binder->error);
    assign_variants(origins, usages, &set, binder, specs);
    for (size_t i = 0; i < set.count; i++)
        if (!make_material(binder, &specs[set.variants[i] >> VARIANT_SHIFT],
                           (uint16_t)set.variants[i], &usages[i], &materials[i], &origins[i]))
            return false;
    for (size_t i = 0; i < scene->material_count; i++)
        if (!tess_check_tile_sets(binder, &specs[i]) && !tess_demote_error(binder)) return false;
    tess_pool_release(pool, specs);
    tess_pool_release(pool, usages);
    tess_pool_release(pool, set.variants);
    source->materials = materials;
    source->material_count = set.count;
    *origins_out = origins;
    note_lack_of_height(binder, source);
    return true;
}
