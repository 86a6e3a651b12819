/* Shared texels: those that the surface also reads away from any seam, because a map tiles or
 * charts overlap. A repair that changed them would show there. */
#ifndef TESS_SEAM_SHARED_H
#define TESS_SEAM_SHARED_H

#include "seam/region.h"

/* Sets `shared` for each image that has seams. A texel is shared if a chart reads it farther than
 * `band` texels from that chart's seams. Fails only for lack of memory. */
bool tess_find_shared_texels(tess_map_coverage *maps, tess_pool *pool, const tess_charts *charts,
                             const tess_seams *seams, uint32_t band);

/* Whether a sample on either side reads a shared texel. */
bool tess_pair_is_shared(const tess_segment_pair *pair, const tess_map_coverage *maps);

#endif
