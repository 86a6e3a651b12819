/* A quadratic program with bounds, by the active sets of Hintermueller, Ito and Kunisch, "The
 * Primal-Dual Active Set Strategy as a Semismooth Newton Method". An unknown that leaves its bounds
 * is tied to the bound by a stiff spring, and let go when the spring starts to pull outward. */
#include "seam/sparse.h"

#include "base/vec.h"

#include <string.h>

enum {
    RELEASE_ROUNDS = 8, /* later rounds only add ties, so that they cannot cycle */
    EXACT_ROUNDS = 24,
    ITERATIVE_ROUNDS = 3
};
#define TIE_STIFFNESS 1e6 /* relative to the unknown's own */
#define SLACK 1e-6        /* of an unknown's range: how far outside it may end and be cut back */

typedef enum tie { TIE_NONE, TIE_LOW, TIE_HIGH } tie;

typedef struct minimiser {
    const tess_program *program;
    double *solution, *diagonal, *right;
    uint8_t *ties;
    double *residual, *direction, *product; /* for iterating */
} minimiser;

static void multiply(double *product, const minimiser *self, const double *x) {
    const tess_matrix *matrix = &self->program->matrix;
    for (uint32_t row = 0; row < matrix->size; row++) {
        double sum = self->diagonal[row] * x[row];
        for (size_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++)
            sum += matrix->values[i] * x[matrix->columns[i]];
        product[row] = sum;
    }
}

/* Conjugate gradients, scaled by the diagonal. */
static void iterate(minimiser *self, int iterations) {
    uint32_t size = self->program->matrix.size;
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

/* Returns whether any tie has changed. */
static bool retie(minimiser *self, bool release) {
    const tess_program *program = self->program;
    bool changed = false;
    for (uint32_t i = 0; i < program->matrix.size; i++) {
        double low = program->bounds[i][0], high = program->bounds[i][1];
        double slack = self->ties[i] == TIE_NONE ? SLACK * (high - low) : 0;
        tie wanted = TIE_NONE;
        if (self->solution[i] < low - slack) wanted = TIE_LOW;
        if (self->solution[i] > high + slack) wanted = TIE_HIGH;
        if (wanted == self->ties[i] || (wanted == TIE_NONE && !release)) continue;
        changed = true;
        self->ties[i] = (uint8_t)wanted;
        self->diagonal[i] = program->matrix.diagonal[i];
        self->right[i] = program->right[i];
        if (wanted == TIE_NONE) continue;
        double stiffness = TIE_STIFFNESS * self->diagonal[i];
        self->solution[i] = wanted == TIE_LOW ? low : high;
        self->diagonal[i] += stiffness;
        self->right[i] += stiffness * self->solution[i];
    }
    return changed;
}

bool tess_program_minimise(double *solution, const tess_program *program, tess_factor *factor,
                           int iterations) {
    uint32_t size = program->matrix.size, scratch = factor ? 0 : size;
    tess_pool pool = {0};
    minimiser self = {
        .program = program,
        .solution = memset(solution, 0, size * sizeof *solution),
        .diagonal = tess_pool_copy(&pool, program->matrix.diagonal, size, sizeof(double)),
        .right = tess_pool_copy(&pool, program->right, size, sizeof(double)),
        .ties = TESS_ZEROED(&pool, uint8_t, size),
        .residual = TESS_NEW(&pool, double, scratch),
        .direction = TESS_ZEROED(&pool, double, scratch),
        .product = TESS_NEW(&pool, double, scratch),
    };
    bool ok = !pool.failed;
    for (int round = 0; ok && round < (factor ? EXACT_ROUNDS : ITERATIVE_ROUNDS); round++) {
        if (factor) {
            tess_factor_update(factor, self.diagonal);
            tess_factor_solve(solution, factor, self.right);
        } else {
            iterate(&self, iterations / ITERATIVE_ROUNDS);
        }
        if (!retie(&self, factor && round < RELEASE_ROUNDS) && factor) break;
    }
    tess_pool_free(&pool);
    return ok;
}
