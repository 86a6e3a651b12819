#include "formats/import/bind_shading.h"

#include "base/texels.h"

#include <string.h>

enum { ALPHA = 3, NEARLY_CLEAR = 26, NEARLY_OPAQUE = 229 };
/* An opacity map is a cut-out if no more of it than this is half clear, as at antialiased edges. */
static const double MOST_SOFT_SHARE = 0.125;

typedef struct derived_image {
    tess_map_image map;
    tess_alpha_mode alpha_mode;
} derived_image;

/* `channel` counts as in RGBA, so grey is 0, 1 or 2, and a missing alpha is 1. */
static float texel_of(const tess_image *image, size_t texel, uint32_t channel) {
    if (channel == ALPHA && image->channels % 2) return 1;
    uint32_t own = channel == ALPHA ? image->channels - 1 : image->channels < 3 ? 0 : channel;
    return tess_texel_get(image, texel * image->channels + own);
}

/* At the centre of a texel of `grid`, which covers the same area. */
static float resample(const tess_image *image, uint32_t channel, const tess_image *grid,
                      size_t texel) {
    if (image->width == grid->width && image->height == grid->height)
        return texel_of(image, texel, channel);
    size_t row = texel / grid->width, column = texel % grid->width;
    tess_taps x =
        tess_taps_at(((float)column + 0.5f) / (float)grid->width, image->width, TESS_WRAP_CLAMP);
    tess_taps y =
        tess_taps_at(((float)row + 0.5f) / (float)grid->height, image->height, TESS_WRAP_CLAMP);
    float rows[2];
    for (int i = 0; i < 2; i++) {
        size_t start = (size_t)(i ? y.second : y.first) * image->width;
        rows[i] = texel_of(image, start + x.first, channel) * (1 - x.weight) +
                  texel_of(image, start + x.second, channel) * x.weight;
    }
    return rows[0] * (1 - y.weight) + rows[1] * y.weight;
}

static uint32_t channel_of(const tess_map_reference *map, uint32_t fallback) {
    return map->channel >= TESS_CHANNEL_R && map->channel <= TESS_CHANNEL_A
               ? (uint32_t)(map->channel - TESS_CHANNEL_R)
               : fallback;
}

/* Materials that derive the same image share it. A new one has no texels. */
static derived_image *find_derived(const tess_material_job *job, const char *key) {
    tess_image_cache *cache = job->binder->cache;
    void **slot = tess_memo_slot(&cache->derived, cache->search.pool, key);
    if (slot && !*slot) *slot = TESS_ZEROED(cache->search.pool, derived_image, 1);
    return slot ? *slot : NULL;
}

static tess_alpha_mode alpha_mode_of(const tess_image *rgba) {
    size_t count = (size_t)rgba->width * rgba->height, soft = 0, opaque = 0;
    for (size_t i = 0; i < count; i++) {
        uint8_t alpha = ((const uint8_t *)rgba->texels)[4 * i + ALPHA];
        soft += alpha > NEARLY_CLEAR && alpha < NEARLY_OPAQUE;
        opaque += alpha == UINT8_MAX;
    }
    if (opaque == count) return TESS_ALPHA_OPAQUE;
    return (double)soft <= MOST_SOFT_SHARE * (double)count ? TESS_ALPHA_MASK : TESS_ALPHA_BLEND;
}

/* `color` may be NULL for white. The result is as large as the larger of the two. */
static bool merge(derived_image *out, tess_pool *pool, const tess_image *color,
                  const tess_image *opacity, uint32_t channel) {
    tess_image rgba = color ? tess_image_rgba(pool, color, true) : (tess_image){0};
    uint32_t width = TESS_MAX(rgba.width, opacity->width),
             height = TESS_MAX(rgba.height, opacity->height);
    bool in_place = width == rgba.width && height == rgba.height;
    tess_image merged = in_place ? rgba : tess_image_new(pool, width, height, 4, TESS_TEXEL_U8);
    if (pool->failed) return false;
    for (size_t texel = 0; texel < (size_t)width * height; texel++) {
        for (uint32_t c = 0; c < ALPHA && !in_place; c++)
            tess_texel_set(&merged, 4 * texel + c, color ? resample(&rgba, c, &merged, texel) : 1);
        tess_texel_set(&merged, 4 * texel + ALPHA, resample(opacity, channel, &merged, texel));
    }
    if (!in_place) tess_pool_release(pool, rgba.texels);
    out->map.image = merged;
    out->alpha_mode = alpha_mode_of(&merged);
    return true;
}

static bool lie_alike(const tess_material_job *job) {
    tess_sampler color = tess_stated_sampler(job, TESS_SLOT_COLOR),
                 opacity = tess_stated_sampler(job, TESS_SLOT_OPACITY);
    for (int i = 0; i < 6; i++)
        if (color.transform[i] != opacity.transform[i]) return false;
    return true;
}

