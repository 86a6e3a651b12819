#include "refine/sectors.h"

#include "base/hash.h"
#include "mesh/geometry.h"

#define UPRIGHT_COSINE 0.99966f /* 1.5 degrees */
#define BACK_COSINE 0.05f       /* a direction further off is that of the face's other side */

/* In reaches. At twice the reach, the band cannot fold over at a right angle. */
#define BAND_WIDTH 2.0f
#define FARTHEST_LEAN 2.7f

#define NARROWEST_BAND 5e-4f /* of the edges beside it, below which the strips are slivers */
#define LONGEST_SLIDE 0.45f  /* of an edge or of a curved triangle: its far end may move too */

typedef struct planner {
    const tess_cage *cage;
    const tess_inset_desc *desc;
    tess_insets *insets;
    uint32_t *corners; /* of the sector at hand, counter-clockwise */
} planner;

/* Corners that follow one another in a sector. */
typedef struct fan {
    const uint32_t *corners;
    uint32_t count;
} fan;

static const tess_vertex *vertex_of(const tess_cage *cage, uint32_t corner) {
    return &cage->vertices[cage->topology.indices[corner]];
}

static v3 normal_of(const tess_cage *cage, uint32_t corner) {
    return v3_load(vertex_of(cage, corner)->normal);
}

static v3 offset_to(const tess_cage *cage, uint32_t corner, uint32_t other) {
    return v3_sub(v3_load(vertex_of(cage, other)->position),
                  v3_load(vertex_of(cage, corner)->position));
}

static v3 out_edge(const tess_cage *cage, uint32_t corner) {
    return offset_to(cage, corner, tess_next_corner(corner));
}

static v3 in_edge(const tess_cage *cage, uint32_t corner) {
    return offset_to(cage, corner, tess_previous_corner(corner));
}

bool tess_corner_leans(const tess_cage *cage, const tess_inset_desc *desc, uint32_t corner) {
    const tess_vertex *vertex = vertex_of(cage, corner);
    float cosine = v3_dot(v3_load(vertex->normal), v3_load(vertex->direction));
    return cosine < UPRIGHT_COSINE && cosine > BACK_COSINE &&
           desc->reaches[cage->triangle_materials[corner / 3]] > 0 &&
           !(desc->folds && desc->folds[tess_corner_point(&cage->topology, corner)]);
}

/* The corner of the same sector across `side`, which starts or ends at `corner`; or TESS_NONE. */
static uint32_t corner_across(const tess_cage *cage, uint32_t corner, uint32_t side) {
    const tess_topology *topology = &cage->topology;
    uint32_t twin = topology->ring[side], other = side == corner ? tess_next_corner(twin) : twin;
    bool continues = twin != side && topology->ring[twin] == side &&
                     tess_corner_point(topology, other) == tess_corner_point(topology, corner) &&
                     v3_equal(normal_of(cage, other), normal_of(cage, corner));
    return continues ? other : TESS_NONE;
}

static float distance_to_ray(v3 point, v3 along) {
    float t = v3_dot(point, along) / v3_dot(along, along);
    return v3_length(t > 0 ? v3_add_scaled(point, along, -t) : point);
}

/* How far the fan's triangles reach from its first and last edge. */
static float depth_of(const tess_cage *cage, fan part) {
    v3 first = out_edge(cage, part.corners[0]), last = in_edge(cage, part.corners[part.count - 1]);
    float depth = 0;
    for (uint32_t i = 0; i < part.count; i++) {
        v3 out = out_edge(cage, part.corners[i]), in = in_edge(cage, part.corners[i]);
        float balance = v3_length(out) / (v3_length(out) + v3_length(in));
        const float places[] = {0, balance, 1};
        for (size_t k = 0; k < TESS_COUNT(places); k++) {
            v3 point = v3_add_scaled(out, v3_sub(in, out), places[k]);
            depth =
                fmaxf(depth, fminf(distance_to_ray(point, first), distance_to_ray(point, last)));
        }
    }
    return depth;
}

static float angle_of(const tess_cage *cage, uint32_t corner) {
    v3 normal = normal_of(cage, corner);
    return tess_angle_between(tess_across_normal(out_edge(cage, corner), normal),
                              tess_across_normal(in_edge(cage, corner), normal));
}

