/* Cholesky factorisation within the envelope: Jennings, "A Compact Storage Scheme for the Solution
 * of Symmetric Linear Simultaneous Equations". It needs no search for an order or a pattern, which
 * on a ribbon of texels would cost several times the arithmetic. */
#include "seam/linear.h"

#include "base/vec.h"

/* Zeros before each row. They let the usual inner product have a fixed length, and so no branch. */
enum { PADDING = 8 };

bool tess_skyline_plan(tess_skyline *skyline, tess_pool *pool, double budget) {
    uint32_t size = skyline->size;
    skyline->values = NULL;
    skyline->origins = TESS_NEW(pool, size_t, size);
    uint32_t *opened = TESS_ZEROED(pool, uint32_t, size);
    if (!skyline->origins || !opened) return false;
    for (uint32_t i = 0; i < size; i++) opened[skyline->first[i]]++;
    double work = 0, front = 0;
    size_t count = 0;
    for (uint32_t i = 0; i < size; i++) {
        front += (double)opened[i] - 1;
        work += front * front / 2;
        count += PADDING;
        skyline->origins[i] = count - skyline->first[i];
        count += i - skyline->first[i] + 1;
    }
    if (work > budget) return true;
    skyline->entry_count = count;
    skyline->values = TESS_NEW(pool, double, count);
    skyline->factor = TESS_ZEROED(pool, double, count);
    skyline->inverse_pivots = TESS_NEW(pool, double, size);
    return !pool->failed;
}

/* Also takes the row's step of the forward substitution. */
static void factorise_row(double *solution, const tess_skyline *self, uint32_t i, double pivot,
                          double right) {
    uint32_t first = self->first[i];
    const double *given = self->values + (self->origins[i] + first);
    double *row = self->factor + (self->origins[i] + first);
    for (uint32_t j = first; j < i; j++) {
        const double *own = row + (j - first), *earlier = self->factor + (self->origins[j] + j);
        double sum = given[j - first];
        for (ptrdiff_t k = (ptrdiff_t)TESS_MAX(first, self->first[j]) - j; k < -PADDING; k++)
            sum -= own[k] * earlier[k];
        for (int k = -PADDING; k < 0; k++) sum -= own[k] * earlier[k];
        row[j - first] = sum;
    }
    for (uint32_t j = first; j < i; j++) {
        double entry = row[j - first] * self->inverse_pivots[j];
        pivot -= entry * row[j - first];
        right -= entry * solution[j];
        row[j - first] = entry;
    }
    self->inverse_pivots[i] = 1 / pivot;
    solution[i] = right;
}

void tess_skyline_solve(double *solution, const tess_skyline *skyline, const double *diagonal,
                        const double *right) {
    for (uint32_t i = 0; i < skyline->size; i++)
        factorise_row(solution, skyline, i, diagonal[i], right[i]);
    for (uint32_t i = 0; i < skyline->size; i++) solution[i] *= skyline->inverse_pivots[i];
    for (uint32_t i = skyline->size; i-- > 0;) {
        uint32_t first = skyline->first[i];
        const double *row = skyline->factor + (skyline->origins[i] + first), known = solution[i];
        for (uint32_t j = first; j < i; j++) solution[j] -= row[j - first] * known;
    }
}
