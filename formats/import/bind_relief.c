#include "formats/import/bind_relief.h"

#include "formats/import/udim.h"
#include "formats/import/units.h"

static const float INTEGER_MIDLEVEL = 0.5f;

/* Sets scale and midlevel, and says where each came from. */
static void choose_range(const tess_material_job *job, const tess_map_image *height,
                         const tess_map_reference *map, const char *sources[2]) {
    tess_source_material *material = job->material;
    bool is_float = height->image.type == TESS_TEXEL_F32;
    material->scale = is_float ? 1 : job->binder->default_scale;
    material->midlevel = is_float ? 0 : INTEGER_MIDLEVEL;
    sources[0] = is_float ? " (assumed for float maps)" : " (assumed from the mesh's size)";
    sources[1] = " (assumed)";
    if (map->has_range) {
        float midlevel = map->gain != 0 ? 0 - map->base / map->gain : INFINITY;
        material->scale = map->gain;
        material->midlevel = isfinite(midlevel) ? midlevel : 0;
        sources[0] = sources[1] = " (from -mm)";
        if (!isfinite(midlevel) && map->base != 0)
            tess_warn(job->notes, "material '%s': -mm has no gain, so its base is left out too",
                      job->origin->name);
    }
    if (!isnan(job->spec->scale)) {
        material->scale = job->spec->scale;
        sources[0] = "";
    }
    if (!isnan(job->spec->midlevel)) {
        material->midlevel = job->spec->midlevel;
        sources[1] = "";
    }
}

static void describe_height(const tess_material_job *job, const tess_cached_image *entry,
                            tess_slot slot, const char *const sources[2]) {
    static const char *const channels[TESS_CHANNEL_COUNT] = {"",
                                                             "the red of ",
                                                             "the green of ",
                                                             "the blue of ",
                                                             "the alpha of ",
                                                             "the luma of ",
                                                             "the Terrarium code of ",
                                                             "the Mapbox code of "};
    const tess_source_material *material = job->material;
    const char *name = tess_map_in(job, slot)->name;
    bool tiled = tess_is_udim_pattern(name);
    tess_inform(job->notes, "material '%s': height from %sthe %s map %s, scale %g%s, midlevel %g%s",
                job->origin->name,
                entry->whole.image.channels > 1 ? channels[job->origin->channel] : "",
                tess_slot_name(slot), tiled ? name : entry->whole.name, (double)material->scale,
                sources[0], (double)material->midlevel, sources[1]);
    const tess_sampler sampler = tess_stated_sampler(job, slot);
    const float *t = sampler.transform;
    if (!tiled && (t[0] != 1 || t[1] != 0 || t[2] != 0 || t[3] != 0 || t[4] != 1 || t[5] != 0))
        tess_inform(job->notes,
                    "material '%s': its texture transform places the height map "
                    "(--no-texture-transforms ignores it)",
                    job->origin->name);
}

/* A float map holds lengths, and nothing in it tells their unit or their zero. */
static void check_float_defaults(const tess_material_job *job, tess_map_image *height) {
    float metres = job->binder->scene->units.metres_per_unit;
    const char *unit = tess_unit_name(metres);
    if (isnan(job->spec->scale) && metres > 0 && metres != 1 &&
        job->origin->channel <= TESS_CHANNEL_LUMA)
        tess_inform(job->notes,
                    "%s: its floats are taken as %s, like the mesh; if they are metres, give "
                    "--units m or --scale %g",
                    height->name, unit ? unit : "the file's units", (double)(1 / metres));
    if (!isnan(job->spec->midlevel) || height->range_checked) return;
    tess_warn_if_centred_on_half(&height->image, height->name, job->notes);
    height->range_checked = true;
}

static bool use_as_height(tess_material_job *job, tess_cached_image *entry, tess_slot slot,
                          tess_channel channel) {
    const tess_binder *binder = job->binder;
    tess_map_image *height =
        tess_cached_height(binder->cache, entry, &channel, job->spec->midlevel, binder->error);
    if (!height) return false;
    tess_bind_image(job, TESS_MAP_HEIGHT, height, slot);
    job->origin->channel = channel;
    const char *sources[2];
    choose_range(job, height, tess_map_in(job, slot), sources);
    describe_height(job, entry, slot, sources);
    if (height->image.type == TESS_TEXEL_F32 && !tess_map_in(job, slot)->has_range)
        check_float_defaults(job, height);
    return true;
}

