#include "formats/import/image_cache.h"

#include "base/texels.h"

#include <string.h>
#include <sys/stat.h>

enum { SAMPLED_TEXELS = 1 << 16, FEWEST_HEIGHT_LEVELS = 8 };
static const float GREY_TOLERANCE = 4.0f / 255; /* what JPEG adds */

typedef struct search_result {
    const char *path;   /* NULL if the file was not found */
    const char *places; /* where it was looked for then */
} search_result;

void **tess_memo_slot(tess_memo *memo, tess_pool *pool, const char *key) {
    size_t known = memo->keys.count;
    void **values =
        key ? tess_pool_reserve(pool, memo->values, &memo->capacity, known + 1, sizeof *values)
            : NULL;
    if (!values) return NULL;
    memo->values = values;
    values[known] = NULL;
    size_t place = tess_paths_add(&memo->keys, pool, key);
    return place == TESS_NOT_IN_SET ? NULL : &values[place];
}

static bool unpack_texels(tess_cached_image *entry, const tess_embedded *raw, tess_error *error) {
    if (!raw->width || raw->width > TESS_MAX_IMAGE_SIDE || raw->height > TESS_MAX_IMAGE_SIDE)
        return tess_fail(error, TESS_ERROR_LIMIT, "%s: %u x %u is no usable size",
                         entry->whole.name, raw->width, raw->height);
    entry->whole.image = tess_image_new(&entry->pool, raw->width, raw->height, 4, TESS_TEXEL_U8);
    uint8_t *out = entry->whole.image.texels;
    if (!out) return tess_fail_memory(error);
    for (size_t row = raw->height; row-- > 0;) {
        const uint8_t *in = raw->data + 4 * row * raw->width;
        for (size_t x = 0; x < raw->width; x++, in += 4, out += 4)
            memcpy(out, (uint8_t[]){in[2], in[1], in[0], in[3]}, 4);
    }
    return true;
}

static bool decode(tess_cached_image *entry, const tess_embedded *held,
                   const tess_image_options *options, tess_error *error) {
    tess_map_image *out = &entry->whole;
    if (!held)
        return tess_image_read_with(&out->image, NULL, &entry->pool, out->name, options, error);
    if (!held->data) return tess_fail(error, TESS_ERROR_INPUT, "%s: is empty", out->name);
    if (held->height) return unpack_texels(entry, held, error);
    return tess_image_decode_with(&out->image, NULL, &entry->pool, held->data, held->size,
                                  out->name, options, error);
}

static const char *list_places(const tess_search *search, const tess_paths *tried) {
    char places[sizeof((tess_error *)0)->text / 2] = "";
    for (size_t i = 0, used = 0; i < tried->count && used < sizeof places; i++)
        used += (size_t)snprintf(places + used, sizeof places - used, "%s%s", i ? ", " : "",
                                 tried->items[i]);
    return tess_pool_format(search->pool, "looked for %s%s%s", places,
                            search->texture_dir ? " and everywhere under " : "",
                            search->texture_dir ? search->texture_dir : "");
}

static const search_result *find_file(tess_image_cache *cache, const tess_map_reference *map) {
    const tess_search *search = &cache->search;
    char *key =
        tess_pool_format(search->pool, "%s\n%s", map->named_in ? map->named_in : "", map->name);
    void **slot = tess_memo_slot(&cache->searches, search->pool, key);
    tess_pool_release(search->pool, key);
    if (!slot || *slot) return slot ? *slot : NULL;
    tess_paths tried = {0};
    tess_file_kind kind = map->named_in ? TESS_FILE_TEXTURE : TESS_FILE_FROM_OPTION;
    search_result result = {.path =
                                tess_search_file(search, kind, map->name, map->named_in, &tried)};
    if (result.path && tried.count)
        tess_inform(cache->notes, "found '%s' as %s", map->name, result.path);
    if (result.path) tess_paths_add(&cache->read, search->pool, result.path);
    else result.places = list_places(search, &tried);
    *slot = tess_pool_copy(search->pool, &result, 1, sizeof result);
    return search->pool->failed ? NULL : *slot;
}

/* A file is the same under any of its names. */
static void **slot_for(tess_image_cache *cache, const char *path, uint32_t embedded,
                       const char *layer) {
    struct stat status = {0};
    if (!embedded) stat(path, &status);
    char *key =
        tess_pool_format(cache->search.pool, "%u %ju %ju %s", embedded, (uintmax_t)status.st_dev,
                         (uintmax_t)status.st_ino, layer ? layer : "");
    void **slot = tess_memo_slot(&cache->entries, cache->search.pool, key);
    tess_pool_release(cache->search.pool, key);
    return slot;
}

