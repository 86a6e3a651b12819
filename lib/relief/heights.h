/* How an asset's height maps lie in the one texture that lib/runtime/shaders/heights.glsl reads. */
#ifndef TESS_RELIEF_HEIGHTS_H
#define TESS_RELIEF_HEIGHTS_H

#include "base/pool.h"

#include <tesskit/asset.h>

enum {
    TESS_PAGE_WIDTH = 4096,
    TESS_PAGE_HEIGHT = 256,
    TESS_LARGEST_TEXTURE = 16384 /* a side that every OpenGL 4.1 allows */
};

typedef struct tess_height_set {
    uint32_t count;
    const tess_map **maps; /* in the asset's order */
    uint32_t *places;      /* per map of the asset that displaces: its place among those */
    size_t texels;         /* of all their levels */
    tess_texel type;       /* that holds them all */
    bool layered;      /* they are alike, and so the layers of an array; else they lie in pages */
    tess_wrap wrap[2]; /* if layered */
} tess_height_set;

/* Fails only for lack of memory. */
bool tess_height_set_of(tess_height_set *set, tess_pool *pool, const tess_asset *asset);

size_t tess_map_texels(const tess_map *map);

/* The number of pages, and the rows of each. */
static inline size_t tess_page_count(size_t texels) {
    return texels / ((size_t)TESS_PAGE_WIDTH * TESS_PAGE_HEIGHT) + 1;
}

static inline uint32_t tess_page_rows(size_t texels) {
    size_t rows = texels / TESS_PAGE_WIDTH + 1;
    return rows < TESS_PAGE_HEIGHT ? (uint32_t)rows : TESS_PAGE_HEIGHT;
}

#endif
