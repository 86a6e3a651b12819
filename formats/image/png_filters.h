/* The filters of a PNG's rows. */
#ifndef TESS_FORMATS_IMAGE_PNG_FILTERS_H
#define TESS_FORMATS_IMAGE_PNG_FILTERS_H

#include "base/vec.h"

#include <tesskit/image.h>

enum { TESS_PNG_NONE, TESS_PNG_SUB, TESS_PNG_UP, TESS_PNG_AVERAGE, TESS_PNG_PAETH };

/* The specification's predictor, arranged so that it compiles without branches. */
static inline int16_t tess_paeth(int16_t left, int16_t above, int16_t corner) {
    int16_t threshold = (int16_t)(3 * corner - left - above);
    int16_t low = (int16_t)TESS_MIN(left, above), high = (int16_t)TESS_MAX(left, above);
    int16_t inner = (int16_t)(high <= threshold ? low : corner);
    return (int16_t)(threshold <= low ? high : inner);
}

/* Undoes the filters in place. Each of the image's rows follows its filter's number, and a row of
 * zeros lies before the first. False for an unknown filter or for lack of memory. */
bool tess_png_unfilter(uint8_t *rows, const tess_image *shape);

#endif
