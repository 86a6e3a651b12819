/* Making and reading a tess_asset inside the library. An asset is an owner (base/pool.h). */
#ifndef TESS_BASE_ASSET_H
#define TESS_BASE_ASSET_H

#include "base/pool.h"
#include "base/vec.h"

#include <tesskit/asset.h>

/* Where a layout keeps each group of indices within a patch; 0 if it has no such group. */
typedef struct tess_slots {
    uint32_t size, neighbours, dominant_edges, dominant_corners;
} tess_slots;

static inline tess_slots tess_layout_slots(tess_layout layout) {
    switch (layout) {
    case TESS_LAYOUT_AEN18: return (tess_slots){18, 3, 9, 15};
    case TESS_LAYOUT_AEN12: return (tess_slots){12, 3, 0, 9};
    case TESS_LAYOUT_AEN9: return (tess_slots){9, 3, 0, 0};
    case TESS_LAYOUT_DOMINANT12: return (tess_slots){12, 0, 3, 9};
    }
    return (tess_slots){0};
}

/* 65,535 itself stays unused, because it is the primitive restart index. */
static inline uint32_t tess_index_size_for(size_t vertex_count) {
    return vertex_count <= UINT16_MAX ? 2 : 4;
}

static inline uint32_t tess_index_get(const void *indices, size_t index_size, size_t at) {
    return index_size == 2 ? ((const uint16_t *)indices)[at] : ((const uint32_t *)indices)[at];
}

static inline uint32_t tess_asset_index(const tess_asset *asset, size_t patch, uint32_t slot) {
    size_t at = patch * tess_layout_slots(asset->layout).size + slot;
    return tess_index_get(asset->indices, asset->index_size, at);
}

/* Of the cage, undisplaced. */
static inline v3 tess_asset_corner(const tess_asset *asset, size_t patch, uint32_t corner) {
    return v3_load(asset->vertices[tess_asset_index(asset, patch, corner)].position);
}

static inline bool tess_edge_is_pinned(const tess_patch *patch, uint32_t edge) {
    return patch->edge_flags[edge] & TESS_EDGE_PINNED;
}

/* Where the detail of half-edge 3 * patch + edge is. */
static inline size_t tess_detail_of_side(uint32_t side) {
    return (size_t)side / 3 * 4 + side % 3;
}

/* At factor 2^level, in the mesh's units. */
float tess_detail_error(const tess_asset *asset, const tess_detail *detail, int level);

/* The most texels that one of a patch's edges crosses along u or v; 0 without a height map. */
float tess_patch_texel_span(const tess_asset *asset, size_t patch);

/* The largest displacement of any material, or of a terrain from y = 0. */
float tess_asset_reach(const tess_asset *asset);

/* The three corners of every patch as a triangle list from `pool`, or NULL. */
uint32_t *tess_asset_triangles(tess_pool *pool, const tess_asset *asset);

#endif
