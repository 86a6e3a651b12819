/* Spheres that lie wholly inside an asset's closed, opaque pieces. No ray passes through one
 * unless the surface hides what is behind it. */
#ifndef TESS_RELIEF_OCCLUDERS_H
#define TESS_RELIEF_OCCLUDERS_H

#include "relief/cells.h"

enum { TESS_MOST_OCCLUDERS = 768 };

/* In the cells' coordinates. */
typedef struct tess_sphere {
    v3 centre;
    float radius;
} tess_sphere;

/* Returns their number. The largest comes first. */
size_t tess_find_occluders(tess_sphere spheres[TESS_MOST_OCCLUDERS], const tess_cells *cells);

#endif
