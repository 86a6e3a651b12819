/* Skin weights for the points of the first level of subdivision. */
#ifndef TESS_SUBDIVISION_SKIN_WEIGHTS_H
#define TESS_SUBDIVISION_SKIN_WEIGHTS_H

#include "subdivision/control_mesh.h"

/* They are smoothed about as the positions are, so that the posed patches stay near the subdivision
 * surface of the posed cage. `influences` are per vertex of the source. NULL for lack of memory. */
tess_influence *tess_subdivide_influences(tess_pool *pool, const tess_control_mesh *control,
                                          const tess_influence *influences);

#endif
