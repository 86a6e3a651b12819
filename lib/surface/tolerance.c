/* Factors that hold a tolerance, found by measuring the very triangles that they give.
 *
 * Each patch first finds the lowest level at which it passes alone. An edge takes the highest
 * level of its sides. That changes the neighbours' outer triangles, so they are measured again, and
 * raised if need be, until nothing changes. */
#include "surface/tolerance.h"

#include "base/parallel.h"
#include "base/progress.h"

typedef struct search {
    const tess_plan *plan;
    float limit;
    tess_factors *factors;
    float *errors;
    bool *stale; /* per patch: its factors have changed since it was measured */
} search;

static void raise_patch(const search *self, size_t patch, tess_pattern *scratch) {
    const tess_plan *plan = self->plan;
    const tess_domain *domain = plan->domain;
    tess_factors *own = &self->factors[patch];
    for (uint32_t level = (uint32_t)own->inner[0];; level = tess_next_level(level)) {
        bool top = level >= TESS_MAX_FACTOR;
        own->inner[0] = own->inner[1] = top ? TESS_MAX_FACTOR : (float)level;
        for (uint32_t side = 0; side < domain->side_count; side++)
            if (!domain->is_pinned(plan, (uint32_t)patch * domain->side_count + side))
                own->sides[side] = TESS_MAX(own->sides[side], own->inner[0]);
        self->errors[patch] = domain->deviation(plan, patch, scratch, top ? INFINITY : self->limit);
        if (top || self->errors[patch] <= self->limit) return;
    }
}

static void raise_stale_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const search *self = context;
    for (size_t patch = begin; patch < end; patch++) {
        if (self->stale[patch] && !tess_plan_lacks(self->plan, patch))
            raise_patch(self, patch, &self->plan->patterns[worker]);
        self->stale[patch] = false;
    }
}

static float *side_factor(const search *self, uint32_t side) {
    uint32_t count = self->plan->domain->side_count;
    return &self->factors[side / count].sides[side % count];
}

/* Returns whether any patch became stale. */
static bool share_edge_factors(const search *self) {
    const tess_plan *plan = self->plan;
    uint32_t count = plan->domain->side_count;
    bool changed = false;
    for (uint32_t last = 0; last < count * plan->patch_count; last++) {
        if (!tess_is_last_side(plan, last)) continue;
        float highest = *side_factor(self, last);
        for (uint32_t side = plan->ring[last]; side != last; side = plan->ring[side])
            highest = TESS_MAX(highest, *side_factor(self, side));
        uint32_t side = last;
        do {
            if (*side_factor(self, side) < highest) changed = self->stale[side / count] = true;
            *side_factor(self, side) = highest;
            side = plan->ring[side];
        } while (side != last);
    }
    return changed;
}

bool tess_search_factors(tess_plan *plan, tess_pool *pool, float tolerance) {
    size_t count = plan->patch_count;
    search self = {plan, tolerance * plan->domain->tolerance_margin,
                   TESS_NEW(pool, tess_factors, count), TESS_ZEROED(pool, float, count),
                   TESS_NEW(pool, bool, count)};
    if (pool->failed || !tess_plan_link(plan, pool)) return false;
    tess_progress_stage("searching for factors");
    plan->found = self.factors;
    plan->errors = self.errors;
    for (size_t patch = 0; patch < count; patch++) {
        self.factors[patch] = plan->domain->first_factors(plan, patch, self.limit);
        self.stale[patch] = true;
    }
    do tess_parallel_for(plan->threads, count, 8, raise_stale_patches, &self);
    while (share_edge_factors(&self));
    return true;
}
