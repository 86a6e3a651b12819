/* A quadratic program with bounds, by the active sets of Hintermueller, Ito and Kunisch, "The
 * Primal-Dual Active Set Strategy as a Semismooth Newton Method". An unknown that leaves its bounds
 * is tied to the bound by a stiff spring, and let go when the spring starts to pull outward. */
#include "seam/sparse.h"

#include "base/vec.h"

#include <string.h>

enum {
    RELEASE_ROUNDS = 8, /* later rounds only add constraints, so that they cannot cycle */
    EXACT_ROUNDS = 24,
    ITERATIVE_ROUNDS = 3
};
#define BOUND_STIFFNESS 1e6 /* relative to the unknown's own */
#define SLACK 1e-6          /* of an unknown's range: how far outside it may end and be cut back */

typedef enum bound { BOUND_NONE, BOUND_LOW, BOUND_HIGH } bound;

typedef struct minimiser {
    const tess_box_qp *qp;
    double *solution, *diagonal, *right;
    uint8_t *active;
    double *residual, *direction, *product; /* for iterating */
} minimiser;

static void multiply(double *product, const minimiser *self, const double *x) {
    const tess_matrix *matrix = &self->qp->matrix;
    for (uint32_t row = 0; row < matrix->size; row++) {
        double sum = self->diagonal[row] * x[row];
        for (size_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++)
            sum += matrix->values[i] * x[matrix->columns[i]];
        product[row] = sum;
    }
}

/* Conjugate gradients, scaled by the diagonal. */
static void iterate(minimiser *self, int iterations) {
    uint32_t size = self->qp->matrix.size;
    multiply(self->product, self, self->solution);
    for (uint32_t i = 0; i < size; i++) self->residual[i] = self->right[i] - self->product[i];
    double previous = HUGE_VAL;
    for (int iteration = 0; iteration < iterations; iteration++) {
        double norm = 0, curvature = 0;
        for (uint32_t i = 0; i < size; i++)
            norm += self->residual[i] * self->residual[i] / self->diagonal[i];
        double carry = norm / previous;
        for (uint32_t i = 0; i < size; i++)
            self->direction[i] = self->residual[i] / self->diagonal[i] + carry * self->direction[i];
        multiply(self->product, self, self->direction);
        for (uint32_t i = 0; i < size; i++) curvature += self->direction[i] * self->product[i];
        if (!(curvature > 0 && norm > 0)) return;
        double step = norm / curvature;
        for (uint32_t i = 0; i < size; i++) {
            self->solution[i] += step * self->direction[i];
            self->residual[i] -= step * self->product[i];
        }
        previous = norm;
    }
}

/* Returns whether the active set has changed. */
static bool update_active_set(minimiser *self, bool release) {
    const tess_box_qp *qp = self->qp;
    bool changed = false;
    for (uint32_t i = 0; i < qp->matrix.size; i++) {
        double low = qp->bounds[i][0], high = qp->bounds[i][1];
        double slack = self->active[i] == BOUND_NONE ? SLACK * (high - low) : 0;
        bound wanted = BOUND_NONE;
        if (self->solution[i] < low - slack) wanted = BOUND_LOW;
        if (self->solution[i] > high + slack) wanted = BOUND_HIGH;
        if (wanted == self->active[i] || (wanted == BOUND_NONE && !release)) continue;
        changed = true;
        self->active[i] = (uint8_t)wanted;
        self->diagonal[i] = qp->matrix.diagonal[i];
        self->right[i] = qp->right[i];
        if (wanted == BOUND_NONE) continue;
        double stiffness = BOUND_STIFFNESS * self->diagonal[i];
        self->solution[i] = wanted == BOUND_LOW ? low : high;
        self->diagonal[i] += stiffness;
        self->right[i] += stiffness * self->solution[i];
    }
    return changed;
}

bool tess_box_qp_solve(double *solution, const tess_box_qp *qp, tess_ldlt *factor, int iterations) {
    uint32_t size = qp->matrix.size, scratch = factor ? 0 : size;
    tess_pool pool = {0};
    minimiser self = {
        .qp = qp,
        .solution = memset(solution, 0, size * sizeof *solution),
        .diagonal = tess_pool_copy(&pool, qp->matrix.diagonal, size, sizeof(double)),
        .right = tess_pool_copy(&pool, qp->right, size, sizeof(double)),
        .active = TESS_ZEROED(&pool, uint8_t, size),
        .residual = TESS_NEW(&pool, double, scratch),
        .direction = TESS_ZEROED(&pool, double, scratch),
        .product = TESS_NEW(&pool, double, scratch),
    };
    bool ok = !pool.failed;
    for (int round = 0; ok && round < (factor ? EXACT_ROUNDS : ITERATIVE_ROUNDS); round++) {
        if (factor) {
            tess_ldlt_update(factor, self.diagonal);
            tess_ldlt_solve(solution, factor, self.right);
        } else {
            iterate(&self, iterations / ITERATIVE_ROUNDS);
        }
        if (!update_active_set(&self, factor && round < RELEASE_ROUNDS) && factor) break;
    }
    tess_pool_free(&pool);
    return ok;
}
