#include "mesh/cage.h"

#include "base/error.h"
#include "base/vec.h"

#define FLAT_COSINE 0.9999f

bool tess_cage_of_asset(tess_cage *cage, tess_pool *pool, const tess_asset *asset,
                        tess_error *error) {
    *cage = (tess_cage){.vertices = (tess_vertex *)asset->vertices};
    cage->triangle_materials = TESS_NEW(pool, uint16_t, asset->patch_count);
    if (!cage->triangle_materials || !tess_asset_topology(&cage->topology, pool, asset))
        return tess_fail_memory(error);
    for (size_t i = 0; i < asset->patch_count; i++)
        cage->triangle_materials[i] = asset->patches[i].material;
    return true;
}

uint32_t tess_cage_edge_kind(const tess_cage *cage, uint32_t dominant_side) {
    const tess_topology *topology = &cage->topology;
    if (topology->ring[dominant_side] == dominant_side) return TESS_EDGE_BORDER;
    uint32_t kind = 0, own[2], other[2];
    tess_side_vertices(own, topology, dominant_side, dominant_side);
    for (uint32_t side = topology->ring[dominant_side]; side != dominant_side;
         side = topology->ring[side]) {
        if (cage->triangle_materials[side / 3] != cage->triangle_materials[dominant_side / 3])
            kind |= TESS_EDGE_SEAM;
        tess_side_vertices(other, topology, side, dominant_side);
        for (int end = 0; end < 2; end++) {
            if (own[end] == other[end]) continue;
            const tess_vertex *a = &cage->vertices[own[end]], *b = &cage->vertices[other[end]];
            if (!v3_equal(v3_load(a->normal), v3_load(b->normal))) kind |= TESS_EDGE_HARD;
            if (a->uv[0] != b->uv[0] || a->uv[1] != b->uv[1]) kind |= TESS_EDGE_SEAM;
        }
    }
    return kind;
}

bool tess_face_is_flat(const tess_cage *cage, uint32_t triangle) {
    const uint32_t *corners = cage->topology.indices + 3 * (size_t)triangle;
    const tess_vertex *a = &cage->vertices[corners[0]], *b = &cage->vertices[corners[1]],
                      *c = &cage->vertices[corners[2]];
    v3 normal = v3_load(a->normal), origin = v3_load(a->position);
    if (!v3_equal(normal, v3_load(b->normal)) || !v3_equal(normal, v3_load(c->normal)))
        return false;
    v3 plane = v3_cross(v3_sub(v3_load(b->position), origin), v3_sub(v3_load(c->position), origin));
    return fabsf(v3_dot(v3_unit_or(plane, normal), normal)) > FLAT_COSINE;
}
