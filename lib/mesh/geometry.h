/* Measures of triangles. They work in double, where no product of floats overflows or vanishes,
 * so they hold at any scale; and they use no libm function but sqrt, which is exact. */
#ifndef TESS_MESH_GEOMETRY_H
#define TESS_MESH_GEOMETRY_H

#include "base/vec.h"

/* A triangle lower than this part of its longest edge has no area that floats can show. */
#define TESS_SLIVER 1e-6
/* The sine of a widest angle that is straight but for rounding, as in a filled T-junction. */
#define TESS_STRAIGHT 5e-4

static inline double tess_wide_dot(v3 a, v3 b) {
    return (double)a.x * (double)b.x + (double)a.y * (double)b.y + (double)a.z * (double)b.z;
}

static inline double tess_squared_distance(v3 a, v3 b) {
    return tess_wide_dot(v3_sub(a, b), v3_sub(a, b));
}

static inline double tess_wide_cross(float ax, float ay, float bx, float by) {
    return (double)ax * (double)by - (double)ay * (double)bx;
}

static inline bool tess_is_zero(v3 a) {
    return v3_equal(a, (v3){0});
}

/* The part of `a` that is square to a unit normal. */
static inline v3 tess_across_normal(v3 a, v3 normal) {
    return v3_add_scaled(a, normal, -v3_dot(a, normal));
}

static inline double tess_longest_edge_squared(v3 a, v3 b, v3 c) {
    double ab = tess_squared_distance(a, b), bc = tess_squared_distance(b, c);
    double ca = tess_squared_distance(c, a), longer = TESS_MAX(ab, bc);
    return TESS_MAX(longer, ca);
}

/* Unit length, or zero for a triangle whose plane is decided by rounding. */
static inline v3 tess_face_normal(v3 a, v3 b, v3 c) {
    v3 u = v3_sub(b, a), v = v3_sub(c, a);
    double x = tess_wide_cross(u.y, u.z, v.y, v.z), y = tess_wide_cross(u.z, u.x, v.z, v.x);
    double z = tess_wide_cross(u.x, u.y, v.x, v.y), length = sqrt(x * x + y * y + z * z);
    double longest = tess_longest_edge_squared(a, b, c);
    double all = tess_wide_dot(u, u) * tess_wide_dot(v, v) * tess_squared_distance(b, c);
    if (!(length > TESS_SLIVER * longest) ||
        length * length * longest < TESS_STRAIGHT * TESS_STRAIGHT * all)
        return (v3){0};
    double inverse = 1 / length;
    return (v3){(float)(x * inverse), (float)(y * inverse), (float)(z * inverse)};
}

/* In radians; 0 if either vector is zero. The arc cosine is formula 4.4.46 of Abramowitz and
 * Stegun, "Handbook of Mathematical Functions". */
static inline float tess_angle_between(v3 a, v3 b) {
    double lengths = sqrt(tess_wide_dot(a, a) * tess_wide_dot(b, b));
    if (!(lengths > 0)) return 0;
    double cosine = tess_wide_dot(a, b) / lengths, size = fabs(cosine);
    float x = (float)size, x2 = x * x;
    float low = (1.5707963050f - 0.2145988016f * x) + (0.0889789874f - 0.0501743046f * x) * x2;
    float high = (0.0308918810f - 0.0170881256f * x) + (0.0066700901f - 0.0012624911f * x) * x2;
    float acute = sqrtf(size < 1 ? (float)(1 - size) : 0) * (low + high * (x2 * x2));
    return cosine < 0 ? TESS_PI - acute : acute;
}

/* Twice the area in UV space: negative where the map is mirrored. */
static inline double tess_uv_area(const float a[2], const float b[2], const float c[2]) {
    return tess_wide_cross(b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]);
}

#endif
