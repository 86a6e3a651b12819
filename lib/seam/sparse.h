/* Sparse symmetric positive definite systems. Whatever returns false has run out of memory. */
#ifndef TESS_SEAM_SPARSE_H
#define TESS_SEAM_SPARSE_H

#include "base/pool.h"

/* Row i is entries starts[i] to starts[i + 1] - 1, in any order, without its diagonal. */
typedef struct tess_matrix {
    uint32_t size;
    size_t *starts;
    uint32_t *columns;
    double *values, *diagonal;
} tess_matrix;

/* Lists the rows in an order of elimination that keeps the factor sparse. */
bool tess_dissect(uint32_t *order, const tess_matrix *matrix);

/* L D L^T. Rows and columns are counted in the order of elimination. */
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

/* Minimise x^T A x / 2 - right^T x, with each x between its two bounds. */
typedef struct tess_box_qp {
    tess_matrix matrix;
    double *right;
    float (*bounds)[2];
} tess_box_qp;

/* Exact with a planned `factor`; with NULL, as good as so many iterations make it. */
bool tess_box_qp_solve(double *solution, const tess_box_qp *qp, tess_ldlt *factor, int iterations);

#endif
