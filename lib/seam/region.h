/* The texels that a repair works on, numbered as they are met. Memory follows their count. */
#ifndef TESS_SEAM_REGION_H
#define TESS_SEAM_REGION_H

#include "seam/edges.h"
#include "seam/numbering.h"

/* What a repair knows about an image besides its texels. */
typedef struct tess_map_coverage {
    uint8_t *coverage;
    tess_wrap wrap[2];
    float range[2]; /* that repaired texels stay within */
} tess_map_coverage;

typedef struct tess_node {
    uint32_t map;
    uint16_t x, y;
    float value, change;
} tess_node;

typedef struct tess_region {
    tess_pool *pool;
    const tess_image *images;
    const tess_map_coverage *maps;
    tess_node *nodes;
    size_t count, capacity;
    uint32_t **tiles;  /* per image and square of texels: its block in `numbers`; 0 is empty */
    uint32_t *numbers; /* per texel of each block: its node, or TESS_NO_NUMBER */
    size_t block_count, block_capacity;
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
bool tess_region_add_cell(uint32_t nodes[4], tess_region *region, uint32_t map,
                          const tess_cell *cell);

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

/* Stores the changes in the images, and leaves in each node what rounding has kept of its own. */
void tess_region_commit(tess_region *region);

#endif
