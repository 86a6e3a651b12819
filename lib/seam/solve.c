/* Seam repair as least squares; energy.h has what is minimised.
 *
 * A change on a seam is felt only a few texels along it. So long seams are solved window by window,
 * each with the texels of the earlier ones fixed, in time and memory that follow their length.
 * Windows are small where the seams form ribbons, and grow where they are tangled.
 */
#include "seam/box_qp.h"
#include "seam/methods.h"
#include "seam/window.h"

#include <string.h>

/* Relative to the other weights of the energy. */
#define GAP_WEIGHT 2.5e5          /* halved at each mip level, as its own error doubles */
#define BAKED_GAP_WEIGHT 300.0    /* at most; a heavier one smooths away the relief along a seam */
#define ITERATIVE_GAP_WEIGHT 0.18 /* times a solve's iterations squared: what they converge for */

/* Where a gap is left that is wider than this share of the range, its weight is raised and the
 * system solved again. The share grows with the mip level. */
#define GOOD_GAP (0.35 / 255)
enum { MAX_RETRIES = 2 };

/* Multiplications that a factor may take: so many for each unknown, and so many besides for all
 * windows of a level. Seams that are too tangled for that are solved by iteration. */
#define TEXEL_BUDGET 1500.0
#define TOP_BUDGET 1e9
#define MIP_BUDGET 2e7

/* Cores, in pieces. A first level that fits the largest is solved at once. */
enum { SMALLEST_CORE = 768, CORE_GROWTH = 6, LARGEST_CORE = SMALLEST_CORE * 6 * 6 };
#define OVERLAP 16.0f /* texels */

typedef enum node_state {
    NODE_FREE,
    NODE_SOLVED,
    NODE_ITERATED /* the full weight of the gap would make its neighbours overshoot */
} node_state;

typedef struct solver {
    tess_region *region;
    const tess_seams *seams;
    uint32_t level;
    tess_pieces pieces;
    tess_window window;
    uint8_t *states;   /* per node */
    uint32_t *numbers; /* per node: its unknown in the window, or TESS_NO_NUMBER */
    tess_term *terms;  /* per piece of the window, in its order */
    uint32_t *nodes;   /* per unknown */
    uint32_t size;
} solver;

static void gather_terms(solver *self) {
    const tess_window *window = &self->window;
    tess_segment_pair pair;
    uint32_t laid = TESS_NO_NUMBER;
    self->size = 0;
    for (uint32_t i = window->count; i-- > 0;) {
        const tess_seam_piece *piece = &self->pieces.items[window->order[i]];
        if (i + 1 == window->count || piece->seam != laid)
            pair = tess_seam_segments(self->seams, laid = piece->seam, self->region->images);
        tess_term_of_piece(&self->terms[i], &self->pieces, window->order[i], &pair, self->region);
        for (int k = 0; k < TESS_TAPS; k++) {
            uint32_t *number = &self->numbers[piece->nodes[k]];
            if (*number == TESS_NO_NUMBER) self->nodes[ *number = self->size++] = piece->nodes[k];
            self->terms[i].unknowns[k] = *number;
        }
    }
    /* They were numbered from the last term back. */
    for (uint32_t i = 0; i < window->count; i++)
        for (int k = 0; k < TESS_TAPS; k++)
            self->terms[i].unknowns[k] = self->size - 1 - self->terms[i].unknowns[k];
}

/* Returns whether any is fixed at a rough solution. */
static bool describe_unknowns(tess_box_unknown *unknowns, const solver *self) {
    bool rough = false;
    for (uint32_t i = 0; i < self->size; i++) {
        uint32_t number = self->nodes[self->size - 1 - i];
        const tess_node *node = &self->region->nodes[number];
        const float *range = self->region->maps[node->map].range;
        unknowns[i] = (tess_box_unknown){tess_node_stiffness(self->region, &self->pieces, number),
                                         {range[0] - node->value, range[1] - node->value}};
        if (self->states[number] != NODE_FREE)
            unknowns[i].bounds[0] = unknowns[i].bounds[1] = node->change;
        rough |= self->states[number] == NODE_ITERATED;
    }
    return rough;
}

