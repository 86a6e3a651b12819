#include "sculpt/triangles.h"

#include "base/error.h"
#include "base/hash.h"
#include "mesh/check.h"

#include <stdlib.h>

#define LARGEST_DIAGONAL 1e18f /* squared lengths must fit a float */

bool tess_triangles_of_source(tess_triangles *mesh, const tess_source *source, tess_error *error) {
    if (!tess_check_geometry(source, error)) return false;
    *mesh = (tess_triangles){source->positions, source->indices, source->triangle_count};
    if (!(tess_triangles_area(mesh) > 0))
        return tess_fail(error, TESS_ERROR_INPUT, "its triangles have no area");
    return tess_box_diagonal(tess_triangles_bounds(mesh)) < LARGEST_DIAGONAL ||
           tess_fail(error, TESS_ERROR_LIMIT, "it is too large for 32-bit floats; scale it down");
}

v3 tess_triangle_position(const tess_triangles *mesh, tess_triangle_point point) {
    v3 a = tess_triangle_corner(mesh, point.triangle, 0);
    v3 b = v3_sub(tess_triangle_corner(mesh, point.triangle, 1), a);
    v3 c = v3_sub(tess_triangle_corner(mesh, point.triangle, 2), a);
    return v3_add(a, v3_add_scaled(v3_scale(b, point.v), c, point.w));
}

/* Returns the length of the cross product of two sides. */
static double cross_of(double cross[3], const tess_triangles *mesh, size_t triangle) {
    v3 origin = tess_triangle_corner(mesh, triangle, 0);
    v3 first = v3_sub(tess_triangle_corner(mesh, triangle, 1), origin);
    v3 second = v3_sub(tess_triangle_corner(mesh, triangle, 2), origin);
    const double a[3] = {first.x, first.y, first.z}, b[3] = {second.x, second.y, second.z};
    for (int i = 0; i < 3; i++)
        cross[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
    return sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
}

v3 tess_triangle_normal(const tess_triangles *mesh, size_t triangle) {
    double cross[3], length = cross_of(cross, mesh, triangle);
    if (!(length > 0)) return (v3){0, 0, 0};
    return (v3){(float)(cross[0] / length), (float)(cross[1] / length), (float)(cross[2] / length)};
}

double tess_triangle_area(const tess_triangles *mesh, size_t triangle) {
    double cross[3];
    return cross_of(cross, mesh, triangle) / 2;
}

double tess_triangles_area(const tess_triangles *mesh) {
    double area = 0;
    for (size_t i = 0; i < mesh->count; i++) area += tess_triangle_area(mesh, i);
    return area;
}

tess_box tess_triangles_bounds(const tess_triangles *mesh) {
    tess_box box = {tess_triangle_corner(mesh, 0, 0), tess_triangle_corner(mesh, 0, 0)};
    for (size_t i = 0; i < 3 * mesh->count; i++) {
        v3 corner = tess_triangle_corner(mesh, 0, i);
        box = (tess_box){v3_min(box.low, corner), v3_max(box.high, corner)};
    }
    return box;
}

float tess_box_diagonal(tess_box box) {
    v3 side = v3_sub(box.high, box.low);
    return v3_dot(side, v3_unit_or(side, side));
}

/* From 0 up to 1, from the low 21 bits. */
static float fraction_of(uint64_t bits) {
    return (float)(bits & 0x1fffff) / 0x200000;
}

tess_triangle_point *tess_scatter_points(tess_pool *pool, const tess_triangles *mesh,
                                         size_t count) {
    tess_triangle_point *points = TESS_NEW(pool, tess_triangle_point, count);
    double share = tess_triangles_area(mesh) / (double)count, passed = tess_triangle_area(mesh, 0);
    uint32_t triangle = 0;
    for (size_t i = 0; points && i < count; i++) {
        uint64_t random = tess_hash_mix(i);
        double at = ((double)i + (double)fraction_of(random)) * share;
        while (passed <= at && triangle + 1 < mesh->count)
            passed += tess_triangle_area(mesh, ++triangle);
        float v = fraction_of(random >> 21), w = fraction_of(random >> 42);
        points[i] = v + w > 1 ? (tess_triangle_point){triangle, 1 - v, 1 - w}
                              : (tess_triangle_point){triangle, v, w};
    }
    return points;
}

static int by_value(const void *a, const void *b) {
    float x = *(const float *)a, y = *(const float *)b;
    return (x > y) - (x < y);
}

void tess_sort_floats(float *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
}

float tess_percentile(const float *sorted, size_t count, float percent) {
    return sorted[(size_t)((double)percent / 100 * (double)(count - 1) + 0.5)];
}
