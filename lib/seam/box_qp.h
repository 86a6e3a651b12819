/* Solving a system with each unknown between two bounds. */
#ifndef TESS_SEAM_BOX_QP_H
#define TESS_SEAM_BOX_QP_H

#include "seam/system.h"

/* An unknown whose bounds are equal is fixed. */
typedef struct tess_box_unknown {
    double stiffness; /* added to its diagonal */
    float bounds[2];
} tess_box_unknown;

/* The system must be filled. Fails only for lack of memory. */
bool tess_box_qp_solve(double *solution, tess_system *system, const tess_box_unknown *unknowns);

#endif
