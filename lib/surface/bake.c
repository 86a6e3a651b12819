#include "base/error.h"
#include "surface/assemble.h"
#include "surface/plan.h"

/* Fails only for lack of memory. */
static bool report_errors(tess_mesh *mesh, const tess_plan *plan, float tolerance) {
    if (!plan->errors) return true;
    size_t count = 0;
    for (uint32_t patch = 0; patch < plan->patch_count; patch++) {
        mesh->error = TESS_MAX(mesh->error, plan->errors[patch]);
        count += plan->errors[patch] > tolerance;
    }
    uint32_t *patches = TESS_NEW(tess_owner_pool(mesh), uint32_t, count);
    for (uint32_t patch = 0; patches && patch < plan->patch_count; patch++)
        if (plan->errors[patch] > tolerance) patches[mesh->short_count++] = patch;
    mesh->short_patches = patches;
    return patches != NULL;
}

static bool finish(tess_mesh *mesh, const tess_plan *plan, float tolerance, tess_error *error) {
    if (!report_errors(mesh, plan, tolerance)) return tess_fail_memory(error);
    if (!plan->domain->finish) return true;
    if (!plan->domain->finish(mesh, plan)) return tess_fail_memory(error);
    return mesh->triangle_count > 0 ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "the mask leaves no ground under any vertex; bake more finely, or mask less");
}

tess_mesh *tess_bake(const tess_asset *asset, const tess_bake_desc *desc, tess_error *error) {
    static const tess_bake_desc defaults;
    if (!desc) desc = &defaults;
    tess_pool pool = {0};
    tess_plan plan;
    tess_mesh *mesh =
        tess_plan_make(&plan, &pool, asset, desc, error) ? tess_assemble(&plan, desc, error) : NULL;
    if (mesh && !finish(mesh, &plan, desc->tolerance, error)) {
        tess_mesh_free(mesh);
        mesh = NULL;
    }
    tess_pool_free(&pool);
    return mesh;
}
