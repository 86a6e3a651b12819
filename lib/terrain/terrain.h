/* What the calls of <tesskit/surface.h> do when the asset is a terrain. */
#ifndef TESS_TERRAIN_TERRAIN_H
#define TESS_TERRAIN_TERRAIN_H

#include "terrain/lattice.h"

#include <tesskit/surface.h>

/* `shape` may be NULL. */
v3 tess_terrain_evaluate(const tess_terrain *terrain, const tess_shape *shape, size_t quad,
                         const float coord[2]);

tess_mesh *tess_terrain_bake(const tess_asset *asset, const tess_bake_desc *desc,
                             tess_error *error);

bool tess_terrain_verify(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
                         tess_error *error);

/* Quad q has the triangles by_quad[starts[q]] to by_quad[starts[q + 1] - 1] of `samples`. Adds to
 * `cracks` and `flags`, and fails only for lack of memory. */
bool tess_terrain_find_cracks(tess_cracks *cracks, uint8_t *flags, const tess_terrain *terrain,
                              const tess_sample *samples, const size_t *by_quad,
                              const size_t *starts);

#endif
