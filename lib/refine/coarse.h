/* Finding the patches that are too large for the detail of their height maps. */
#ifndef TESS_REFINE_COARSE_H
#define TESS_REFINE_COARSE_H

#include "mesh/cage.h"

/* Per triangle, the largest distance found between its heights and those that the top factor gives.
 * It is 0 where no edge is longer than `texels`. `asset` holds the materials and their maps. */
void tess_measure_top_errors(float *errors, const tess_cage *cage, const tess_asset *asset,
                             float texels, uint32_t threads);

/* The lengths of a displaced triangle's edges, in texels of its height map. */
void tess_edge_texels(float lengths[3], const tess_cage *cage, const tess_asset *asset,
                      size_t triangle);

#endif
