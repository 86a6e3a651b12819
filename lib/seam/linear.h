/* Three solvers for sparse symmetric positive definite systems. Each takes the diagonal apart from
 * the matrix, since bounds change it. Whatever returns false has run out of memory. */
#ifndef TESS_SEAM_LINEAR_H
#define TESS_SEAM_LINEAR_H

#include "base/pool.h"

/* Row i is entries starts[i] to starts[i + 1] - 1, in any order, without its diagonal. */
typedef struct tess_matrix {
    uint32_t size;
    size_t *starts;
    uint32_t *columns;
    double *values;
} tess_matrix;

/* Lists the rows in an order of elimination that keeps the factor sparse. */
bool tess_dissect(uint32_t *order, const tess_matrix *matrix);

/* L D L^T of any matrix. Rows and columns are counted in the order of elimination. */
typedef struct tess_ldlt {
    const tess_matrix *matrix;
    uint32_t *order, *rank; /* place in the order to matrix row, and back */
    size_t *starts;
    uint32_t *rows;
    double *values, *pivots;
    double *diagonal; /* the one last factorised */
    /* Scratch. */
    double *dense;
    size_t *cursors;
    uint32_t *waiting, *next_waiting;
    bool *stale;
} tess_ldlt;

/* Lays the factor out. It stays without `values` if that would take more than `budget`
 * multiplications to compute. */
bool tess_ldlt_plan(tess_ldlt *factor, tess_pool *pool, const tess_matrix *matrix, double budget);

/* Factorises the matrix with `diagonal` for its own. Only rows whose diagonal differs from last
 * time are taken to have changed. */
void tess_ldlt_update(tess_ldlt *factor, const double *diagonal);
void tess_ldlt_solve(double *solution, const tess_ldlt *factor, const double *right);

/* L D L^T of a matrix whose entries lie near the diagonal, in the order given. Row i is stored
 * from column first[i] to its diagonal, with column j at origins[i] + j. */
typedef struct tess_skyline {
    uint32_t size;
    uint32_t *first;
    size_t *origins;
    size_t entry_count;
    double *values, *factor, *inverse_pivots;
} tess_skyline;

/* Lays out a skyline whose `size` and `first` are set. It stays without `values` if factorising
 * would take more than about `budget` multiplications. */
bool tess_skyline_plan(tess_skyline *skyline, tess_pool *pool, double budget);
void tess_skyline_solve(double *solution, const tess_skyline *skyline, const double *diagonal,
                        const double *right);

/* Improves `solution` by conjugate gradients. `scratch` has three values per row. */
void tess_conjugate_gradients(double *solution, const tess_matrix *matrix, const double *diagonal,
                              const double *right, int iterations, double *scratch);

#endif
