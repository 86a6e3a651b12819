/* Cutting a baked terrain along the outline of its mask. */
#ifndef TESS_TERRAIN_TRIM_H
#define TESS_TERRAIN_TRIM_H

#include "terrain/lattice.h"

#include <tesskit/surface.h>

/* `mesh` is an owner (base/pool.h) with one material. Fails only for lack of memory. */
bool tess_terrain_trim(tess_mesh *mesh, const tess_terrain *terrain);

#endif
