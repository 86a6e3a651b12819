#include "surface/quad_domain.h"

#include "surface/quad_pattern.h"
#include "surface/shape.h"
#include "terrain/apron.h"
#include "terrain/deviation.h"
#include "terrain/trim.h"

#define ROUNDING_MARGIN 0.999f
#define BORDER_SHARE 0.5f /* of the tolerance; the rest is for the triangles beside the border */

static bool link_sides(tess_plan *plan, tess_pool *pool) {
    const tess_terrain *terrain = plan->asset->terrain;
    uint32_t *ring = TESS_NEW(pool, uint32_t, TESS_QUAD_SIDES * plan->patch_count);
    for (size_t quad = 0, other = 0; ring && quad < plan->patch_count; quad++)
        for (uint32_t side = 0; side < TESS_QUAD_SIDES; side++) {
            size_t own = TESS_QUAD_SIDES * quad + side;
            ring[own] = (uint32_t)(tess_quad_across(&other, terrain, quad, (int)side)
                                       ? TESS_QUAD_SIDES * other + (side + 2) % TESS_QUAD_SIDES
                                       : own);
        }
    plan->ring = ring;
    plan->point_count = tess_node_count(terrain);
    return ring != NULL;
}

static bool find_absent(tess_plan *plan, tess_pool *pool) {
    bool *absent = TESS_NEW(pool, bool, plan->patch_count);
    for (size_t quad = 0; absent && quad < plan->patch_count; quad++)
        absent[quad] = tess_quad_coverage(plan->asset->terrain, quad) == TESS_COVERAGE_NONE;
    plan->absent = absent;
    return absent != NULL;
}

static uint32_t start_point(const tess_plan *plan, uint32_t side) {
    const tess_terrain *terrain = plan->asset->terrain;
    const uint32_t steps[TESS_QUAD_SIDES] = {0, 1, terrain->columns + 2, terrain->columns + 1};
    return (uint32_t)tess_node_of(terrain, side / TESS_QUAD_SIDES) + steps[side % TESS_QUAD_SIDES];
}

static tess_side_axes axes(const tess_plan *plan, uint32_t side) {
    static const tess_side_axes sides[TESS_QUAD_SIDES] = {
        {0, 1, 0, false}, {1, 0, 1, false}, {0, 1, 1, true}, {1, 0, 0, true}};
    (void)plan;
    return sides[side % TESS_QUAD_SIDES];
}

static uint32_t material(const tess_plan *plan, size_t quad) {
    (void)plan, (void)quad;
    return 0;
}

static tess_factors given_factors(const tess_plan *plan, size_t quad) {
    const tess_terrain *terrain = plan->asset->terrain;
    const float *own = plan->given + TESS_NODE_FACTORS * tess_node_of(terrain, quad);
    const float *right = own + TESS_NODE_FACTORS;
    const float *above = own + TESS_NODE_FACTORS * ((size_t)terrain->columns + 1);
    return (tess_factors){
        {own[TESS_EDGE_U], right[TESS_EDGE_V], above[TESS_EDGE_U], own[TESS_EDGE_V]},
        {own[TESS_INNER_U], own[TESS_INNER_V]}};
}

static void points(v3 *out, const tess_plan *plan, size_t quad, const float (*coords)[3],
                   size_t count) {
    float scale = tess_shape_scale(&plan->shape);
    for (size_t i = 0; i < count; i++)
        out[i] = tess_quad_point(plan->asset->terrain, quad, coords[i], scale);
}

static void vertices(tess_mesh_vertex *boundary, tess_mesh_vertex *inner, const tess_plan *plan,
                     size_t quad, const tess_pattern *pattern) {
    const tess_terrain *terrain = plan->asset->terrain;
    float scale = tess_shape_scale(&plan->shape);
    uint32_t boundary_count = pattern->size.boundary_points;
    for (uint32_t i = 0; i < boundary_count + pattern->size.inner_points; i++) {
        tess_mesh_vertex *vertex = i < boundary_count ? &boundary[i] : &inner[i - boundary_count];
        *vertex = (tess_mesh_vertex){.normal = {0, 1, 0}};
        tess_quad_uv(vertex->uv, terrain, quad, pattern->coords[i]);
        v3_store(vertex->position, tess_quad_point(terrain, quad, pattern->coords[i], scale));
    }
}

/* A tile's triangles tell nothing of its neighbour's, so its border takes the heights' normals. */
static bool finish(tess_mesh *mesh, const tess_plan *plan) {
    const tess_terrain *terrain = plan->asset->terrain;
    tess_mesh_vertex *all = (tess_mesh_vertex *)mesh->vertices;
    for (size_t i = 0; tess_has_corner_samples(terrain) && i < mesh->vertex_count; i++) {
        const float *uv = all[i].uv;
        if (uv[0] == 0 || uv[0] == 1 || uv[1] == 0 || uv[1] == 1)
            v3_store(all[i].normal,
                     tess_terrain_normal(terrain, uv, tess_shape_scale(&plan->shape)));
    }
    return tess_terrain_trim(mesh, terrain);
}

