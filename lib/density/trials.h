/* A trial compares the triangles that a GPU makes at some factors with a patch's lattice. Where
 * their vertices fall among the lattice's points is the same for every patch, so that is worked out
 * once for each size of lattice. */
#ifndef TESS_DENSITY_TRIALS_H
#define TESS_DENSITY_TRIALS_H

#include "base/pool.h"
#include "density/lattice.h"
#include "surface/pattern.h"

/* A trial's own points follow the lattice's, in the same array. */
enum { TESS_TRIAL_POINTS = TESS_PATTERN_POINTS };

/* A place in the triangle of three points. */
typedef struct tess_blend {
    uint16_t points[3];
    float second, third;
} tess_blend;

/* A point of the surface, and the weights of its facet's corners 1 and 2 where it is drawn. */
typedef struct tess_probe {
    uint32_t point;
    float second, third;
} tess_probe;

/* A drawn triangle, or one side of it if corner 2 is corner 0. */
typedef struct tess_facet {
    uint16_t corners[3];
    uint16_t probe_count; /* its probes follow those of the facets before it */
    float sides[2][2];    /* from corner 0 to the other two, in shares of the patch's own sides */
} tess_facet;

typedef struct tess_trial {
    uint32_t steps, point_count, facet_count, probe_count;
    const tess_blend *points;
    const tess_facet *facets;
    const tess_probe *probes;
} tess_trial;

typedef struct tess_trial_builder tess_trial_builder;

/* The trials that it makes live in `pool`. If memory runs out, `pool->failed` is set. */
tess_trial_builder *tess_trial_builder_new(tess_pool *pool);

/* The whole patch at one factor. Both calls take factors of fractional odd spacing. */
tess_trial tess_trial_of_patch(tess_trial_builder *self, uint32_t steps, float factor);

/* The strip between an edge and the first ring of the interior. */
tess_trial tess_trial_of_strip(tess_trial_builder *self, uint32_t steps, int edge, float outer,
                               float inner);

/* The widest in each lane. */
typedef struct tess_misses {
    tess_lanes whole;   /* from where a point is drawn to where it belongs */
    tess_lanes upright; /* the part of that which leaves its facet */
} tess_misses;

/* `lattice` needs room for the trial's points, and `sides` lead from each cage triangle's corner 0
 * to the other two. */
tess_misses tess_trial_run(const tess_trial *trial, tess_lattice_point *lattice,
                           const tess_lanes3 sides[2]);

#endif
