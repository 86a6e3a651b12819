/* Which seams a repair takes on. Both functions fail only for lack of memory. */
#ifndef TESS_SEAM_CHOOSE_H
#define TESS_SEAM_CHOOSE_H

#include "seam/region.h"

/* Copies the seams that can be repaired in bounded time and without wiping out a map. */
bool tess_seams_choose(tess_seams *chosen, tess_pool *pool, const tess_seams *seams,
                       const tess_charts *charts, const tess_image *images,
                       const tess_map_coverage *maps);

/* Copies the seams to repair on a mip level, in which an image without texels is missing. Where
 * many edges share a texel, a few of them say as much as all, at a bounded cost. */
bool tess_seams_subsample(tess_seams *sample, tess_pool *pool, const tess_seams *seams,
                          const tess_image *images, size_t image_count);

#endif
