/* Each triangle is clipped to where the mask leaves ground. An edge that the outline crosses gets
 * one new vertex, which both of its triangles use, so the mesh stays welded. */
#include "terrain/trim.h"

#include <stdlib.h>

enum { BISECTIONS = 10 };

#define REMOVED UINT32_MAX

typedef struct trimmer {
    const tess_terrain *terrain;
    const tess_mesh *whole;
    uint32_t *numbers; /* per vertex: its number afterwards, or REMOVED */
    uint32_t kept;
    uint64_t *crossed; /* sorted edges: the kept vertex, then the removed one */
    size_t crossed_count, crossed_capacity;
    size_t triangle_count;
} trimmer;

static bool is_ground(const tess_terrain *terrain, const float uv[2]) {
    return tess_terrain_sample(terrain, &terrain->layers, TESS_LAYER_GROUND, uv) >=
           TESS_GROUND_THRESHOLD;
}

static bool is_crossed(const trimmer *self, uint32_t a, uint32_t b) {
    return (self->numbers[a] == REMOVED) != (self->numbers[b] == REMOVED);
}

static uint64_t edge_key(const trimmer *self, uint32_t a, uint32_t b) {
    return self->numbers[a] != REMOVED ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

static int by_key(const void *first, const void *second) {
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* Lists the crossed edges and counts the triangles that will be left. */
static bool list_crossed_edges(trimmer *self, tess_pool *scratch) {
    for (size_t t = 0; t < self->whole->triangle_count; t++) {
        const uint32_t *corners = self->whole->indices + 3 * t;
        size_t left = 0;
        for (size_t i = 0; i < 3; i++) {
            uint32_t a = corners[i], b = corners[(i + 1) % 3];
            left += self->numbers[a] != REMOVED;
            if (!is_crossed(self, a, b)) continue;
            self->crossed = tess_pool_reserve(scratch, self->crossed, &self->crossed_capacity,
                                              self->crossed_count + 1, sizeof *self->crossed);
            if (!self->crossed) return false;
            self->crossed[self->crossed_count++] = edge_key(self, a, b);
        }
        self->triangle_count += left == 3 ? 1 : left;
    }
    if (!self->crossed) return true;
    qsort(self->crossed, self->crossed_count, sizeof *self->crossed, by_key);
    size_t distinct = 1;
    for (size_t i = 1; i < self->crossed_count; i++)
        if (self->crossed[i] != self->crossed[i - 1]) self->crossed[distinct++] = self->crossed[i];
    self->crossed_count = distinct;
    return true;
}

static tess_mesh_vertex between(const tess_mesh_vertex *a, const tess_mesh_vertex *b, float t) {
    tess_mesh_vertex vertex;
    for (int i = 0; i < 3; i++) {
        vertex.position[i] = a->position[i] + (b->position[i] - a->position[i]) * t;
        vertex.normal[i] = a->normal[i] + (b->normal[i] - a->normal[i]) * t;
    }
    for (int i = 0; i < 2; i++) vertex.uv[i] = a->uv[i] + (b->uv[i] - a->uv[i]) * t;
    v3_store(vertex.normal, v3_unit_or(v3_load(vertex.normal), v3_load(a->normal)));
    return vertex;
}

/* Never at either end, which would leave a triangle without area. */
static tess_mesh_vertex outline_vertex(const trimmer *self, uint64_t key) {
    const tess_mesh_vertex *kept = &self->whole->vertices[key >> 32];
    const tess_mesh_vertex *removed = &self->whole->vertices[(uint32_t)key];
    float t = 0.5f;
    for (int i = 0; i < BISECTIONS; i++) {
        tess_mesh_vertex guess = between(kept, removed, t);
        t += ldexpf(is_ground(self->terrain, guess.uv) ? 1 : -1, -2 - i);
    }
    return between(kept, removed, t);
}

/* Returns the end of what it wrote: no triangle, one or two. */
static uint32_t *clip(uint32_t *indices, const trimmer *self, const uint32_t corners[3]) {
    uint32_t polygon[4], count = 0;
    for (size_t i = 0; i < 3; i++) {
        uint32_t a = corners[i], b = corners[(i + 1) % 3];
        if (self->numbers[a] != REMOVED) polygon[count++] = self->numbers[a];
        if (!self->crossed || !is_crossed(self, a, b)) continue;
        uint64_t key = edge_key(self, a, b);
        const uint64_t *found =
            bsearch(&key, self->crossed, self->crossed_count, sizeof key, by_key);
        polygon[count++] = self->kept + (uint32_t)(found - self->crossed);
    }
    for (uint32_t i = 2; i < count; i++) {
        *indices++ = polygon[0];
        *indices++ = polygon[i - 1];
        *indices++ = polygon[i];
    }
    return indices;
}

static bool rebuild(tess_mesh *mesh, const trimmer *self) {
    tess_pool *pool = tess_owner_pool(mesh);
    size_t count = self->kept + self->crossed_count;
    tess_mesh_vertex *vertices = TESS_NEW(pool, tess_mesh_vertex, count);
    uint32_t *points = TESS_NEW(pool, uint32_t, count);
    uint32_t *indices = TESS_NEW(pool, uint32_t, 3 * self->triangle_count), *end = indices;
    const size_t *starts =
        tess_pool_copy(pool, (const size_t[]){0, self->triangle_count}, 2, sizeof *starts);
    if (pool->failed) return false;
    for (size_t i = 0; i < mesh->vertex_count; i++)
        if (self->numbers[i] != REMOVED) vertices[self->numbers[i]] = mesh->vertices[i];
    for (size_t i = 0; i < self->crossed_count; i++)
        vertices[self->kept + i] = outline_vertex(self, self->crossed[i]);
    for (size_t i = 0; i < count; i++) points[i] = (uint32_t)i; /* a terrain has no seams */
    for (size_t t = 0; t < mesh->triangle_count; t++) end = clip(end, self, mesh->indices + 3 * t);

    mesh->vertex_count = mesh->point_count = count;
    mesh->triangle_count = self->triangle_count;
    const void *replaced[] = {mesh->vertices, mesh->points, mesh->indices};
    for (size_t i = 0; i < TESS_COUNT(replaced); i++) tess_pool_release(pool, (void *)replaced[i]);
    mesh->vertices = vertices;
    mesh->points = points;
    mesh->indices = indices;
    mesh->material_starts = starts;
    return true;
}

bool tess_terrain_trim(tess_mesh *mesh, const tess_terrain *terrain) {
    tess_pool scratch = {0};
    trimmer self = {.terrain = terrain,
                    .whole = mesh,
                    .numbers = TESS_NEW(&scratch, uint32_t, mesh->vertex_count)};
    for (size_t i = 0; self.numbers && i < mesh->vertex_count; i++)
        self.numbers[i] = is_ground(terrain, mesh->vertices[i].uv) ? self.kept++ : REMOVED;
    bool done = self.numbers && (self.kept == mesh->vertex_count ||
                                 (list_crossed_edges(&self, &scratch) && rebuild(mesh, &self)));
    tess_pool_free(&scratch);
    return done;
}
