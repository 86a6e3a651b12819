#include "seam/region.h"

#include <string.h>

static bool add_block(tess_region *region) {
    const size_t block_bytes = TESS_TILE_TEXELS * sizeof(uint32_t);
    uint32_t *numbers = tess_pool_reserve(region->pool, region->numbers, &region->block_capacity,
                                          region->block_count + 1, block_bytes);
    if (!numbers) return false;
    region->numbers = numbers;
    memset(numbers + region->block_count++ * TESS_TILE_TEXELS, 0xff, block_bytes);
    return true;
}

bool tess_region_begin(tess_region *region, tess_pool *pool, const tess_image *images,
                       const tess_map_coverage *maps, size_t image_count) {
    *region = (tess_region){pool, images, maps, image_count,
                            .tiles = TESS_ZEROED(pool, uint32_t *, image_count)};
    if (!region->tiles) return false;
    for (size_t i = 0; i < image_count; i++) {
        size_t columns = images[i].width / TESS_TILE_SIDE + 1;
        size_t rows = images[i].height / TESS_TILE_SIDE + 1;
        if (images[i].texels) region->tiles[i] = TESS_ZEROED(pool, uint32_t, columns * rows);
    }
    return add_block(region) && !pool->failed;
}

uint32_t tess_region_add(tess_region *region, uint32_t map, uint32_t x, uint32_t y) {
    uint32_t found = tess_region_find(region, map, x, y);
    if (found != TESS_NO_NUMBER) return found;
    uint32_t *tile = tess_region_tile(region, map, x, y);
    if (!*tile) {
        if (!add_block(region)) return TESS_NO_NUMBER;
        *tile = (uint32_t)region->block_count - 1;
    }
    tess_node *nodes = region->nodes;
    if (region->count == region->capacity)
        nodes = tess_pool_reserve(region->pool, nodes, &region->capacity, region->count + 1,
                                  sizeof *nodes);
    if (!nodes) return TESS_NO_NUMBER;
    region->nodes = nodes;
    const tess_image *image = &region->images[map];
    nodes[region->count] = (tess_node){map, (uint16_t)x, (uint16_t)y,
                                       tess_texel_get(image, (size_t)y * image->width + x), 0};
    return *tess_region_slot(region, map, x, y) = (uint32_t)region->count++;
}

void tess_region_commit(tess_region *region) {
    const size_t lead = 24; /* nodes */
    for (size_t i = 0; i < region->count; i++) {
        const tess_node *node = &region->nodes[i],
                        *ahead = i + lead < region->count ? node + lead : node;
        TESS_PREFETCH(tess_texel_address(&region->images[ahead->map], ahead->x, ahead->y));
        tess_region_change(region, node->map, node->x, node->y, node->change);
    }
}
