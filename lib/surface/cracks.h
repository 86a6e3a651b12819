/* The crack counter. It compares every side of every source edge, and every corner at a point, so
 * it also sees the cracks that counting open edges misses: between double-sided faces, around
 * edges with many faces, and at bow-tie vertices. */
#ifndef TESS_SURFACE_CRACKS_H
#define TESS_SURFACE_CRACKS_H

#include "surface/domain.h"

/* Some other tessellator's triangles. Patch p has those that order[starts[p]] to
 * order[starts[p + 1] - 1] number. */
typedef struct tess_triangles_by_patch {
    const tess_sample *samples;
    const size_t *order, *starts;
    uint8_t *flags; /* as in tess_find_cracks(), zeroed; or NULL */
} tess_triangles_by_patch;

/* Counts on `triangles`, or for NULL on those of the plan's own factors, and adds to `cracks`. The
 * plan must be linked. Fails only for lack of memory. */
bool tess_count_cracks(tess_cracks *cracks, const tess_plan *plan,
                       const tess_triangles_by_patch *triangles);

#endif
