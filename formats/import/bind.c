#include "formats/import/bind.h"

#include "base/texels.h"
#include "formats/import/udim.h"

#include <string.h>

static const char *const SLOT_NAMES[TESS_SLOT_COUNT] = {"height", "bump", "normal", "colour"};
static const float INTEGER_MIDLEVEL = 0.5f;

/* One material, or one tile of it, while its maps are bound. */
typedef struct binding {
    const tess_binder *binder;
    tess_notes *notes;
    tess_material_spec *spec;
    tess_source_material *material;
    tess_material_origin *origin;
} binding;

static const tess_map_reference *map_in(const tess_material_spec *spec, tess_slot slot) {
    return &spec->material.maps[slot];
}

static bool is_chosen(const tess_map_reference *map) {
    return map->name && !map->named_in;
}

bool tess_demote_error(const tess_binder *binder) {
    if (!binder->options->lenient || binder->error->status == TESS_ERROR_MEMORY) return false;
    tess_warn(binder->cache->notes, "%s", binder->error->text);
    return true;
}

/* An error for a map that is `needed` or that the user named, and otherwise a warning. */
static bool report_missing(const tess_binder *binder, const tess_material_spec *spec,
                           tess_slot slot, bool needed, const char *places) {
    const tess_map_reference *map = map_in(spec, slot);
    if (is_chosen(map))
        return tess_fail(binder->error, TESS_ERROR_IO, "%s: no such %s map; %s; check the path",
                         map->name, SLOT_NAMES[slot], places);
    if (needed)
        return tess_fail(binder->error, TESS_ERROR_IO,
                         "%s: the %s map '%s' of material '%s' is missing; name its folder with "
                         "--texture-dir, another map with --height, or none with --no-height; %s",
                         map->named_in, SLOT_NAMES[slot], map->name, spec->material.name, places);
    tess_warn(binder->cache->notes,
              "%s: the %s map '%s' is missing; name its folder with --texture-dir", map->named_in,
              SLOT_NAMES[slot], map->name);
    return true;
}

bool tess_check_tile_sets(const tess_binder *binder, const tess_material_spec *spec) {
    for (tess_slot slot = 0; slot < TESS_SLOT_COUNT; slot++) {
        if (!spec->missing_tile[slot] || spec->found_tile[slot]) continue;
        bool needed = !binder->options->no_height &&
                      (slot == TESS_SLOT_HEIGHT ||
                       (slot == TESS_SLOT_BUMP && !map_in(spec, TESS_SLOT_HEIGHT)->name));
        if (!report_missing(binder, spec, slot, needed, spec->missing_tile[slot])) return false;
    }
    return true;
}

/* Leaves `*entry` NULL if the material can do without it. */
static bool fetch(const binding *b, tess_cached_image **entry, tess_slot slot, bool needed) {
    const tess_binder *binder = b->binder;
    tess_pool *pool = binder->cache->search.pool;
    const tess_map_reference *map = map_in(b->spec, slot);
    bool tiled = map->name && tess_is_udim_pattern(map->name);
    *entry = NULL;
    if (!map->name || (tiled && !b->origin->tile)) return true;
    const char *name = tiled ? tess_udim_path(pool, map->name, b->origin->tile) : map->name;
    if (!name) return tess_fail_memory(binder->error);
    tess_error cause;
    if (!tess_image_cache_fetch(binder->cache, entry, name, map, binder->scene->embedded, &cause)) {
        if (needed || is_chosen(map) || cause.status == TESS_ERROR_MEMORY)
            return tess_fail(binder->error, cause.status, "%s", cause.text);
        tess_warn(b->notes, "left out a %s map: %s", SLOT_NAMES[slot], cause.text);
        return true;
    }
    if (!tiled) return *entry || report_missing(binder, b->spec, slot, needed, cause.text);
    b->spec->found_tile[slot] |= *entry != NULL;
    if (*entry) return true;
    if (!b->spec->missing_tile[slot])
        b->spec->missing_tile[slot] = tess_pool_text(pool, cause.text);
    tess_warn(b->notes, "%s: this UDIM tile is missing, so its faces get no %s map", name,
              SLOT_NAMES[slot]);
    return true;
}

static tess_sampler sampler_for(const binding *b, tess_slot slot) {
    const tess_import_options *options = b->binder->options;
    const tess_map_reference *map = map_in(b->spec, slot);
    if (tess_is_udim_pattern(map->name)) return tess_udim_sampler(b->origin->tile);
    tess_sampler sampler = map->sampler;
    if (options->no_texture_transforms) memset(sampler.transform, 0, sizeof sampler.transform);
    if (options->wrap_chosen) sampler.wrap[0] = sampler.wrap[1] = options->wrap;
    return tess_sampler_spelled_out(sampler);
}

