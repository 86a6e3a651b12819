/* Keeping what lies between the charts out of filtered samples: dilation and mip levels. */
#ifndef TESS_RASTER_PADDING_H
#define TESS_RASTER_PADDING_H

#include "raster/coverage.h"

/* Grows the charts into the unused texels, `distance` texels far, and marks those as fringe. Fails
 * only for lack of memory. */
bool tess_dilate(const tess_image *image, uint8_t *coverage, const tess_wrap wrap[2],
                 uint32_t distance);

/* Fills `half`, the next mip level, with the means of the used texels under each of its own.
 * With no coverage, all count as used. Fails only for lack of memory. */
bool tess_downsample(const tess_image *half, uint8_t *half_coverage, const tess_image *image,
                     const uint8_t *coverage, uint32_t threads);

/* A row of a one-channel image as floats. */
void tess_row_load(float *restrict values, const tess_image *image, uint32_t row);

#endif
