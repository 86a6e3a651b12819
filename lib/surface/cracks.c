/* The crack count. It compares every side of every source edge, and every corner at a point, so
 * it also sees the cracks that counting open edges misses: between double-sided faces, around
 * edges with many faces, and at bow-tie vertices. */
#include "base/error.h"
#include "base/parallel.h"
#include "surface/evaluate.h"
#include "surface/plan.h"
#include "surface/rim.h"
#include "terrain/terrain.h"

#include <string.h>

/* Two sides, or two corners, that disagree. */
typedef struct mismatch {
    tess_rim_gap gap;
    uint32_t sides[2];
} mismatch;

typedef struct tally {
    size_t cracks, border_edges;
    mismatch widest;
    tess_rim reference, rim;
} tally;

typedef enum side_state { SIDE_CULLED, SIDE_CLOSED, SIDE_CRACKED } side_state;

/* The triangles come from `plan` on the CPU, or else from `samples`. */
typedef struct census {
    const tess_asset *asset;
    const tess_shape *shape;
    const tess_plan *plan;
    const tess_sample *samples;
    const size_t *by_patch, *patch_starts; /* the samples' triangles, sorted by patch */
    uint8_t *flags;
    tess_topology topology;
    tally *tallies;  /* per worker */
    uint8_t *states; /* per side */
    v3 *corners;     /* per side: where its first corner ended up */
} census;

/* Which of the side's two corners has weight t: the one with the higher point number. */
static uint32_t far_corner(const census *self, uint32_t side) {
    uint32_t next = tess_next_corner(side);
    bool rising =
        tess_corner_point(&self->topology, side) < tess_corner_point(&self->topology, next);
    return (rising ? next : side) % 3;
}

static void dice_side(tess_rim *rim, const census *self, uint32_t side, uint32_t worker) {
    const tess_pattern *pattern = tess_plan_pattern(self->plan, side / 3, worker);
    tess_patch_surface surface;
    tess_surface_setup(&surface, self->asset, self->shape, side / 3);
    uint32_t edge = side % 3, far = far_corner(self, side), first = 0;
    for (uint32_t earlier = 0; earlier < edge; earlier++) first += pattern->pieces[earlier];
    const float *from = pattern->coords[first];
    v3 start = tess_surface_point(&surface, from);
    for (uint32_t i = 1; i <= pattern->pieces[edge]; i++) {
        const float *to = pattern->coords[(first + i) % pattern->size.rim_points];
        v3 end = tess_surface_point(&surface, to);
        tess_rim_add(rim, from[far], start, to[far], end, 0);
        from = to;
        start = end;
    }
}

static void gather_side(tess_rim *rim, const census *self, uint32_t side) {
    uint32_t across = (side + 2) % 3, far = far_corner(self, side);
    for (size_t i = self->patch_starts[side / 3]; i < self->patch_starts[side / 3 + 1]; i++)
        for (size_t k = 0; k < 3; k++) {
            size_t at = 3 * self->by_patch[i];
            const tess_sample *from = &self->samples[at + k],
                              *to = &self->samples[at + (k + 1) % 3];
            if (from->coord[across] == 0 && to->coord[across] == 0)
                tess_rim_add(rim, from->coord[far], v3_load(from->position), to->coord[far],
                             v3_load(to->position), at + k);
        }
}

/* Returns false for a culled patch. */
static bool load_side(tess_rim *rim, const census *self, uint32_t side, uint32_t worker) {
    rim->count = 0;
    if (self->plan) dice_side(rim, self, side, worker);
    else gather_side(rim, self, side);
    tess_rim_finish(rim);
    if (rim->count == 0) return false;
    bool falling = far_corner(self, side) == side % 3;
    self->corners[side] = falling ? rim->pieces[rim->count - 1].ends[1] : rim->pieces[0].ends[0];
    self->states[side] = SIDE_CLOSED;
    return true;
}

static void count_side(tally *sum, const census *self, const tess_rim *rim, uint32_t side) {
    size_t cracked = tess_rim_count_cracked(rim, self->flags);
    sum->cracks += cracked;
    if (cracked) self->states[side] = SIDE_CRACKED;
}

/* Ties go to the lowest side, whichever worker met it. */
static void keep_widest(mismatch *widest, mismatch found) {
    if (found.gap.width > widest->gap.width ||
        (found.gap.width == widest->gap.width && found.sides[0] < widest->sides[0]))
        *widest = found;
}

