/* Indexed triangles, and points spread evenly over them. */
#ifndef TESS_SCULPT_TRIANGLES_H
#define TESS_SCULPT_TRIANGLES_H

#include "base/pool.h"
#include "base/vec.h"

#include <tesskit/cook.h>

typedef struct tess_triangles {
    const float *positions;
    const uint32_t *indices;
    size_t count;
} tess_triangles;

typedef struct tess_triangle_point {
    uint32_t triangle;
    float v, w; /* the weights of corners 1 and 2 */
} tess_triangle_point;

typedef struct tess_box {
    v3 low, high;
} tess_box;

/* Checks the source's geometry, which must have some area. */
bool tess_triangles_of_source(tess_triangles *mesh, const tess_source *source, tess_error *error);

static inline v3 tess_triangle_corner(const tess_triangles *mesh, size_t triangle, size_t corner) {
    return v3_load(mesh->positions + 3 * (size_t)mesh->indices[3 * triangle + corner]);
}

v3 tess_triangle_position(const tess_triangles *mesh, tess_triangle_point point);
/* Unit, or zero for a triangle without area. */
v3 tess_triangle_normal(const tess_triangles *mesh, size_t triangle);
double tess_triangle_area(const tess_triangles *mesh, size_t triangle);
double tess_triangles_area(const tess_triangles *mesh);
tess_box tess_triangles_bounds(const tess_triangles *mesh);
float tess_box_diagonal(tess_box box);

/* `count` points, each from its own equal share of the area. NULL for lack of memory. */
tess_triangle_point *tess_scatter_points(tess_pool *pool, const tess_triangles *mesh, size_t count);

/* Sorts `values`, of which there is at least one, for tess_percentile(). */
void tess_sort_floats(float *values, size_t count);
float tess_percentile(const float *sorted, size_t count, float percent);

#endif
