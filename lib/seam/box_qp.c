/* A quadratic program with bounds, by the active sets of Hintermueller, Ito and Kunisch, "The
 * Primal-Dual Active Set Strategy as a Semismooth Newton Method". An unknown that leaves its bounds
 * is tied to the bound by a stiff spring, and let go when the spring starts to pull outward. */
#include "seam/box_qp.h"

enum {
    RELEASE_ROUNDS = 8, /* later rounds only add constraints, so that they cannot cycle */
    EXACT_ROUNDS = 24,
    ITERATIVE_ROUNDS = 3
};
#define BOUND_STIFFNESS 1e6 /* relative to the unknown's own */
#define SLACK 1e-6          /* of an unknown's range: how far outside it may end and be cut back */

typedef enum bound { BOUND_LOW, BOUND_HIGH, BOUND_NONE } bound;

typedef struct active_set {
    const tess_system *system;
    const tess_box_unknown *unknowns;
    double *solution, *diagonal, *right;
    uint8_t *active;
} active_set;

static void set_bound(active_set *self, uint32_t i, bound wanted) {
    self->active[i] = (uint8_t)wanted;
    self->diagonal[i] = self->system->diagonal[i] + self->unknowns[i].stiffness;
    self->right[i] = self->system->right[i];
    if (wanted == BOUND_NONE) return;
    double stiffness = BOUND_STIFFNESS * self->diagonal[i];
    self->solution[i] = self->unknowns[i].bounds[wanted];
    self->diagonal[i] += stiffness;
    self->right[i] += stiffness * self->solution[i];
}

/* Returns whether the set has changed. */
static bool update(active_set *self, bool release) {
    bool changed = false;
    for (uint32_t i = 0; i < self->system->size; i++) {
        double low = self->unknowns[i].bounds[0], high = self->unknowns[i].bounds[1];
        double slack = self->active[i] == BOUND_NONE ? SLACK * (high - low) : 0;
        bound wanted = BOUND_NONE;
        if (self->solution[i] < low - slack) wanted = BOUND_LOW;
        if (self->solution[i] > high + slack) wanted = BOUND_HIGH;
        if (wanted == self->active[i] || low == high || (wanted == BOUND_NONE && !release))
            continue;
        set_bound(self, i, wanted);
        changed = true;
    }
    return changed;
}

bool tess_box_qp_solve(double *solution, tess_system *system, const tess_box_unknown *unknowns) {
    uint32_t size = system->size;
    tess_pool pool = {0};
    active_set self = {system,
                       unknowns,
                       solution,
                       TESS_NEW(&pool, double, size),
                       TESS_NEW(&pool, double, size),
                       TESS_NEW(&pool, uint8_t, size)};
    bool ok = !pool.failed, exact = system->form != TESS_SYSTEM_ITERATIVE;
    for (uint32_t i = 0; ok && i < size; i++) {
        solution[i] = 0;
        set_bound(&self, i,
                  unknowns[i].bounds[0] == unknowns[i].bounds[1] ? BOUND_LOW : BOUND_NONE);
    }
    for (int round = 0; ok && round < (exact ? EXACT_ROUNDS : ITERATIVE_ROUNDS); round++) {
        tess_system_solve(solution, system, self.diagonal, self.right);
        if (!update(&self, exact && round < RELEASE_ROUNDS) && exact) break;
    }
    tess_pool_free(&pool);
    return ok;
}
