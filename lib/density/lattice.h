/* Patches sampled on a triangular lattice, several at a time. Each has a lane, and loops over the
 * lanes are what a compiler vectorises. */
#ifndef TESS_DENSITY_LATTICE_H
#define TESS_DENSITY_LATTICE_H

#include "surface/evaluate.h"

enum { TESS_LANES = 8 };

typedef struct tess_lanes {
    float of[TESS_LANES];
} tess_lanes;

typedef struct tess_lanes3 {
    float x[TESS_LANES], y[TESS_LANES], z[TESS_LANES];
} tess_lanes3;

static inline void tess_set_lane(tess_lanes3 *lanes, int lane, v3 value) {
    lanes->x[lane] = value.x;
    lanes->y[lane] = value.y;
    lanes->z[lane] = value.z;
}

static inline v3 tess_lane(const tess_lanes3 *lanes, int lane) {
    return (v3){lanes->x[lane], lanes->y[lane], lanes->z[lane]};
}

typedef struct tess_lattice_point {
    tess_lanes3 offset;       /* tess_surface_offset() */
    float height[TESS_LANES]; /* by the map alone, without bands or a mask */
} tess_lattice_point;

static inline size_t tess_lattice_size(uint32_t steps) {
    return ((size_t)steps + 1) * (steps + 2) / 2;
}

/* Point (i, j) has the weights i / steps on corner 1 and j / steps on corner 2. */
static inline size_t tess_lattice_index(uint32_t steps, uint32_t i, uint32_t j) {
    return (size_t)j * (2 * steps + 3 - j) / 2 + i;
}

/* For `count` patches, which are at most TESS_LANES. The other lanes get zeros. */
void tess_lattice_fill(tess_lattice_point *lattice, uint32_t steps,
                       const tess_patch_surface *surfaces, int count);

#endif