static void check_edge(const census *self, uint32_t first, uint32_t worker) {
    tally *sum = &self->tallies[worker];
    const uint32_t *ring = self->topology.ring;
    uint32_t reference = first;
    while (!load_side(&sum->reference, self, reference, worker)) {
        reference = ring[reference];
        if (reference == first) return;
    }
    if (ring[first] == first) sum->border_edges += sum->reference.count;
    for (uint32_t side = ring[reference]; side != first; side = ring[side]) {
        if (!load_side(&sum->rim, self, side, worker)) continue;
        keep_widest(&sum->widest,
                    (mismatch){tess_rim_compare(&sum->reference, &sum->rim), {reference, side}});
        count_side(sum, self, &sum->rim, side);
    }
    count_side(sum, self, &sum->reference, reference);
}

static void check_edges(void *context, size_t begin, size_t end, uint32_t worker) {
    const census *self = context;
    for (uint32_t side = (uint32_t)begin; side < end; side++)
        if (self->topology.dominant[side] == side) check_edge(self, side, worker);
}

/* Counts only the points where no cracked edge starts, which would have been counted already. */
static bool check_corners(tally *sum, const census *self, tess_pool *pool) {
    enum { UNSEEN = 0, COUNTED = -1 };
    int64_t *seen = TESS_ZEROED(pool, int64_t, self->topology.vertex_count); /* a corner + 1 */
    if (!seen) return false;
    uint32_t sides = 3 * self->asset->patch_count;
    for (uint32_t side = 0; side < sides; side++)
        if (self->states[side] == SIDE_CRACKED)
            seen[tess_corner_point(&self->topology, side)] = COUNTED;
    for (uint32_t side = 0; side < sides; side++) {
        int64_t *first = &seen[tess_corner_point(&self->topology, side)];
        if (self->states[side] == SIDE_CULLED || *first == COUNTED) continue;
        if (*first == UNSEEN) *first = side + 1;
        uint32_t other = (uint32_t)(*first - 1);
        if (v3_equal(self->corners[side], self->corners[other])) continue;
        float width = v3_distance(self->corners[side], self->corners[other]);
        tess_rim_gap gap = {isnan(width) ? INFINITY : width, -1, self->corners[side], false};
        keep_widest(&sum->widest, (mismatch){gap, {other, side}});
        sum->cracks++;
        *first = COUNTED;
    }
    return true;
}

/* A negative `t` stands for the side's first corner. */
static tess_point_parts parts_on_side(const census *self, uint32_t side, float t) {
    tess_shape exact = *self->shape;
    exact.remedies_off &= ~(uint32_t)TESS_REMEDY_ARITHMETIC;
    tess_patch_surface surface;
    tess_surface_setup(&surface, self->asset, &exact, side / 3);
    float coord[3] = {0};
    coord[side % 3] = t < 0 ? 1 : 1 - t;
    if (t >= 0) {
        coord[tess_next_corner(side) % 3] = 1 - t;
        coord[far_corner(self, side)] = t;
    }
    return tess_surface_parts(&surface, coord);
}

/* The surface comes first, because sides that curve differently may also be cut differently. */
static uint32_t cause_of(const census *self, const mismatch *found) {
    tess_point_parts a = parts_on_side(self, found->sides[0], found->gap.t);
    tess_point_parts b = parts_on_side(self, found->sides[1], found->gap.t);
    float curve = v3_distance(a.base, b.base), height = fabsf(a.height - b.height);
    float direction = v3_distance(a.direction, b.direction) * fabsf(a.height + b.height) / 2;
    if (curve == 0 && height == 0 && direction == 0)
        return found->gap.cut_differently ? TESS_REMEDY_FACTOR : TESS_REMEDY_ARITHMETIC;
    if (curve >= height && curve >= direction) return TESS_REMEDY_CURVE;
    return height >= direction ? TESS_REMEDY_HEIGHT : TESS_REMEDY_DIRECTION;
}

