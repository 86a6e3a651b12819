/* Sparse left-looking Cholesky factorisation, as in George and Liu, "Computer Solution of Large
 * Sparse Positive Definite Systems", laid out by Liu, "The Role of Elimination Trees in Sparse
 * Factorization". The arithmetic runs in one fixed order, so the bits are the same everywhere. */
#include "seam/linear.h"

#include <string.h>

#define NONE UINT32_MAX

/* Row k of L has an entry in every column on the paths that climb the elimination tree from the
 * matrix's own entries up to k. This advances each such column's cursor, listing the row there once
 * `rows` exists, and stops early when the multiplications exceed the budget. */
static bool trace_rows(tess_ldlt *self, double budget) {
    const tess_matrix *matrix = self->matrix;
    uint32_t *parents = self->waiting, *visited = self->next_waiting;
    size_t work = 0;
    for (uint32_t k = 0; k < matrix->size; k++) {
        parents[k] = NONE;
        visited[k] = k;
        for (size_t i = matrix->starts[self->order[k]]; i < matrix->starts[self->order[k] + 1];
             i++) {
            for (uint32_t j = self->rank[matrix->columns[i]]; j < k && visited[j] != k;
                 j = parents[j]) {
                if (parents[j] == NONE) parents[j] = k;
                visited[j] = k;
                if (self->rows) self->rows[self->cursors[j]++] = k;
                else work += ++self->cursors[j];
            }
        }
        if ((double)work > budget) return false;
    }
    return true;
}

bool tess_ldlt_plan(tess_ldlt *factor, tess_pool *pool, const tess_matrix *matrix, double budget) {
    uint32_t size = matrix->size;
    *factor = (tess_ldlt){
        .matrix = matrix,
        .order = TESS_NEW(pool, uint32_t, size),
        .rank = TESS_NEW(pool, uint32_t, size),
        .starts = TESS_ZEROED(pool, size_t, size + 1),
        .pivots = TESS_NEW(pool, double, size),
        .diagonal = TESS_ZEROED(pool, double, size),
        .dense = TESS_NEW(pool, double, size),
        .cursors = TESS_ZEROED(pool, size_t, size),
        .waiting = TESS_NEW(pool, uint32_t, size),
        .next_waiting = TESS_NEW(pool, uint32_t, size),
        .stale = TESS_ZEROED(pool, bool, size),
    };
    if (pool->failed || !tess_dissect(factor->order, matrix)) return false;
    for (uint32_t k = 0; k < size; k++) factor->rank[factor->order[k]] = k;
    if (!trace_rows(factor, budget)) return true;
    for (uint32_t k = 0; k < size; k++) {
        factor->starts[k + 1] = factor->starts[k] + factor->cursors[k];
        factor->cursors[k] = factor->starts[k];
    }
    factor->rows = TESS_NEW(pool, uint32_t, factor->starts[size]);
    factor->values = TESS_NEW(pool, double, factor->starts[size]);
    return !pool->failed && trace_rows(factor, budget);
}

/* Queues a column on the row of its entry `at`, which is the next to need it. */
static void wait_at(tess_ldlt *self, uint32_t column, size_t at) {
    if (at == self->starts[column + 1]) return;
    self->cursors[column] = at;
    self->next_waiting[column] = self->waiting[self->rows[at]];
    self->waiting[self->rows[at]] = column;
}

static void compute_column(tess_ldlt *self, uint32_t k) {
    const tess_matrix *matrix = self->matrix;
    const uint32_t *rows = self->rows;
    double *values = self->values, *dense = self->dense, pivot = self->diagonal[k];
    for (size_t i = self->starts[k]; i < self->starts[k + 1]; i++) dense[rows[i]] = 0;
    for (size_t i = matrix->starts[self->order[k]]; i < matrix->starts[self->order[k] + 1]; i++)
        dense[self->rank[matrix->columns[i]]] = matrix->values[i];
    for (uint32_t j = self->waiting[k]; j != NONE; j = self->next_waiting[j]) {
        size_t at = self->cursors[j], end = self->starts[j + 1];
        double weight = values[at] * self->pivots[j];
        pivot -= weight * values[at];
        for (size_t i = at + 1; i < end; i++) dense[rows[i]] -= weight * values[i];
    }
    self->pivots[k] = pivot;
    double inverse = 1 / pivot;
    for (size_t i = self->starts[k]; i < self->starts[k + 1]; i++)
        values[i] = dense[rows[i]] * inverse;
}

void tess_ldlt_update(tess_ldlt *factor, const double *diagonal) {
    memset(factor->waiting, 0xff, factor->matrix->size * sizeof *factor->waiting);
    for (uint32_t k = 0; k < factor->matrix->size; k++) {
        /* A change reaches only the column's ancestors in the elimination tree. */
        if (factor->stale[k] || factor->diagonal[k] != diagonal[factor->order[k]]) {
            factor->diagonal[k] = diagonal[factor->order[k]];
            compute_column(factor, k);
            factor->stale[k] = false;
            if (factor->starts[k] < factor->starts[k + 1])
                factor->stale[factor->rows[factor->starts[k]]] = true;
        }
        for (uint32_t j = factor->waiting[k], next = 0; j != NONE; j = next) {
            next = factor->next_waiting[j];
            wait_at(factor, j, factor->cursors[j] + 1);
        }
        wait_at(factor, k, factor->starts[k]);
    }
}

void tess_ldlt_solve(double *solution, const tess_ldlt *factor, const double *right) {
    uint32_t size = factor->matrix->size;
    double *x = factor->dense;
    for (uint32_t k = 0; k < size; k++) x[k] = right[factor->order[k]];
    for (uint32_t k = 0; k < size; k++) {
        double known = x[k];
        for (size_t i = factor->starts[k]; i < factor->starts[k + 1]; i++)
            x[factor->rows[i]] -= factor->values[i] * known;
    }
    for (uint32_t k = size; k-- > 0;) {
        double sum = x[k] / factor->pivots[k];
        for (size_t i = factor->starts[k]; i < factor->starts[k + 1]; i++)
            sum -= factor->values[i] * x[factor->rows[i]];
        solution[factor->order[k]] = x[k] = sum;
    }
}
