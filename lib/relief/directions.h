/* Sets of directions, as the masks of relief/occlusion.h hold them. The inward normal is -z. */
#ifndef TESS_RELIEF_DIRECTIONS_H
#define TESS_RELIEF_DIRECTIONS_H

#include "relief/occluders.h"

enum { TESS_RINGS = 32, TESS_ARC_STEPS = 1024 };

typedef struct tess_directions {
    uint64_t rings[TESS_RINGS];
} tess_directions;

typedef struct tess_direction_grid {
    float cosines[TESS_RINGS + 1], sines[TESS_RINGS + 1]; /* of the circles between the rings */
    float arcs[TESS_ARC_STEPS]; /* at most the arc cosine of each step from -1 to 1, in azimuths */
} tess_direction_grid;

void tess_direction_grid_init(tess_direction_grid *grid);

/* Adds the directions from which `occluder` hides the convex hull of some small spheres, which it
 * reorders. Returns whether any was new. */
bool tess_add_hidden_directions(tess_directions *hidden, const tess_direction_grid *grid,
                                tess_sphere occluder, tess_sphere *hull, size_t count);

#endif
