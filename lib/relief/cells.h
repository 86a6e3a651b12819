/* Some patches of a displaced surface, cut into small triangles with tight bounds. */
#ifndef TESS_RELIEF_CELLS_H
#define TESS_RELIEF_CELLS_H

#include "base/pool.h"
#include "base/vec.h"

#include <tesskit/asset.h>

/* Everything is measured from the centre of the asset's bounds, in diagonals. */
typedef struct tess_cell {
    v3 corners[3];
    v3 centre, normal; /* of a flat cylinder around its part of the surface */
    float radius, half_height;
    /* That part also lies within `margin` of a prism, whose six corners are so far from the three
     * along the normal. */
    float tops[3], bottoms[3], margin;
} tess_cell;

typedef struct tess_cells {
    v3 origin;
    float diagonal;
    size_t count;
    tess_cell *items;
    uint32_t *starts; /* per patch, and one more */
} tess_cells;

/* Cuts the patches that are `chosen`. Their bounds are about `slack` too wide, and a larger one
 * takes fewer samples. Fails only for lack of memory. */
bool tess_cut_cells(tess_cells *cells, tess_pool *pool, const tess_asset *asset, const bool *chosen,
                    float slack);

/* A point's distances from the cylinder's axis and from its middle plane. */
static inline void tess_cell_offsets(float *aside, float *above, const tess_cell *cell, v3 point) {
    v3 way = v3_sub(point, cell->centre);
    *above = fabsf(v3_dot(way, cell->normal));
    float squared = v3_dot(way, way) - *above * *above;
    *aside = sqrtf(TESS_MAX(squared, 0));
}

#endif
