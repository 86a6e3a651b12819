/* Factors that hold a tolerance, found by measuring the very triangles that they give.
 *
 * Each patch first finds the lowest level at which it passes alone. An edge takes the highest
 * level of its sides. That changes the neighbours' rims, so they are measured again, and raised
 * if need be, until nothing changes. */
#include "base/asset.h"
#include "base/parallel.h"
#include "surface/deviation.h"
#include "surface/plan.h"

#define SAMPLING_MARGIN 0.97f /* for peaks that lie just off the sampled points */

typedef struct search {
    const tess_plan *plan;
    float limit;
    float *factors, *errors;
    bool *stale; /* per patch: its factors have changed since it was measured */
} search;

static void raise_patch(const search *self, size_t patch, tess_pattern *pattern) {
    const tess_plan *plan = self->plan;
    tess_patch_surface surface;
    tess_surface_setup(&surface, plan->asset, &plan->shape, patch);
    float *factors = &self->factors[4 * patch], span = tess_patch_texel_span(plan->asset, patch);
    for (uint32_t level = (uint32_t)factors[3];; level += 1 + level / 16) {
        bool top = level >= TESS_MAX_FACTOR;
        factors[3] = top ? TESS_MAX_FACTOR : (float)level;
        for (uint32_t edge = 0; edge < 3; edge++)
            if (!tess_edge_is_pinned(&plan->asset->patches[patch], edge))
                factors[edge] = TESS_MAX(factors[edge], factors[3]);
        tess_pattern_make(pattern, factors, plan->spacing);
        self->errors[patch] = tess_deviation(&surface, pattern, span, top ? INFINITY : self->limit);
        if (top || self->errors[patch] <= self->limit) return;
    }
}

static void raise_stale_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const search *self = context;
    for (size_t patch = begin; patch < end; patch++) {
        if (self->stale[patch]) raise_patch(self, patch, &self->plan->patterns[worker]);
        self->stale[patch] = false;
    }
}

static float *edge_factor(const search *self, uint32_t side) {
    return &self->factors[tess_detail_of_side(side)];
}

/* Returns whether any patch became stale. */
static bool share_edge_factors(const search *self, const tess_topology *topology) {
    bool changed = false;
    for (uint32_t first = 0; first < 3 * topology->triangle_count; first++) {
        if (topology->dominant[first] != first) continue;
        float highest = *edge_factor(self, first);
        for (uint32_t side = topology->ring[first]; side != first; side = topology->ring[side])
            highest = TESS_MAX(highest, *edge_factor(self, side));
        uint32_t side = first;
        do {
            if (*edge_factor(self, side) < highest) changed = self->stale[side / 3] = true;
            *edge_factor(self, side) = highest;
            side = topology->ring[side];
        } while (side != first);
    }
    return changed;
}

bool tess_plan_for_tolerance(tess_plan *plan, tess_pool *pool, float tolerance) {
    size_t count = plan->asset->patch_count;
    search self = {plan, tolerance * SAMPLING_MARGIN, TESS_NEW(pool, float, 4 * count),
                   TESS_NEW(pool, float, count), TESS_NEW(pool, bool, count)};
    tess_topology topology;
    if (pool->failed || !tess_asset_topology(&topology, pool, plan->asset)) return false;
    for (size_t i = 0; i < 4 * count; i++) self.factors[i] = 1;
    for (size_t i = 0; i < count; i++) self.stale[i] = true;
    do tess_parallel_for(plan->threads, count, 16, raise_stale_patches, &self);
    while (share_edge_factors(&self, &topology));
    plan->factors = self.factors;
    plan->errors = self.errors;
    return true;
}
