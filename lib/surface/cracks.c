#include "surface/cracks.h"

#include "base/parallel.h"
#include "surface/segments.h"

typedef struct widest_gap {
    float width; /* negative: none yet */
    v3 position;
    tess_mismatch mismatch;
} widest_gap;

typedef struct worker_counts {
    size_t cracks, border_edges;
    widest_gap widest;
    tess_segments reference, other;
} worker_counts;

typedef enum side_state { SIDE_CULLED, SIDE_CLOSED, SIDE_CRACKED } side_state;

typedef struct crack_counter {
    const tess_plan *plan;
    const tess_triangles_by_patch *triangles;
    worker_counts *workers;
    uint8_t *states; /* per side */
    v3 *corners;     /* per side: where its first corner ended up */
} crack_counter;

static void dice_side(tess_segments *segments, const tess_plan *plan, uint32_t side,
                      tess_side_axes axes) {
    uint32_t count = plan->domain->side_count, patch = side / count;
    if (tess_plan_lacks(plan, patch)) return;
    tess_cuts cuts;
    tess_cut_edge(&cuts, tess_plan_factors(plan, patch).sides[side % count], plan->spacing);
    float coords[TESS_MAX_FACTOR + 1][3];
    v3 points[TESS_MAX_FACTOR + 1];
    for (uint32_t i = 0; i <= cuts.pieces; i++)
        tess_side_coord(coords[i], axes, (float)cuts.at[i] / TESS_CUT_ONE);
    plan->domain->points(points, plan, patch, (const float(*)[3])coords, cuts.pieces + 1);
    for (uint32_t i = 0; i < cuts.pieces; i++)
        tess_segments_add(segments, coords[i][axes.along], points[i], coords[i + 1][axes.along],
                          points[i + 1], 0);
}

static void gather_side(tess_segments *segments, const tess_triangles_by_patch *triangles,
                        size_t patch, tess_side_axes axes) {
    for (size_t i = triangles->starts[patch]; i < triangles->starts[patch + 1]; i++)
        for (size_t k = 0, at = 3 * triangles->order[i]; k < 3; k++) {
            const tess_sample *from = &triangles->samples[at + k];
            const tess_sample *to = &triangles->samples[at + (k + 1) % 3];
            if (from->coord[axes.across] == axes.at && to->coord[axes.across] == axes.at)
                tess_segments_add(segments, from->coord[axes.along], v3_load(from->position),
                                  to->coord[axes.along], v3_load(to->position), at + k);
        }
    tess_segments_sort(segments);
}

/* Returns false for a patch with no triangles. */
static bool load_side(tess_segments *segments, const crack_counter *self, uint32_t side) {
    const tess_domain *domain = self->plan->domain;
    tess_side_axes axes = domain->axes(self->plan, side);
    segments->count = 0;
    if (self->triangles) gather_side(segments, self->triangles, side / domain->side_count, axes);
    else dice_side(segments, self->plan, side, axes);
    if (segments->count == 0) return false;
    self->corners[side] =
        axes.falling ? segments->items[segments->count - 1].ends[1] : segments->items[0].ends[0];
    self->states[side] = SIDE_CLOSED;
    return true;
}

static void count_side(worker_counts *sum, const crack_counter *self, const tess_segments *segments,
                       uint32_t side) {
    size_t cracked =
        tess_segments_count_cracked(segments, self->triangles ? self->triangles->flags : NULL);
    sum->cracks += cracked;
    if (cracked) self->states[side] = SIDE_CRACKED;
}

/* Ties go to the lowest side, whichever worker met it. */
static void keep_widest(widest_gap *widest, widest_gap found) {
    if (found.width > widest->width ||
        (found.width == widest->width && found.mismatch.sides[0] < widest->mismatch.sides[0]))
        *widest = found;
}

