/* A tess_bake_desc checked and turned into factors for every patch. */
#ifndef TESS_SURFACE_PLAN_H
#define TESS_SURFACE_PLAN_H

#include "base/pool.h"
#include "mesh/topology.h"
#include "surface/pattern.h"

typedef struct tess_plan {
    const tess_asset *asset;
    tess_shape shape;
    tess_spacing spacing;
    uint32_t threads;
    float level;
    const float *factors;   /* four per patch, or NULL for `level` everywhere */
    const float *errors;    /* per patch, if the factors come from a tolerance */
    tess_pattern *patterns; /* scratch, one per thread */
} tess_plan;

bool tess_plan_make(tess_plan *plan, tess_pool *pool, const tess_asset *asset,
                    const tess_bake_desc *desc, tess_error *error);

/* The part of that which holds for any kind of patch: no scratch, no search for a tolerance. */
bool tess_plan_settings(tess_plan *plan, const tess_asset *asset, const tess_bake_desc *desc,
                        tess_error *error);

void tess_plan_factors(float factors[4], const tess_plan *plan, size_t patch);

/* The pattern of `patch`, in the scratch of `worker`. */
const tess_pattern *tess_plan_pattern(const tess_plan *plan, size_t patch, uint32_t worker);

/* Sets `factors` and `errors`. Fails only for lack of memory. */
bool tess_plan_for_tolerance(tess_plan *plan, tess_pool *pool, float tolerance);

/* Gives `mesh` the plan's errors, if it has any. Fails only for lack of memory. */
bool tess_plan_report(tess_mesh *mesh, const tess_plan *plan, size_t patch_count, float tolerance);

/* What displacement is multiplied by. */
static inline float tess_shape_scale(const tess_shape *shape) {
    return shape->undisplaced ? 0 : shape->scale != 0 ? shape->scale : 1;
}

bool tess_shape_check(const tess_shape *shape, tess_spacing spacing, tess_error *error);

#endif