static void keep_core(solver *self, const double *changes, node_state state) {
    for (uint32_t i = 0; i < self->window.core_count; i++) {
        const uint32_t *nodes = self->pieces.items[self->window.entries[i].piece].nodes;
        for (int k = 0; k < TESS_TAPS; k++) {
            if (self->states[nodes[k]] != NODE_FREE) continue;
            tess_node *node = &self->region->nodes[nodes[k]];
            double change = changes[self->size - 1 - self->numbers[nodes[k]]];
            node->change = tess_region_allowed(self->region, node, (float)change);
            self->states[nodes[k]] = (uint8_t)state;
        }
    }
    for (uint32_t i = 0; i < self->size; i++) self->numbers[self->nodes[i]] = TESS_NO_NUMBER;
    tess_window_finish(&self->window);
}

/* Returns the system's weight of the gap, and lightens it for the terms of baked maps. */
static double choose_weights(solver *self, tess_system *system, bool rough) {
    bool all_baked = true;
    for (uint32_t i = 0; i < system->term_count; i++) all_baked &= self->terms[i].baked;
    int needed = (int)sqrt(BAKED_GAP_WEIGHT / ITERATIVE_GAP_WEIGHT) + 1;
    if (all_baked) system->iterations = TESS_MIN(system->iterations, needed);
    int iterations = TESS_MAX(system->iterations, TESS_MIN_ITERATIONS);
    double weight =
        rough ? ITERATIVE_GAP_WEIGHT * iterations * iterations : GAP_WEIGHT / (1U << self->level);
    for (uint32_t i = 0; i < system->term_count; i++)
        if (self->terms[i].baked)
            self->terms[i].gap_weight = (float)TESS_MIN(BAKED_GAP_WEIGHT / weight, 1);
    return weight;
}

static bool solve_window(solver *self, tess_pool *pool) {
    gather_terms(self);
    uint32_t count = self->window.count;
    double besides = self->level ? MIP_BUDGET : TOP_BUDGET;
    double budget = besides * count / (double)self->pieces.count + TEXEL_BUDGET * self->size;
    tess_system system;
    tess_box_unknown *unknowns = TESS_NEW(pool, tess_box_unknown, self->size);
    double *changes = TESS_NEW(pool, double, self->size);
    if (pool->failed || !tess_system_plan(&system, pool, self->terms, count, self->size, budget))
        return false;
    bool rough = describe_unknowns(unknowns, self) || system.form == TESS_SYSTEM_ITERATIVE;
    double weight = choose_weights(self, &system, rough);
    for (int retries = rough ? 0 : MAX_RETRIES;; retries--) {
        tess_system_fill(&system, weight);
        if (!tess_box_qp_solve(changes, &system, unknowns)) return false;
        bool wide = false;
        for (uint32_t i = 0; retries && i < count; i++)
            wide |= tess_term_reweight(&self->terms[i], changes, GOOD_GAP * (self->level + 1));
        if (!wide) break;
    }
    keep_core(self, changes, rough ? NODE_ITERATED : NODE_SOLVED);
    return true;
}

static bool solve(solver *self, tess_pool *pool) {
    if (!tess_pieces_gather(&self->pieces, pool, self->region, self->seams) ||
        !tess_window_begin(&self->window, pool, &self->pieces, LARGEST_CORE))
        return false;
    size_t most = TESS_MIN(2 * (size_t)LARGEST_CORE, self->pieces.count);
    self->states = TESS_ZEROED(pool, uint8_t, self->region->count);
    self->numbers = TESS_NEW(pool, uint32_t, self->region->count);
    self->terms = TESS_NEW(pool, tess_term, most);
    self->nodes = TESS_NEW(pool, uint32_t, most * TESS_TAPS);
    if (pool->failed) return false;
    memset(self->numbers, 0xff, self->region->count * sizeof *self->numbers);
    bool at_once = self->level == 0 && self->pieces.count <= LARGEST_CORE;
    for (;;) {
        uint32_t core = at_once ? LARGEST_CORE : SMALLEST_CORE;
        while (!tess_window_grow(&self->window, core, OVERLAP) && core < LARGEST_CORE)
            core *= CORE_GROWTH;
        if (!self->window.count) return true;
        tess_pool scratch = {0};
        bool ok = solve_window(self, &scratch);
        tess_pool_free(&scratch);
        if (!ok) return false;
    }
}

bool tess_seams_solve(tess_region *region, const tess_seams *seams, uint32_t level) {
    tess_pool pool = {0};
    bool ok = solve(&(solver){.region = region, .seams = seams, .level = level}, &pool);
    tess_pool_free(&pool);
    return ok;
}
