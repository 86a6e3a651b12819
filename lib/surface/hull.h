/* The space that an asset's surface takes up. */
#ifndef TESS_SURFACE_HULL_H
#define TESS_SURFACE_HULL_H

#include <tesskit/asset.h>

/* A box around the default surface's control points, widened by the largest displacement.
 * Seam bands only mix displacements, and a mask only shrinks them. */
void tess_asset_bounds(float bounds[2][3], const tess_asset *asset, uint32_t threads);

#endif
