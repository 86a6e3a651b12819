/* Which texels lie within a Euclidean distance of a segment, row by row. */
#ifndef TESS_RASTER_CAPSULE_H
#define TESS_RASTER_CAPSULE_H

#include "raster/scan.h"

typedef struct tess_capsule {
    int32_t first_row, last_row;
    tess_texel_coord ends[2];
    double radius;
    double shift[2]; /* from the segment to its right side */
    double slope;    /* x per y */
} tess_capsule;

static inline tess_capsule tess_capsule_begin(tess_texel_coord a, tess_texel_coord b,
                                              double radius) {
    tess_texel_coord low = a.at[1] <= b.at[1] ? a : b, high = a.at[1] <= b.at[1] ? b : a;
    double dx = high.at[0] - low.at[0], dy = high.at[1] - low.at[1];
    double length = sqrt(dx * dx + dy * dy), scale = length > 0 ? radius / length : 0;
    return (tess_capsule){
        -tess_floor(radius - low.at[1]), tess_floor(high.at[1] + radius), {low, high}, radius,
        {dy * scale, -dx * scale},       tess_edge_slope(low, high)};
}

/* Where a row crosses the outline, on the left for a `sign` of -1 and on the right for 1. */
static inline double tess_capsule_side(const tess_capsule *capsule, int32_t row, double sign) {
    const double *low = capsule->ends[0].at, *high = capsule->ends[1].at;
    double y = row - sign * capsule->shift[1];
    if (y > low[1] && y < high[1])
        return low[0] + (y - low[1]) * capsule->slope + sign * capsule->shift[0];
    const double *centre = y <= low[1] ? low : high;
    double rise = row - centre[1];
    return centre[0] + sign * sqrt(TESS_MAX(capsule->radius * capsule->radius - rise * rise, 0));
}

static inline tess_texel_span tess_capsule_row(const tess_capsule *capsule, int32_t row) {
    double left = tess_capsule_side(capsule, row, -1), right = tess_capsule_side(capsule, row, 1);
    return (tess_texel_span){-tess_floor(-left), tess_floor(right)};
}

#endif
