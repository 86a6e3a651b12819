/* What a patch's map does between the points of its lattice. */
#ifndef TESS_DENSITY_RESIDUAL_H
#define TESS_DENSITY_RESIDUAL_H

#include "density/lattice.h"

/* How far the lane's map strays from the lattice at the texel centres between its points. It reads
 * every `stride`th row and column of them. */
float tess_lattice_residual(const tess_lattice_point *lattice, uint32_t steps, int lane,
                            const tess_patch_surface *surface, int32_t stride);

/* The same from the plane through the heights at the three corners, which is twice as fast. */
float tess_plane_residual(const tess_lattice_point *lattice, uint32_t steps, int lane,
                          const tess_patch_surface *surface, int32_t stride);

#endif
