/* Patches sampled on a triangular lattice, several at a time, one in each vector lane. The vectors
 * are the compiler's own, so they work on any processor and give the same bits on all. */
#ifndef TESS_DENSITY_LATTICE_H
#define TESS_DENSITY_LATTICE_H

#include "surface/evaluate.h"

enum { TESS_LANES = 4 };

typedef float tess_lanes __attribute__((vector_size(TESS_LANES * sizeof(float))));

typedef struct tess_lanes3 {
    tess_lanes of[3];
} tess_lanes3;

static inline tess_lanes tess_lanes_max(tess_lanes a, tess_lanes b) {
    for (int lane = 0; lane < TESS_LANES; lane++) a[lane] = TESS_MAX(a[lane], b[lane]);
    return a;
}

static inline tess_lanes tess_lanes_sqrt(tess_lanes a) {
    for (int lane = 0; lane < TESS_LANES; lane++) a[lane] = sqrtf(a[lane]);
    return a;
}

static inline size_t tess_lattice_size(uint32_t steps) {
    return ((size_t)steps + 1) * (steps + 2) / 2;
}

/* Point (i, j) has the weights i / steps on corner 1 and j / steps on corner 2. */
static inline size_t tess_lattice_index(uint32_t steps, uint32_t i, uint32_t j) {
    return (size_t)j * (2 * steps + 3 - j) / 2 + i;
}

/* tess_surface_offset() at every point, for `count` patches, which are at most TESS_LANES. */
void tess_lattice_fill(tess_lanes3 *lattice, uint32_t steps, const tess_patch_surface *surfaces,
                       int count);

#endif