static tess_map_role normal_role(const tess_material_job *job) {
    return job->spec->normal_role == TESS_NORMAL_ROLE_DETAIL ? TESS_MAP_DETAIL_NORMAL
                                                             : TESS_MAP_NORMAL;
}

static bool use_as_normals(tess_material_job *job, tess_cached_image *entry, tess_slot slot) {
    const tess_map_reference *map = tess_map_in(job, slot);
    tess_map_image *normals =
        tess_cached_normals(job->binder->cache, entry, job->binder->options->green_down);
    if (!normals) return tess_fail_memory(job->binder->error);
    tess_bind_image(job, normal_role(job), normals, slot);
    if (map->has_strength) job->pbr.normal_strength = map->strength;
    return true;
}

static tess_channel channel_for(const tess_material_job *job, tess_slot slot) {
    tess_channel chosen = job->binder->options->height_channel;
    return chosen != TESS_CHANNEL_AUTO ? chosen : tess_map_in(job, slot)->channel;
}

static bool bind_normal_map(tess_material_job *job, tess_cached_image *entry, tess_slot slot,
                            bool wants_height, bool wants_normals) {
    bool alpha_asked = channel_for(job, slot) == TESS_CHANNEL_A && entry->whole.image.channels == 4;
    bool gives_height =
        wants_height && (alpha_asked || tess_cached_trait(entry, TESS_IMAGE_HAS_HEIGHT_IN_ALPHA));
    if (slot != TESS_SLOT_NORMAL)
        tess_notes_add(job->notes, wants_height && !gives_height,
                       "material '%s': %s in the %s slot is a normal map, %s", job->origin->name,
                       entry->whole.name, tess_slot_name(slot),
                       gives_height   ? "with a height in its alpha"
                       : wants_height ? "so it does not displace ('tesskit height' makes a height "
                                        "map of it)"
                                      : "and is used as one");
    if (wants_normals && !use_as_normals(job, entry, slot)) return false;
    return !gives_height || use_as_height(job, entry, slot, TESS_CHANNEL_A);
}

/* Artists mix up the height, bump and normal slots, so the image itself decides what it is. */
bool tess_bind_relief(tess_material_job *job, tess_slot slot) {
    const tess_map_reference *map = tess_map_in(job, slot);
    const tess_map_reference *height = tess_map_in(job, TESS_SLOT_HEIGHT);
    bool chosen_height = slot == TESS_SLOT_HEIGHT && tess_is_chosen(map);
    /* A tile that is missing from the height's set stays flat, rather than take another kind. */
    bool height_is_settled =
        job->textures[TESS_MAP_HEIGHT].texture.image || tess_is_chosen(height) ||
        (slot != TESS_SLOT_HEIGHT && job->spec->missing_tile[TESS_SLOT_HEIGHT]);
    bool wants_height = chosen_height || (!height_is_settled && !job->binder->options->no_height);
    bool wants_normals =
        slot == TESS_SLOT_NORMAL || (!job->textures[normal_role(job)].texture.image &&
                                     !tess_map_in(job, TESS_SLOT_NORMAL)->name);
    if (!wants_height && (!wants_normals || slot == TESS_SLOT_HEIGHT)) return true;
    tess_cached_image *entry = NULL;
    if (!tess_fetch_map(job, &entry, slot, wants_height && slot != TESS_SLOT_NORMAL)) return false;
    if (!entry) return true;
    if (chosen_height) return use_as_height(job, entry, slot, channel_for(job, slot));
    bool is_normal_map = slot == TESS_SLOT_NORMAL
                             ? tess_is_chosen(map) || !tess_cached_trait(entry, TESS_IMAGE_IS_GREY)
                             : tess_cached_trait(entry, TESS_IMAGE_IS_NORMAL_MAP);
    if (is_normal_map) return bind_normal_map(job, entry, slot, wants_height, wants_normals);
    if (slot == TESS_SLOT_NORMAL && !map->may_be_bump)
        tess_warn(job->notes,
                  "material '%s': %s in the normal slot is grey, so it is no normal map",
                  job->origin->name, entry->whole.name);
    return !wants_height || use_as_height(job, entry, slot, channel_for(job, slot));
}
