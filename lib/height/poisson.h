#ifndef TESS_HEIGHT_POISSON_H
#define TESS_HEIGHT_POISSON_H

#include <tesskit/base.h>

/* Replaces `field` by the values of zero mean whose five-point Laplacian it is. An axis is periodic
 * if it `tiles`; otherwise nothing flows across its borders. False if memory ran out. */
bool tess_solve_poisson(float *field, uint32_t width, uint32_t height, const bool tiles[2],
                        uint32_t threads);

#endif
