/* The images of one import. Each is found, decoded and examined once, however many materials use
 * it. */
#ifndef TESS_FORMATS_IMAGE_CACHE_H
#define TESS_FORMATS_IMAGE_CACHE_H

#include "formats/import/scene.h"

/* An image as a material gets it. */
typedef struct tess_map_image {
    tess_image image;
    const char *name; /* the path of the file that it came from */
    bool tiles_known, tiles[2];
    bool range_checked; /* of a height map */
} tess_map_image;

typedef enum tess_image_trait {
    TESS_IMAGE_IS_GREY,
    TESS_IMAGE_IS_NORMAL_MAP,
    TESS_IMAGE_HAS_HEIGHT_IN_ALPHA, /* an alpha that varies like a height, not like a mask */
    TESS_IMAGE_HAS_TRANSPARENCY,    /* an alpha that is not 1 everywhere */
    TESS_IMAGE_TRAIT_COUNT
} tess_image_trait;

typedef struct tess_cached_image {
    tess_map_image whole, green_flipped;
    tess_pool pool; /* holds the texels of `whole` */
    bool is_used;   /* a material points at those texels */
    bool traits_known[TESS_IMAGE_TRAIT_COUNT], traits[TESS_IMAGE_TRAIT_COUNT];
    tess_map_image heights[TESS_CHANNEL_COUNT];
    tess_channel height_channels[TESS_CHANNEL_COUNT]; /* by the channel that was asked for */
} tess_cached_image;

/* Pointers by name. */
typedef struct tess_memo {
    tess_paths keys;
    void **values;
    size_t capacity;
} tess_memo;

typedef struct tess_image_cache {
    tess_search search;
    tess_notes *notes;
    tess_memo searches, entries, derived;
    tess_paths read; /* the files among the entries */
} tess_image_cache;

/* The value kept under `key`, which is NULL at first. The slot lasts until the next call for that
 * memo. It is NULL for lack of memory. */
void **tess_memo_slot(tess_memo *memo, tess_pool *pool, const char *key);

/* Leaves `*entry` NULL, and says where it looked in `error`, if there is no such file. That is
 * no failure. `map` has any tile's number filled in. `layer` is that of an EXR file, or NULL. */
bool tess_image_cache_fetch(tess_image_cache *cache, tess_cached_image **entry,
                            const tess_map_reference *map, const char *layer,
                            const tess_embedded *embedded, tess_error *error);

/* Each returns an image that lasts until the cache is freed, or NULL. `midlevel` is the chosen one,
 * or NaN. */
tess_map_image *tess_cached_whole(tess_cached_image *entry);
tess_map_image *tess_cached_normals(tess_image_cache *cache, tess_cached_image *entry,
                                    bool green_down);
tess_map_image *tess_cached_height(tess_image_cache *cache, tess_cached_image *entry,
                                   tess_channel *channel, float midlevel, tess_error *error);

bool tess_cached_trait(tess_cached_image *entry, tess_image_trait trait);

void tess_image_cache_free_unused(tess_image_cache *cache);
void tess_image_cache_free(tess_image_cache *cache);

#endif
