/* Heights beyond a terrain's borders, which the normals on the borders need. A tile of a grid
 * stores its neighbours'. A terrain that stands alone continues its own. */
#ifndef TESS_TERRAIN_APRON_H
#define TESS_TERRAIN_APRON_H

#include "terrain/lattice.h"

static inline int32_t tess_stored_apron(const tess_terrain *terrain) {
    return terrain->extension ? (int32_t)terrain->extension->apron : 0;
}

/* Samples beyond each border: those stored, or as many as are worth making. 0 for centre samples.
 */
uint32_t tess_apron_width(const tess_terrain *terrain);

/* How many heights are stored. */
size_t tess_apron_size(const tess_terrain *terrain);

/* Where a height of the image or of the stored apron is. */
float *tess_height_address(const tess_terrain *terrain, int32_t x, int32_t y);

/* The height of sample (x, y), wherever that lies. */
float tess_extended_height(const tess_terrain *terrain, int32_t x, int32_t y);

/* The first channel of an image that is taken to have `sides`, by repeating its last column and
 * row, and is continued beyond those with the slope and curvature that it ends with. */
float tess_extrapolate(const tess_image *image, const uint32_t sides[2], int32_t x, int32_t y);

/* The normal by central differences, as the shaders light it, with heights times `scale`. */
v3 tess_terrain_normal(const tess_terrain *terrain, const float uv[2], float scale);

#endif
