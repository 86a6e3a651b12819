/* Meisters, "Polygons Have Ears". The normal is Newell's. */
#include "formats/import/polygon.h"

#include "base/vec.h"

#include <string.h>

/* A corner that turns by less than this sine is straight, and would make a sliver. */
static const float STRAIGHT = 1e-5f;

typedef struct polygon {
    const float *positions;
    uint32_t *corners;
    size_t count;
    v3 normal;
} polygon;

static v3 corner_at(const polygon *p, size_t corner) {
    return v3_load(p->positions + 3 * (size_t)p->corners[corner % p->count]);
}

static v3 area_normal(const polygon *p) {
    v3 sum = {0}, first = corner_at(p, 0);
    for (size_t i = 2; i < p->count; i++)
        sum = v3_add(sum,
                     v3_cross(v3_sub(corner_at(p, i - 1), first), v3_sub(corner_at(p, i), first)));
    return v3_unit_or(sum, (v3){0});
}

static float turn(const polygon *p, v3 a, v3 b, v3 c) {
    return v3_dot(v3_cross(v3_sub(b, a), v3_sub(c, b)), p->normal);
}

static bool is_convex(const polygon *p, v3 a, v3 b, v3 c) {
    return turn(p, a, b, c) > STRAIGHT * v3_distance(a, b) * v3_distance(b, c);
}

static bool fan_covers(const polygon *p) {
    for (size_t i = 2; i < p->count; i++)
        if (!is_convex(p, corner_at(p, 0), corner_at(p, i - 1), corner_at(p, i))) return false;
    return true;
}

static bool is_ear(const polygon *p, size_t tip) {
    v3 a = corner_at(p, tip + p->count - 1), b = corner_at(p, tip), c = corner_at(p, tip + 1);
    if (!is_convex(p, a, b, c)) return false;
    for (size_t i = 0; i < p->count; i++) {
        v3 other = corner_at(p, i);
        /* The bridge to a hole visits its two ends twice. */
        if (v3_equal(other, a) || v3_equal(other, b) || v3_equal(other, c)) continue;
        if (turn(p, a, b, other) >= 0 && turn(p, b, c, other) >= 0 && !is_convex(p, a, c, other))
            return false;
    }
    return true;
}

/* A polygon that is degenerate or crosses itself may have no ear; then any corner has to do. */
static size_t find_ear(const polygon *p, size_t start) {
    for (size_t i = 0; i < p->count; i++)
        if (is_ear(p, (start + i) % p->count)) return (start + i) % p->count;
    return start % p->count;
}

void tess_split_polygon(uint32_t *triangles, uint32_t *corners, size_t count,
                        const float *positions) {
    polygon p = {positions, corners, .count = count};
    p.normal = area_normal(&p);
    if (!fan_covers(&p)) {
        for (size_t tip = 1; p.count > 3; p.count--) {
            tip = find_ear(&p, tip);
            for (size_t i = 0; i < 3; i++)
                *triangles++ = corners[(tip + p.count - 1 + i) % p.count];
            memmove(corners + tip, corners + tip + 1, (p.count - 1 - tip) * sizeof *corners);
        }
    }
    for (size_t i = 2; i < p.count; i++) {
        *triangles++ = corners[0];
        *triangles++ = corners[i - 1];
        *triangles++ = corners[i];
    }
}
