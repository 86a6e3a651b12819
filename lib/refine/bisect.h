/* Cutting edges in half, with all the triangles on them, so that no T-junction is made. */
#ifndef TESS_REFINE_BISECT_H
#define TESS_REFINE_BISECT_H

#include "refine/refine.h"

/* `cuts` has a flag per half-edge, of which those of dominant sides count. `draft` holds the cage's
 * patches, which give the curves. Fails only for lack of memory. */
bool tess_bisect_edges(tess_editable_cage *mesh, const bool *cuts, const tess_asset *draft);

/* Whether floats leave room for a point between the ends of a side, with some to spare. */
bool tess_side_can_be_cut(const tess_cage *cage, uint32_t side);

#endif
