/* How the fixed-function tessellator dices a quad: a grid inside, stitched to the four sides, which
 * run counter-clockwise from v = 0. */
#ifndef TESS_SURFACE_QUAD_PATTERN_H
#define TESS_SURFACE_QUAD_PATTERN_H

#include "surface/pattern.h"

tess_pattern_size tess_quad_pattern_measure(const tess_factors *factors, tess_spacing spacing);
void tess_quad_pattern_make(tess_pattern *pattern, const tess_factors *factors,
                            tess_spacing spacing);

#endif
