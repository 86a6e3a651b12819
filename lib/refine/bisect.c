#include "refine/bisect.h"

#include "base/hash.h"
#include "surface/evaluate.h"

#define SHORTEST_CUT 1e-4f /* of the distance from the origin */

static v3 position_of(const tess_cage *cage, uint32_t vertex) {
    return v3_load(cage->vertices[vertex].position);
}

bool tess_side_can_be_cut(const tess_cage *cage, uint32_t side) {
    v3 from = position_of(cage, cage->topology.indices[side]);
    v3 to = position_of(cage, cage->topology.indices[tess_next_corner(side)]);
    return v3_distance(from, to) > SHORTEST_CUT * v3_length(from);
}

/* The middle of an edge's curve. */
typedef struct midpoint {
    v3 position;
    v3 chord, turn; /* the curve's tangent there is their sum */
} midpoint;

static midpoint midpoint_of(const tess_cage *cage, const tess_asset *draft, uint32_t side) {
    tess_patch_surface surface;
    tess_surface_setup_interior(&surface, draft, &(tess_shape){.undisplaced = true}, side / 3);
    const v3 *offsets = surface.control_offsets[side % 3];
    v3 from = position_of(cage, cage->topology.indices[side]);
    v3 chord = v3_sub(position_of(cage, cage->topology.indices[tess_next_corner(side)]), from);
    v3 bulge = v3_scale(v3_add(offsets[0], offsets[1]), 0.125f);
    return (midpoint){v3_add(from, v3_add_scaled(bulge, chord, 0.5f)), chord,
                      v3_scale(v3_sub(offsets[1], offsets[0]), 0.25f)};
}

/* On an arc the mean of the ends' normals is the curve's own. On an S it is not, and the halves
 * would each become an S of their own. */
static void square_normal(tess_vertex *vertex, const midpoint *middle, float curvature) {
    v3 normal = v3_load(vertex->normal), tangent = v3_add(middle->chord, middle->turn);
    float turn = v3_dot(normal, middle->turn), length = v3_length(tangent);
    if (!(fabsf(turn) > 1e-4f * length)) return;
    float lean = v3_dot(normal, tangent) / length / length * curvature;
    v3_store(vertex->normal, v3_unit_or(v3_add_scaled(normal, tangent, -lean), normal));
}

/* Gives every side of the edge its middle vertex. */
static void cut_edge(tess_refinement *self, uint32_t *middles, uint32_t first,
                     const midpoint *middle, float curvature) {
    const tess_cage *cage = self->mesh->cage;
    uint32_t side = first, last[2] = {TESS_NONE, TESS_NONE}, vertex = 0;
    do {
        uint32_t ends[2];
        tess_side_vertices(ends, &cage->topology, side, first);
        if (ends[0] != last[0] || ends[1] != last[1]) {
            vertex = tess_refine_add_vertex(self, (uint32_t[]){ends[0], ends[1], ends[0]}, 0.5f, 0);
            v3_store(cage->vertices[vertex].position, middle->position);
            square_normal(&cage->vertices[vertex], middle, curvature);
            memcpy(last, ends, sizeof last);
        }
        middles[side] = vertex;
        side = cage->topology.ring[side];
    } while (side != first);
}

static void add_pieces(tess_refinement *self, const uint32_t corners[3], const uint32_t middles[3],
                       uint16_t material) {
    const tess_cage *cage = self->mesh->cage;
    /* Turned so that edge ab is cut, if any is, and edge ca only if all are. */
    uint32_t k = 0;
    while (k < 2 && (middles[k] == TESS_NONE || middles[(k + 2) % 3] != TESS_NONE)) k++;
    uint32_t a = corners[k], b = corners[(k + 1) % 3], c = corners[(k + 2) % 3];
    uint32_t ab = middles[k], bc = middles[(k + 1) % 3], ca = middles[(k + 2) % 3];
    if (ab == TESS_NONE) {
        tess_refine_add_triangle(self, corners[0], corners[1], corners[2], material);
        return;
    }
    tess_refine_add_triangle(self, ab, b, bc == TESS_NONE ? c : bc, material);
    if (ca != TESS_NONE) {
        tess_refine_add_triangle(self, ab, bc, ca, material);
        tess_refine_add_triangle(self, a, ab, ca, material);
        tess_refine_add_triangle(self, ca, bc, c, material);
    } else if (bc == TESS_NONE) tess_refine_add_triangle(self, a, ab, c, material);
    else {
        bool from_a = v3_distance(position_of(cage, a), position_of(cage, bc)) <
                      v3_distance(position_of(cage, c), position_of(cage, ab));
        tess_refine_add_triangle(self, ab, bc, from_a ? a : c, material);
        tess_refine_add_triangle(self, a, from_a ? bc : ab, c, material);
    }
}

bool tess_bisect_edges(tess_editable_cage *mesh, const bool *cuts, const tess_asset *draft) {
    const tess_topology *topology = &mesh->cage->topology;
    uint32_t side_count = (uint32_t)(3 * topology->triangle_count);
    size_t added = 0;
    for (uint32_t side = 0; side < side_count; side++) added += cuts[topology->dominant[side]];
    uint32_t *middles = TESS_NEW(mesh->pool, uint32_t, side_count);
    tess_refinement self;
    if (!tess_refine_begin(&self, mesh, added, added)) return false;
    tess_asset curves = *draft;
    curves.vertices = mesh->cage->vertices;
    memset(middles, 0xff, side_count * sizeof *middles);
    for (uint32_t side = 0; side < side_count; side++) {
        if (topology->dominant[side] != side || !cuts[side]) continue;
        midpoint middle = midpoint_of(mesh->cage, &curves, side);
        cut_edge(&self, middles, side, &middle, draft->curvature);
    }
    for (uint32_t side = 0; side < side_count; side += 3)
        add_pieces(&self, topology->indices + side, middles + side,
                   mesh->cage->triangle_materials[side / 3]);
    tess_pool_release(mesh->pool, middles);
    return tess_refine_commit(&self);
}