/* A tile's border, where another tile may lie that the search knows nothing of. */
static bool is_pinned(const tess_plan *plan, uint32_t side) {
    return plan->ring[side] == side && tess_has_corner_samples(plan->asset->terrain) &&
           !(plan->shape.remedies_off & TESS_REMEDY_FACTOR);
}

/* Where the mask's outline runs, vertices start a texel apart, or small holes would be missed. */
static float level_for_mask(const tess_terrain *terrain, uint32_t axis) {
    float texels =
        tess_texels_across(terrain, axis ? terrain->layers.height : terrain->layers.width);
    return tess_clamp(ceilf(texels / (float)(axis ? terrain->rows : terrain->columns)), 1,
                      TESS_MAX_FACTOR);
}

static float border_deviation(const tess_plan *plan, uint32_t side, float factor) {
    tess_cuts cuts;
    tess_cut_edge(&cuts, factor, plan->spacing);
    float worst = 0, from[3], to[3];
    for (uint32_t i = 0; i < cuts.pieces; i++) {
        tess_side_coord(from, axes(plan, side), (float)cuts.at[i] / TESS_CUT_ONE);
        tess_side_coord(to, axes(plan, side), (float)cuts.at[i + 1] / TESS_CUT_ONE);
        worst = fmaxf(worst,
                      tess_line_deviation(plan->asset->terrain, side / TESS_QUAD_SIDES, from, to));
    }
    return worst * fabsf(tess_shape_scale(&plan->shape));
}

/* It reads the border's own heights and mask and no others, so both tiles find the same factor. */
static float border_factor(const tess_plan *plan, uint32_t side, float limit) {
    const tess_terrain *terrain = plan->asset->terrain;
    float from[3], to[3];
    tess_side_coord(from, axes(plan, side), 0);
    tess_side_coord(to, axes(plan, side), 1);
    uint32_t level = 1;
    if (tess_coverage_between(terrain, side / TESS_QUAD_SIDES, from, to) == TESS_COVERAGE_PART)
        level = (uint32_t)level_for_mask(terrain, axes(plan, side).along);
    while (level < TESS_MAX_FACTOR &&
           border_deviation(plan, side, (float)level) > BORDER_SHARE * limit)
        level = tess_next_level(level);
    return (float)TESS_MIN(level, TESS_MAX_FACTOR);
}

static tess_factors first_factors(const tess_plan *plan, size_t quad, float limit) {
    const tess_terrain *terrain = plan->asset->terrain;
    tess_factors factors = tess_uniform_factors(1);
    if (tess_quad_coverage(terrain, quad) == TESS_COVERAGE_PART)
        factors.inner[0] = TESS_MAX(level_for_mask(terrain, 0), level_for_mask(terrain, 1));
    for (uint32_t i = 0, side = TESS_QUAD_SIDES * (uint32_t)quad; i < TESS_QUAD_SIDES; i++, side++)
        if (is_pinned(plan, side)) factors.sides[i] = border_factor(plan, side, limit);
    return factors;
}

static float deviation(const tess_plan *plan, size_t quad, tess_pattern *scratch, float limit) {
    tess_factors factors = tess_plan_factors(plan, quad);
    tess_quad_pattern_make(scratch, &factors, plan->spacing);
    float worst = 0, scale = fabsf(tess_shape_scale(&plan->shape));
    for (uint32_t t = 0; t < scratch->size.triangles && worst * scale <= limit; t++) {
        const uint16_t *corners = scratch->triangles[t];
        const float *const coords[] = {scratch->coords[corners[0]], scratch->coords[corners[1]],
                                       scratch->coords[corners[2]]};
        worst = fmaxf(worst, tess_terrain_deviation(plan->asset->terrain, quad, coords));
    }
    return worst * scale;
}

static uint32_t cause(const tess_plan *plan, const tess_mismatch *mismatch) {
    (void)plan;
    return mismatch->cut_differently ? TESS_REMEDY_FACTOR : TESS_REMEDY_HEIGHT;
}

const tess_domain tess_quad_domain = {
    .side_count = TESS_QUAD_SIDES,
    .tolerance_margin = ROUNDING_MARGIN,
    .borders_are_masked = true,
    .link = link_sides,
    .find_absent = find_absent,
    .start_point = start_point,
    .axes = axes,
    .material = material,
    .given_factors = given_factors,
    .measure = tess_quad_pattern_measure,
    .make_pattern = tess_quad_pattern_make,
    .points = points,
    .vertices = vertices,
    .finish = finish,
    .first_factors = first_factors,
    .is_pinned = is_pinned,
    .deviation = deviation,
    .cause = cause,
};
