#include "formats/import/binding.h"

#include "base/texels.h"
#include "formats/import/udim.h"
#include "formats/import/wrap.h"

#include <string.h>

/* Tiling UVs cross the tiles' borders all the time, and a UDIM layout at most by accident. */
enum { TRIANGLES_PER_STRADDLER = 50 };

const char *tess_slot_name(tess_slot slot) {
    static const char *const names[TESS_SLOT_COUNT] = {"height",    "bump",      "normal",
                                                       "colour",    "opacity",   "roughness",
                                                       "metalness", "occlusion", "emission"};
    return names[slot];
}

bool tess_demote_error(const tess_binder *binder) {
    if (!binder->options->lenient || binder->error->status == TESS_ERROR_MEMORY) return false;
    tess_warn(binder->cache->notes, "%s", binder->error->text);
    return true;
}

/* An error for a map that is `needed` or that the user named, and otherwise a warning. */
static bool report_missing(const tess_binder *binder, const tess_material_spec *spec,
                           tess_slot slot, bool needed, const char *places) {
    const tess_map_reference *map = &spec->material.maps[slot];
    if (tess_is_chosen(map))
        return tess_fail(binder->error, TESS_ERROR_IO, "%s: no such %s map; %s; check the path",
                         map->name, tess_slot_name(slot), places);
    if (needed)
        return tess_fail(binder->error, TESS_ERROR_IO,
                         "%s: the %s map '%s' of material '%s' is missing; name its folder with "
                         "--texture-dir, another map with --height, or none with --no-height; %s",
                         map->named_in, tess_slot_name(slot), map->name, spec->material.name,
                         places);
    tess_warn(binder->cache->notes,
              "%s: the %s map '%s' is missing; name its folder with --texture-dir", map->named_in,
              tess_slot_name(slot), map->name);
    return true;
}

bool tess_check_tile_sets(const tess_binder *binder, const tess_material_spec *spec) {
    for (tess_slot slot = 0; slot < TESS_SLOT_COUNT; slot++) {
        if (!spec->missing_tile[slot] || spec->found_tile[slot]) continue;
        bool needed = !binder->options->no_height &&
                      (slot == TESS_SLOT_HEIGHT ||
                       (slot == TESS_SLOT_BUMP && !spec->material.maps[TESS_SLOT_HEIGHT].name));
        if (!report_missing(binder, spec, slot, needed, spec->missing_tile[slot])) return false;
    }
    return true;
}

/* A number in a name may be a size, so there must be a sibling, or the number must be the first. */
static void check_lone_tile(const tess_material_job *job, const char *path) {
    const tess_uv_usage *usage = job->usage;
    tess_pool *pool = job->binder->cache->search.pool;
    uint32_t tile = 0;
    if (usage->straddling > usage->triangles / TRIANGLES_PER_STRADDLER) return;
    const char *pattern = tess_udim_pattern_of(pool, path, &tile);
    uint32_t other = usage->lowest_tile != tile ? usage->lowest_tile : usage->highest_tile;
    const char *sibling =
        pattern && other && other != tile ? tess_udim_path(pool, pattern, other) : NULL;
    if (sibling && (tile == TESS_UDIM_FIRST || tess_search_loosely(pool, sibling)))
        tess_warn(job->notes,
                  "%s: is named like one tile of a UDIM set, and faces on tile %u read it too; "
                  "write %s to give each tile its own",
                  path, other, pattern);
}

bool tess_fetch_map(const tess_material_job *job, tess_cached_image **entry, tess_slot slot,
                    bool needed) {
    const tess_binder *binder = job->binder;
    tess_pool *pool = binder->cache->search.pool;
    tess_map_reference map = *tess_map_in(job, slot);
    bool tiled = map.name && tess_is_udim_pattern(map.name);
    *entry = NULL;
    if (!map.name || (tiled && !job->origin->tile)) return true;
    if (tiled) map.name = tess_udim_path(pool, map.name, job->origin->tile);
    if (!map.name) return tess_fail_memory(binder->error);
    const char *layer = slot == TESS_SLOT_HEIGHT ? binder->options->height_layer : NULL;
    tess_error cause;
    if (!tess_image_cache_fetch(binder->cache, entry, &map, layer, binder->scene->embedded,
                                &cause)) {
        if (needed || tess_is_chosen(&map) || cause.status == TESS_ERROR_MEMORY)
            return tess_fail(binder->error, cause.status, "%s", cause.text);
        tess_warn(job->notes, "left out %s %s map: %s",
                  strchr("eo", *tess_slot_name(slot)) ? "an" : "a", tess_slot_name(slot),
                  cause.text);
        return true;
    }
    if (!tiled && *entry && !map.embedded) check_lone_tile(job, (*entry)->whole.name);
    if (!tiled) return *entry || report_missing(binder, job->spec, slot, needed, cause.text);
    job->spec->found_tile[slot] |= *entry != NULL;
    if (*entry) return true;
    if (!job->spec->missing_tile[slot])
        job->spec->missing_tile[slot] = tess_pool_text(pool, cause.text);
    tess_warn(job->notes, "%s: this UDIM tile is missing, so its faces get no %s map", map.name,
              tess_slot_name(slot));
    return true;
}

tess_sampler tess_stated_sampler(const tess_material_job *job, tess_slot slot) {
    const tess_import_options *options = job->binder->options;
    const tess_map_reference *map = tess_map_in(job, slot);
    if (tess_is_udim_pattern(map->name)) return tess_udim_sampler(job->origin->tile);
    tess_sampler sampler = map->sampler;
    if (options->no_texture_transforms) memset(sampler.transform, 0, sizeof sampler.transform);
    if (options->wrap_chosen) sampler.wrap[0] = sampler.wrap[1] = options->wrap;
    return tess_sampler_spelled_out(sampler);
}

void tess_bind_image(tess_material_job *job, tess_map_role role, tess_map_image *image,
                     tess_slot slot) {
    const tess_map_reference *map = tess_map_in(job, slot);
    tess_sampler sampler = tess_stated_sampler(job, slot);
    bool stated = job->binder->options->wrap_chosen || tess_is_udim_pattern(map->name);
    bool keep[2] = {stated || map->wrap_stated[0], stated || map->wrap_stated[1]};
    if (!image->tiles_known && !(keep[0] && keep[1])) {
        tess_image_tiles(image->tiles, &image->image);
        image->tiles_known = true;
    }
    for (int axis = 0; axis < 2; axis++) keep[axis] |= image->tiles[axis];
    job->origin->clamped_axes[role] =
        tess_clamp_untiled(&sampler, keep, &job->origin->uvs, image->name, job->notes);
    job->origin->maps[role] = image->name;
    job->textures[role] = (tess_role_texture){role, 0, {&image->image, sampler}};
}
