/* Conjugate gradients, preconditioned by the diagonal. */
#include "seam/linear.h"

#include <math.h>

/* Returns x^T A x. */
static double multiply(double *product, const tess_matrix *matrix, const double *diagonal,
                       const double *x) {
    double curvature = 0;
    for (uint32_t row = 0; row < matrix->size; row++) {
        double even = diagonal[row] * x[row], odd = 0; /* two sums wait less for each other */
        size_t i = matrix->starts[row], end = matrix->starts[row + 1];
        for (; i + 1 < end; i += 2) {
            even += matrix->values[i] * x[matrix->columns[i]];
            odd += matrix->values[i + 1] * x[matrix->columns[i + 1]];
        }
        if (i < end) odd += matrix->values[i] * x[matrix->columns[i]];
        product[row] = even + odd;
        curvature += x[row] * product[row];
    }
    return curvature;
}

void tess_conjugate_gradients(double *solution, const tess_matrix *matrix, const double *diagonal,
                              const double *right, int iterations, double *scratch) {
    uint32_t size = matrix->size;
    double *residual = scratch, *direction = residual + size, *product = direction + size;
    multiply(product, matrix, diagonal, solution);
    for (uint32_t i = 0; i < size; i++) {
        residual[i] = right[i] - product[i];
        direction[i] = 0;
    }
    double previous = HUGE_VAL;
    for (int iteration = 0; iteration < iterations; iteration++) {
        double norm = 0;
        for (uint32_t i = 0; i < size; i++) {
            product[i] = residual[i] / diagonal[i];
            norm += residual[i] * product[i];
        }
        double carry = norm / previous;
        for (uint32_t i = 0; i < size; i++) direction[i] = product[i] + carry * direction[i];
        double curvature = multiply(product, matrix, diagonal, direction);
        if (!(curvature > 0 && norm > 0)) return;
        double step = norm / curvature;
        for (uint32_t i = 0; i < size; i++) {
            solution[i] += step * direction[i];
            residual[i] -= step * product[i];
        }
        previous = norm;
    }
}
