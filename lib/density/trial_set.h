/* The trials that patches on one size of lattice go through, and the error curves that they give.
 */
#ifndef TESS_DENSITY_TRIAL_SET_H
#define TESS_DENSITY_TRIAL_SET_H

#include "density/error_curve.h"
#include "density/trials.h"

/* Of a strip: which of its two factors is the lower. */
enum { TESS_LOW_EDGE, TESS_LOW_INTERIOR, TESS_STRIP_KINDS };

typedef struct tess_trial_set tess_trial_set;

/* Patches on their lattice. */
typedef struct tess_sampled_patches {
    tess_lattice_point *lattice; /* with room for a trial's points */
    tess_lanes3 sides[2];        /* of the cage triangles, from corner 0 */
    tess_lanes texel_spans;      /* 0 without a map */
    tess_lanes residuals;        /* see residual.h */
    float error_unit;
} tess_sampled_patches;

/* On a smaller lattice only factor 1 is tried, and the rest follows from that. */
static inline bool tess_lattice_resolves_strips(uint32_t steps) {
    return steps >= 6;
}

/* If memory runs out, `pool->failed` is set. `builder` has the same pool. */
const tess_trial_set *tess_trial_set_new(tess_pool *pool, tess_trial_builder *builder,
                                         uint32_t steps);

/* With one factor for the interior and all edges. */
void tess_measure_interiors(tess_error_curve *curve, const tess_trial_set *set,
                            const tess_sampled_patches *patches);

/* By the lower of the strip's factors, with the other as unlucky as can be. */
void tess_measure_strips(tess_error_curve *curve, const tess_trial_set *set,
                         const tess_sampled_patches *patches, int edge, int kind);

#endif
