/* Which seams a repair takes on. Both functions fail only for lack of memory. */
#ifndef TESS_SEAM_CHOOSE_H
#define TESS_SEAM_CHOOSE_H

#include "seam/region.h"

typedef enum tess_seam_choice {
    TESS_SEAM_REPAIRED,
    TESS_SEAM_SHARED, /* it reads shared texels */
    TESS_SEAM_CROWDED /* its repair would take unbounded time, or wipe out a map */
} tess_seam_choice;

/* Fills a tess_seam_choice per seam, and copies the seams to repair. */
bool tess_seams_choose(tess_seams *chosen, uint8_t *choices, tess_pool *pool,
                       const tess_seams *seams, const tess_charts *charts,
                       const tess_map_coverage *maps, bool change_shared);

/* Copies the seams to repair on a mip level, in which an image without texels is missing. Where
 * many edges share a texel, a few of them say as much as all, at a bounded cost. */
bool tess_seams_subsample(tess_seams *sample, tess_pool *pool, const tess_seams *seams,
                          const tess_image *images, size_t image_count);

#endif
