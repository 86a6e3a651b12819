#include "refine/refine.h"

#include "mesh/geometry.h"
#include "mesh/influence.h"
#include "mesh/tangent.h"
#include "surface/evaluate.h"

static void *grown(tess_pool *pool, void *items, size_t count, size_t size) {
    return items ? tess_pool_resize(pool, items, count, size) : NULL;
}

bool tess_refine_begin(tess_refinement *self, tess_editable_cage *mesh, size_t vertices,
                       size_t triangles) {
    tess_pool *pool = mesh->pool;
    tess_cage *cage = mesh->cage;
    vertices += cage->topology.vertex_count;
    triangles += cage->topology.triangle_count;
    *self = (tess_refinement){.mesh = mesh,
                              .vertex_count = cage->topology.vertex_count,
                              .indices = TESS_NEW(pool, uint32_t, 3 * triangles),
                              .materials = TESS_NEW(pool, uint16_t, triangles)};
    cage->vertices = grown(pool, cage->vertices, vertices, sizeof *cage->vertices);
    mesh->influences = grown(pool, mesh->influences, vertices, sizeof *mesh->influences);
    mesh->colors = grown(pool, mesh->colors, vertices, sizeof *mesh->colors);
    mesh->mask = grown(pool, mesh->mask, vertices, sizeof *mesh->mask);
    return !pool->failed;
}

static float blend(float first, float second, float third, float a, float b) {
    return first + (second - first) * a + (third - first) * b;
}

/* Equal vectors keep their bits, by which flat faces and smooth edges are told. */
static void blend_units(float to[3], const float first[3], const float second[3],
                        const float third[3], float a, float b) {
    v3 start = v3_load(first), sum = tess_blend3(start, v3_load(second), v3_load(third), a, b);
    v3_store(to, v3_equal(sum, start) ? start : v3_unit_or(sum, start));
}

static void blend_data(const tess_editable_cage *mesh, size_t vertex, const uint32_t parents[3],
                       float a, float b) {
    if (mesh->influences) {
        tess_influence_sum sum = {0};
        const float weights[3] = {1 - a - b, a, b};
        for (int i = 0; i < 3; i++)
            tess_influence_add(&sum, &mesh->influences[parents[i]], weights[i]);
        mesh->influences[vertex] = tess_influence_of_sum(sum);
    }
    for (int i = 0; mesh->colors && i < 4; i++) {
        float value = blend(mesh->colors[parents[0]][i], mesh->colors[parents[1]][i],
                            mesh->colors[parents[2]][i], a, b);
        mesh->colors[vertex][i] = (uint16_t)(tess_clamp(value, 0, UINT16_MAX) + 0.5f);
    }
    if (mesh->mask)
        mesh->mask[vertex] = tess_clamp(
            blend(mesh->mask[parents[0]], mesh->mask[parents[1]], mesh->mask[parents[2]], a, b), 0,
            1);
}

uint32_t tess_refine_add_vertex(tess_refinement *self, const uint32_t parents[3], float a,
                                float b) {
    tess_vertex *vertices = self->mesh->cage->vertices, *made = &vertices[self->vertex_count];
    const tess_vertex *p = &vertices[parents[0]], *q = &vertices[parents[1]],
                      *r = &vertices[parents[2]];
    v3_store(made->position,
             tess_blend3(v3_load(p->position), v3_load(q->position), v3_load(r->position), a, b));
    blend_units(made->normal, p->normal, q->normal, r->normal, a, b);
    blend_units(made->direction, p->direction, q->direction, r->direction, a, b);
    for (int i = 0; i < 2; i++) made->uv[i] = blend(p->uv[i], q->uv[i], r->uv[i], a, b);
    v3 first = tess_tangent_unpack(p->tangent), normal = v3_load(made->normal);
    v3 tangent =
        tess_blend3(first, tess_tangent_unpack(q->tangent), tess_tangent_unpack(r->tangent), a, b);
    tangent = v3_unit_or(tess_across_normal(tangent, normal), first);
    made->tangent = tess_tangent_pack(tangent, tess_tangent_sign(p->tangent) < 0);
    blend_data(self->mesh, self->vertex_count, parents, a, b);
    return (uint32_t)self->vertex_count++;
}

void tess_refine_add_triangle(tess_refinement *self, uint32_t a, uint32_t b, uint32_t c,
                              uint16_t material) {
    uint32_t *corners = self->indices + 3 * self->triangle_count;
    corners[0] = a;
    corners[1] = b;
    corners[2] = c;
    self->materials[self->triangle_count++] = material;
}

bool tess_refine_commit(const tess_refinement *self) {
    tess_editable_cage *mesh = self->mesh;
    tess_cage *cage = mesh->cage;
    tess_topology *topology = &cage->topology;
    size_t first_new = topology->vertex_count;
    void *old[] = {(void *)topology->indices, topology->point, topology->dominant, topology->ring,
                   cage->triangle_materials,  cage->origins};
    for (size_t i = 0; i < TESS_COUNT(old); i++) tess_pool_release(mesh->pool, old[i]);
    cage->triangle_materials = self->materials;
    cage->origins = NULL;
    if (!tess_topology_build(topology, mesh->pool, self->indices, self->triangle_count,
                             cage->vertices->position, sizeof *cage->vertices, self->vertex_count))
        return false;
    /* The sides of an edge have made their vertices apart, but must move as one. */
    for (size_t vertex = first_new; vertex < self->vertex_count; vertex++) {
        uint32_t point = topology->point[vertex];
        tess_vertex *made = &cage->vertices[vertex];
        v3_store(made->position, v3_add(v3_load(made->position), (v3){0})); /* -0.0 becomes 0.0 */
        v3_store(made->direction, v3_load(cage->vertices[point].direction));
        if (mesh->influences) mesh->influences[vertex] = mesh->influences[point];
        if (mesh->mask) mesh->mask[vertex] = mesh->mask[point];
    }
    return true;
}
