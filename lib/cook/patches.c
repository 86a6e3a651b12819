/* What the patches around each edge and corner agree on: one curve, one order of the ends, and
 * one height map. Deciding that here leaves the shaders nothing to decide differently. */
#include "base/asset.h"
#include "base/vec.h"
#include "cook/stages.h"

#define FLAT_COSINE 0.9999f

typedef struct agreement {
    const tess_asset *asset;
    const tess_cage *cage;
    tess_patch *patches;
    bool pin_borders;
    uint16_t *point_materials; /* per vertex that is a point */
} agreement;

static const tess_vertex *vertex_of(const tess_cage *cage, uint32_t corner) {
    return &cage->vertices[cage->topology.indices[corner]];
}

/* Whether the side's face is shaded flat, by its own plane's normal. */
static bool is_flat(const tess_cage *cage, uint32_t side) {
    uint32_t first = side - side % 3;
    const tess_vertex *a = vertex_of(cage, first), *b = vertex_of(cage, first + 1),
                      *c = vertex_of(cage, first + 2);
    v3 normal = v3_load(a->normal), origin = v3_load(a->position);
    if (!v3_equal(normal, v3_load(b->normal)) || !v3_equal(normal, v3_load(c->normal)))
        return false;
    v3 plane = v3_cross(v3_sub(v3_load(b->position), origin), v3_sub(v3_load(c->position), origin));
    return fabsf(v3_dot(v3_unit_or(plane, normal), normal)) > FLAT_COSINE;
}

/* Two sides can meet halfway. More cannot all see each other, so they follow the dominant one. */
static tess_curve curve_of(const tess_cage *cage, uint32_t first, uint32_t sides,
                           uint32_t flat_sides, bool hard) {
    if (flat_sides == 0) return sides > 2 ? TESS_CURVE_DOMINANT : TESS_CURVE_AVERAGE;
    if (!hard || sides > 2 || flat_sides == sides) return TESS_CURVE_STRAIGHT;
    return is_flat(cage, first) ? TESS_CURVE_FLAT_DOMINANT : TESS_CURVE_FLAT_OTHER;
}

/* By position and not by index, so that pieces cooked apart agree too. */
static bool is_reversed(const tess_cage *cage, uint32_t side) {
    const float *from = vertex_of(cage, side)->position,
                *to = vertex_of(cage, tess_next_corner(side))->position;
    int axis = 0;
    while (axis < 2 && from[axis] == to[axis]) axis++;
    return to[axis] < from[axis];
}

/* The material that displaces a side's face. */
static uint16_t displacer_of(const agreement *self, uint32_t side) {
    uint16_t material = self->cage->triangle_materials[side / 3];
    return self->asset->materials[material].height.map == TESS_NO_MAP ? TESS_NO_MATERIAL : material;
}

/* A face without a map holds its edges and corners still, so that it keeps its shape. */
static void agree_on_edge(const agreement *self, uint32_t first, tess_cook_report *report) {
    const tess_cage *cage = self->cage;
    const tess_topology *topology = &cage->topology;
    uint32_t flags = tess_cage_edge_kind(cage, first), sides = 0, flat_sides = 0, side = first;
    uint16_t material = displacer_of(self, first);
    do {
        sides++;
        flat_sides += is_flat(cage, side);
        if (displacer_of(self, side) == TESS_NO_MATERIAL) material = TESS_NO_MATERIAL;
        side = topology->ring[side];
    } while (side != first);
    if (sides == 1 && self->pin_borders) {
        flags |= TESS_EDGE_PINNED | TESS_CURVE_STRAIGHT;
        material = TESS_NO_MATERIAL;
    } else flags |= curve_of(cage, first, sides, flat_sides, flags & TESS_EDGE_HARD);
    if (material == TESS_NO_MATERIAL) {
        self->point_materials[tess_corner_point(topology, first)] = TESS_NO_MATERIAL;
        self->point_materials[tess_corner_point(topology, tess_next_corner(first))] =
            TESS_NO_MATERIAL;
    }
    do {
        tess_patch *patch = &self->patches[side / 3];
        patch->edge_material[side % 3] = material;
        patch->edge_flags[side % 3] =
            (uint16_t)(flags | (side != first ? TESS_EDGE_FOLLOWS : 0) |
                       (is_reversed(cage, side) ? TESS_EDGE_REVERSED : 0));
        side = topology->ring[side];
    } while (side != first);
    report->border_edges += sides == 1;
    report->non_manifold_edges += sides > 2;
    report->hard_edges += (flags & TESS_EDGE_HARD) != 0;
    report->seam_edges += (flags & TESS_EDGE_SEAM) != 0;
}

bool tess_cook_patches(tess_patch *patches, tess_cook_report *report, const tess_asset *asset,
                       const tess_cage *cage, bool pin_borders) {
    const tess_topology *topology = &cage->topology;
    tess_pool pool = {0};
    agreement self = {asset, cage, patches, pin_borders,
                      TESS_NEW(&pool, uint16_t, topology->vertex_count)};
    if (!self.point_materials) return false;
    uint32_t sides = 3 * asset->patch_count;
    for (uint32_t side = 0; side < sides; side++)
        self.point_materials[topology->indices[side]] = displacer_of(&self, side);
    for (uint32_t side = 0; side < sides; side++)
        if (topology->dominant[side] == side) agree_on_edge(&self, side, report);
    /* Without dominant corners a patch has only its own UVs, which fit only its own map. */
    bool dominant_corners = tess_layout_slots(asset->layout).dominant_corners != 0;
    for (uint32_t side = 0; side < sides; side++) {
        tess_patch *patch = &patches[side / 3];
        uint16_t shared = self.point_materials[tess_corner_point(topology, side)];
        patch->material = cage->triangle_materials[side / 3];
        patch->corner_material[side % 3] =
            dominant_corners || shared == TESS_NO_MATERIAL ? shared : patch->material;
    }
    tess_pool_free(&pool);
    return true;
}
