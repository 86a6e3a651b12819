#include "surface/plan.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/reserved.h"
#include "surface/quad_domain.h"
#include "surface/tolerance.h"
#include "surface/triangle_domain.h"
#include "terrain/lattice.h"

enum { DEFAULT_LEVEL = 8 };

static bool check_desc(const tess_bake_desc *desc, tess_error *error) {
    if (!TESS_CHECK_EXTENDED(desc, tess_bake_desc, error) ||
        !tess_shape_check(&desc->shape, desc->spacing, error))
        return false;
    if (desc->level != 0 && !(desc->level >= 1 && desc->level <= TESS_MAX_FACTOR))
        return tess_fail(error, TESS_ERROR_INPUT, "level %g is not from 1 to %d",
                         (double)desc->level, TESS_MAX_FACTOR);
    return desc->tolerance >= 0 ||
           tess_fail(error, TESS_ERROR_INPUT, "the tolerance must be positive");
}

bool tess_plan_open(tess_plan *plan, const tess_asset *asset, const tess_bake_desc *desc,
                    tess_error *error) {
    const tess_terrain *terrain = asset->terrain;
    if (!check_desc(desc, error) || !tess_check_asset_reserved(asset, error) ||
        (terrain && !tess_terrain_check_shape(terrain, error)))
        return false;
    *plan = (tess_plan){.domain = terrain ? &tess_quad_domain : &tess_triangle_domain,
                        .asset = asset,
                        .patch_count = terrain ? tess_quad_count(terrain) : asset->patch_count,
                        .shape = desc->shape,
                        .spacing = desc->spacing ? desc->spacing : TESS_SPACING_EQUAL,
                        .threads = tess_thread_count(desc->threads),
                        .given = desc->factors,
                        .level = desc->level != 0 ? desc->level : DEFAULT_LEVEL};
    return true;
}

bool tess_plan_make(tess_plan *plan, tess_pool *pool, const tess_asset *asset,
                    const tess_bake_desc *desc, tess_error *error) {
    if (!tess_plan_open(plan, asset, desc, error)) return false;
    plan->patterns = TESS_ZEROED(pool, tess_pattern, plan->threads);
    if (!plan->patterns || (plan->domain->find_absent && !plan->domain->find_absent(plan, pool)))
        return tess_fail_memory(error);
    if (desc->factors || desc->tolerance == 0) return true;
    return tess_search_factors(plan, pool, desc->tolerance) || tess_fail_memory(error);
}
