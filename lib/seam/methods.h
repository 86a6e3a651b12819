/* The ways to close seams. Each adds texels to an empty region and sets their changes. They fail
 * only for lack of memory. */
#ifndef TESS_SEAM_METHODS_H
#define TESS_SEAM_METHODS_H

#include "seam/region.h"

bool tess_seams_match_vertices(tess_region *region, const tess_seams *seams);
bool tess_seams_average(tess_region *region, const tess_seams *seams);

/* Changes the texels that are filtered on the seams. `level` is the images' mip level. */
bool tess_seams_solve(tess_region *region, const tess_seams *seams, uint32_t level);

/* Lets a region's changes fade out over the charts, to nothing at `band` texels from a seam. It
 * changes the other texels in the images at once. */
bool tess_seams_spread(tess_region *region, uint32_t band);

#endif
