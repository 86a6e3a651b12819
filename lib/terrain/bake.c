#include "base/error.h"
#include "surface/assemble.h"
#include "terrain/plan.h"
#include "terrain/trim.h"

static tess_pattern_size measure_quad(const void *context, size_t quad) {
    return tess_quad_plan_size(context, quad);
}

static uint32_t material_of_quad(const void *context, size_t quad) {
    (void)context, (void)quad;
    return 0;
}

static const uint16_t *dice_quad(const void *context, size_t quad, uint32_t worker,
                                 tess_mesh_vertex *rim, tess_mesh_vertex *inner) {
    const tess_quad_plan *plan = context;
    if (plan->covers[quad] == TESS_COVER_NONE) return NULL;
    tess_quad_pattern *pattern = &plan->patterns[worker];
    tess_quad_factors factors = tess_quad_plan_factors(plan, quad);
    tess_quad_dice(pattern, &factors, plan->common.spacing);
    uint32_t rim_count = pattern->size.rim_points;
    for (uint32_t i = 0; i < rim_count + pattern->size.inner_points; i++) {
        tess_mesh_vertex *vertex = i < rim_count ? &rim[i] : &inner[i - rim_count];
        const float *coord = pattern->coords[i];
        *vertex = (tess_mesh_vertex){.normal = {0, 1, 0}};
        tess_quad_uv(vertex->uv, plan->terrain, quad, coord);
        v3_store(vertex->position,
                 tess_terrain_evaluate(plan->terrain, &plan->common.shape, quad, coord));
    }
    return (const uint16_t *)pattern->triangles;
}

static bool finish(tess_mesh *mesh, const tess_quad_plan *plan, float tolerance,
                   tess_error *error) {
    if (!tess_terrain_trim(mesh, plan->terrain) ||
        !tess_plan_report(mesh, &plan->common, tess_quad_count(plan->terrain), tolerance))
        return tess_fail_memory(error);
    return mesh->triangle_count > 0 ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "the mask leaves no ground under any vertex; bake more finely, or mask less");
}

tess_mesh *tess_terrain_bake(const tess_asset *asset, const tess_bake_desc *desc,
                             tess_error *error) {
    tess_pool pool = {0};
    tess_quad_plan plan;
    tess_mesh *mesh = NULL;
    if (tess_quad_plan_make(&plan, &pool, asset, desc, error)) {
        tess_dicer dicer = {.patch_count = tess_quad_count(plan.terrain),
                            .material_count = 1,
                            .threads = plan.common.threads,
                            .context = &plan,
                            .measure = measure_quad,
                            .material = material_of_quad,
                            .dice = dice_quad};
        mesh = tess_assemble(&dicer, desc->max_triangles, error);
    }
    if (mesh && !finish(mesh, &plan, desc->tolerance, error)) {
        tess_mesh_free(mesh);
        mesh = NULL;
    }
    tess_pool_free(&pool);
    return mesh;
}
