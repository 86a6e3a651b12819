#include "surface/assemble.h"

#include "base/error.h"
#include "base/hash.h"
#include "base/parallel.h"
#include "base/pool.h"
#include "base/vec.h"

#include <string.h>

#define DEFAULT_MAX_TRIANGLES 100000000U
#define MOST_TRIANGLES 1000000000U /* keeps vertex numbers within 32 bits */

typedef struct patch_start {
    uint32_t boundary, inner, triangle;
} patch_start;

/* Inner vertices take their final places at once. Those on the patches' boundaries follow them, and
 * are then welded. */
typedef struct assembly {
    const tess_plan *plan;
    patch_start *starts; /* per patch, then the totals */
    tess_mesh_vertex *vertices, *boundaries;
    uint32_t *indices, *points;
    v3 *boundary_sums; /* per boundary vertex: the area-weighted normals around it in its patch */
    uint32_t *boundary_final; /* per boundary vertex: its number after welding */
} assembly;

static bool lay_out(assembly *self, size_t max_triangles, tess_error *error) {
    const tess_plan *plan = self->plan;
    uint64_t boundary = 0, inner = 0, triangles = 0;
    for (size_t patch = 0;; patch++) {
        self->starts[patch] =
            (patch_start){(uint32_t)boundary, (uint32_t)inner, (uint32_t)triangles};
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

static void dice_patch(const assembly *self, size_t patch, uint32_t worker) {
    patch_start start = self->starts[patch], end = self->starts[patch + 1];
    uint32_t boundary_count = end.boundary - start.boundary, inner_count = end.inner - start.inner;
    tess_mesh_vertex *boundary = self->boundaries + start.boundary,
                     *inner = self->vertices + start.inner;
    if (start.triangle == end.triangle) return;
    const tess_pattern *pattern = tess_plan_pattern(self->plan, patch, worker);
    const uint16_t *local = (const uint16_t *)pattern->triangles;
    self->plan->domain->vertices(boundary, inner, self->plan, patch, pattern);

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

/* Sets first[i] to the lowest boundary vertex whose leading `floats` equal those of vertex i. */
static void find_equals(uint32_t *first, const tess_mesh_vertex *boundaries, uint32_t count,
                        size_t floats, uint32_t *table, size_t table_size) {
    memset(table, 0xff, table_size * sizeof *table);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t words[sizeof *boundaries / sizeof(uint32_t)];
        memcpy(words, &boundaries[i], sizeof words);
        uint64_t hash = 0;
        for (size_t w = 0; w < floats; w++) hash = tess_hash(hash, words[w]);
        size_t slot = (size_t)(hash >> 32) & (table_size - 1);
        while (table[slot] != UINT32_MAX &&
               memcmp(&boundaries[table[slot]], words, floats * sizeof *words) != 0)
            slot = (slot + 1) & (table_size - 1);
        if (table[slot] == UINT32_MAX) table[slot] = i;
        first[i] = table[slot];
    }
}

static void drop_negative_zeros(tess_mesh_vertex *vertex) {
    for (int i = 0; i < 3; i++) {
        vertex->position[i] += 0.0f;
        vertex->normal[i] += 0.0f;
    }
    vertex->uv[0] += 0.0f;
    vertex->uv[1] += 0.0f;
}

/* Moves the distinct boundary vertices up behind the inner ones, and sets the mesh's counts. */
static bool weld_boundaries(const assembly *self, tess_mesh *mesh, tess_pool *scratch) {
    patch_start total = self->starts[self->plan->patch_count];
    size_t table_size = 16;
    while (table_size < total.boundary + total.boundary / 4) table_size *= 2;
    uint32_t *table = TESS_NEW(scratch, uint32_t, table_size);
    uint32_t *point = TESS_NEW(scratch, uint32_t, total.boundary);
    uint32_t *smooth = TESS_NEW(scratch, uint32_t, total.boundary), *twin = self->boundary_final;
    if (scratch->failed) return false;
    for (uint32_t i = 0; i < total.boundary; i++) drop_negative_zeros(&self->boundaries[i]);
    find_equals(point, self->boundaries, total.boundary, 3, table, table_size);
    find_equals(smooth, self->boundaries, total.boundary, 6, table, table_size);
    find_equals(twin, self->boundaries, total.boundary, 8, table, table_size);
    v3 *sums = self->boundary_sums;
    for (uint32_t i = 0; i < total.boundary; i++)
        if (smooth[i] != i) sums[smooth[i]] = v3_add(sums[smooth[i]], sums[i]);

    uint32_t *latest = table; /* each material gets a copy of its own; this is the newest */
    uint32_t vertices = total.inner, points = total.inner, material_start = 0, material = 0;
    for (size_t patch = 0; patch < self->plan->patch_count; patch++) {
        uint32_t own = self->plan->domain->material(self->plan, patch);
        if (own != material) material_start = vertices;
        material = own;
        for (uint32_t i = self->starts[patch].boundary; i < self->starts[patch + 1].boundary; i++) {
            point[i] = point[i] == i ? points++ : point[point[i]];
            uint32_t first = twin[i];
            if (first != i && latest[first] >= material_start) {
                twin[i] = latest[first];
                continue;
            }
            tess_mesh_vertex vertex = self->boundaries[i];
            v3 given = v3_unit_or(v3_load(vertex.normal), (v3){0, 0, 1});
            v3_store(vertex.normal, v3_unit_or(sums[smooth[i]], given));
            self->vertices[vertices] = vertex;
            self->points[vertices] = point[i];
            twin[i] = latest[first] = vertices++;
        }
    }
    mesh->vertex_count = vertices;
    mesh->point_count = points;
    return true;
}

static void renumber_boundaries(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const assembly *self = context;
    uint32_t inner = (uint32_t)(self->boundaries - self->vertices);
    for (uint32_t *index = self->indices + begin; index < self->indices + end; index++)
        if (*index >= inner) *index = self->boundary_final[*index - inner];
}

static bool assemble(tess_mesh *mesh, assembly *self, tess_pool *scratch) {
    const tess_plan *plan = self->plan;
    tess_pool *pool = tess_owner_pool(mesh);
    patch_start total = self->starts[plan->patch_count];
    size_t loose = (size_t)total.inner + total.boundary;
    mesh->vertices = self->vertices = TESS_NEW(pool, tess_mesh_vertex, loose);
    mesh->points = self->points = TESS_NEW(pool, uint32_t, loose);
    mesh->indices = self->indices = TESS_NEW(pool, uint32_t, (size_t)total.triangle * 3);
    size_t *material_starts = TESS_NEW(pool, size_t, plan->asset->material_count + 1);
    self->boundary_sums = TESS_NEW(scratch, v3, total.boundary);
    self->boundary_final = TESS_NEW(scratch, uint32_t, total.boundary);
    if (pool->failed || scratch->failed) return false;
    self->boundaries = self->vertices + total.inner;

    tess_parallel_for(plan->threads, plan->patch_count, 64, dice_patches, self);
    if (!weld_boundaries(self, mesh, scratch)) return false;
    tess_parallel_for(plan->threads, (size_t)total.triangle * 3, 1 << 16, renumber_boundaries,
                      self);

    for (size_t material = 0, patch = 0; material <= plan->asset->material_count; material++) {
        while (patch < plan->patch_count && plan->domain->material(plan, patch) < material) patch++;
        material_starts[material] = self->starts[patch].triangle;
    }
    mesh->material_starts = material_starts;
    mesh->material_count = plan->asset->material_count;
    mesh->triangle_count = total.triangle;
    return true;
}

tess_mesh *tess_assemble(const tess_plan *plan, size_t max_triangles, tess_error *error) {
    tess_pool scratch = {0};
    assembly self = {.plan = plan,
                     .starts = TESS_NEW(&scratch, patch_start, plan->patch_count + 1)};
    tess_mesh *mesh = tess_owner_new(sizeof *mesh);
    bool done = ((mesh && self.starts) || tess_fail_memory(error)) &&
                lay_out(&self, max_triangles, error) &&
                (assemble(mesh, &self, &scratch) || tess_fail_memory(error));
    tess_pool_free(&scratch);
    if (done) return mesh;
    tess_mesh_free(mesh);
    return NULL;
}

void tess_mesh_free(tess_mesh *mesh) {
    tess_owner_free(mesh);
}
