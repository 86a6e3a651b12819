/* Terrains for tests. Free each with tess_asset_free(). */
#ifndef TESS_TESTS_TERRAINS_H
#define TESS_TESTS_TERRAINS_H

#include "terrain/lattice.h"
#include "tests/support/assets.h"

#define GARDEN_WATER (-0.55f)

/* The sample, 16 x 16 in size, with its layers and its mask. */
tess_asset *garden_asset(uint32_t columns, uint32_t rows);

/* Packs the sample with the program, and returns the blob's path. */
const char *garden_blob(void);

/* Float heights from `height`(x, z) on a square image. `source` must give both sizes. */
tess_asset *terrain_from(float (*height)(float x, float z), uint32_t side,
                         tess_terrain_source source);

float level_ground(float x, float z);
/* Bilinear, so that any image holds it exactly, apart from the outer half of its border texels. */
float saddle(float x, float z);

/* Returns the region that changed. */
tess_terrain_region apply_brush(tess_asset *asset, tess_terrain_tool tool, float x, float z,
                                float radius, float amount);

float layer_at(const tess_terrain *terrain, uint32_t layer, float x, float z);

#endif
