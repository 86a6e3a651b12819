#include "surface/assemble.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/pool.h"
#include "base/progress.h"
#include "surface/weld.h"

#include <string.h>

#define DEFAULT_MAX_TRIANGLES 100000000U
#define MOST_TRIANGLES 1000000000U /* keeps vertex numbers within 32 bits */

static bool lay_out(tess_loose_mesh *self, size_t max_triangles, tess_error *error) {
    const tess_plan *plan = self->plan;
    uint64_t boundary = 0, inner = 0, triangles = 0;
    for (size_t patch = 0;; patch++) {
        self->starts[patch] =
            (tess_patch_start){(uint32_t)boundary, (uint32_t)inner, (uint32_t)triangles};
        if (patch == plan->patch_count) break;
        tess_pattern_size size = tess_plan_size(plan, patch);
        boundary += size.boundary_points;
        inner += size.inner_points;
        triangles += size.triangles;
    }
    size_t limit = max_triangles ? TESS_MIN(max_triangles, MOST_TRIANGLES) : DEFAULT_MAX_TRIANGLES;
    if (triangles <= limit) return true;
    double bytes = (double)triangles * (3 * sizeof(uint32_t) + sizeof(tess_mesh_vertex) / 2.0);
    return tess_fail(error, TESS_ERROR_LIMIT,
                     "the surface would have %llu triangles (about %.0f MB), and the limit is %zu",
                     (unsigned long long)triangles, ceil(bytes / 1e6), limit);
}

/* A face wound against its shading normals must not cancel its neighbours'. */
static float orientation(const tess_mesh_vertex *boundary, const v3 *sums, uint32_t count) {
    float agreement = 0;
    for (uint32_t i = 0; i < count; i++) agreement += v3_dot(sums[i], v3_load(boundary[i].normal));
    return agreement < 0 ? -1 : 1;
}

static void dice_patch(const tess_loose_mesh *self, size_t patch, uint32_t worker) {
    tess_patch_start start = self->starts[patch], end = self->starts[patch + 1];
    uint32_t boundary_count = end.boundary - start.boundary, inner_count = end.inner - start.inner;
    tess_mesh_vertex *boundary = self->boundaries + start.boundary,
                     *inner = self->vertices + start.inner;
    if (start.triangle == end.triangle) return;
    const tess_pattern *pattern = tess_plan_pattern(self->plan, patch, worker);
    const uint16_t *local = (const uint16_t *)pattern->triangles;
    self->plan->domain->vertices(boundary, inner, self->plan, patch, pattern);

    if (self->attributes) {
        tess_mesh_attributes *all = self->attributes;
        self->plan->domain->attributes(all + (boundary - self->vertices), self->plan, patch,
                                       pattern->coords, boundary_count);
        self->plan->domain->attributes(all + start.inner, self->plan, patch,
                                       pattern->coords + boundary_count, inner_count);
    }

    v3 sums[TESS_PATTERN_POINTS];
    memset(sums, 0, (boundary_count + inner_count) * sizeof *sums);
    uint32_t boundary_base = (uint32_t)(boundary - self->vertices),
             inner_base = start.inner - boundary_count;
    uint32_t *indices = self->indices + (size_t)start.triangle * 3;
    for (uint32_t t = start.triangle; t < end.triangle; t++, local += 3, indices += 3) {
        for (int i = 0; i < 3; i++)
            indices[i] = local[i] + (local[i] < boundary_count ? boundary_base : inner_base);
        v3 a = v3_load(self->vertices[indices[0]].position);
        v3 normal = v3_cross(v3_sub(v3_load(self->vertices[indices[1]].position), a),
                             v3_sub(v3_load(self->vertices[indices[2]].position), a));
        for (int i = 0; i < 3; i++) sums[local[i]] = v3_add(sums[local[i]], normal);
    }
    float sign = orientation(boundary, sums, boundary_count);
    for (uint32_t i = 0; i < boundary_count; i++)
        self->boundary_sums[start.boundary + i] = v3_scale(sums[i], sign);
    if (tess_keeps_base_normals(self, patch)) sign = 0; /* so the given normals stay */
    for (uint32_t i = 0; i < inner_count; i++) {
        v3 normal = v3_unit_or(v3_scale(sums[boundary_count + i], sign), (v3){0});
        if (v3_equal(normal, (v3){0})) normal = v3_unit_or(v3_load(inner[i].normal), (v3){0, 0, 1});
        v3_store(inner[i].normal, normal);
        self->points[start.inner + i] = start.inner + i;
    }
}

