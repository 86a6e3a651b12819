/* The texels that a repair works on, numbered as they are met. Memory follows their count. */
#ifndef TESS_SEAM_REGION_H
#define TESS_SEAM_REGION_H

#include "seam/edges.h"
#include "seam/numbering.h"

/* What a repair knows about an image besides its texels. */
typedef struct tess_map_coverage {
    uint8_t *coverage;
    uint64_t *shared; /* a bit per texel, as in shared.h, that holds only near seams; or NULL */
    tess_wrap wrap[2];
    float range[2]; /* that repaired texels stay within */
    /* Both sides of its seams were measured from one surface. They differ by the error of their
     * outermost texels, so those are moved no more than needed, and their neighbours not at all. */
    bool baked;
} tess_map_coverage;

/* Words per row of `shared`. */
static inline size_t tess_shared_stride(const tess_image *image) {
    return (image->width + 63) / 64;
}

static inline bool tess_texel_is_shared(const tess_map_coverage *map, const tess_image *image,
                                        uint32_t x, uint32_t y) {
    return map->shared && map->shared[y * tess_shared_stride(image) + x / 64] >> x % 64 & 1;
}

typedef struct tess_node {
    uint32_t map;
    uint16_t x, y;
    float value, change;
} tess_node;

typedef struct tess_region {
    tess_pool *pool;
    const tess_image *images;
    const tess_map_coverage *maps;
    size_t image_count;
    tess_node *nodes;
    size_t count, capacity;
    uint32_t **tiles;  /* per image and square of texels: its block in `numbers`; 0 is empty */
    uint32_t *numbers; /* per texel of each block: its node, or TESS_NO_NUMBER */
    size_t block_count, block_capacity;
    bool spread_baked;  /* a spread is made on baked maps too */
    bool change_shared; /* a spread may reach into shared texels */
    /* What has been stored in the images: */
    size_t changed_texels, shared_texels;
    float shared_change;
} tess_region;

enum { TESS_TILE_SIDE = 16, TESS_TILE_TEXELS = TESS_TILE_SIDE * TESS_TILE_SIDE };

/* Images without texels are left out. Like all below, it fails only for lack of memory. */
bool tess_region_begin(tess_region *region, tess_pool *pool, const tess_image *images,
                       const tess_map_coverage *maps, size_t image_count);

static inline uint32_t *tess_region_tile(const tess_region *region, uint32_t map, uint32_t x,
                                         uint32_t y) {
    size_t columns = region->images[map].width / TESS_TILE_SIDE + 1;
    return &region->tiles[map][y / TESS_TILE_SIDE * columns + x / TESS_TILE_SIDE];
}

static inline uint32_t *tess_region_slot(const tess_region *region, uint32_t map, uint32_t x,
                                         uint32_t y) {
    size_t block = *tess_region_tile(region, map, x, y);
    return &region->numbers[block * TESS_TILE_TEXELS + y % TESS_TILE_SIDE * TESS_TILE_SIDE +
                            x % TESS_TILE_SIDE];
}

/* The texel's node, or TESS_NO_NUMBER. */
static inline uint32_t tess_region_find(const tess_region *region, uint32_t map, uint32_t x,
                                        uint32_t y) {
    return *tess_region_slot(region, map, x, y);
}

/* The texel's node, made if need be; TESS_NO_NUMBER on failure. */
uint32_t tess_region_add(tess_region *region, uint32_t map, uint32_t x, uint32_t y);

static inline bool tess_region_add_cell(uint32_t nodes[4], tess_region *region, uint32_t map,
                                        const tess_cell *cell) {
    for (int i = 0; i < 4; i++) {
        nodes[i] = tess_region_find(region, map, cell->x[i % 2], cell->y[i / 2]);
        if (nodes[i] != TESS_NO_NUMBER) continue;
        nodes[i] = tess_region_add(region, map, cell->x[i % 2], cell->y[i / 2]);
        if (nodes[i] == TESS_NO_NUMBER) return false;
    }
    return true;
}

/* The texel one step left, right, down or up of a node, for directions 0 to 3. */
static inline void tess_region_step(uint32_t texel[2], const tess_region *region,
                                    const tess_node *node, int direction) {
    const tess_image *image = &region->images[node->map];
    const tess_wrap *wrap = region->maps[node->map].wrap;
    texel[0] =
        tess_wrap_texel(node->x + (direction == 1) - (direction == 0), image->width, wrap[0]);
    texel[1] =
        tess_wrap_texel(node->y + (direction == 3) - (direction == 2), image->height, wrap[1]);
}

static inline uint8_t tess_region_coverage(const tess_region *region, uint32_t map, uint32_t x,
                                           uint32_t y) {
    return region->maps[map].coverage[(size_t)y * region->images[map].width + x];
}

/* `change`, cut down so that the node stays in range. */
static inline float tess_region_allowed(const tess_region *region, const tess_node *node,
                                        float change) {
    const float *range = region->maps[node->map].range;
    return tess_clamp(change, range[0] - node->value, range[1] - node->value);
}

/* Changes a texel of an image, within its range, and counts what rounding has kept of that. */
static inline void tess_region_change(tess_region *region, uint32_t map, uint32_t x, uint32_t y,
                                      float change) {
    if (change == 0) return;
    const tess_image *image = &region->images[map];
    const float *range = region->maps[map].range;
    size_t at = (size_t)y * image->width + x;
    float before = tess_texel_get(image, at);
    tess_texel_set(image, at, tess_clamp(before + change, range[0], range[1]));
    float kept = fabsf(tess_texel_get(image, at) - before);
    region->changed_texels += kept != 0;
    if (!tess_texel_is_shared(&region->maps[map], image, x, y)) return;
    region->shared_texels += kept != 0;
    region->shared_change = TESS_MAX(region->shared_change, kept);
}

/* Stores the nodes' changes in the images. */
void tess_region_commit(tess_region *region);

#endif
