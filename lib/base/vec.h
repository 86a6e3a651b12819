/* Three-component vectors by value. The build turns fused multiply-add off, so each of these
 * gives the same bits on every instruction set. */
#ifndef TESS_BASE_VEC_H
#define TESS_BASE_VEC_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define TESS_PI 3.14159265358979323846f
#define TESS_COUNT(array) (sizeof(array) / sizeof *(array))
#define TESS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TESS_MAX(a, b) ((a) > (b) ? (a) : (b))

#ifdef __GNUC__
#define TESS_PREFETCH(address) __builtin_prefetch(address)
#else
#define TESS_PREFETCH(address) (void)(address)
#endif

typedef struct v3 {
    float x, y, z;
} v3;

/* NaN gives `low`. */
static inline float tess_clamp(float value, float low, float high) {
    return value > low ? TESS_MIN(value, high) : low;
}

/* Without a branch, so that it vectorises. */
static inline bool tess_all_finite(const float *values, size_t count) {
    int outside = 0;
    for (size_t i = 0; i < count; i++) outside |= !(fabsf(values[i]) <= FLT_MAX);
    return !outside;
}

static inline v3 v3_load(const float p[3]) {
    return (v3){p[0], p[1], p[2]};
}

static inline void v3_store(float p[3], v3 a) {
    p[0] = a.x;
    p[1] = a.y;
    p[2] = a.z;
}

static inline v3 v3_add(v3 a, v3 b) {
    return (v3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline v3 v3_sub(v3 a, v3 b) {
    return (v3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline v3 v3_scale(v3 a, float s) {
    return (v3){a.x * s, a.y * s, a.z * s};
}

/* a + b * s */
static inline v3 v3_add_scaled(v3 a, v3 b, float s) {
    return v3_add(a, v3_scale(b, s));
}

static inline v3 v3_min(v3 a, v3 b) {
    return (v3){TESS_MIN(a.x, b.x), TESS_MIN(a.y, b.y), TESS_MIN(a.z, b.z)};
}

static inline v3 v3_max(v3 a, v3 b) {
    return (v3){TESS_MAX(a.x, b.x), TESS_MAX(a.y, b.y), TESS_MAX(a.z, b.z)};
}

static inline float v3_dot(v3 a, v3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline v3 v3_cross(v3 a, v3 b) {
    return (v3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline float v3_length(v3 a) {
    return sqrtf(v3_dot(a, a));
}

static inline float v3_distance(v3 a, v3 b) {
    return v3_length(v3_sub(a, b));
}

/* 0.0 equals -0.0. */
static inline bool v3_equal(v3 a, v3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline bool v3_finite(v3 a) {
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

/* `a` at unit length, or `fallback` if it has no direction. Doubles keep tiny vectors usable. */
static inline v3 v3_unit_or(v3 a, v3 fallback) {
    double x = a.x, y = a.y, z = a.z;
    double length = sqrt(x * x + y * y + z * z);
    if (!(length > 0 && isfinite(length))) return fallback;
    double inverse = 1 / length;
    return (v3){(float)(x * inverse), (float)(y * inverse), (float)(z * inverse)};
}

#endif
