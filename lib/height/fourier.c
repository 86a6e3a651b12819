/* Cooley and Tukey, "An Algorithm for the Machine Calculation of Complex Fourier Series".
 * Bluestein, "A Linear Filtering Approach to the Computation of Discrete Fourier Transform", for
 * lengths that are not powers of two. */
#include "height/fourier.h"

#include <math.h>
#include <string.h>

static tess_complex phasor(double half_turns) {
    return (tess_complex){(float)cos(TESS_FOURIER_PI * half_turns),
                          (float)-sin(TESS_FOURIER_PI * half_turns)};
}

static inline tess_lanes multiply(tess_lanes a, tess_complex b) {
    tess_lanes product;
    for (int i = 0; i < TESS_LANES; i++) {
        product.re[i] = a.re[i] * b.re - a.im[i] * b.im;
        product.im[i] = a.re[i] * b.im + a.im[i] * b.re;
    }
    return product;
}

static inline tess_lanes conjugate(tess_lanes a) {
    for (int i = 0; i < TESS_LANES; i++) a.im[i] = -a.im[i];
    return a;
}

static void reverse_bits(tess_lanes *samples, size_t count) {
    for (size_t i = 1, reversed = 0; i < count; i++) {
        size_t bit = count / 2;
        for (; reversed & bit; bit /= 2) reversed ^= bit;
        reversed |= bit;
        if (i >= reversed) continue;
        tess_lanes kept = samples[i];
        samples[i] = samples[reversed];
        samples[reversed] = kept;
    }
}

static inline void butterfly(tess_lanes *restrict even, tess_lanes *restrict odd, tess_complex w) {
#pragma GCC unroll 1 /* unrolled, it would be vectorised across samples instead, and badly */
    for (int i = 0; i < TESS_LANES; i++) {
        float re = odd->re[i] * w.re - odd->im[i] * w.im,
              im = odd->re[i] * w.im + odd->im[i] * w.re;
        odd->re[i] = even->re[i] - re;
        odd->im[i] = even->im[i] - im;
        even->re[i] += re;
        even->im[i] += im;
    }
}

/* Depth first, so that most passes run within the nearest cache. */
static void fft_radix2(const tess_fourier *plan, tess_lanes *samples) {
    reverse_bits(samples, plan->padded);
    for (size_t end = 2; end <= plan->padded; end += 2) {
        for (size_t half = 1, stride = plan->padded / 2; !(end & half); half *= 2, stride /= 2) {
            tess_lanes *even = samples + end - 2 * half, *odd = even + half;
            for (size_t k = 0; k < half; k++)
                butterfly(even + k, odd + k, plan->twiddles[k * stride]);
        }
    }
}

static bool plan_chirp(tess_fourier *plan, tess_pool *pool) {
    size_t length = plan->length, padded = plan->padded;
    plan->chirp = TESS_NEW(pool, tess_complex, length);
    plan->chirp_spectrum = TESS_NEW(pool, tess_complex, padded);
    tess_lanes *filter = TESS_ZEROED(pool, tess_lanes, padded);
    if (!plan->chirp || !plan->chirp_spectrum || !filter) return false;
    for (size_t k = 0; k < length; k++) {
        plan->chirp[k] = phasor((double)(k * k % (2 * length)) / (double)length);
        filter[k].re[0] = plan->chirp[k].re / (float)padded;
        filter[k].im[0] = -plan->chirp[k].im / (float)padded;
        if (k) filter[padded - k] = filter[k];
    }
    fft_radix2(plan, filter);
    for (size_t k = 0; k < padded; k++)
        plan->chirp_spectrum[k] = (tess_complex){filter[k].re[0], filter[k].im[0]};
    tess_pool_release(pool, filter);
    return true;
}

bool tess_fourier_plan(tess_fourier *plan, tess_pool *pool, size_t length) {
    bool direct = (length & (length - 1)) == 0;
    *plan = (tess_fourier){.length = length, .padded = 1};
    while (plan->padded < (direct ? length : 2 * length - 1)) plan->padded *= 2;
    plan->twiddles = TESS_NEW(pool, tess_complex, plan->padded / 2);
    if (!plan->twiddles) return false;
    for (size_t k = 0; k < plan->padded / 2; k++)
        plan->twiddles[k] = phasor(2 * (double)k / (double)plan->padded);
    return direct || plan_chirp(plan, pool);
}

void tess_fourier_transform(const tess_fourier *plan, tess_lanes *samples) {
    if (!plan->chirp) {
        fft_radix2(plan, samples);
        return;
    }
    for (size_t k = 0; k < plan->length; k++) samples[k] = multiply(samples[k], plan->chirp[k]);
    memset(samples + plan->length, 0, (plan->padded - plan->length) * sizeof *samples);
    fft_radix2(plan, samples);
    /* Conjugating before and after makes the second transform an inverse. */
    for (size_t k = 0; k < plan->padded; k++)
        samples[k] = conjugate(multiply(samples[k], plan->chirp_spectrum[k]));
    fft_radix2(plan, samples);
    for (size_t k = 0; k < plan->length; k++)
        samples[k] = multiply(conjugate(samples[k]), plan->chirp[k]);
}
