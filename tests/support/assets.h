/* Cooked assets for tests, and a count of open edges that shares no code with the product's.
 * What these helpers return lives until the process ends, unless it says otherwise. */
#ifndef TESS_TESTS_ASSETS_H
#define TESS_TESTS_ASSETS_H

#include "tests/support/meshes.h"

#include <tesskit/surface.h>

/* Free these with tess_asset_free(). `options` and `height` may be NULL; a scale of 0 is the
 * default. */
tess_asset *cook(const tess_source *source, const tess_cook_options *options);
tess_asset *cook_file(const char *mesh, const char *height, float scale);
/* The shape with a rough 64 x 64 map. */
tess_asset *cook_rough(tess_source shape, float scale, const tess_cook_options *options);

/* Edges that only one triangle uses, welding equal positions only. `stride` is in bytes, and
 * `indices` may be NULL. */
size_t open_edges(const void *positions, size_t stride, const uint32_t *indices, size_t triangles);
size_t open_edges_of_mesh(const tess_mesh *mesh);

/* The largest distance from `count` random points of each triangle to the true surface. */
float distance_to_surface(const tess_asset *asset, const tess_shape *shape,
                          const tess_sample *samples, size_t triangles, uint32_t count);
/* A random point of a triangle, and the point of the true surface that it stands for. */
void random_point_pair(v3 pair[2], uint64_t *seed, const tess_asset *asset, const tess_shape *shape,
                       const tess_sample triangle[3]);

#endif
