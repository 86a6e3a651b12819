/* Turns a subdivision cage into a mesh whose PN triangles follow its Catmull-Clark surface: the
 * polygons are subdivided once, and every vertex is moved to the limit point and given the limit
 * normal. That makes at most four times the triangles. */
#ifndef TESS_SUBDIVISION_SUBDIVISION_H
#define TESS_SUBDIVISION_SUBDIVISION_H

#include <tesskit/cook.h>

#include "base/pool.h"

typedef struct tess_subdivision_options {
    /* Per material. The faces of the others stay, and hold the points that they share in place. */
    const bool *subdivided;
    tess_subdivision_uvs uvs;
    bool keep_corners;
    float weld_distance; /* as in tess_cook_options */
} tess_subdivision_options;

typedef struct tess_subdivision {
    tess_source source; /* welded already; it points into this struct and into the given source */
    tess_source_extension extension;
    tess_skin skin;
    size_t polygons; /* that were subdivided */
    float error;     /* the largest distance from the limit surface, at the centres of the quads */
    size_t welded_points, dropped_triangles;
    float weld_distance;
} tess_subdivision;

/* `source` has been checked. Fails only for lack of memory. */
bool tess_subdivide(tess_subdivision *result, tess_pool *pool, const tess_source *source,
                    const tess_subdivision_options *options);

#endif
