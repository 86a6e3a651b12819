/* Terrain tiles for tests. */
#ifndef TESS_TESTS_TILES_H
#define TESS_TESTS_TILES_H

#include "tests/support/terrains.h"

/* Smooth hills, from 0.1 to 0.9, at whole or fractional samples of a large map. */
float hills(float x, float y);

/* Float samples of `hills` from (left, bottom) on, plus up to `noise` that depends on the place. */
tess_image *hills_image(uint32_t left, uint32_t bottom, uint32_t width, uint32_t height,
                        float noise);

/* Free it with tess_asset_free(). */
tess_asset *cooked_terrain(tess_terrain_source source, tess_terrain_source_extension more);

/* Of loose triangles, three positions each: the open edges that do not lie on the box around them.
 */
size_t open_edges_inside(const v3 *corners, size_t triangles);

#endif
