/* A tess_bake_desc checked and turned into factors for every quad. */
#ifndef TESS_TERRAIN_PLAN_H
#define TESS_TERRAIN_PLAN_H

#include "surface/plan.h"
#include "terrain/quad.h"
#include "terrain/terrain.h"

typedef struct tess_quad_plan {
    tess_plan common; /* its factors are by node, and its errors by quad */
    const tess_terrain *terrain;
    tess_cover *covers;          /* per quad */
    tess_quad_pattern *patterns; /* scratch, one per thread */
} tess_quad_plan;

bool tess_quad_plan_make(tess_quad_plan *plan, tess_pool *pool, const tess_asset *asset,
                         const tess_bake_desc *desc, tess_error *error);

tess_quad_factors tess_quad_plan_factors(const tess_quad_plan *plan, size_t quad);

/* Nothing, for a quad that the mask removes. */
tess_pattern_size tess_quad_plan_size(const tess_quad_plan *plan, size_t quad);

/* Sets the factors and errors. Fails only for lack of memory. */
bool tess_quad_plan_for_tolerance(tess_quad_plan *plan, tess_pool *pool, float tolerance);

#endif
