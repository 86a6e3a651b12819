#include "terrain/plan.h"

#include "base/error.h"

v3 tess_terrain_evaluate(const tess_terrain *terrain, const tess_shape *shape, size_t quad,
                         const float coord[2]) {
    float uv[2];
    tess_quad_uv(uv, terrain, quad, coord);
    v3 point = tess_terrain_point(terrain, uv);
    if (shape) point.y *= tess_shape_scale(shape);
    return point;
}

bool tess_quad_plan_make(tess_quad_plan *plan, tess_pool *pool, const tess_asset *asset,
                         const tess_bake_desc *desc, tess_error *error) {
    plan->terrain = asset->terrain;
    if (!tess_plan_settings(&plan->common, asset, desc, error) ||
        !tess_terrain_check_shape(plan->terrain, error))
        return false;
    plan->covers = TESS_NEW(pool, tess_cover, tess_quad_count(plan->terrain));
    plan->patterns = TESS_NEW(pool, tess_quad_pattern, plan->common.threads);
    if (pool->failed) return tess_fail_memory(error);
    for (size_t quad = 0; quad < tess_quad_count(plan->terrain); quad++)
        plan->covers[quad] = tess_quad_cover(plan->terrain, quad);
    if (desc->factors || desc->tolerance == 0) return true;
    return tess_quad_plan_for_tolerance(plan, pool, desc->tolerance) || tess_fail_memory(error);
}

tess_quad_factors tess_quad_plan_factors(const tess_quad_plan *plan, size_t quad) {
    float level = plan->common.level;
    if (!plan->common.factors)
        return (tess_quad_factors){{level, level, level, level}, {level, level}};
    const float *own = plan->common.factors + TESS_NODE_FACTORS * tess_node_of(plan->terrain, quad);
    const float *right = own + TESS_NODE_FACTORS;
    const float *above = own + TESS_NODE_FACTORS * ((size_t)plan->terrain->columns + 1);
    tess_quad_factors factors = {
        {own[TESS_EDGE_U], right[TESS_EDGE_V], above[TESS_EDGE_U], own[TESS_EDGE_V]},
        {own[TESS_INNER_U], own[TESS_INNER_V]}};
    if (plan->common.shape.remedies_off & TESS_REMEDY_FACTOR)
        for (int side = 0; side < TESS_QUAD_SIDES; side++)
            factors.sides[side] = factors.inner[side % 2];
    return factors;
}

tess_pattern_size tess_quad_plan_size(const tess_quad_plan *plan, size_t quad) {
    if (plan->covers[quad] == TESS_COVER_NONE) return (tess_pattern_size){0};
    tess_quad_factors factors = tess_quad_plan_factors(plan, quad);
    return tess_quad_measure(&factors, plan->common.spacing);
}
