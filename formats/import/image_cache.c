#include "formats/import/image_cache.h"

#include "base/texels.h"

#include <string.h>
#include <sys/stat.h>

enum { SAMPLED_TEXELS = 1 << 16, FEWEST_HEIGHT_LEVELS = 8 };
static const float GREY_TOLERANCE = 4.0f / 255; /* what JPEG adds */

static bool unpack_texels(tess_cached_image *entry, const tess_embedded *raw, tess_error *error) {
    if (!raw->width || raw->width > TESS_MAX_IMAGE_SIDE || raw->height > TESS_MAX_IMAGE_SIDE)
        return tess_fail(error, TESS_ERROR_LIMIT, "%s: %u x %u is no usable size", entry->name,
                         raw->width, raw->height);
    entry->image = tess_image_new(&entry->pool, raw->width, raw->height, 4, TESS_TEXEL_U8);
    uint8_t *out = entry->image.texels;
    if (!out) return tess_fail_memory(error);
    for (size_t row = raw->height; row-- > 0;) {
        const uint8_t *in = raw->data + 4 * row * raw->width;
        for (size_t x = 0; x < raw->width; x++, in += 4, out += 4)
            memcpy(out, (uint8_t[]){in[2], in[1], in[0], in[3]}, 4);
    }
    return true;
}

static bool decode(tess_cached_image *entry, const tess_embedded *embedded, tess_error *error) {
    if (!entry->embedded) return tess_image_read(&entry->image, &entry->pool, entry->name, error);
    const tess_embedded *held = &embedded[entry->embedded - 1];
    if (!held->data) return tess_fail(error, TESS_ERROR_INPUT, "%s: is empty", entry->name);
    if (held->height) return unpack_texels(entry, held, error);
    return tess_image_decode(&entry->image, &entry->pool, held->data, held->size, entry->name,
                             error);
}

static void list_places(tess_error *error, const tess_search *search, const tess_paths *tried) {
    char places[sizeof error->text / 2] = "";
    for (size_t i = 0, used = 0; i < tried->count && used < sizeof places; i++)
        used += (size_t)snprintf(places + used, sizeof places - used, "%s%s", i ? ", " : "",
                                 tried->items[i]);
    tess_error_set(error, TESS_ERROR_IO, "looked for %s%s%s", places,
                   search->texture_dir ? " and everywhere under " : "",
                   search->texture_dir ? search->texture_dir : "");
}

/* Fills in what tells the image from all others; its name stays NULL if it is not found. */
static void identify(tess_image_cache *cache, tess_cached_image *wanted, const char *name,
                     const tess_map_reference *map, tess_error *error) {
    const tess_search *search = &cache->search;
    if (map->embedded) {
        wanted->embedded = map->embedded;
        wanted->name = tess_pool_format(search->pool, "%s[%u]", search->mesh, map->embedded - 1);
        return;
    }
    tess_paths tried = {0};
    tess_file_kind kind = map->named_in ? TESS_FILE_TEXTURE : TESS_FILE_FROM_OPTION;
    wanted->name = tess_search_file(search, kind, name, map->named_in, &tried);
    if (!wanted->name) {
        list_places(error, search, &tried);
        return;
    }
    if (tried.count) tess_inform(cache->notes, "found '%s' as %s", name, wanted->name);
    tess_paths_add(&cache->read, search->pool, wanted->name);
    struct stat status = {0};
    stat(wanted->name, &status);
    wanted->device = status.st_dev;
    wanted->inode = status.st_ino;
}

bool tess_image_cache_fetch(tess_image_cache *cache, tess_cached_image **entry, const char *name,
                            const tess_map_reference *map, const tess_embedded *embedded,
                            tess_error *error) {
    tess_cached_image wanted = {.next = cache->entries};
    *entry = NULL;
    identify(cache, &wanted, name, map, error);
    if (cache->search.pool->failed) return tess_fail_memory(error);
    if (!wanted.name) return true;
    for (*entry = cache->entries; *entry; *entry = (*entry)->next)
        if ((*entry)->embedded == wanted.embedded && (*entry)->device == wanted.device &&
            (*entry)->inode == wanted.inode)
            return true;
    if (decode(&wanted, embedded, error)) {
        *entry = tess_pool_copy(cache->search.pool, &wanted, 1, sizeof wanted);
        if (!*entry) tess_fail_memory(error);
    }
    if (*entry) cache->entries = *entry;
    else tess_pool_free(&wanted.pool);
    return *entry != NULL;
}

const tess_image *tess_cached_colors(tess_cached_image *entry) {
    entry->is_used = true;
    return &entry->image;
}

const tess_image *tess_cached_normals(tess_image_cache *cache, tess_cached_image *entry,
                                      bool green_down) {
    const tess_image *image = &entry->image;
    tess_image *flipped = &entry->green_flipped;
    if (!green_down || image->channels < 3) return tess_cached_colors(entry);
    if (flipped->texels) return flipped;
    *flipped = *image;
    flipped->texels = tess_pool_copy(cache->search.pool, image->texels, tess_image_bytes(image), 1);
    if (!flipped->texels) return NULL;
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t green = 1; green < values; green += image->channels)
        tess_texel_set(flipped, green, 1 - tess_texel_get(image, green));
    return flipped;
}

const tess_image *tess_cached_height(tess_image_cache *cache, tess_cached_image *entry,
                                     tess_channel *channel, tess_error *error) {
    tess_channel asked = *channel;
    if (!entry->heights[asked].image.texels) {
        tess_image height;
        if (!tess_height_from_image(&height, cache->search.pool, &entry->image, channel,
                                    entry->name, cache->notes, error))
            return NULL;
        entry->is_used |= height.texels == entry->image.texels;
        entry->heights[asked].image = entry->heights[*channel].image = height;
        entry->heights[asked].channel = entry->heights[*channel].channel = *channel;
    }
    /* One pointer for one channel, however it was asked for, so that materials share the map. */
    *channel = entry->heights[asked].channel;
    return &entry->heights[*channel].image;
}

/* Odd, so that the sampled texels do not line up in columns. */
static size_t sample_step(const tess_image *image) {
    return (size_t)image->width * image->height / SAMPLED_TEXELS | 1;
}

bool tess_cached_is_grey(const tess_cached_image *entry) {
    const tess_image *image = &entry->image;
    size_t values = (size_t)image->width * image->height * image->channels;
    for (size_t at = 0; image->channels >= 3 && at < values;
         at += sample_step(image) * image->channels)
        for (size_t other = at + 1; other < at + 3; other++)
            if (fabsf(tess_texel_get(image, other) - tess_texel_get(image, at)) > GREY_TOLERANCE)
                return false;
    return true;
}

bool tess_cached_has_height_in_alpha(const tess_cached_image *entry) {
    const tess_image *image = &entry->image;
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

void tess_image_cache_free_unused(tess_image_cache *cache) {
    for (tess_cached_image *entry = cache->entries; entry; entry = entry->next)
        if (!entry->is_used) tess_pool_free(&entry->pool);
}

void tess_image_cache_free(tess_image_cache *cache) {
    for (tess_cached_image *entry = cache->entries; entry; entry = entry->next)
        tess_pool_free(&entry->pool);
}