static bool is_flat(const tess_cage *cage, fan part) {
    for (uint32_t i = 0; i < part.count; i++) {
        uint32_t corner = part.corners[i];
        if (!v3_equal(normal_of(cage, corner), normal_of(cage, tess_next_corner(corner))) ||
            !v3_equal(normal_of(cage, corner), normal_of(cage, tess_previous_corner(corner))))
            return false;
    }
    return true;
}

/* The point on the fan's bisector that is `width` from both of its outer edges. On a flat face it
 * may lie beyond its triangle, as it must in the slivers of a fan-triangulated cap. */
static tess_anchor mitre_of(const tess_cage *cage, fan part, float width) {
    float total = 0, passed = 0;
    for (uint32_t i = 0; i < part.count; i++) total += angle_of(cage, part.corners[i]);
    uint32_t at = 0;
    while (at + 1 < part.count && (passed += angle_of(cage, part.corners[at])) < total / 2) at++;
    uint32_t corner = part.corners[at];
    v3 normal = normal_of(cage, corner), none = {0};
    v3 first = v3_unit_or(tess_across_normal(out_edge(cage, part.corners[0]), normal), none);
    v3 last =
        v3_unit_or(tess_across_normal(in_edge(cage, part.corners[part.count - 1]), normal), none);
    v3 inward = v3_cross(normal, first), sum = v3_add(inward, v3_cross(last, normal));
    v3 bisector = v3_unit_or(sum, v3_scale(first, -1));
    float sine = v3_dot(bisector, inward);
    v3 offset = v3_scale(bisector, width / TESS_MAX(sine, total > TESS_PI ? 0.75f : 0.02f));

    v3 out = out_edge(cage, corner), in = in_edge(cage, corner);
    float area = v3_dot(v3_cross(out, in), normal);
    tess_anchor anchor = {corner, v3_dot(v3_cross(offset, in), normal) / area,
                          v3_dot(v3_cross(out, offset), normal) / area};
    if (!(area > 0) || !isfinite(anchor.a + anchor.b)) return (tess_anchor){corner, 0, 0};
    if (is_flat(cage, part)) return anchor;
    anchor.a = TESS_MAX(anchor.a, 0);
    anchor.b = TESS_MAX(anchor.b, 0);
    float shrink = LONGEST_SLIDE / TESS_MAX(anchor.a + anchor.b, LONGEST_SLIDE);
    return (tess_anchor){corner, anchor.a * shrink, anchor.b * shrink};
}

/* How far to go along `edge` to be at most `width` from those of the fan's outer edges that are not
 * `edge` itself. */
static float slide_along(const tess_cage *cage, fan part, v3 edge, float width) {
    float first = distance_to_ray(edge, out_edge(cage, part.corners[0]));
    float last = distance_to_ray(edge, in_edge(cage, part.corners[part.count - 1]));
    return tess_clamp(width / TESS_MAX(first, last), 0, LONGEST_SLIDE);
}

static tess_inset *add_inset(const planner *self, fan part, float *width) {
    const tess_cage *cage = self->cage;
    tess_insets *insets = self->insets;
    float reach = 0;
    for (uint32_t i = 0; i < part.count; i++) {
        reach = fmaxf(reach, self->desc->reaches[cage->triangle_materials[part.corners[i] / 3]]);
        insets->of_corners[part.corners[i]] = 2 * insets->count;
    }
    float longer = fmaxf(v3_length(out_edge(cage, part.corners[0])),
                         v3_length(in_edge(cage, part.corners[part.count - 1])));
    *width = fmaxf(BAND_WIDTH * reach, NARROWEST_BAND * longer);
    tess_inset *inset = &insets->items[insets->count++];
    *inset = (tess_inset){.anchor_count = 1,
                          .border = TESS_NONE,
                          .needed = reach > 0 && depth_of(cage, part) > FARTHEST_LEAN * reach};
    return inset;
}

static void add_mitre(const planner *self, fan part) {
    float width = 0;
    tess_inset *inset = add_inset(self, part, &width);
    inset->anchors[0] = mitre_of(self->cage, part, width);
}

