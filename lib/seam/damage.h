/* Texels that several parts of the surface read, so that a repair for one changes the others. */
#ifndef TESS_SEAM_DAMAGE_H
#define TESS_SEAM_DAMAGE_H

#include "seam/region.h"

typedef struct tess_damage {
    size_t texels;
    float largest_change;
} tess_damage;

/* Finds the region's changed texels that lie under a chart where it has no seam within `band`.
 * Fails only for lack of memory. */
bool tess_seams_damage(tess_damage *damage, const tess_region *region, const tess_charts *charts,
                       const tess_seams *seams, uint32_t band);

#endif
