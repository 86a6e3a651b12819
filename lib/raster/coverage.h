/* Which texels of an image the charts cover. */
#ifndef TESS_RASTER_COVERAGE_H
#define TESS_RASTER_COVERAGE_H

#include "raster/charts.h"

/* A texel's coverage. One whose centre is inside a chart holds that chart's label, from
 * TESS_TEXEL_INSIDE up; labels repeat after 254 charts, and the highest wins an overlap. */
enum {
    TESS_TEXEL_UNUSED,
    TESS_TEXEL_FRINGE, /* outside every chart, yet read by bilinear samples at an outline */
    TESS_TEXEL_INSIDE
};

/* Whether the triangles lie over the image so many times that all of it counts as one chart. */
bool tess_charts_overlap_heavily(const tess_charts *charts, uint32_t image);

/* A byte of coverage per texel of the image, or NULL for lack of memory. */
uint8_t *tess_charts_cover(tess_pool *pool, const tess_charts *charts, uint32_t image,
                           uint32_t threads);

/* The charts and the coverage of every image, for all stages that need them. */
typedef struct tess_atlas_coverage {
    tess_charts charts;
    uint8_t **texels; /* per image; NULL if no triangle reads it */
} tess_atlas_coverage;

/* Fails only for lack of memory. */
bool tess_atlas_cover(tess_atlas_coverage *coverage, tess_pool *pool, const tess_atlas *atlas,
                      uint32_t threads);

#endif