/* Sets scale and midlevel, and says where each came from. */
static void choose_range(const binding *b, const tess_map_reference *map, const char *sources[2]) {
    tess_source_material *material = b->material;
    bool is_float = material->height.image->type == TESS_TEXEL_F32;
    material->scale = is_float ? 1 : b->binder->default_scale;
    material->midlevel = is_float ? 0 : INTEGER_MIDLEVEL;
    sources[0] = is_float ? " (assumed for float maps)" : " (assumed from the mesh's size)";
    sources[1] = " (assumed)";
    if (map->has_range) {
        float midlevel = map->gain != 0 ? 0 - map->base / map->gain : INFINITY;
        material->scale = map->gain;
        material->midlevel = isfinite(midlevel) ? midlevel : 0;
        sources[0] = sources[1] = " (from -mm)";
        if (!isfinite(midlevel) && map->base != 0)
            tess_warn(b->notes, "material '%s': -mm has no gain, so its base is left out too",
                      b->origin->name);
    }
    if (!isnan(b->spec->scale)) {
        material->scale = b->spec->scale;
        sources[0] = "";
    }
    if (!isnan(b->spec->midlevel)) {
        material->midlevel = b->spec->midlevel;
        sources[1] = "";
    }
}

static void describe_height(const binding *b, const tess_cached_image *entry, tess_slot slot,
                            const char *const sources[2]) {
    static const char *const channels[] = {
        "", "the red of ", "the green of ", "the blue of ", "the alpha of ", "the luma of "};
    const tess_source_material *material = b->material;
    const char *name = map_in(b->spec, slot)->name;
    bool tiled = tess_is_udim_pattern(name);
    tess_inform(b->notes, "material '%s': height from %sthe %s map %s, scale %g%s, midlevel %g%s",
                b->origin->name, entry->image.channels > 1 ? channels[b->origin->channel] : "",
                SLOT_NAMES[slot], tiled ? name : entry->name, (double)material->scale, sources[0],
                (double)material->midlevel, sources[1]);
    const float *t = material->height.sampler.transform;
    if (!tiled && (t[0] != 1 || t[1] != 0 || t[2] != 0 || t[3] != 0 || t[4] != 1 || t[5] != 0))
        tess_inform(b->notes,
                    "material '%s': its texture transform places the height map "
                    "(--no-texture-transforms ignores it)",
                    b->origin->name);
}

static bool use_as_height(const binding *b, tess_cached_image *entry, tess_slot slot,
                          tess_channel channel) {
    const tess_binder *binder = b->binder;
    const tess_image *image = tess_cached_height(binder->cache, entry, &channel, binder->error);
    if (!image) return false;
    b->material->height = (tess_texture){image, sampler_for(b, slot)};
    b->origin->height = entry->name;
    b->origin->channel = channel;
    const char *sources[2];
    choose_range(b, map_in(b->spec, slot), sources);
    describe_height(b, entry, slot, sources);
    return true;
}

static bool use_as_normals(const binding *b, tess_cached_image *entry, tess_slot slot) {
    const tess_image *image =
        tess_cached_normals(b->binder->cache, entry, b->binder->options->green_down);
    b->material->normal = (tess_texture){image, sampler_for(b, slot)};
    b->origin->normal = entry->name;
    return image || tess_fail_memory(b->binder->error);
}

static tess_channel channel_for(const binding *b, tess_slot slot) {
    tess_channel chosen = b->binder->options->height_channel;
    return chosen != TESS_CHANNEL_AUTO ? chosen : map_in(b->spec, slot)->channel;
}

static bool bind_normal_map(const binding *b, tess_cached_image *entry, tess_slot slot,
                            bool wants_height, bool wants_normals) {
    bool alpha_asked = channel_for(b, slot) == TESS_CHANNEL_A && entry->image.channels == 4;
    bool gives_height = wants_height && (alpha_asked || tess_cached_has_height_in_alpha(entry));
    if (slot != TESS_SLOT_NORMAL)
        tess_notes_add(b->notes, wants_height && !gives_height,
                       "material '%s': %s in the %s slot is a normal map, %s", b->origin->name,
                       entry->name, SLOT_NAMES[slot],
                       gives_height   ? "with a height in its alpha"
                       : wants_height ? "so it does not displace ('tesskit height' makes a height "
                                        "map of it)"
                                      : "and is used as one");
    if (wants_normals && !use_as_normals(b, entry, slot)) return false;
    return !gives_height || use_as_height(b, entry, slot, TESS_CHANNEL_A);
}