/* The opacity is the map's alpha if that is in use, and otherwise its grey. */
static bool bind_with_opacity(tess_material_job *job, tess_cached_image *color,
                              tess_cached_image *opacity) {
    tess_pool *pool = job->binder->cache->search.pool;
    bool in_alpha = opacity == color || tess_cached_trait(opacity, TESS_IMAGE_HAS_TRANSPARENCY);
    uint32_t channel = channel_of(tess_map_in(job, TESS_SLOT_OPACITY), in_alpha ? ALPHA : 0);
    char key[64];
    snprintf(key, sizeof key, "opacity %p %p %u", (void *)color, (void *)opacity, channel);
    derived_image *merged = find_derived(job, key);
    if (!merged ||
        (!merged->map.image.texels &&
         !merge(merged, pool, color ? &color->whole.image : NULL, &opacity->whole.image, channel)))
        return tess_fail_memory(job->binder->error);
    merged->map.name = (color ? color : opacity)->whole.name;
    tess_bind_image(job, TESS_MAP_COLOR, &merged->map, color ? TESS_SLOT_COLOR : TESS_SLOT_OPACITY);
    job->pbr.alpha_mode = TESS_MAX(job->pbr.alpha_mode, merged->alpha_mode);
    if (merged->alpha_mode != TESS_ALPHA_OPAQUE)
        tess_inform(job->notes, "material '%s': opacity from %s%s, %s", job->material->name,
                    channel == ALPHA ? "the alpha of " : "", opacity->whole.name,
                    job->pbr.alpha_mode == TESS_ALPHA_MASK ? "as a cut-out" : "blended");
    return true;
}

bool tess_bind_color(tess_material_job *job) {
    tess_cached_image *color = NULL, *opacity = NULL;
    if (!tess_fetch_map(job, &color, TESS_SLOT_COLOR, false) ||
        !tess_fetch_map(job, &opacity, TESS_SLOT_OPACITY, false))
        return false;
    if (color && opacity && !lie_alike(job)) {
        tess_warn(
            job->notes,
            "material '%s': left out the opacity map %s, which is placed unlike the colour map",
            job->origin->name, opacity->whole.name);
        opacity = NULL;
    }
    if (color)
        tess_inform(job->notes, "material '%s': colour from %s", job->material->name,
                    color->whole.name);
    if (color && (!job->spec->material.factors_multiply_maps ||
                  tess_is_chosen(tess_map_in(job, TESS_SLOT_COLOR)))) {
        float *factor = job->material->base_color, alpha = factor[ALPHA];
        bool is_clear = alpha > 0 && alpha < 1;
        memcpy(factor, is_clear ? (float[]){1, 1, 1, alpha} : (float[4]){0}, 4 * sizeof *factor);
    }
    if (opacity) return bind_with_opacity(job, color, opacity);
    if (color) tess_bind_image(job, TESS_MAP_COLOR, tess_cached_whole(color), TESS_SLOT_COLOR);
    return true;
}

static tess_map_image *roughness_of_gloss(const tess_material_job *job, tess_cached_image *entry,
                                          uint32_t channel, float gloss) {
    const tess_image *source = &entry->whole.image;
    char key[64];
    snprintf(key, sizeof key, "gloss %p %u %a", (void *)entry, channel, (double)gloss);
    derived_image *out = find_derived(job, key);
    if (!out || out->map.image.texels) return out ? &out->map : NULL;
    tess_image image = tess_image_new(job->binder->cache->search.pool, source->width,
                                      source->height, 1, TESS_TEXEL_U8);
    if (!image.texels) return NULL;
    for (size_t texel = 0; texel < (size_t)image.width * image.height; texel++)
        tess_texel_set(&image, texel, 1 - gloss * texel_of(source, texel, channel));
    out->map = (tess_map_image){image, .name = entry->whole.name};
    return &out->map;
}

bool tess_bind_shading(tess_material_job *job, tess_slot slot) {
    const tess_scene_material *material = &job->spec->material;
    const tess_map_reference *map = tess_map_in(job, slot);
    tess_map_role role = (tess_map_role)(TESS_MAP_ROUGHNESS + (slot - TESS_SLOT_ROUGHNESS));
    tess_cached_image *entry = NULL;
    if (!tess_fetch_map(job, &entry, slot, false)) return false;
    /* Without its map, an emission's factor would light up the whole surface. */
    if (!entry && map->name && role == TESS_MAP_EMISSION)
        memset(job->pbr.emission, 0, sizeof job->pbr.emission);
    if (!entry) return true;
    uint32_t channel = role == TESS_MAP_EMISSION ? 0 : channel_of(map, 0);
    tess_map_image *image = map->is_gloss ? roughness_of_gloss(job, entry, channel, map->gloss)
                                          : tess_cached_whole(entry);
    if (!image) return tess_fail_memory(job->binder->error);
    tess_bind_image(job, role, image, slot);
    job->textures[role].channel = map->is_gloss ? 0 : channel;
    if (role == TESS_MAP_ROUGHNESS && (map->is_gloss || !material->factors_multiply_maps))
        job->pbr.roughness = 1;
    if (role == TESS_MAP_METALNESS && !material->factors_multiply_maps) job->pbr.metalness = 1;
    if (role == TESS_MAP_EMISSION)
        memcpy(job->pbr.emission, material->mapped_emission, sizeof job->pbr.emission);
    tess_inform(job->notes, "material '%s': %s from %s%s", job->material->name,
                tess_slot_name(slot), map->is_gloss ? "the gloss map " : "", image->name);
    return true;
}
