/* The normal equations of some terms, in the form that suits them. */
#ifndef TESS_SEAM_SYSTEM_H
#define TESS_SEAM_SYSTEM_H

#include "seam/energy.h"
#include "seam/linear.h"

enum { TESS_MIN_ITERATIONS = 33 };

typedef enum tess_system_form {
    TESS_SYSTEM_SKYLINE,  /* ribbons and their junctions */
    TESS_SYSTEM_SPARSE,   /* a network of them */
    TESS_SYSTEM_ITERATIVE /* a tangle, which is solved only roughly */
} tess_system_form;

typedef struct tess_system {
    const tess_term *terms;
    uint32_t term_count, size;
    double *diagonal, *right; /* of the terms alone */
    tess_system_form form;
    tess_skyline skyline;
    tess_matrix matrix;
    uint32_t (*slots)[TESS_TAPS][TESS_TAPS]; /* per term: where its entries lie in the matrix */
    tess_ldlt factor;
    int iterations; /* per solve */
    double *scratch;
} tess_system;

/* Takes the first form that can be solved in about `budget` multiplications. Unknowns should be
 * numbered in the order of their last terms. Fails only for lack of memory. */
bool tess_system_plan(tess_system *system, tess_pool *pool, const tess_term *terms,
                      uint32_t term_count, uint32_t size, double budget);

/* Sums the terms. */
void tess_system_fill(tess_system *system, double gap_weight);

/* With another diagonal and right side. The iterative form starts from `solution`. */
void tess_system_solve(double *solution, tess_system *system, const double *diagonal,
                       const double *right);

#endif
