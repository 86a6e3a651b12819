/* The discrete Fourier transform of any length, on several signals side by side so that the inner
 * loops vectorise without changing a bit of the result. */
#ifndef TESS_HEIGHT_FOURIER_H
#define TESS_HEIGHT_FOURIER_H

#include "base/pool.h"

#define TESS_FOURIER_PI 3.14159265358979323846 /* a double, unlike TESS_PI */

enum { TESS_LANES = 8 };

typedef struct tess_complex {
    float re, im;
} tess_complex;

/* One sample of each signal. */
typedef struct tess_lanes {
    float re[TESS_LANES], im[TESS_LANES];
} tess_lanes;

typedef struct tess_fourier {
    size_t length;
    size_t padded; /* the samples that a transform works in: a power of two */
    tess_complex *twiddles;
    tess_complex *chirp, *chirp_spectrum; /* NULL if `length` is a power of two */
} tess_fourier;

bool tess_fourier_plan(tess_fourier *plan, tess_pool *pool, size_t length);

/* In place and unscaled. `samples` has space for `plan->padded`. */
void tess_fourier_transform(const tess_fourier *plan, tess_lanes *samples);

#endif