bool tess_image_cache_fetch(tess_image_cache *cache, tess_cached_image **entry,
                            const tess_map_reference *map, const char *layer,
                            const tess_embedded *embedded, tess_error *error) {
    tess_pool *pool = cache->search.pool;
    const search_result *found = map->embedded ? NULL : find_file(cache, map);
    *entry = NULL;
    if (found && !found->path) {
        tess_error_set(error, TESS_ERROR_IO, "%s", found->places);
        return true;
    }
    const char *path = found ? found->path : NULL;
    if (map->embedded)
        path = tess_pool_format(pool, "%s[%u]", cache->search.mesh, map->embedded - 1);
    void **slot = path ? slot_for(cache, path, map->embedded, layer) : NULL;
    if (!slot) return tess_fail_memory(error);
    if (!*slot) {
        tess_cached_image made = {.whole.name = path};
        tess_image_options options = {.layer = layer, .notes = cache->notes};
        if (decode(&made, map->embedded ? &embedded[map->embedded - 1] : NULL, &options, error)) {
            *slot = tess_pool_copy(pool, &made, 1, sizeof made);
            if (!*slot) tess_fail_memory(error);
        }
        if (!*slot) tess_pool_free(&made.pool);
    }
    *entry = *slot;
    return *entry != NULL;
}

tess_map_image *tess_cached_whole(tess_cached_image *entry) {
    entry->is_used = true;
    return &entry->whole;
}

tess_map_image *tess_cached_normals(tess_image_cache *cache, tess_cached_image *entry,
                                    bool green_down) {
    const tess_image *image = &entry->whole.image;
    tess_image *flipped = &entry->green_flipped.image;
    if (!green_down || image->channels < 3) return tess_cached_whole(entry);
    if (flipped->texels) return &entry->green_flipped;
    entry->green_flipped = entry->whole;
    flipped->texels = tess_pool_copy(cache->search.pool, image->texels, tess_image_bytes(image), 1);
    if (!flipped->texels) return NULL;
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t green = 1; green < values; green += image->channels)
        tess_texel_set(flipped, green, 1 - tess_texel_get(image, green));
    return &entry->green_flipped;
}

/* One pointer for one channel, however it was asked for, so that materials share the map. */
tess_map_image *tess_cached_height(tess_image_cache *cache, tess_cached_image *entry,
                                   tess_channel *channel, float midlevel, tess_error *error) {
    tess_channel asked = *channel;
    if (!entry->heights[asked].image.texels) {
        tess_map_image height = {.name = entry->whole.name};
        if (!tess_height_with_midlevel(&height.image, cache->search.pool, &entry->whole.image,
                                       channel, midlevel, height.name, cache->notes, error))
            return NULL;
        entry->is_used |= height.image.texels == entry->whole.image.texels;
        entry->heights[asked] = entry->heights[*channel] = height;
        entry->height_channels[asked] = entry->height_channels[*channel] = *channel;
    }
    *channel = entry->height_channels[asked];
    return &entry->heights[*channel];
}

/* Odd, so that the sampled texels do not line up in columns. */
static size_t sample_step(const tess_image *image) {
    return (size_t)image->width * image->height / SAMPLED_TEXELS | 1;
}

static bool looks_grey(const tess_image *image) {
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t at = 0; image->channels >= 3 && at < values;
         at += sample_step(image) * image->channels)
        for (size_t other = at + 1; other < at + 3; other++)
            if (fabsf(tess_texel_get(image, other) - tess_texel_get(image, at)) > GREY_TOLERANCE)
                return false;
    return true;
}

static bool has_height_in_alpha(const tess_image *image) {
    if (image->channels != 4) return false;
    bool seen[UINT8_MAX + 1] = {0};
    size_t levels = 0, sampled = 0, opaque = 0;
    for (size_t at = 0; at < (size_t)image->width * image->height; at += sample_step(image)) {
        uint8_t level = (uint8_t)(tess_clamp(tess_texel_get(image, 4 * at + 3), 0, 1) * UINT8_MAX);
        levels += !seen[level];
        seen[level] = true;
        opaque += level == UINT8_MAX;
        sampled++;
    }
    return levels >= FEWEST_HEIGHT_LEVELS && opaque < sampled / 2;
}

static bool has_transparency(const tess_image *image) {
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t at = image->channels - 1; image->channels % 2 == 0 && at < values;
         at += image->channels)
        if (tess_texel_get(image, at) < 1) return true;
    return false;
}

bool tess_cached_trait(tess_cached_image *entry, tess_image_trait trait) {
    static bool (*const tests[TESS_IMAGE_TRAIT_COUNT])(const tess_image *) = {
        looks_grey, tess_looks_like_normal_map, has_height_in_alpha, has_transparency};
    if (!entry->traits_known[trait]) entry->traits[trait] = tests[trait](&entry->whole.image);
    entry->traits_known[trait] = true;
    return entry->traits[trait];
}

void tess_image_cache_free_unused(tess_image_cache *cache) {
    for (size_t i = 0; i < cache->entries.keys.count; i++) {
        tess_cached_image *entry = cache->entries.values[i];
        if (entry && !entry->is_used) tess_pool_free(&entry->pool);
    }
}

void tess_image_cache_free(tess_image_cache *cache) {
    for (size_t i = 0; i < cache->entries.keys.count; i++) {
        tess_cached_image *entry = cache->entries.values[i];
        if (entry) tess_pool_free(&entry->pool);
    }
}
