/* Where a height map has detail: density maps, and densities per edge and per patch. */
#ifndef TESS_DENSITY_DENSITY_H
#define TESS_DENSITY_DENSITY_H

#include "raster/coverage.h"

typedef struct tess_density_options {
    float gain, threshold; /* 0 for defaults that suit the image; a negative threshold is none */
    uint32_t threads;
} tess_density_options;

/* `options` with the defaults for `height` filled in. `coverage` is as below. */
tess_density_options tess_density_defaults(const tess_density_options *options,
                                           const tess_image *height, const uint8_t *coverage);

/* Makes a one-channel 8-bit image of the size of `height`. `coverage` is NULL or comes from
 * tess_charts_cover(): differences across a chart's border are no detail. */
bool tess_density_map(tess_image *density, tess_pool *pool, const tess_image *height,
                      const tess_wrap wrap[2], const uint8_t *coverage,
                      const tess_density_options *options, tess_error *error);

/* Sets `density` in four details per triangle of the cage. All sides of an edge get one value. */
bool tess_density_of_patches(tess_detail *details, const tess_atlas_coverage *coverage,
                             const tess_density_options *options, tess_error *error);

#endif
