#include "surface/weld.h"

#include "base/hash.h"

#define CREASE_COSINE 0.5f /* a fold of over 60 degrees in the displaced surface stays sharp */

/* How many of a vertex's floats are compared. */
enum { BY_POSITION = 3, BY_NORMAL = 6, BY_ALL = 8 };

typedef struct welder {
    const tess_loose_mesh *loose;
    uint32_t count;
    const tess_mesh_attributes *attributes; /* of the boundary vertices, or NULL */
    uint32_t *table;
    size_t table_size;
    /* Per boundary vertex, the lowest one with its position, and with its position and normal. */
    uint32_t *point, *smooth;
} welder;

static bool same_bytes(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

static bool are_equal(const welder *self, uint32_t a, uint32_t b, size_t floats) {
    const tess_mesh_vertex *vertices = self->loose->boundaries;
    return same_bytes(&vertices[a], &vertices[b], floats * sizeof(float)) &&
           (floats < BY_ALL || !self->attributes ||
            same_bytes(&self->attributes[a], &self->attributes[b], sizeof *self->attributes));
}

/* Sets first[i] to the lowest boundary vertex that equals vertex i. */
static void find_equals(uint32_t *first, const welder *self, size_t floats) {
    uint32_t *table = self->table;
    memset(table, 0xff, self->table_size * sizeof *table);
    for (uint32_t i = 0; i < self->count; i++) {
        uint32_t words[BY_ALL];
        memcpy(words, &self->loose->boundaries[i], sizeof words);
        uint64_t hash = 0;
        for (size_t w = 0; w < floats; w++) hash = tess_hash(hash, words[w]);
        size_t slot = (size_t)(hash >> 32) & (self->table_size - 1);
        while (table[slot] != TESS_NONE && !are_equal(self, table[slot], i, floats))
            slot = (slot + 1) & (self->table_size - 1);
        if (table[slot] == TESS_NONE) table[slot] = i;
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

static bool has_own_normals(const tess_material *material) {
    return material->extension && material->extension->own_normals;
}

/* Where the map holds the curvature, the cage's hard edges are not the surface's. So there, each
 * smoothing group at a point takes in the others that do not fold away from it. */
static bool smooth_across_hard_edges(const welder *self, tess_pool *scratch) {
    const tess_loose_mesh *loose = self->loose;
    bool wanted = false;
    for (size_t m = 0; m < loose->plan->asset->material_count; m++)
        wanted |= has_own_normals(&loose->plan->asset->materials[m]);
    if (!wanted) return true;
    uint32_t *heads = self->table, *next = TESS_NEW(scratch, uint32_t, self->count);
    const v3 *sums = tess_pool_copy(scratch, loose->boundary_sums, self->count, sizeof *sums);
    if (scratch->failed) return false;
    memset(heads, 0xff, self->count * sizeof *heads);
    for (size_t patch = 0; patch < loose->plan->patch_count; patch++) {
        if (!has_own_normals(tess_material_of_patch(loose->plan, patch))) continue;
        for (uint32_t i = loose->starts[patch].boundary; i < loose->starts[patch + 1].boundary;
             i++) {
            if (self->smooth[i] != i) continue;
            next[i] = heads[self->point[i]];
            heads[self->point[i]] = i;
        }
    }
    for (uint32_t point = 0; point < self->count; point++)
        for (uint32_t own = heads[point]; own != TESS_NONE; own = next[own]) {
            v3 normal = v3_unit_or(sums[own], (v3){0}), sum = {0};
            for (uint32_t other = heads[point]; other != TESS_NONE; other = next[other])
                if (v3_dot(normal, v3_unit_or(sums[other], (v3){0})) > CREASE_COSINE)
                    sum = v3_add(sum, sums[other]);
            loose->boundary_sums[own] = sum;
        }
    return true;
}

static void move_vertex(const welder *self, uint32_t from, uint32_t to, bool keeps_normal) {
    const tess_loose_mesh *loose = self->loose;
    tess_mesh_vertex vertex = loose->boundaries[from];
    v3 given = v3_unit_or(v3_load(vertex.normal), (v3){0, 0, 1});
    v3_store(vertex.normal,
             keeps_normal ? given : v3_unit_or(loose->boundary_sums[self->smooth[from]], given));
    loose->vertices[to] = vertex;
    loose->points[to] = self->point[from];
    if (self->attributes) loose->attributes[to] = self->attributes[from];
}

/* `boundary_final` comes in as each vertex's lowest equal. */
static void move_distinct_vertices(tess_mesh *mesh, const welder *self) {
    const tess_loose_mesh *loose = self->loose;
    const tess_plan *plan = loose->plan;
    uint32_t *latest = self->table; /* each material gets a copy of its own; this is the newest */
    uint32_t *point = self->point, *twin = loose->boundary_final;
    uint32_t vertices = loose->starts[plan->patch_count].inner, points = vertices;
    uint32_t material_start = 0, material = 0;
    for (size_t patch = 0; patch < plan->patch_count; patch++) {
        uint32_t own = plan->domain->material(plan, patch);
        if (own != material) material_start = vertices;
        material = own;
        bool keeps_normals = tess_keeps_base_normals(loose, patch);
        for (uint32_t i = loose->starts[patch].boundary; i < loose->starts[patch + 1].boundary;
             i++) {
            point[i] = point[i] == i ? points++ : point[point[i]];
            uint32_t first = twin[i];
            if (first == i || latest[first] < material_start) {
                move_vertex(self, i, vertices, keeps_normals);
                latest[first] = vertices++;
            }
            twin[i] = latest[first];
        }
    }
    mesh->vertex_count = vertices;
    mesh->point_count = points;
}

bool tess_weld_boundaries(tess_mesh *mesh, const tess_loose_mesh *loose, tess_pool *scratch) {
    tess_patch_start total = loose->starts[loose->plan->patch_count];
    welder self = {.loose = loose,
                   .count = total.boundary,
                   .attributes = loose->attributes ? loose->attributes + total.inner : NULL,
                   .table_size = 16,
                   .point = TESS_NEW(scratch, uint32_t, total.boundary),
                   .smooth = TESS_NEW(scratch, uint32_t, total.boundary)};
    while (self.table_size < (size_t)self.count + self.count / 4) self.table_size *= 2;
    self.table = TESS_NEW(scratch, uint32_t, self.table_size);
    if (scratch->failed) return false;
    for (uint32_t i = 0; i < self.count; i++) drop_negative_zeros(&loose->boundaries[i]);
    find_equals(self.point, &self, BY_POSITION);
    find_equals(self.smooth, &self, BY_NORMAL);
    find_equals(loose->boundary_final, &self, BY_ALL);
    v3 *sums = loose->boundary_sums;
    for (uint32_t i = 0; i < self.count; i++)
        if (self.smooth[i] != i) sums[self.smooth[i]] = v3_add(sums[self.smooth[i]], sums[i]);
    if (!smooth_across_hard_edges(&self, scratch)) return false;
    move_distinct_vertices(mesh, &self);
    return true;
}
