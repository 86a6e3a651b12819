/* Where a solid is so thin that its two sides may pass through each other. The back of the surface
 * is then on the outside, and shows. */
#ifndef TESS_RELIEF_THIN_H
#define TESS_RELIEF_THIN_H

#include <tesskit/asset.h>

/* Clears the flags of such patches in `solid`, which is from tess_find_solids(). Fails only for
 * lack of memory. */
bool tess_exclude_thin_patches(bool *solid, const tess_asset *asset);

#endif
