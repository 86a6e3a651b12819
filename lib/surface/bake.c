#include "base/error.h"
#include "surface/assemble.h"
#include "surface/evaluate.h"
#include "surface/plan.h"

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

static bool report_errors(tess_mesh *mesh, const tess_plan *plan, float tolerance) {
    size_t count = 0;
    for (uint32_t patch = 0; patch < plan->asset->patch_count; patch++) {
        mesh->error = TESS_MAX(mesh->error, plan->errors[patch]);
        count += plan->errors[patch] > tolerance;
    }
    uint32_t *patches = TESS_NEW(tess_owner_pool(mesh), uint32_t, count);
    for (uint32_t patch = 0; patches && patch < plan->asset->patch_count; patch++)
        if (plan->errors[patch] > tolerance) patches[mesh->short_count++] = patch;
    mesh->short_patches = patches;
    return patches != NULL;
}

tess_mesh *tess_bake(const tess_asset *asset, const tess_bake_desc *desc, tess_error *error) {
    static const tess_bake_desc defaults;
    if (!desc) desc = &defaults;
    tess_pool pool = {0};
    tess_plan plan;
    tess_mesh *mesh = NULL;
    if (tess_plan_make(&plan, &pool, asset, desc, error)) {
        tess_dicer dicer = {asset->patch_count, asset->material_count, plan.threads, &plan,
                            measure_patch,      material_of_patch,     dice_patch};
        mesh = tess_assemble(&dicer, desc->max_triangles, error);
    }
    if (mesh && plan.errors && !report_errors(mesh, &plan, desc->tolerance)) {
        tess_fail_memory(error);
        tess_mesh_free(mesh);
        mesh = NULL;
    }
    tess_pool_free(&pool);
    return mesh;
}