static void check_edge(const crack_counter *self, uint32_t first, worker_counts *sum) {
    const uint32_t *ring = self->plan->ring;
    uint32_t reference = first;
    while (!load_side(&sum->reference, self, reference)) {
        reference = ring[reference];
        if (reference == first) return;
    }
    bool alone = true;
    for (uint32_t side = ring[reference]; side != first; side = ring[side]) {
        if (!load_side(&sum->other, self, side)) continue;
        tess_gap gap = tess_segments_compare(&sum->reference, &sum->other);
        tess_mismatch mismatch = {{reference, side}, gap.t, gap.cut_differently};
        keep_widest(&sum->widest, (widest_gap){gap.width, gap.position, mismatch});
        count_side(sum, self, &sum->other, side);
        alone = false;
    }
    if (ring[first] == first || (alone && self->plan->domain->borders_are_masked))
        sum->border_edges += sum->reference.count;
    count_side(sum, self, &sum->reference, reference);
}

static void check_edges(void *context, size_t begin, size_t end, uint32_t worker) {
    const crack_counter *self = context;
    for (uint32_t side = (uint32_t)begin; side < end; side++)
        if (tess_is_last_side(self->plan, side))
            check_edge(self, self->plan->ring[side], &self->workers[worker]);
}

/* Counts only the points where no cracked edge starts, which would have been counted already. */
static bool check_corners(worker_counts *sum, const crack_counter *self, tess_pool *pool) {
    enum { UNSEEN = 0, COUNTED = -1 };
    const tess_plan *plan = self->plan;
    int64_t *seen = TESS_ZEROED(pool, int64_t, plan->point_count); /* a side + 1 */
    if (!seen) return false;
    size_t sides = plan->domain->side_count * plan->patch_count;
    for (uint32_t side = 0; side < sides; side++)
        if (self->states[side] == SIDE_CRACKED)
            seen[plan->domain->start_point(plan, side)] = COUNTED;
    for (uint32_t side = 0; side < sides; side++) {
        int64_t *first = &seen[plan->domain->start_point(plan, side)];
        if (self->states[side] == SIDE_CULLED || *first == COUNTED) continue;
        if (*first == UNSEEN) *first = side + 1;
        uint32_t other = (uint32_t)(*first - 1);
        if (v3_equal(self->corners[side], self->corners[other])) continue;
        float width = v3_distance(self->corners[side], self->corners[other]);
        keep_widest(&sum->widest, (widest_gap){isnan(width) ? INFINITY : width,
                                               self->corners[side],
                                               {{other, side}, -1, false}});
        sum->cracks++;
        *first = COUNTED;
    }
    return true;
}

static void add_to_report(tess_cracks *cracks, const tess_plan *plan, const worker_counts *sum) {
    if (sum->cracks && (!cracks->cracks || sum->widest.width > cracks->gap)) {
        cracks->gap = sum->widest.width;
        v3_store(cracks->position, sum->widest.position);
        cracks->patch = sum->widest.mismatch.sides[0] / plan->domain->side_count;
        cracks->cause = plan->domain->cause(plan, &sum->widest.mismatch);
    }
    cracks->cracks += sum->cracks;
    cracks->border_edges += sum->border_edges;
}

static bool count(tess_cracks *cracks, crack_counter *self, tess_pool *pool) {
    const tess_plan *plan = self->plan;
    /* A triangle's flag can be set from several edges. */
    uint32_t threads = self->triangles ? 1 : plan->threads;
    size_t sides = plan->domain->side_count * plan->patch_count;
    self->workers = TESS_ZEROED(pool, worker_counts, threads);
    self->states = TESS_ZEROED(pool, uint8_t, sides);
    self->corners = TESS_NEW(pool, v3, sides);
    if (pool->failed) return false;
    for (uint32_t i = 0; i < threads; i++) self->workers[i].widest.width = -1;
    tess_parallel_for(threads, sides, 1024, check_edges, self);
    worker_counts *sum = self->workers;
    for (uint32_t i = 1; i < threads; i++) {
        sum->cracks += self->workers[i].cracks;
        sum->border_edges += self->workers[i].border_edges;
        keep_widest(&sum->widest, self->workers[i].widest);
    }
    if (!check_corners(sum, self, pool)) return false;
    add_to_report(cracks, plan, sum);
    return true;
}

bool tess_count_cracks(tess_cracks *cracks, const tess_plan *plan,
                       const tess_triangles_by_patch *triangles) {
    tess_pool pool = {0};
    bool done = count(cracks, &(crack_counter){.plan = plan, .triangles = triangles}, &pool);
    tess_pool_free(&pool);
    return done;
}
