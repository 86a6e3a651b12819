/* The first step towards a cage: triangles over shared points, without their attributes. */
#ifndef TESS_MESH_WELD_H
#define TESS_MESH_WELD_H

#include "base/vec.h"
#include "mesh/topology.h"

#include <tesskit/cook.h>

/* The corners at a point are its star. A point that was welded away has an empty one. */
typedef struct tess_welded {
    size_t point_count, triangle_count;
    v3 *positions;             /* per point */
    uint32_t *points;          /* per corner */
    uint32_t *triangles;       /* per triangle: its number in the source */
    uint32_t *dominant, *ring; /* as in tess_topology */
    uint32_t *star_starts;     /* per point and one more: into star_corners */
    uint32_t *star_corners;    /* ascending within a star */
    size_t moved_points;
    float distance;
} tess_welded;

/* `distance` is as in tess_cook_options. Fails only for lack of memory. */
bool tess_weld(tess_welded *mesh, tess_pool *pool, const tess_source *source, float distance);

/* How far apart rounding may have put two copies of a point within these bounds. */
float tess_rounding_distance(v3 low, v3 high);

static inline v3 tess_welded_position(const tess_welded *mesh, uint32_t corner) {
    return mesh->positions[mesh->points[corner]];
}

static inline uint32_t tess_welded_origin(const tess_welded *mesh, const tess_source *source,
                                          uint32_t corner) {
    return source->indices[3 * (size_t)mesh->triangles[corner / 3] + corner % 3];
}

#endif
