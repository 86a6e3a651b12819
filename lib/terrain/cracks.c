/* The crack count of a terrain: the two sides of every lattice edge, piece by piece. */
#include "base/error.h"
#include "surface/rim.h"
#include "terrain/plan.h"

/* The triangles come from `plan` on the CPU, or else from `samples`. */
typedef struct census {
    const tess_terrain *terrain;
    const tess_quad_plan *plan;
    const tess_sample *samples;
    const size_t *by_quad, *starts;
    tess_cracks *cracks;
    uint8_t *flags;
} census;

static void dice_side(tess_rim *rim, const tess_quad_plan *plan, size_t quad, int side) {
    if (plan->covers[quad] == TESS_COVER_NONE) return;
    tess_cuts cuts;
    tess_cut_edge(&cuts, tess_quad_plan_factors(plan, quad).sides[side], plan->common.spacing);
    float last_t = 0;
    v3 last = {0};
    for (uint32_t i = 0; i <= cuts.pieces; i++) {
        float coord[2];
        tess_quad_side_coord(coord, side, cuts.at[i]);
        v3 point = tess_terrain_evaluate(plan->terrain, &plan->common.shape, quad, coord);
        if (i > 0) tess_rim_add(rim, last_t, last, coord[side % 2], point, 0);
        last_t = coord[side % 2];
        last = point;
    }
}

static void gather_side(tess_rim *rim, const census *self, size_t quad, int side) {
    int along = side % 2, across = 1 - along;
    float start[2];
    tess_quad_side_coord(start, side, 0);
    for (size_t i = 3 * self->starts[quad]; i < 3 * self->starts[quad + 1]; i++) {
        size_t first = 3 * self->by_quad[i / 3], at = first + i % 3;
        const tess_sample *from = &self->samples[at], *to = &self->samples[first + (i + 1) % 3];
        if (from->coord[across] == start[across] && to->coord[across] == start[across])
            tess_rim_add(rim, from->coord[along], v3_load(from->position), to->coord[along],
                         v3_load(to->position), at);
    }
}

static void load_side(tess_rim *rim, const census *self, size_t quad, int side) {
    rim->count = 0;
    if (self->plan) dice_side(rim, self->plan, quad, side);
    else gather_side(rim, self, quad, side);
    tess_rim_finish(rim);
}

static void check_side(const census *self, tess_rim rims[2], size_t quad, int side) {
    tess_cracks *cracks = self->cracks;
    size_t other = 0;
    bool shared = tess_quad_across(&other, self->terrain, quad, side);
    if (shared && other < quad) return;
    load_side(&rims[0], self, quad, side);
    rims[1].count = 0;
    if (shared) load_side(&rims[1], self, other, (side + 2) % TESS_QUAD_SIDES);
    if (rims[0].count == 0 || rims[1].count == 0) {
        cracks->border_edges += rims[0].count + rims[1].count;
        return;
    }
    tess_rim_gap gap = tess_rim_compare(&rims[0], &rims[1]);
    if (gap.width > (cracks->cracks ? cracks->gap : -1)) {
        cracks->gap = gap.width;
        cracks->patch = (uint32_t)quad;
        cracks->cause = gap.cut_differently ? TESS_REMEDY_FACTOR : TESS_REMEDY_HEIGHT;
        v3_store(cracks->position, gap.position);
    }
    for (const tess_rim *rim = rims; rim < rims + 2; rim++)
        cracks->cracks += tess_rim_count_cracked(rim, self->flags);
}

static bool take_census(const census *self) {
    tess_pool pool = {0};
    tess_rim *rims = TESS_NEW(&pool, tess_rim, 2);
    if (!rims) return false;
    for (size_t quad = 0; quad < tess_quad_count(self->terrain); quad++)
        for (int side = 0; side < TESS_QUAD_SIDES; side++) check_side(self, rims, quad, side);
    tess_pool_free(&pool);
    return true;
}

bool tess_terrain_verify(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
                         tess_error *error) {
    tess_pool pool = {0};
    tess_quad_plan plan;
    census self = {.terrain = asset->terrain, .plan = &plan, .cracks = cracks};
    bool done = tess_quad_plan_make(&plan, &pool, asset, desc, error) &&
                (take_census(&self) || tess_fail_memory(error));
    for (size_t quad = 0; done && quad < tess_quad_count(asset->terrain); quad++)
        cracks->triangles += tess_quad_plan_size(&plan, quad).triangles;
    tess_pool_free(&pool);
    return done;
}

bool tess_terrain_find_cracks(tess_cracks *cracks, uint8_t *flags, const tess_terrain *terrain,
                              const tess_sample *samples, const size_t *by_quad,
                              const size_t *starts) {
    return take_census(&(census){terrain, NULL, samples, by_quad, starts, cracks, flags});
}
