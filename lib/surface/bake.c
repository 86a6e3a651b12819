#include "base/error.h"
#include "surface/assemble.h"
#include "surface/evaluate.h"
#include "surface/plan.h"
#include "terrain/terrain.h"

static tess_pattern_size measure_patch(const void *context, size_t patch) {
    const tess_plan *plan = context;
    float factors[4];
    tess_plan_factors(factors, plan, patch);
    return tess_pattern_measure(factors, plan->spacing);
}

static uint32_t material_of_patch(const void *context, size_t patch) {
    const tess_plan *plan = context;
    return plan->asset->patches[patch].material;
}

static const uint16_t *dice_patch(const void *context, size_t patch, uint32_t worker,
                                  tess_mesh_vertex *rim, tess_mesh_vertex *inner) {
    const tess_plan *plan = context;
    const tess_pattern *pattern = tess_plan_pattern(plan, patch, worker);
    tess_patch_surface surface;
    tess_surface_setup(&surface, plan->asset, &plan->shape, patch);
    const float(*coord)[3] = pattern->coords;
    for (uint32_t i = 0; i < pattern->size.rim_points; i++)
        rim[i] = tess_surface_vertex(&surface, *coord++);
    for (uint32_t i = 0; i < pattern->size.inner_points; i++)
        inner[i] = tess_surface_vertex(&surface, *coord++);
    return (const uint16_t *)pattern->triangles;
}

tess_mesh *tess_bake(const tess_asset *asset, const tess_bake_desc *desc, tess_error *error) {
    static const tess_bake_desc defaults;
    if (!desc) desc = &defaults;
    if (asset->terrain) return tess_terrain_bake(asset, desc, error);
    tess_pool pool = {0};
    tess_plan plan;
    tess_mesh *mesh = NULL;
    if (tess_plan_make(&plan, &pool, asset, desc, error)) {
        tess_dicer dicer = {asset->patch_count, asset->material_count, plan.threads, &plan,
                            measure_patch,      material_of_patch,     dice_patch};
        mesh = tess_assemble(&dicer, desc->max_triangles, error);
    }
    if (mesh && !tess_plan_report(mesh, &plan, asset->patch_count, desc->tolerance)) {
        tess_fail_memory(error);
        tess_mesh_free(mesh);
        mesh = NULL;
    }
    tess_pool_free(&pool);
    return mesh;
}
