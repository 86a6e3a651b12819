/* The images of one import. Each is found and decoded once, however many materials use it. */
#ifndef TESS_FORMATS_IMAGE_CACHE_H
#define TESS_FORMATS_IMAGE_CACHE_H

#include "formats/import/scene.h"

#include <sys/types.h>

typedef struct tess_cached_image {
    struct tess_cached_image *next;
    const char *name; /* its path */
    dev_t device;
    ino_t inode;
    uint32_t embedded; /* as in tess_map_reference */
    tess_pool pool;    /* holds the texels of `image` */
    bool is_used;      /* a material points at those texels */
    tess_image image, green_flipped;
    struct {
        tess_image image;
        tess_channel channel;
    } heights[TESS_CHANNEL_COUNT]; /* by the channel that was asked for */
} tess_cached_image;

typedef struct tess_image_cache {
    tess_search search;
    tess_notes *notes;
    tess_cached_image *entries;
    tess_paths read; /* the files among them */
} tess_image_cache;

/* Leaves `*entry` NULL, and says where it looked in `error`, if there is no such file. That is
 * no failure. `name` is that of `map`, with any tile's number filled in. */
bool tess_image_cache_fetch(tess_image_cache *cache, tess_cached_image **entry, const char *name,
                            const tess_map_reference *map, const tess_embedded *embedded,
                            tess_error *error);

/* Each returns an image that lasts until the cache is freed, or NULL. */
const tess_image *tess_cached_colors(tess_cached_image *entry);
const tess_image *tess_cached_normals(tess_image_cache *cache, tess_cached_image *entry,
                                      bool green_down);
const tess_image *tess_cached_height(tess_image_cache *cache, tess_cached_image *entry,
                                     tess_channel *channel, tess_error *error);

bool tess_cached_is_grey(const tess_cached_image *entry);
/* Whether it has an alpha that varies like a height, rather than a mask or a constant. */
bool tess_cached_has_height_in_alpha(const tess_cached_image *entry);

void tess_image_cache_free_unused(tess_image_cache *cache);
void tess_image_cache_free(tess_image_cache *cache);

#endif
