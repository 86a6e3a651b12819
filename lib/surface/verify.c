/* The crack gate. Uniform factors show every crack but those between unequal factors, so it also
 * tessellates with factors that follow the stored details, as the shaders' do. */
#include "base/error.h"
#include "base/progress.h"
#include "mesh/cage.h"
#include "surface/cracks.h"
#include "surface/plan.h"
#include "terrain/lattice.h"

/* These stay within the range that spacing clamps to, so unequal details give unequal cuts. */
static float by_density(const tess_detail *detail) {
    return 1 + (float)detail->density / 16;
}

static float by_error(const tess_detail *detail) {
    uint32_t sum = 0;
    for (size_t step = 0; step < TESS_ERROR_STEPS; step++) sum += detail->error[step];
    return 2 + (float)sum / 128;
}

/* A terrain stores no details, since its camera decides. Steps of the golden ratio make these
 * differ from each edge to the next. */
static float scattered(size_t index) {
    return 2 + (float)((uint32_t)index * 0x9e3779b9U >> 24) / 16;
}

static bool run_pass(tess_cracks *cracks, const tess_plan *plan) {
    *cracks = (tess_cracks){0};
    for (size_t patch = 0; patch < plan->patch_count; patch++)
        cracks->triangles += tess_plan_size(plan, patch).triangles;
    return tess_count_cracks(cracks, plan, NULL);
}

/* Replaces `cracks` with the first pass that has any. */
static bool run_adaptive_passes(tess_cracks *cracks, tess_plan plan, tess_pool *pool,
                                tess_spacing spacing) {
    static const struct {
        float (*factor)(const tess_detail *detail);
        tess_spacing spacing;
        const char *stage;
    } passes[] = {{by_density, TESS_SPACING_FRACTIONAL_ODD, "counting cracks with odd spacing"},
                  {by_error, TESS_SPACING_FRACTIONAL_EVEN, "counting cracks with even spacing"}};
    const tess_asset *asset = plan.asset;
    size_t count = 4 * (asset->terrain ? tess_node_count(asset->terrain) : asset->patch_count);
    float *factors = TESS_NEW(pool, float, count);
    if (!factors) return false;
    plan.given = factors;
    for (size_t pass = 0; pass < TESS_COUNT(passes) && !cracks->cracks; pass++) {
        for (size_t i = 0; i < count; i++)
            factors[i] = asset->terrain ? scattered(i) : passes[pass].factor(&asset->details[i]);
        plan.spacing = spacing ? spacing : passes[pass].spacing;
        tess_progress_stage(passes[pass].stage);
        tess_cracks found;
        if (!run_pass(&found, &plan)) return false;
        if (found.cracks) *cracks = found;
    }
    return true;
}

static bool find_t_junctions(const tess_plan *plan, const tess_bake_desc *desc, tess_error *error) {
    tess_t_junctions *found = desc->extension ? desc->extension->t_junctions : NULL;
    if (!found) return true;
    *found = (tess_t_junctions){0};
    tess_cage cage = {.topology = plan->topology, .vertices = (tess_vertex *)plan->asset->vertices};
    return plan->asset->patch_count == 0 ||
           tess_cage_t_junctions(&found->count, found->positions, TESS_COUNT(found->positions),
                                 &cage, error);
}

static bool verify(tess_cracks *cracks, tess_pool *pool, const tess_asset *asset,
                   const tess_bake_desc *desc, tess_error *error) {
    tess_plan plan;
    if (!tess_plan_make(&plan, pool, asset, desc, error)) return false;
    bool adaptive = !plan.given && !plan.found && (asset->terrain || asset->details);
    tess_progress_stage("counting cracks");
    if (!tess_plan_link(&plan, pool) || !run_pass(cracks, &plan) ||
        (adaptive && !run_adaptive_passes(cracks, plan, pool, desc->spacing)))
        return tess_fail_memory(error);
    return find_t_junctions(&plan, desc, error);
}

bool tess_verify(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
                 tess_error *error) {
    static const tess_bake_desc defaults;
    *cracks = (tess_cracks){0};
    tess_pool pool = {0};
    bool done = verify(cracks, &pool, asset, desc ? desc : &defaults, error);
    tess_pool_free(&pool);
    return done;
}
