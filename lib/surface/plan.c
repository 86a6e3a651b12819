#include "surface/plan.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/parallel.h"
#include "base/vec.h"

#include <math.h>

enum { DEFAULT_LEVEL = 8 };

bool tess_shape_check(const tess_shape *shape, tess_spacing spacing, tess_error *error) {
    if ((unsigned)shape->surface > TESS_SURFACE_FLAT)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no surface", (unsigned)shape->surface);
    if ((unsigned)spacing > TESS_SPACING_FRACTIONAL_EVEN)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no spacing", (unsigned)spacing);
    return isfinite(shape->scale) ||
           tess_fail(error, TESS_ERROR_INPUT, "the displacement scale is not finite");
}

bool tess_plan_settings(tess_plan *plan, const tess_asset *asset, const tess_bake_desc *desc,
                        tess_error *error) {
    if (!tess_shape_check(&desc->shape, desc->spacing, error)) return false;
    if (desc->level != 0 && !(desc->level >= 1 && desc->level <= TESS_MAX_FACTOR))
        return tess_fail(error, TESS_ERROR_INPUT, "level %g is not from 1 to %d",
                         (double)desc->level, TESS_MAX_FACTOR);
    if (!(desc->tolerance >= 0))
        return tess_fail(error, TESS_ERROR_INPUT, "the tolerance must be positive");
    *plan = (tess_plan){.asset = asset,
                        .shape = desc->shape,
                        .spacing = desc->spacing ? desc->spacing : TESS_SPACING_EQUAL,
                        .threads = tess_thread_count(desc->threads),
                        .level = desc->level != 0 ? desc->level : DEFAULT_LEVEL,
                        .factors = desc->factors};
    return true;
}

bool tess_plan_make(tess_plan *plan, tess_pool *pool, const tess_asset *asset,
                    const tess_bake_desc *desc, tess_error *error) {
    if (!tess_plan_settings(plan, asset, desc, error)) return false;
    plan->patterns = TESS_ZEROED(pool, tess_pattern, plan->threads);
    if (!plan->patterns) return tess_fail_memory(error);
    if (desc->factors || desc->tolerance == 0) return true;
    return tess_plan_for_tolerance(plan, pool, desc->tolerance) || tess_fail_memory(error);
}

void tess_plan_factors(float factors[4], const tess_plan *plan, size_t patch) {
    bool shared = !(plan->shape.remedies_off & TESS_REMEDY_FACTOR);
    for (size_t i = 0; i < 4; i++)
        factors[i] = plan->factors ? plan->factors[4 * patch + (shared ? i : 3)] : plan->level;
}

const tess_pattern *tess_plan_pattern(const tess_plan *plan, size_t patch, uint32_t worker) {
    float factors[4];
    tess_plan_factors(factors, plan, patch);
    tess_pattern_make(&plan->patterns[worker], factors, plan->spacing);
    return &plan->patterns[worker];
}

bool tess_plan_report(tess_mesh *mesh, const tess_plan *plan, size_t patch_count, float tolerance) {
    if (!plan->errors) return true;
    size_t count = 0;
    for (uint32_t patch = 0; patch < patch_count; patch++) {
        mesh->error = TESS_MAX(mesh->error, plan->errors[patch]);
        count += plan->errors[patch] > tolerance;
    }
    uint32_t *patches = TESS_NEW(tess_owner_pool(mesh), uint32_t, count);
    for (uint32_t patch = 0; patches && patch < patch_count; patch++)
        if (plan->errors[patch] > tolerance) patches[mesh->short_count++] = patch;
    mesh->short_patches = patches;
    return patches != NULL;
}
