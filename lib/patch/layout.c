/* John McDonald and Mark Kilgard, "Crack-Free Point-Normal Triangles using Adjacent Edge Normals".
 * John McDonald, "Tessellation on Any Budget". */
#include "patch/layout.h"

#include "base/asset.h"
#include "base/vec.h"

enum { FETCH_AHEAD = 24 /* half-edges */ };

static inline void put(void *patches, size_t index_size, size_t at, uint32_t index) {
    if (index_size == 2) ((uint16_t *)patches)[at] = (uint16_t)index;
    else ((uint32_t *)patches)[at] = index;
}

/* The vertices of `side`, first the one at the position of `start`. Away from seams the sides
 * share that vertex, which saves looking up points. */
static inline void put_pair(void *patches, size_t index_size, size_t at,
                            const tess_topology *topology, uint32_t side, uint32_t start) {
    uint32_t from = topology->indices[side], to = topology->indices[tess_next_corner(side)];
    bool along = from == start || (to != start && topology->point[from] == topology->point[start]);
    put(patches, index_size, at, along ? from : to);
    put(patches, index_size, at + 1, along ? to : from);
}

static inline void write_patches(void *patches, size_t index_size, tess_slots slots,
                                 const tess_topology *topology) {
    uint32_t side_count = (uint32_t)(3 * topology->triangle_count);
    size_t at = 0;
    for (uint32_t first = 0; first < side_count; first += 3, at += slots.size) {
        for (uint32_t e = 0; e < 3; e++) {
            uint32_t side = first + e, vertex = topology->indices[side];
            if (side + FETCH_AHEAD < side_count)
                TESS_PREFETCH(&topology->indices[topology->ring[side + FETCH_AHEAD]]);
            put(patches, index_size, at + e, vertex);
            if (slots.neighbours)
                put_pair(patches, index_size, at + slots.neighbours + 2 * e, topology,
                         tess_neighbour(topology, side), vertex);
            if (slots.dominant_edges)
                put_pair(patches, index_size, at + slots.dominant_edges + 2 * e, topology,
                         topology->dominant[side], vertex);
            if (slots.dominant_corners)
                put(patches, index_size, at + slots.dominant_corners + e, topology->point[vertex]);
        }
    }
}

void tess_write_patches(void *patches, size_t index_size, tess_layout layout,
                        const tess_topology *topology) {
    /* A constant size gives each width a loop of its own. */
    if (index_size == 2) write_patches(patches, 2, tess_layout_slots(layout), topology);
    else write_patches(patches, 4, tess_layout_slots(layout), topology);
}
