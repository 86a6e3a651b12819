/* The error codes of a tess_detail, as a curve that lies above some measured errors. */
#ifndef TESS_DENSITY_ERROR_CURVE_H
#define TESS_DENSITY_ERROR_CURVE_H

#include "density/lattice.h"

#include <string.h>

#define TESS_TOP_CODE 255.0f
#define TESS_CODES_PER_OCTAVE 8.0f

/* To a thousandth, and with the same bits on every machine, which log2f() does not promise. */
static inline float tess_octaves_of(float value) {
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    float x = (float)(bits & 0x7fffff) / (1 << 23);
    return (float)((bits >> 23 & 0xff) - 127) + x + x * (1 - x) * (0.4228f - 0.1563f * x);
}

/* Not yet rounded. `error` is in the asset's error_unit. */
static inline float tess_code_of(float error) {
    return tess_clamp(TESS_TOP_CODE + TESS_CODES_PER_OCTAVE * tess_octaves_of(error), 0,
                      TESS_TOP_CODE);
}

static inline float tess_round_code_up(float code) {
    return (float)(int32_t)(code + 0.999f);
}

typedef struct tess_error_sample {
    float level; /* log2 of the number of pieces, from 0 to 6 */
    tess_lanes codes;
} tess_error_sample;

typedef struct tess_error_curve {
    tess_lanes levels[TESS_ERROR_STEPS];
} tess_error_curve;

/* The samples' levels rise. The curve has whole codes, never rises, and is straight from one level
 * to the next, as tess_pieces_for_error() in the shaders reads it. */
void tess_fit_error_curve(tess_error_curve *curve, const tess_error_sample *samples, size_t count);

static inline void tess_store_error_curve(uint8_t codes[TESS_ERROR_STEPS],
                                          const tess_error_curve *curve, int lane) {
    for (int level = 0; level < TESS_ERROR_STEPS; level++)
        codes[level] = (uint8_t)curve->levels[level].of[lane];
}

/* Raises `codes` to the lower of two other curves, level by level. Where those cross, the line from
 * one level to the next passes under both. Below `strict_levels` it does not: the end at which they
 * are closer takes the higher. */
void tess_raise_to_lower_curve(uint8_t *codes, const uint8_t *first, const uint8_t *second,
                               int strict_levels);

#endif
