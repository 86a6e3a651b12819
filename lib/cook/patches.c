/* What the patches around each edge and corner agree on: one curve, one order of the ends, and
 * one height map. Deciding that here leaves the shaders nothing to decide differently. */
#include "base/asset.h"
#include "base/parallel.h"
#include "base/vec.h"
#include "cook/stages.h"

/* Two normals must be this far from parallel for their planes to meet in a definite line. */
#define DISTINCT_COSINE 0.97f
/* The sines of the angle between such a line and the chord: that of rounding, and that of a round
 * wall with five sides. */
#define LEAST_TURN 1e-3f
#define MOST_TURN 0.62f
#define ARC_SLACK 0.05f /* how unequally an arc's two ends may turn */

enum { SIDES_PER_TASK = 3 << 14 };

typedef struct agreement {
    const tess_asset *asset;
    const tess_cage *cage;
    tess_patch *patches;
    bool pin_borders, straight_facets, curves_hard_edges;
    uint16_t *point_materials; /* per vertex that is a point */
} agreement;

static const tess_vertex *vertex_of(const tess_cage *cage, uint32_t corner) {
    return &cage->vertices[cage->topology.indices[corner]];
}

/* Two sides can meet halfway. More cannot all see each other, so they follow the dominant one. */
static tess_curve curve_of(const tess_cage *cage, uint32_t first, uint32_t sides,
                           uint32_t flat_sides, bool hard) {
    if (flat_sides == 0) return sides > 2 ? TESS_CURVE_DOMINANT : TESS_CURVE_AVERAGE;
    if (!hard || sides > 2 || flat_sides == sides) return TESS_CURVE_STRAIGHT;
    return tess_face_is_flat(cage, first / 3) ? TESS_CURVE_FLAT_DOMINANT : TESS_CURVE_FLAT_OTHER;
}

static tess_base_surface base_of(const agreement *self, uint32_t side) {
    return self->asset->materials[self->cage->triangle_materials[side / 3]]
        .extension->baked_against;
}

/* The mean of two sides' curves is flatter than the line along which their surfaces meet: beside a
 * flat cap, a wall's rim gets half of the wall's bulge. That line is taken where it can be trusted:
 * along a flat face, on an arc, and on the creases of a subdivision surface. */
static bool follows_intersection(const agreement *self, uint32_t first, bool beside_flat) {
    const tess_cage *cage = self->cage;
    uint32_t second = cage->topology.ring[first], own[2], other[2];
    tess_side_vertices(own, &cage->topology, first, first);
    tess_side_vertices(other, &cage->topology, second, first);
    v3 none = {0}, turns[2];
    v3 chord = v3_unit_or(
        v3_sub(v3_load(cage->vertices[own[1]].position), v3_load(cage->vertices[own[0]].position)),
        none);
    bool subdivided = base_of(self, first) == TESS_BASE_CATMULL_CLARK &&
                      base_of(self, second) == TESS_BASE_CATMULL_CLARK;
    for (int end = 0; end < 2; end++) {
        v3 a = v3_load(cage->vertices[own[end]].normal),
           b = v3_load(cage->vertices[other[end]].normal);
        if (fabsf(v3_dot(a, b)) > DISTINCT_COSINE) return subdivided && !beside_flat;
        v3 line = v3_unit_or(v3_cross(a, b), none);
        turns[end] = v3_cross(chord, v3_dot(line, chord) < 0 ? v3_scale(line, -1) : line);
    }
    float turn = fmaxf(v3_length(turns[0]), v3_length(turns[1]));
    bool arc = v3_length(v3_add(turns[0], turns[1])) < ARC_SLACK * turn;
    return turn > LEAST_TURN && (subdivided || (turn < MOST_TURN && (beside_flat || arc)));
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
static void agree_on_edge(const agreement *self, uint32_t first) {
    const tess_cage *cage = self->cage;
    const tess_topology *topology = &cage->topology;
    uint32_t flags = tess_cage_edge_kind(cage, first), sides = 0, flat_sides = 0, side = first;
    uint16_t material = displacer_of(self, first);
    bool faceted = false;
    do {
        sides++;
        flat_sides += tess_face_is_flat(cage, side / 3);
        faceted |= self->straight_facets && base_of(self, side) == TESS_BASE_FACETS;
        if (displacer_of(self, side) == TESS_NO_MATERIAL) material = TESS_NO_MATERIAL;
        side = topology->ring[side];
    } while (side != first);
    if (sides == 1 && self->pin_borders) {
        flags |= TESS_EDGE_PINNED | TESS_CURVE_STRAIGHT;
        material = TESS_NO_MATERIAL;
    } else if (faceted) flags |= TESS_CURVE_STRAIGHT;
    else flags |= curve_of(cage, first, sides, flat_sides, flags & TESS_EDGE_HARD);
    if (sides == 2 && flags & TESS_EDGE_HARD && self->curves_hard_edges &&
        (flags & TESS_EDGE_CURVE_MASK) != TESS_CURVE_STRAIGHT &&
        follows_intersection(self, first, flat_sides > 0))
        flags |= TESS_EDGE_INTERSECTION;
    do {
        tess_patch *patch = &self->patches[side / 3];
        patch->edge_material[side % 3] = material;
        patch->edge_flags[side % 3] =
            (uint16_t)(flags | (side != first ? TESS_EDGE_FOLLOWS : 0) |
                       (is_reversed(cage, side) ? TESS_EDGE_REVERSED : 0));
        side = topology->ring[side];
    } while (side != first);
}

/* Each edge writes only the fields of its own sides. */
static void agree_on_edges(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const agreement *self = context;
    for (uint32_t side = (uint32_t)begin; side < end; side++)
        if (self->cage->topology.dominant[side] == side) agree_on_edge(self, side);
}

bool tess_cook_patches(tess_patch *patches, const tess_cook_job *job, tess_layout layout) {
    const tess_cage *cage = &job->cage;
    const tess_topology *topology = &cage->topology;
    tess_pool pool = {0};
    agreement self = {.asset = job->asset,
                      .cage = cage,
                      .patches = patches,
                      .pin_borders = job->options->pin_borders,
                      .straight_facets = job->straight_facets,
                      .curves_hard_edges =
                          tess_layout_slots(layout).neighbours && job->asset->curvature > 0,
                      .point_materials = TESS_NEW(&pool, uint16_t, topology->vertex_count)};
    if (!self.point_materials) return false;
    uint32_t sides = (uint32_t)(3 * topology->triangle_count);
    for (uint32_t side = 0; side < sides; side++)
        self.point_materials[topology->indices[side]] = displacer_of(&self, side);
    tess_parallel_for(job->options->threads, sides, SIDES_PER_TASK, agree_on_edges, &self);
    for (uint32_t side = 0; side < sides; side++) {
        if (patches[side / 3].edge_material[side % 3] != TESS_NO_MATERIAL) continue;
        self.point_materials[tess_corner_point(topology, side)] = TESS_NO_MATERIAL;
        self.point_materials[tess_corner_point(topology, tess_next_corner(side))] =
            TESS_NO_MATERIAL;
    }
    /* Without dominant corners a patch has only its own UVs, which fit only its own map. */
    bool dominant_corners = tess_layout_slots(layout).dominant_corners != 0;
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
