#include "surface/triangle_domain.h"

#include "base/asset.h"
#include "mesh/tangent.h"
#include "surface/deviation.h"
#include "surface/evaluate.h"

#define SAMPLING_MARGIN 0.97f /* for peaks that lie just off the sampled points */

static bool link_sides(tess_plan *plan, tess_pool *pool) {
    if (!tess_asset_topology(&plan->topology, pool, plan->asset)) return false;
    plan->ring = plan->topology.ring;
    plan->point_count = plan->topology.vertex_count;
    return true;
}

static uint32_t start_point(const tess_plan *plan, uint32_t side) {
    return tess_corner_point(&plan->topology, side);
}

/* An edge runs toward its higher point number. */
static tess_side_axes axes(const tess_plan *plan, uint32_t side) {
    uint32_t next = tess_next_corner(side);
    bool falling = start_point(plan, side) >= start_point(plan, next);
    return (tess_side_axes){(falling ? side : next) % 3, (side + 2) % 3, 0, falling};
}

static uint32_t material(const tess_plan *plan, size_t patch) {
    return plan->asset->patches[patch].material;
}

static tess_factors given_factors(const tess_plan *plan, size_t patch) {
    const float *own = &plan->given[4 * patch];
    return (tess_factors){{own[0], own[1], own[2]}, {own[3], own[3]}};
}

static tess_pattern_size measure(const tess_factors *factors, tess_spacing spacing) {
    const float *sides = factors->sides;
    return tess_pattern_measure((float[]){sides[0], sides[1], sides[2], factors->inner[0]},
                                spacing);
}

static void make_pattern(tess_pattern *pattern, const tess_factors *factors, tess_spacing spacing) {
    const float *sides = factors->sides;
    tess_pattern_make(pattern, (float[]){sides[0], sides[1], sides[2], factors->inner[0]}, spacing);
}

static void points(v3 *out, const tess_plan *plan, size_t patch, const float (*coords)[3],
                   size_t count) {
    tess_patch_surface surface;
    tess_surface_setup(&surface, plan->asset, &plan->shape, patch);
    for (size_t i = 0; i < count; i++) out[i] = tess_surface_point(&surface, coords[i]);
}

static void vertices(tess_mesh_vertex *boundary, tess_mesh_vertex *inner, const tess_plan *plan,
                     size_t patch, const tess_pattern *pattern) {
    tess_patch_surface surface;
    tess_surface_setup(&surface, plan->asset, &plan->shape, patch);
    const float(*coord)[3] = pattern->coords;
    for (uint32_t i = 0; i < pattern->size.boundary_points; i++)
        boundary[i] = tess_surface_vertex(&surface, *coord++);
    for (uint32_t i = 0; i < pattern->size.inner_points; i++)
        inner[i] = tess_surface_vertex(&surface, *coord++);
}

static tess_mesh_attributes corner_attributes(const tess_asset *asset, uint32_t vertex) {
    uint32_t tangent = asset->vertices[vertex].tangent;
    tess_mesh_attributes corner = {.tangent[3] = tess_tangent_sign(tangent)};
    v3_store(corner.tangent, tess_tangent_unpack(tangent));
    const uint16_t(*colors)[4] = asset->extension ? asset->extension->colors : NULL;
    for (size_t c = 0; c < 4; c++) corner.color[c] = colors ? colors[vertex][c] : UINT16_MAX;
    return corner;
}

/* On an edge one weight is 0 and the other two terms commute, so both sides get the same bits. */
static void attributes(tess_mesh_attributes *out, const tess_plan *plan, size_t patch,
                       const float (*coords)[3], size_t count) {
    tess_mesh_attributes corners[3];
    for (uint32_t i = 0; i < 3; i++)
        corners[i] = corner_attributes(plan->asset, tess_asset_index(plan->asset, patch, i));
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < 4; c++) {
            float tangent = 0, color = 0;
            for (size_t k = 0; k < 3; k++) {
                tangent += coords[i][k] * corners[k].tangent[c];
                color += coords[i][k] * (float)corners[k].color[c];
            }
            out[i].tangent[c] = tangent;
            out[i].color[c] = (uint16_t)tess_clamp(color + 0.5f, 0, UINT16_MAX);
        }
}

static tess_factors first_factors(const tess_plan *plan, size_t patch, float limit) {
    (void)plan, (void)patch, (void)limit;
    return tess_uniform_factors(1);
}

static bool is_pinned(const tess_plan *plan, uint32_t side) {
    return tess_edge_is_pinned(&plan->asset->patches[side / 3], side % 3);
}

static float deviation(const tess_plan *plan, size_t patch, tess_pattern *scratch, float limit) {
    tess_patch_surface surface;
    tess_surface_setup(&surface, plan->asset, &plan->shape, patch);
    make_pattern(scratch, &plan->found[patch], plan->spacing);
    return tess_deviation(&surface, scratch, tess_patch_texel_span(plan->asset, patch), limit);
}

static tess_point_parts parts_on_side(const tess_plan *plan, uint32_t side, float t) {
    tess_shape exact = plan->shape;
    exact.remedies_off &= ~(uint32_t)TESS_REMEDY_ARITHMETIC;
    tess_patch_surface surface;
    tess_surface_setup(&surface, plan->asset, &exact, side / 3);
    float coord[3] = {0};
    if (t < 0) coord[side % 3] = 1;
    else tess_side_coord(coord, axes(plan, side), t);
    return tess_surface_parts(&surface, coord);
}

/* The surface comes first, because sides that curve differently may also be cut differently. */
static uint32_t cause(const tess_plan *plan, const tess_mismatch *mismatch) {
    tess_point_parts a = parts_on_side(plan, mismatch->sides[0], mismatch->t);
    tess_point_parts b = parts_on_side(plan, mismatch->sides[1], mismatch->t);
    float curve = v3_distance(a.base, b.base), height = fabsf(a.height - b.height);
    float direction = v3_distance(a.direction, b.direction) * fabsf(a.height + b.height) / 2;
    if (curve == 0 && height == 0 && direction == 0)
        return mismatch->cut_differently ? TESS_REMEDY_FACTOR : TESS_REMEDY_ARITHMETIC;
    if (curve >= height && curve >= direction) return TESS_REMEDY_CURVE;
    return height >= direction ? TESS_REMEDY_HEIGHT : TESS_REMEDY_DIRECTION;
}

const tess_domain tess_triangle_domain = {
    .side_count = 3,
    .tolerance_margin = SAMPLING_MARGIN,
    .link = link_sides,
    .start_point = start_point,
    .axes = axes,
    .material = material,
    .given_factors = given_factors,
    .measure = measure,
    .make_pattern = make_pattern,
    .points = points,
    .vertices = vertices,
    .attributes = attributes,
    .first_factors = first_factors,
    .is_pinned = is_pinned,
    .deviation = deviation,
    .cause = cause,
};
