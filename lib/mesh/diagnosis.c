#include "mesh/diagnosis.h"

#include "base/error.h"
#include "base/union_find.h"
#include "mesh/geometry.h"
#include "mesh/overlap.h"

#include <string.h>

typedef struct survey {
    tess_diagnosis *result;
    const tess_cage *cage;
    /* Disjoint sets, as each member's parent. */
    uint32_t *shells, *charts; /* of triangles */
    uint32_t *fans;            /* of corners at one point */
    uint32_t *borders;         /* of points */
    bool *on_border;
} survey;

static const tess_vertex *vertex_at(const survey *self, uint32_t corner) {
    return &self->cage->vertices[self->cage->topology.indices[corner]];
}

static v3 position_at(const survey *self, uint32_t corner) {
    return v3_load(vertex_at(self, corner)->position);
}

/* Counts a point, an edge or a triangle: `corners` corners from `first` on. */
static void note(const survey *self, tess_feature feature, uint32_t first, int corners) {
    tess_finding *finding = &self->result->findings[feature];
    if (finding->count++ >= TESS_FINDING_POSITIONS) return;
    v3 centre = {0};
    for (int i = 0; i < corners; i++, first = tess_next_corner(first))
        centre = v3_add_scaled(centre, position_at(self, first), 1 / (float)corners);
    v3_store(finding->positions[finding->count - 1], centre);
}

static bool same_uv(const survey *self, uint32_t a, uint32_t b) {
    const float *first = vertex_at(self, a)->uv, *second = vertex_at(self, b)->uv;
    return first[0] == second[0] && first[1] == second[1];
}

static bool run_alike(const tess_topology *topology, uint32_t a, uint32_t b) {
    return tess_corner_point(topology, a) == tess_corner_point(topology, b);
}

static bool same_material(const survey *self, uint32_t a, uint32_t b) {
    return self->cage->triangle_materials[a / 3] == self->cage->triangle_materials[b / 3];
}

static void join_sides(const survey *self, uint32_t a, uint32_t b) {
    bool alike = run_alike(&self->cage->topology, a, b);
    uint32_t start = alike ? b : tess_next_corner(b), end = alike ? tess_next_corner(b) : b;
    tess_set_join(self->shells, a / 3, b / 3);
    tess_set_join(self->fans, a, start);
    tess_set_join(self->fans, tess_next_corner(a), end);
    if (same_material(self, a, b) && same_uv(self, a, start) &&
        same_uv(self, tess_next_corner(a), end))
        tess_set_join(self->charts, a / 3, b / 3);
}

static void survey_border(const survey *self, uint32_t side) {
    const tess_topology *topology = &self->cage->topology;
    uint32_t start = tess_corner_point(topology, side);
    uint32_t end = tess_corner_point(topology, tess_next_corner(side));
    self->on_border[start] = self->on_border[end] = true;
    tess_set_join(self->borders, start, end);
    note(self, TESS_BORDER_EDGES, side, 2);
}

static void survey_edge(const survey *self, uint32_t edge) {
    enum { SIDES_COMPARED = 4 }; /* enough to join the charts of a double-sided sheet */
    const tess_topology *topology = &self->cage->topology;
    const uint32_t *ring = topology->ring;
    uint32_t kind = tess_cage_edge_kind(self->cage, edge), sides = 1;
    bool one_material = true;
    for (uint32_t side = edge; ring[side] != edge; side = ring[side], sides++) {
        one_material &= same_material(self, side, ring[side]);
        for (uint32_t other = ring[side], i = 1; other != edge && i < SIDES_COMPARED;
             other = ring[other], i++)
            join_sides(self, side, other);
    }
    self->result->edges++;
    if (kind & TESS_EDGE_BORDER) survey_border(self, edge);
    if (kind & TESS_EDGE_SEAM) note(self, TESS_SEAM_EDGES, edge, 2);
    if (kind & TESS_EDGE_HARD) note(self, TESS_HARD_EDGES, edge, 2);
    if (!one_material) note(self, TESS_MATERIAL_EDGES, edge, 2);
    if (sides > 2) note(self, TESS_NON_MANIFOLD_EDGES, edge, 2);
    if (sides == 2 && run_alike(topology, edge, ring[edge]))
        note(self, TESS_FLIPPED_EDGES, edge, 2);
}

static bool survey_points(const survey *self, tess_pool *pool) {
    const tess_topology *topology = &self->cage->topology;
    uint32_t *fan_counts = TESS_ZEROED(pool, uint32_t, topology->vertex_count);
    if (!fan_counts) return false;
    for (uint32_t corner = 0; corner < 3 * topology->triangle_count; corner++)
        if (self->fans[corner] == corner && ++fan_counts[tess_corner_point(topology, corner)] == 2)
            note(self, TESS_BOW_TIES, corner, 1);
    tess_diagnosis *result = self->result;
    v3 low = position_at(self, 0), high = low;
    v3 uv_low = {self->cage->vertices->uv[0], self->cage->vertices->uv[1], 0}, uv_high = uv_low;
    for (uint32_t at = 0; at < topology->vertex_count; at++) {
        const tess_vertex *vertex = &self->cage->vertices[at];
        result->points += topology->point[at] == at;
        result->borders += self->on_border[at] && self->borders[at] == at;
        low = v3_min(low, v3_load(vertex->position));
        high = v3_max(high, v3_load(vertex->position));
        uv_low = v3_min(uv_low, (v3){vertex->uv[0], vertex->uv[1], 0});
        uv_high = v3_max(uv_high, (v3){vertex->uv[0], vertex->uv[1], 0});
    }
    v3_store(result->bounds[0], low);
    v3_store(result->bounds[1], high);
    memcpy(result->uv_bounds[0], &uv_low, sizeof result->uv_bounds[0]);
    memcpy(result->uv_bounds[1], &uv_high, sizeof result->uv_bounds[1]);
    return true;
}