static void dice_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    for (size_t patch = begin; patch < end; patch++) dice_patch(context, patch, worker);
}

static void renumber_boundaries(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const tess_loose_mesh *self = context;
    uint32_t inner = (uint32_t)(self->boundaries - self->vertices);
    for (uint32_t *index = self->indices + begin; index < self->indices + end; index++)
        if (*index >= inner) *index = self->boundary_final[*index - inner];
}

static void square_tangents(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const tess_loose_mesh *self = context;
    for (size_t i = begin; i < end; i++) {
        float *tangent = self->attributes[i].tangent;
        v3 normal = v3_load(self->vertices[i].normal);
        v3 across = v3_cross(normal, v3_load(tangent));
        if (!(v3_dot(across, across) > 1e-6f)) /* any direction will do */
            across = v3_cross(normal, fabsf(normal.x) < 0.9f ? (v3){1, 0, 0} : (v3){0, 1, 0});
        v3_store(tangent, v3_unit_or(v3_cross(across, normal), (v3){1, 0, 0}));
        tangent[3] = tangent[3] < 0 ? -1 : 1;
    }
}

static bool assemble(tess_mesh *mesh, tess_loose_mesh *self, bool with_attributes,
                     tess_pool *scratch) {
    const tess_plan *plan = self->plan;
    tess_pool *pool = tess_owner_pool(mesh);
    tess_patch_start total = self->starts[plan->patch_count];
    size_t loose = (size_t)total.inner + total.boundary;
    mesh->vertices = self->vertices = TESS_NEW(pool, tess_mesh_vertex, loose);
    mesh->points = self->points = TESS_NEW(pool, uint32_t, loose);
    mesh->indices = self->indices = TESS_NEW(pool, uint32_t, (size_t)total.triangle * 3);
    if (with_attributes) self->attributes = TESS_NEW(pool, tess_mesh_attributes, loose);
    size_t *material_starts = TESS_NEW(pool, size_t, plan->asset->material_count + 1);
    self->boundary_sums = TESS_NEW(scratch, v3, total.boundary);
    self->boundary_final = TESS_NEW(scratch, uint32_t, total.boundary);
    if (pool->failed || scratch->failed) return false;
    self->boundaries = self->vertices + total.inner;

    tess_progress_stage("tessellating");
    tess_parallel_for(plan->threads, plan->patch_count, 64, dice_patches, self);
    tess_progress_stage("welding");
    if (!tess_weld_boundaries(mesh, self, scratch)) return false;
    tess_parallel_for(plan->threads, (size_t)total.triangle * 3, 1 << 16, renumber_boundaries,
                      self);
    if (with_attributes)
        tess_parallel_for(plan->threads, mesh->vertex_count, 1 << 14, square_tangents, self);

    for (size_t material = 0, patch = 0; material <= plan->asset->material_count; material++) {
        while (patch < plan->patch_count && plan->domain->material(plan, patch) < material) patch++;
        material_starts[material] = self->starts[patch].triangle;
    }
    mesh->material_starts = material_starts;
    mesh->material_count = plan->asset->material_count;
    mesh->triangle_count = total.triangle;
    return true;
}

tess_mesh *tess_assemble(const tess_plan *plan, const tess_bake_desc *desc, tess_error *error) {
    static const tess_bake_desc_extension defaults;
    const tess_bake_desc_extension *more = desc->extension ? desc->extension : &defaults;
    bool with_attributes = more->attributes && plan->domain->attributes;
    tess_pool scratch = {0};
    tess_loose_mesh self = {.plan = plan,
                            .for_normal_maps = more->for_normal_maps,
                            .starts = TESS_NEW(&scratch, tess_patch_start, plan->patch_count + 1)};
    tess_mesh *mesh = tess_owner_new(sizeof *mesh);
    bool done = ((mesh && self.starts) || tess_fail_memory(error)) &&
                lay_out(&self, desc->max_triangles, error) &&
                (assemble(mesh, &self, with_attributes, &scratch) || tess_fail_memory(error));
    tess_pool_free(&scratch);
    if (more->attributes) *more->attributes = done ? self.attributes : NULL;
    if (done) return mesh;
    tess_mesh_free(mesh);
    return NULL;
}

void tess_mesh_free(tess_mesh *mesh) {
    tess_owner_free(mesh);
}