/* Artists mix up the height, bump and normal slots, so the image itself decides what it is. */
static bool bind_relief(const binding *b, tess_slot slot) {
    const tess_map_reference *map = map_in(b->spec, slot);
    const tess_map_reference *height = map_in(b->spec, TESS_SLOT_HEIGHT);
    bool chosen_height = slot == TESS_SLOT_HEIGHT && is_chosen(map);
    /* A tile that is missing from the height's set stays flat, rather than take another kind. */
    bool height_is_settled = b->material->height.image || is_chosen(height) ||
                             (slot != TESS_SLOT_HEIGHT && b->spec->missing_tile[TESS_SLOT_HEIGHT]);
    bool wants_height = chosen_height || (!height_is_settled && !b->binder->options->no_height);
    bool wants_normals = slot == TESS_SLOT_NORMAL ||
                         (!b->material->normal.image && !map_in(b->spec, TESS_SLOT_NORMAL)->name);
    if (!wants_height && (!wants_normals || slot == TESS_SLOT_HEIGHT)) return true;
    tess_cached_image *entry = NULL;
    if (!fetch(b, &entry, slot, wants_height && slot != TESS_SLOT_NORMAL)) return false;
    if (!entry) return true;
    if (chosen_height) return use_as_height(b, entry, slot, channel_for(b, slot));
    bool is_normal_map = slot == TESS_SLOT_NORMAL ? is_chosen(map) || !tess_cached_is_grey(entry)
                                                  : tess_looks_like_normal_map(&entry->image);
    if (is_normal_map) return bind_normal_map(b, entry, slot, wants_height, wants_normals);
    if (slot == TESS_SLOT_NORMAL)
        tess_warn(b->notes, "material '%s': %s in the normal slot is grey, so it is no normal map",
                  b->origin->name, entry->name);
    return !wants_height || use_as_height(b, entry, slot, channel_for(b, slot));
}

static bool bind_color(const binding *b) {
    tess_cached_image *entry = NULL;
    if (!fetch(b, &entry, TESS_SLOT_COLOR, false)) return false;
    if (!entry) return true;
    b->material->color = (tess_texture){tess_cached_colors(entry), sampler_for(b, TESS_SLOT_COLOR)};
    b->origin->color = entry->name;
    if (!b->spec->material.tints_map || is_chosen(map_in(b->spec, TESS_SLOT_COLOR)))
        memset(b->material->base_color, 0, sizeof b->material->base_color);
    return true;
}

/* Gives the material an extension, unless that would hold only defaults. */
static bool extend(const binding *b) {
    tess_source_material *material = b->material;
    tess_material_origin *origin = b->origin;
    tess_pool *pool = b->binder->cache->search.pool;
    tess_source_material_extension extension = {.baked_against = b->spec->baked_against};
    if (b->spec->normal_role == TESS_NORMAL_ROLE_DETAIL && material->normal.image) {
        tess_role_texture detail = {TESS_MAP_DETAIL_NORMAL, 0, material->normal};
        extension.maps = tess_pool_copy(pool, &detail, extension.map_count = 1, sizeof detail);
        origin->maps[TESS_MAP_DETAIL_NORMAL] = origin->normal;
        material->normal = (tess_texture){0};
        origin->normal = NULL;
    }
    origin->maps[TESS_MAP_HEIGHT] = origin->height;
    origin->maps[TESS_MAP_COLOR] = origin->color;
    origin->maps[TESS_MAP_NORMAL] = origin->normal;
    if (extension.map_count || extension.baked_against)
        material->extension = tess_pool_copy(pool, &extension, 1, sizeof extension);
    return !pool->failed || tess_fail_memory(b->binder->error);
}

bool tess_bind_maps(const tess_binder *binder, tess_material_spec *spec,
                    tess_source_material *material, tess_material_origin *origin) {
    binding b = {binder, binder->cache->notes, spec, material, origin};
    for (tess_slot slot = 0; slot < TESS_SLOT_COUNT; slot++) {
        bool bound = slot == TESS_SLOT_COLOR ? bind_color(&b) : bind_relief(&b, slot);
        if (!bound && !tess_demote_error(binder)) return false;
    }
    if (origin->color)
        tess_inform(b.notes, "material '%s': colour from %s", material->name, origin->color);
    if (origin->normal)
        tess_inform(b.notes, "material '%s': normals from %s, green %s", material->name,
                    origin->normal, binder->options->green_down ? "down" : "up");
    return extend(&b);
}
