/* Texels that several parts of the surface read, so that a repair for one changes the others. */
#ifndef TESS_SEAM_SHARING_H
#define TESS_SEAM_SHARING_H

#include "seam/region.h"

/* Copies the seams that can be repaired in bounded time and without wiping out a map. Like the
 * function below, it fails only for lack of memory. */
bool tess_seams_choose(tess_seams *chosen, tess_pool *pool, const tess_seams *seams,
                       const tess_charts *charts, const tess_image *images,
                       const tess_sheet *sheets);

typedef struct tess_damage {
    size_t texels;
    float largest_change;
} tess_damage;

/* Finds the region's changed texels that lie under a chart where it has no seam within `band`. */
bool tess_seams_damage(tess_damage *damage, const tess_region *region, const tess_charts *charts,
                       const tess_seams *seams, uint32_t band);

#endif
