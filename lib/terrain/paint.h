/* The ground's colours, which the shaders and baked meshes share. */
#ifndef TESS_TERRAIN_PAINT_H
#define TESS_TERRAIN_PAINT_H

#include "terrain/lattice.h"

enum { TESS_PAINT_SOIL, TESS_PAINT_GRASS, TESS_PAINT_FLOWERS, TESS_PAINT_SEDIMENT, TESS_PAINTS };

extern const v3 tess_palette[TESS_PAINTS]; /* linear */

/* How far above the water the sediment gives way to the other layers. */
float tess_bank_height(const tess_terrain *terrain);

/* A copy of a terrain asset whose material has the layers as a colour map, for a baked mesh to
 * wear. It borrows the terrain and lives in `pool`. NULL if memory ran out. */
const tess_asset *tess_terrain_painted(tess_pool *pool, const tess_asset *asset);

#endif
