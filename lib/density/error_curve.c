#include "density/error_curve.h"

#include <stdlib.h>

/* Between equal codes a factor would double at once. This spreads that over a sixth of the
 * distance to the eye. */
#define LEAST_FALL 2.0f

enum { LAST = TESS_ERROR_STEPS - 1 };

/* The lowest codes at `level` that leave no sample above the curve. */
static tess_lanes lowest_codes(const tess_error_curve *curve, int level,
                               const tess_error_sample *samples, size_t count) {
    tess_lanes lowest = {{0}};
    for (int lane = 0; level < LAST && lane < TESS_LANES; lane++) {
        float next = curve->levels[level + 1].of[lane];
        lowest.of[lane] = next > 0 ? next + LEAST_FALL : 0;
    }
    for (const tess_error_sample *sample = samples; sample < samples + count; sample++) {
        float away = sample->level - (float)level, share = fabsf(away), gain = 1 / (1 - share);
        if (share >= 1) continue;
        const tess_lanes *other = &curve->levels[level + (away > 0) - (away < 0)];
        for (int lane = 0; lane < TESS_LANES; lane++) {
            float needed = (sample->codes.of[lane] - share * other->of[lane]) * gain;
            lowest.of[lane] = TESS_MAX(lowest.of[lane], needed);
        }
    }
    return lowest;
}

/* Through the highest sample from about each level on. */
static void start_curve(tess_error_curve *curve, const tess_error_sample *samples, size_t count) {
    tess_lanes highest = samples[count - 1].codes;
    for (int level = LAST; level >= 0; level--) {
        for (; count && samples[count - 1].level >= (float)level - 0.2f; count--)
            for (int lane = 0; lane < TESS_LANES; lane++)
                highest.of[lane] = TESS_MAX(highest.of[lane], samples[count - 1].codes.of[lane]);
        curve->levels[level] = highest;
    }
}

/* Lifts each stretch over its samples. */
static void lift_curve(tess_error_curve *curve, const tess_error_sample *samples, size_t count) {
    tess_error_curve lifted = *curve;
    for (const tess_error_sample *sample = samples; sample < samples + count; sample++) {
        int level = TESS_MIN((int)sample->level, LAST - 1);
        float share = sample->level - (float)level;
        for (int lane = 0; lane < TESS_LANES; lane++) {
            float fall = curve->levels[level].of[lane] - curve->levels[level + 1].of[lane];
            float start = sample->codes.of[lane] + share * fall;
            float *coarser = &lifted.levels[level].of[lane],
                  *finer = &lifted.levels[level + 1].of[lane];
            *coarser = TESS_MAX(*coarser, start);
            *finer = TESS_MAX(*finer, start - fall);
        }
    }
    *curve = lifted;
}

void tess_fit_error_curve(tess_error_curve *curve, const tess_error_sample *samples, size_t count) {
    start_curve(curve, samples, count);
    /* Every factor from just over 1 to 3 costs the same triangles. So level 1 takes what it can of
     * the burden of the samples around 3. */
    tess_lanes wanted = lowest_codes(curve, 1, samples, count);
    for (int lane = 0; lane < TESS_LANES; lane++)
        curve->levels[1].of[lane] =
            TESS_MAX(curve->levels[1].of[lane],
                     TESS_MIN(wanted.of[lane], curve->levels[0].of[lane] - LEAST_FALL));
    lift_curve(curve, samples, count);
    for (int level = LAST; level >= 0; level--) {
        wanted = lowest_codes(curve, level, samples, count);
        for (int lane = 0; lane < TESS_LANES; lane++)
            curve->levels[level].of[lane] =
                tess_round_code_up(TESS_MIN(wanted.of[lane], TESS_TOP_CODE));
    }
}

void tess_raise_to_lower_curve(uint8_t *codes, const uint8_t *first, const uint8_t *second,
                               int strict_levels) {
    int least = 0;
    for (int level = LAST; level >= 0; level--) {
        int above = first[level] - second[level];
        bool higher = false;
        for (int next = TESS_MAX(level - 1, 0); next <= TESS_MIN(level + 1, LAST); next++) {
            int there = first[next] - second[next];
            higher |= level < strict_levels && above * there < 0 && abs(above) <= abs(there);
        }
        least = TESS_MAX(least, (above > 0) == higher ? first[level] : second[level]);
        codes[level] = (uint8_t)TESS_MAX(codes[level], least);
    }
}
