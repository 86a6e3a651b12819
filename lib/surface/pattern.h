/* How the fixed-function tessellator dices a triangle: concentric rings, as the OpenGL
 * specification lays down. Where that leaves a choice (the fixed-point grid, the place of the
 * short fractional pieces), it follows what Direct3D 11 hardware does. */
#ifndef TESS_SURFACE_PATTERN_H
#define TESS_SURFACE_PATTERN_H

#include <tesskit/surface.h>

enum {
    TESS_MAX_SIDES = 4,
    TESS_PATTERN_POINTS = (TESS_MAX_FACTOR + 1) * (TESS_MAX_FACTOR + 1), /* a quad has the most */
    TESS_PATTERN_TRIANGLES = 2 * TESS_MAX_FACTOR * TESS_MAX_FACTOR,
    TESS_CUT_ONE = 1 << 16 /* coordinates are multiples of 1 / this, so 1 - t is exact */
};

/* Of a triangle or a quad. A triangle has three sides, and its two inner factors are equal. */
typedef struct tess_factors {
    float sides[TESS_MAX_SIDES];
    float inner[2]; /* along u, along v */
} tess_factors;

static inline tess_factors tess_uniform_factors(float level) {
    return (tess_factors){{level, level, level, level}, {level, level}};
}

typedef struct tess_pattern_size {
    uint32_t boundary_points, inner_points, triangles;
} tess_pattern_size;

/* The boundary's points come first, side by side from each one's first corner. */
typedef struct tess_pattern {
    float factors[4]; /* what a triangle's was made for; zeroed memory is no pattern yet */
    tess_spacing spacing;
    tess_pattern_size size;
    float coords[TESS_PATTERN_POINTS][3];
    uint16_t triangles[TESS_PATTERN_TRIANGLES][3];
} tess_pattern;

/* An edge cut into pieces: at[0] is 0 and at[pieces] is TESS_CUT_ONE, symmetrically. */
typedef struct tess_cuts {
    uint32_t pieces;
    uint32_t at[TESS_MAX_FACTOR + 1];
} tess_cuts;

void tess_cut_edge(tess_cuts *cuts, float factor, tess_spacing spacing);

/* The points along one side of a ring, with their places along the patch's edge. */
typedef struct tess_row {
    uint32_t pieces;
    uint16_t points[TESS_MAX_FACTOR + 1];
    const uint32_t *at;
} tess_row;

/* Fills the strip between two rows, and returns the number of triangles. */
uint32_t tess_stitch(uint16_t (*triangles)[3], const tess_row *outer, const tess_row *inner);

/* The same strip as a GPU fills it, between an edge and the first ring, each with an odd number of
 * pieces. It joins points of the same age, which lie up to a twelfth of the edge apart. */
uint32_t tess_stitch_as_gpu(uint16_t (*triangles)[3], const tess_row *outer, const tess_row *inner);

/* `factors` are edges 0 to 2, then the interior; they are clamped as a GPU clamps them. */
tess_pattern_size tess_pattern_measure(const float factors[4], tess_spacing spacing);

/* Does nothing if `pattern` was last made for the same factors and spacing. */
void tess_pattern_make(tess_pattern *pattern, const float factors[4], tess_spacing spacing);

#endif