static bool survey_triangles(const survey *self, tess_pool *pool) {
    size_t count = self->cage->topology.triangle_count;
    double(*areas)[2] = tess_pool_zeroed(pool, count, sizeof *areas); /* per chart, by hand */
    if (!areas) return false;
    for (uint32_t first = 0; first < 3 * count; first += 3) {
        if (tess_is_zero(tess_face_normal(position_at(self, first), position_at(self, first + 1),
                                          position_at(self, first + 2))))
            note(self, TESS_ZERO_AREA_TRIANGLES, first, 3);
        double area = tess_uv_area(vertex_at(self, first)->uv, vertex_at(self, first + 1)->uv,
                                   vertex_at(self, first + 2)->uv);
        if (area == 0) note(self, TESS_UNMAPPED_TRIANGLES, first, 3);
        if (area < 0) note(self, TESS_MIRRORED_TRIANGLES, first, 3);
        areas[tess_set_root(self->charts, first / 3)][area < 0] += fabs(area);
    }
    for (uint32_t triangle = 0; triangle < count; triangle++) {
        self->result->shells += self->shells[triangle] == triangle;
        self->result->charts += areas[triangle][0] + areas[triangle][1] > 0;
        self->result->mirrored_charts += 2 * areas[triangle][1] > areas[triangle][0];
    }
    tess_pool_release(pool, areas);
    return true;
}

/* Triangles on the same three points share the edge between the lower two, and there they are the
 * sides with the same far point. Each point remembers its last edge for either winding. */
static bool find_repeats(const survey *self, tess_pool *pool) {
    const tess_topology *topology = &self->cage->topology;
    uint32_t(*seen)[2] = tess_pool_alloc(pool, topology->vertex_count, sizeof *seen);
    if (!seen) return false;
    memset(seen, 0xff, topology->vertex_count * sizeof *seen);
    for (uint32_t edge = 0; edge < 3 * topology->triangle_count; edge++) {
        if (topology->dominant[edge] != edge) continue;
        uint32_t start = tess_corner_point(topology, edge), side = edge;
        uint32_t end = tess_corner_point(topology, tess_next_corner(edge));
        do {
            uint32_t far = tess_corner_point(topology, tess_previous_corner(side));
            bool alike = run_alike(topology, side, edge);
            if (far > start && far > end) {
                if (seen[far][alike] == edge) note(self, TESS_DUPLICATE_TRIANGLES, side, 3);
                else if (seen[far][!alike] == edge) note(self, TESS_BACK_TRIANGLES, side, 3);
                seen[far][alike] = edge;
            }
            side = topology->ring[side];
        } while (side != edge);
    }
    return true;
}

static bool find_overlaps(const survey *self, tess_pool *pool, const tess_source *source) {
    size_t count = self->cage->topology.triangle_count;
    bool *overlaps = TESS_ZEROED(pool, bool, count);
    if (!overlaps || !tess_find_overlaps(overlaps, &self->result->uv_overlap, self->cage, source))
        return false;
    for (uint32_t triangle = 0; triangle < count; triangle++)
        if (overlaps[triangle]) note(self, TESS_OVERLAPPING_TRIANGLES, 3 * triangle, 3);
    return true;
}

bool tess_diagnose(tess_diagnosis *diagnosis, const tess_cage *cage, const tess_source *source,
                   tess_error *error) {
    const tess_topology *topology = &cage->topology;
    memset(diagnosis, 0, sizeof *diagnosis);
    tess_pool scratch = {0};
    survey self = {.result = diagnosis, .cage = cage};
    self.shells = tess_sets_new(&scratch, topology->triangle_count);
    self.charts = tess_sets_new(&scratch, topology->triangle_count);
    self.fans = tess_sets_new(&scratch, 3 * topology->triangle_count);
    self.borders = tess_sets_new(&scratch, topology->vertex_count);
    self.on_border = TESS_ZEROED(&scratch, bool, topology->vertex_count);
    bool ok = !scratch.failed;
    for (uint32_t side = 0; ok && side < 3 * topology->triangle_count; side++)
        if (topology->dominant[side] == side) survey_edge(&self, side);
    ok = ok && survey_points(&self, &scratch) && survey_triangles(&self, &scratch) &&
         find_repeats(&self, &scratch) && find_overlaps(&self, &scratch, source);
    tess_pool_free(&scratch);
    if (!ok) return tess_fail_memory(error);
    tess_finding *junctions = &diagnosis->findings[TESS_T_JUNCTIONS];
    return tess_cage_t_junctions(&junctions->count, junctions->positions, TESS_FINDING_POSITIONS,
                                 cage, error);
}
