/* How the fixed-function tessellator dices a quad: a grid inside, stitched to the four sides. */
#ifndef TESS_TERRAIN_QUAD_H
#define TESS_TERRAIN_QUAD_H

#include "surface/pattern.h"

enum { TESS_QUAD_SIDES = 4 };

typedef struct tess_quad_factors {
    float sides[TESS_QUAD_SIDES]; /* counter-clockwise from v = 0 */
    float inner[2];               /* along u, along v */
} tess_quad_factors;

/* The rim's points come first, side by side. */
typedef struct tess_quad_pattern {
    tess_pattern_size size;
    float coords[(TESS_MAX_FACTOR + 1) * (TESS_MAX_FACTOR + 1)][2];
    uint16_t triangles[2 * TESS_MAX_FACTOR * TESS_MAX_FACTOR][3];
} tess_quad_pattern;

/* The point that lies `cut` / TESS_CUT_ONE of the way along a side. */
void tess_quad_side_coord(float coord[2], int side, uint32_t cut);

tess_pattern_size tess_quad_measure(const tess_quad_factors *factors, tess_spacing spacing);
void tess_quad_dice(tess_quad_pattern *pattern, const tess_quad_factors *factors,
                    tess_spacing spacing);

#endif
