/* UDIM sets: one image for each unit square of UV space, numbered 1001 + u + 10 v. */
#ifndef TESS_FORMATS_UDIM_H
#define TESS_FORMATS_UDIM_H

#include "base/pool.h"

#include <tesskit/image.h>

enum { TESS_UDIM_FIRST = 1001, TESS_UDIM_LAST = 9999 };

/* Whether `path` holds "<UDIM>", in any letter case. */
bool tess_is_udim_pattern(const char *path);

/* `pattern` with the tile's number for each "<UDIM>". NULL if memory ran out. */
char *tess_udim_path(tess_pool *pool, const char *pattern, uint32_t tile);

/* For a file named like a tile, as "skin.1002.png": sets `*tile`, and returns its path with
 * "<UDIM>" for the number. Otherwise NULL. */
char *tess_udim_pattern_of(tess_pool *pool, const char *path, uint32_t *tile);

typedef struct tess_udim_tile {
    uint32_t number;
    const char *path;
} tess_udim_tile;

/* The tiles on disk, in rising order. Finding none is an error. */
bool tess_udim_expand(tess_udim_tile **tiles, size_t *count, tess_pool *pool, const char *pattern,
                      tess_error *error);

/* The tile under the centre of a triangle, or 0 if that lies outside all tiles. */
uint32_t tess_udim_of_triangle(const float *uvs, const uint32_t corners[3]);

/* Moves the tile to 0..1 and clamps. */
tess_sampler tess_udim_sampler(uint32_t tile);

#endif
