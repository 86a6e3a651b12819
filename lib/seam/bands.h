/* Seam bands: blending on the surface for the seams that stay open in the texels. */
#ifndef TESS_SEAM_BANDS_H
#define TESS_SEAM_BANDS_H

#include "seam/edges.h"

#include <tesskit/seam.h>

/* Gives a band of at most `texels` to each edge of the seams that are `wanted`, and clears `wanted`
 * for those where an edge got none. The result is from `pool`, and NULL if there is no band. Fails
 * only for lack of memory. */
bool tess_seam_bands_build(const tess_seam_bands **bands, bool *wanted, tess_pool *pool,
                           const tess_atlas *atlas, const tess_seams *seams, uint32_t texels);

#endif
