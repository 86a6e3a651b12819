/* Which triangles share each edge, by equal positions. Built once; every stage reads it.
 *
 * Half-edge h = 3 * triangle + e runs from corner h to corner tess_next_corner(h). The half-edges
 * between the same two points, in either direction, are the sides of one edge. A half-edge whose
 * ends are one point is an edge by itself.
 */
#ifndef TESS_MESH_TOPOLOGY_H
#define TESS_MESH_TOPOLOGY_H

#include "base/pool.h"

#include <tesskit/asset.h>

typedef struct tess_topology {
    size_t vertex_count, triangle_count;
    const uint32_t *indices; /* per corner; borrowed */
    uint32_t *point;         /* per vertex: the lowest vertex at its position */
    uint32_t *dominant;      /* per half-edge: the lowest side of its edge */
    uint32_t *ring;          /* per half-edge: the next higher side; from the last, the lowest */
} tess_topology;

static inline uint32_t tess_next_corner(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline uint32_t tess_previous_corner(uint32_t corner) {
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

static inline uint32_t tess_corner_point(const tess_topology *topology, uint32_t corner) {
    return topology->point[topology->indices[corner]];
}

/* The side whose vertices the layouts list as the neighbour's; `side` itself on a border. */
static inline uint32_t tess_neighbour(const tess_topology *topology, uint32_t side) {
    return topology->dominant[side] == side ? topology->ring[side] : topology->dominant[side];
}

/* The vertices of `side` in the order of `along`, a side of the same edge. */
static inline void tess_side_vertices(uint32_t pair[2], const tess_topology *topology,
                                      uint32_t side, uint32_t along) {
    bool same = tess_corner_point(topology, side) == tess_corner_point(topology, along);
    pair[!same] = topology->indices[side];
    pair[same] = topology->indices[tess_next_corner(side)];
}

/* `stride` is in bytes and the indices must be in range. Fails only for lack of memory. */
bool tess_topology_build(tess_topology *topology, tess_pool *pool, const uint32_t *indices,
                         size_t triangle_count, const float *positions, size_t stride,
                         size_t vertex_count);

/* The topology of an asset's patches, from their positions and not from what the asset claims. */
bool tess_asset_topology(tess_topology *topology, tess_pool *pool, const tess_asset *asset);

/* The two halves of tess_topology_build(), into the caller's arrays. */
bool tess_find_points(uint32_t *point, const float *positions, size_t stride, size_t vertex_count);
/* Fills `dominant` and `ring`. If `point` is NULL, the indices name points already. */
bool tess_link_sides(const tess_topology *topology);

#endif
