#include "mesh/cage_build.h"

#include "base/error.h"
#include "base/hash.h"
#include "mesh/check.h"
#include "mesh/order.h"
#include "mesh/vertices.h"

/* Replaces an array of `pool` by its items in the given order. NULL if memory ran out. */
static inline void *gather(tess_pool *pool, void *items, size_t size, const uint32_t *order,
                           size_t count) {
    char *gathered = tess_pool_alloc(pool, count, size);
    for (size_t i = 0; gathered && i < count; i++)
        memcpy(gathered + i * size, (const char *)items + order[i] * size, size);
    tess_pool_release(pool, items);
    return gathered;
}

/* Renumbers the vertices in the order of their first use. */
static bool order_vertices(tess_cage *cage, uint32_t *indices, tess_pool *pool) {
    tess_topology *topology = &cage->topology;
    size_t count = topology->vertex_count;
    uint32_t *order = TESS_NEW(pool, uint32_t, count), *number = TESS_NEW(pool, uint32_t, count);
    if (!order || !number) return false;
    memset(number, 0xff, count * sizeof *number);
    for (uint32_t corner = 0, used = 0; corner < 3 * topology->triangle_count; corner++) {
        uint32_t vertex = indices[corner];
        if (number[vertex] == TESS_NONE) {
            order[used] = vertex;
            number[vertex] = used++;
        }
        indices[corner] = number[vertex];
    }
    cage->vertices = gather(pool, cage->vertices, sizeof *cage->vertices, order, count);
    cage->origins = gather(pool, cage->origins, sizeof *cage->origins, order, count);
    topology->point = gather(pool, topology->point, sizeof *topology->point, order, count);
    if (!cage->vertices || !cage->origins || !topology->point) return false;
    memset(number, 0xff, count * sizeof *number);
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        uint32_t *lowest = &number[topology->point[vertex]];
        topology->point[vertex] = *lowest = TESS_MIN(*lowest, vertex);
    }
    tess_pool_release(pool, order);
    tess_pool_release(pool, number);
    return true;
}

static bool reorder(tess_cage *cage, uint32_t *indices, tess_pool *pool, const uint32_t *order) {
    size_t count = cage->topology.triangle_count;
    cage->topology.indices = indices = gather(pool, indices, 3 * sizeof *indices, order, count);
    cage->triangle_materials =
        gather(pool, cage->triangle_materials, sizeof(uint16_t), order, count);
    return indices && cage->triangle_materials && order_vertices(cage, indices, pool) &&
           tess_link_sides(&cage->topology);
}

/* Takes what it keeps of `mesh` out of `scratch`, and frees the rest as early as it can. */
static bool dress(tess_cage *cage, tess_pool *pool, tess_pool *scratch, const tess_welded *mesh,
                  const tess_source *source, const tess_cage_options *options) {
    size_t count = mesh->triangle_count;
    uint32_t *indices = TESS_NEW(pool, uint32_t, 3 * count);
    *cage = (tess_cage){.topology = {.triangle_count = count,
                                     .indices = indices,
                                     .dominant = tess_pool_move(pool, scratch, mesh->dominant),
                                     .ring = tess_pool_move(pool, scratch, mesh->ring)},
                        .triangle_materials = TESS_ZEROED(pool, uint16_t, count),
                        .welded_points = mesh->moved_points,
                        .dropped_triangles = source->triangle_count - count,
                        .weld_distance = mesh->distance};
    if (!indices || !cage->triangle_materials) return false;
    for (size_t i = 0; source->triangle_materials && i < count; i++)
        cage->triangle_materials[i] = source->triangle_materials[mesh->triangles[i]];
    if (!tess_make_vertices(cage, indices, pool, mesh, source, options)) return false;
    if (!options->reorder) return true;
    uint32_t *order = tess_draw_order(pool, mesh, cage->triangle_materials);
    tess_pool_free(scratch);
    bool ok = order && reorder(cage, indices, pool, order);
    tess_pool_release(pool, order);
    return ok;
}

bool tess_cage_build(tess_cage *cage, tess_pool *pool, const tess_source *source,
                     const tess_cage_options *options, tess_error *error) {
    static const tess_cage_options defaults;
    if (!options) options = &defaults;
    if (!isfinite(options->weld_distance) || !isfinite(options->crease_angle))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the weld distance and the crease angle must be finite");
    if (!tess_check_geometry(source, error)) return false;
    tess_pool scratch = {0};
    tess_welded mesh;
    bool ok = tess_weld(&mesh, &scratch, source, options->weld_distance) || tess_fail_memory(error);
    if (ok && !mesh.triangle_count)
        ok = tess_fail(error, TESS_ERROR_INPUT, "every triangle collapses to a line or a point; %s",
                       mesh.moved_points ? "use a smaller weld distance"
                                         : "check the scale at which the mesh was exported");
    ok = ok && (dress(cage, pool, &scratch, &mesh, source, options) || tess_fail_memory(error));
    tess_pool_free(&scratch);
    return ok;
}
