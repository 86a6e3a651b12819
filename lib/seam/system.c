#include "seam/system.h"

#include <string.h>

#define SKYLINE_BUDGET 1200.0 /* multiplications per unknown; past that a better order pays */
enum { MAX_ITERATIONS = 400, SOLVES_PER_BUDGET = 3 };

static bool plan_skyline(tess_system *self, tess_pool *pool) {
    uint32_t *first = TESS_NEW(pool, uint32_t, self->size);
    if (!first) return false;
    for (uint32_t i = 0; i < self->size; i++) first[i] = i;
    for (const tess_term *term = self->terms; term < self->terms + self->term_count; term++) {
        uint32_t lowest = UINT32_MAX;
        for (int i = 0; i < TESS_TAPS; i++) lowest = TESS_MIN(lowest, term->unknowns[i]);
        for (int i = 0; i < TESS_TAPS; i++)
            first[term->unknowns[i]] = TESS_MIN(first[term->unknowns[i]], lowest);
    }
    self->skyline = (tess_skyline){self->size, .first = first};
    return tess_skyline_plan(&self->skyline, pool, SKYLINE_BUDGET * self->size);
}

/* Per unknown, where it appears: term * TESS_TAPS + tap. */
static uint32_t *list_uses(uint32_t *starts, const tess_system *self, tess_pool *pool) {
    uint32_t count = self->term_count * TESS_TAPS, *uses = TESS_NEW(pool, uint32_t, count);
    if (!uses) return NULL;
    for (uint32_t i = 0; i < count; i++)
        starts[self->terms[i / TESS_TAPS].unknowns[i % TESS_TAPS]]++;
    for (uint32_t i = 0; i < self->size; i++) starts[i + 1] += starts[i];
    for (uint32_t i = count; i-- > 0;)
        uses[--starts[self->terms[i / TESS_TAPS].unknowns[i % TESS_TAPS]]] = i;
    return uses;
}

/* Entries on the diagonal get no slot. */
static bool plan_matrix(tess_system *self, tess_pool *pool) {
    size_t most = (size_t)self->term_count * TESS_TAPS * (TESS_TAPS - 1);
    uint32_t *use_starts = TESS_ZEROED(pool, uint32_t, self->size + 1);
    uint32_t *latest = TESS_ZEROED(pool, uint32_t, self->size); /* one past a column's last slot */
    tess_matrix *matrix = &self->matrix;
    *matrix = (tess_matrix){self->size, TESS_ZEROED(pool, size_t, self->size + 1),
                            .columns = TESS_NEW(pool, uint32_t, most)};
    self->slots = tess_pool_alloc(pool, self->term_count, sizeof *self->slots);
    const uint32_t *uses = pool->failed ? NULL : list_uses(use_starts, self, pool);
    if (!uses) return false;
    uint32_t count = 0;
    for (uint32_t row = 0; row < self->size; row++) {
        for (uint32_t use = use_starts[row]; use < use_starts[row + 1]; use++) {
            uint32_t term = uses[use] / TESS_TAPS,
                     *slots = self->slots[term][uses[use] % TESS_TAPS];
            for (int i = 0; i < TESS_TAPS; i++) {
                uint32_t column = self->terms[term].unknowns[i];
                if (column != row && latest[column] <= matrix->starts[row]) {
                    matrix->columns[count] = column;
                    latest[column] = ++count;
                }
                slots[i] = column == row ? TESS_NO_NUMBER : latest[column] - 1;
            }
        }
        matrix->starts[row + 1] = count;
    }
    matrix->values = TESS_NEW(pool, double, count);
    return matrix->values;
}

bool tess_system_plan(tess_system *system, tess_pool *pool, const tess_term *terms,
                      uint32_t term_count, uint32_t size, double budget) {
    *system = (tess_system){terms,
                            term_count,
                            size,
                            TESS_NEW(pool, double, size),
                            TESS_NEW(pool, double, size),
                            .form = TESS_SYSTEM_SKYLINE};
    if (pool->failed || !plan_skyline(system, pool)) return false;
    if (system->skyline.values) return true;
    system->form = TESS_SYSTEM_SPARSE;
    if (!plan_matrix(system, pool) ||
        !tess_ldlt_plan(&system->factor, pool, &system->matrix, budget))
        return false;
    if (system->factor.values) return true;
    system->form = TESS_SYSTEM_ITERATIVE;
    double affordable = budget / SOLVES_PER_BUDGET / (double)(system->matrix.starts[size] + size);
    system->iterations = (int)tess_clamp((float)affordable, TESS_MIN_ITERATIONS, MAX_ITERATIONS);
    system->scratch = TESS_NEW(pool, double, 3 * (size_t)size);
    return system->scratch;
}

static void add_to_skyline(tess_skyline *skyline, const uint32_t *unknowns,
                           const tess_element *element) {
    for (int i = 0; i < TESS_TAPS; i++) {
        skyline->values[skyline->origins[unknowns[i]] + unknowns[i]] += element->matrix[i][i];
        for (int k = 0; k < i; k++) {
            uint32_t row = TESS_MAX(unknowns[i], unknowns[k]);
            uint32_t column = TESS_MIN(unknowns[i], unknowns[k]);
            double *entry = &skyline->values[skyline->origins[row] + column];
            *entry += element->matrix[i][k];
            if (row == column) *entry += element->matrix[i][k];
        }
    }
}

static void add_to_matrix(tess_system *self, uint32_t term, const tess_element *element) {
    for (int i = 0; i < TESS_TAPS; i++) {
        for (int k = 0; k < TESS_TAPS; k++) {
            uint32_t slot = self->slots[term][i][k];
            if (slot != TESS_NO_NUMBER) self->matrix.values[slot] += element->matrix[i][k];
            else self->diagonal[self->terms[term].unknowns[i]] += element->matrix[i][k];
        }
    }
}

void tess_system_fill(tess_system *system, double gap_weight) {
    tess_skyline *skyline = system->form == TESS_SYSTEM_SKYLINE ? &system->skyline : NULL;
    memset(system->diagonal, 0, system->size * sizeof(double));
    memset(system->right, 0, system->size * sizeof(double));
    if (skyline) memset(skyline->values, 0, skyline->entry_count * sizeof(double));
    else memset(system->matrix.values, 0, system->matrix.starts[system->size] * sizeof(double));
    for (uint32_t term = 0; term < system->term_count; term++) {
        const uint32_t *unknowns = system->terms[term].unknowns;
        tess_element element;
        tess_term_element(&element, &system->terms[term], gap_weight);
        for (int i = 0; i < TESS_TAPS; i++) system->right[unknowns[i]] += element.right[i];
        if (skyline) add_to_skyline(skyline, unknowns, &element);
        else add_to_matrix(system, term, &element);
    }
    for (uint32_t i = 0; skyline && i < system->size; i++)
        system->diagonal[i] = skyline->values[skyline->origins[i] + i];
}

void tess_system_solve(double *solution, tess_system *system, const double *diagonal,
                       const double *right) {
    if (system->form == TESS_SYSTEM_SKYLINE) {
        tess_skyline_solve(solution, &system->skyline, diagonal, right);
    } else if (system->form == TESS_SYSTEM_SPARSE) {
        tess_ldlt_update(&system->factor, diagonal);
        tess_ldlt_solve(solution, &system->factor, right);
    } else {
        tess_conjugate_gradients(solution, &system->matrix, diagonal, right, system->iterations,
                                 system->scratch);
    }
}