/* Along the edge that starts corner `at` of the sector; its count stands for the last edge. */
static void add_slide(const planner *self, fan sector, uint32_t at) {
    const tess_cage *cage = self->cage;
    float width = 0;
    tess_inset *inset = add_inset(self, sector, &width);
    uint32_t before = sector.corners[at ? at - 1 : 0];
    v3 edge = at ? in_edge(cage, before) : out_edge(cage, before);
    float t = slide_along(cage, sector, edge, width);
    inset->anchors[0] = at ? (tess_anchor){before, 0, t} : (tess_anchor){before, t, 0};
    if (at == 0 || at == sector.count) {
        inset->border = at ? tess_previous_corner(before) : before;
        /* The lean reaches along the border itself, which the fan's depth leaves out. */
        inset->needed |= t < LONGEST_SLIDE;
        return;
    }
    inset->anchors[inset->anchor_count++] = (tess_anchor){sector.corners[at], t, 0};
    for (; at < sector.count; at++) self->insets->of_corners[sector.corners[at]]++;
}

static bool is_open(const planner *self, uint32_t side) {
    return self->cage->topology.ring[side] == side && !self->desc->pin_borders;
}

/* At a cone's tip every face is a sector of its own, between edges that are smooth further down.
 * Bands along those would only ripple the cone. */
static bool is_tip(const tess_cage *cage, fan sector) {
    uint32_t first = sector.corners[0],
             last = tess_previous_corner(sector.corners[sector.count - 1]);
    return corner_across(cage, tess_next_corner(first), first) != TESS_NONE &&
           corner_across(cage, last, last) != TESS_NONE;
}

/* A seam or an open border must stay where it is, so the point slides along it. Where there are
 * several, the seams get strips like hard edges, and each part of the sector a point of its own. */
static void plan_sector(const planner *self, fan sector) {
    const uint32_t *indices = self->cage->topology.indices, *corners = sector.corners;
    bool open_first = is_open(self, corners[0]);
    bool open_last = is_open(self, tess_previous_corner(corners[sector.count - 1]));
    uint32_t rails = (uint32_t)open_first + open_last, rail = open_first ? 0 : sector.count;
    for (uint32_t i = 1; i < sector.count; i++) {
        if (indices[corners[i]] == indices[corners[i - 1]]) continue;
        rails++;
        rail = i;
    }
    if ((open_first && open_last) || is_tip(self->cage, sector)) return;
    if (rails == 1) {
        add_slide(self, sector, rail);
        return;
    }
    for (uint32_t start = 0, end = 1; start < sector.count; end++) {
        if (end < sector.count && indices[corners[end]] == indices[corners[start]]) continue;
        add_mitre(self, (fan){corners + start, end - start});
        start = end;
    }
}

/* A corner that stayed while its neighbours moved away would lean further than it did before. */
static void choose_insets(const tess_insets *insets, size_t corner_count) {
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        uint32_t own = insets->of_corners[corner], first = corner - corner % 3;
        for (uint32_t other = first; own != TESS_NONE && other < first + 3; other++)
            if (insets->of_corners[other] != TESS_NONE &&
                insets->items[insets->of_corners[other] / 2].needed)
                insets->items[own / 2].scale = 1;
    }
    for (tess_inset *inset = insets->items; inset < insets->items + insets->count; inset++)
        if (inset->anchors[0].a == 0 && inset->anchors[0].b == 0) inset->scale = 0;
}

bool tess_plan_insets(tess_insets *insets, tess_pool *pool, const tess_cage *cage,
                      const tess_inset_desc *desc) {
    size_t corner_count = 3 * cage->topology.triangle_count, capacity = 0;
    *insets = (tess_insets){.of_corners = TESS_NEW(pool, uint32_t, corner_count)};
    planner self = {cage, desc, insets, TESS_NEW(pool, uint32_t, corner_count)};
    if (pool->failed) return false;
    memset(insets->of_corners, 0xff, corner_count * sizeof *insets->of_corners);
    for (uint32_t start = 0; start < corner_count; start++) {
        const tess_vertex *vertex = vertex_of(cage, start);
        if (v3_equal(v3_load(vertex->normal), v3_load(vertex->direction)) ||
            corner_across(cage, start, start) != TESS_NONE)
            continue;
        uint32_t count = 0;
        bool leans = false;
        for (uint32_t at = start; at != TESS_NONE;
             at = corner_across(cage, at, tess_previous_corner(at))) {
            self.corners[count++] = at;
            leans |= tess_corner_leans(cage, desc, at);
        }
        if (!leans) continue;
        insets->items = tess_pool_reserve(pool, insets->items, &capacity,
                                          (size_t)insets->count + count, sizeof *insets->items);
        if (!insets->items) return false;
        plan_sector(&self, (fan){self.corners, count});
    }
    if (insets->count) choose_insets(insets, corner_count);
    return true;
}