static bool take_census(tess_cracks *cracks, census *self, tess_pool *pool, uint32_t threads) {
    size_t sides = 3 * (size_t)self->asset->patch_count;
    self->tallies = TESS_ZEROED(pool, tally, threads);
    self->states = TESS_ZEROED(pool, uint8_t, sides);
    self->corners = TESS_NEW(pool, v3, sides);
    if (pool->failed || !tess_asset_topology(&self->topology, pool, self->asset)) return false;
    for (uint32_t i = 0; i < threads; i++) self->tallies[i].widest.gap.width = -1;
    tess_parallel_for(threads, sides, 1024, check_edges, self);
    tally *sum = self->tallies;
    for (uint32_t i = 1; i < threads; i++) {
        sum->cracks += self->tallies[i].cracks;
        sum->border_edges += self->tallies[i].border_edges;
        keep_widest(&sum->widest, self->tallies[i].widest);
    }
    if (!check_corners(sum, self, pool)) return false;
    cracks->cracks = sum->cracks;
    cracks->border_edges = sum->border_edges;
    if (sum->cracks == 0) return true;
    cracks->gap = sum->widest.gap.width;
    v3_store(cracks->position, sum->widest.gap.position);
    cracks->patch = sum->widest.sides[0] / 3;
    cracks->cause = cause_of(self, &sum->widest);
    return true;
}

bool tess_verify(tess_cracks *cracks, const tess_asset *asset, const tess_bake_desc *desc,
                 tess_error *error) {
    static const tess_bake_desc defaults;
    if (!desc) desc = &defaults;
    *cracks = (tess_cracks){0};
    if (asset->terrain) return tess_terrain_verify(cracks, asset, desc, error);
    tess_pool pool = {0};
    tess_plan plan;
    census self = {.asset = asset, .shape = &plan.shape, .plan = &plan};
    bool done = tess_plan_make(&plan, &pool, asset, desc, error) &&
                (take_census(cracks, &self, &pool, plan.threads) || tess_fail_memory(error));
    for (size_t patch = 0; done && patch < asset->patch_count; patch++) {
        float factors[4];
        tess_plan_factors(factors, &plan, patch);
        cracks->triangles += tess_pattern_measure(factors, plan.spacing).triangles;
    }
    tess_pool_free(&pool);
    return done;
}

static bool sort_by_patch(census *self, tess_pool *pool, size_t triangle_count, tess_error *error) {
    const tess_terrain *terrain = self->asset->terrain;
    uint32_t patches = terrain ? (uint32_t)tess_quad_count(terrain) : self->asset->patch_count;
    size_t *starts = TESS_ZEROED(pool, size_t, (size_t)patches + 2);
    size_t *order = TESS_NEW(pool, size_t, triangle_count);
    if (pool->failed) return tess_fail_memory(error);
    for (size_t t = 0; t < triangle_count; t++) {
        uint32_t patch = self->samples[3 * t].patch;
        if (patch >= patches)
            return tess_fail(error, TESS_ERROR_INPUT, "triangle %zu names patch %u of %u", t, patch,
                             patches);
        starts[patch + 2]++;
    }
    for (size_t patch = 2; patch <= patches; patch++) starts[patch] += starts[patch - 1];
    for (size_t t = 0; t < triangle_count; t++) order[starts[self->samples[3 * t].patch + 1]++] = t;
    self->by_patch = order;
    self->patch_starts = starts;
    return true;
}

static bool count_samples(tess_cracks *cracks, census *self, tess_pool *pool) {
    if (self->asset->terrain)
        return tess_terrain_find_cracks(cracks, self->flags, self->asset->terrain, self->samples,
                                        self->by_patch, self->patch_starts);
    /* One thread, because a triangle's flag can be set from several edges. */
    return take_census(cracks, self, pool, 1);
}

bool tess_find_cracks(tess_cracks *cracks, uint8_t *flags, const tess_asset *asset,
                      const tess_shape *shape, const tess_sample *samples, size_t triangle_count,
                      tess_error *error) {
    static const tess_shape defaults;
    *cracks = (tess_cracks){.triangles = triangle_count};
    if (flags) memset(flags, 0, triangle_count);
    tess_pool pool = {0};
    census self = {
        .asset = asset, .shape = shape ? shape : &defaults, .samples = samples, .flags = flags};
    bool done = sort_by_patch(&self, &pool, triangle_count, error) &&
                (count_samples(cracks, &self, &pool) || tess_fail_memory(error));
    tess_pool_free(&pool);
    return done;
}
