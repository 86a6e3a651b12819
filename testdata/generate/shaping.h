/* Noise and easing for procedural maps, in doubles, so that rounding to texels hides the last bits
 * in which maths libraries differ. */
#ifndef TESS_TESTDATA_SHAPING_H
#define TESS_TESTDATA_SHAPING_H

#include "base/vec.h"

static inline double mix(double a, double b, double t) {
    return a + (b - a) * t;
}

static inline v3 mix_colors(v3 a, v3 b, double t) {
    return v3_add_scaled(a, v3_sub(b, a), (float)t);
}

/* From 0 at `from` to 1 at `to`, which may be the smaller. */
static inline double smoothstep(double from, double to, double x) {
    double t = fmin(fmax((x - from) / (to - from), 0), 1);
    return t * t * (3 - 2 * t);
}

/* `x` within its repeat, from -period / 2 to period / 2. */
static inline double repeat(double x, double period) {
    return x - period * floor(x / period + 0.5);
}

/* Smooth noise within about -1..1, with features one unit apart. */
double noise(double x, double y, double z);

/* Octaves of noise, each of twice the frequency and half the amplitude of the last. */
double fractal_noise(double x, double y, double z, int octaves);

#endif
