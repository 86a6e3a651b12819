/* The UV rasteriser: which texels lie near a triangle or a segment, row by row. In texel space,
 * texel centres are at whole numbers and the plane is not yet wrapped. */
#ifndef TESS_RASTER_SCAN_H
#define TESS_RASTER_SCAN_H

#include "base/texels.h"

/* A bilinear sample reads texels up to this far away along each axis. */
#define TESS_BILINEAR_REACH 1.0

typedef struct tess_texel_coord {
    double at[2];
} tess_texel_coord;

/* For values that fit the result; floor() is a call on the baseline instruction set. */
static inline int32_t tess_floor(double value) {
    int32_t whole = (int32_t)value;
    return whole - (whole > value);
}

/* In a one-channel image. */
static inline const void *tess_texel_address(const tess_image *image, uint32_t x, uint32_t y) {
    return (const char *)image->texels +
           ((size_t)y * image->width + x) * tess_texel_bytes(image->type);
}

/* Brings coords that lie far outside the image close to it, where they read the same texels. */
void tess_rebase_to_tile(tess_texel_coord *coords, size_t count, int axis, uint32_t size,
                         tess_wrap wrap);

/* Mesh UVs in the texel space of `image`. */
static inline void tess_uvs_to_texels(tess_texel_coord *coords, const float *const *uvs,
                                      size_t count, const tess_sampler *sampler,
                                      const tess_image *image) {
    const double far = 1 << 26;
    const uint32_t size[2] = {image->width, image->height};
    for (int axis = 0; axis < 2; axis++) {
        const float *row = &sampler->transform[3 * axis];
        for (size_t i = 0; i < count; i++) {
            double mapped = (double)row[0] * (double)uvs[i][0] +
                            (double)row[1] * (double)uvs[i][1] + (double)row[2];
            coords[i].at[axis] = mapped * size[axis] - 0.5;
        }
        if (fabs(coords[0].at[axis]) > far)
            tess_rebase_to_tile(coords, count, axis, size[axis], sampler->wrap[axis]);
    }
}

/* Positive if the corners run counter-clockwise. */
static inline double tess_signed_area(const tess_texel_coord corners[3]) {
    const double *a = corners[0].at, *b = corners[1].at, *c = corners[2].at;
    return ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
}

/* About how many texels a scan visits; infinite if the triangle is too large to scan at all. */
static inline double tess_scan_cost(const tess_texel_coord corners[3]) {
    const double widest = 1 << 26;
    double extent = 0;
    for (int axis = 0; axis < 2; axis++)
        extent += fabs(corners[1].at[axis] - corners[0].at[axis]) +
                  fabs(corners[2].at[axis] - corners[0].at[axis]);
    return extent < widest ? fabs(tess_signed_area(corners)) + 2 * extent : HUGE_VAL;
}

/* The weights of corners 1 and 2 at a point, which may lie outside. The area must not be 0. */
static inline void tess_barycentric(double weights[2], const tess_texel_coord corners[3], double x,
                                    double y) {
    const double *a = corners[0].at, *b = corners[1].at, *c = corners[2].at;
    double twice = 2 * tess_signed_area(corners);
    weights[0] = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / twice;
    weights[1] = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / twice;
}

typedef struct tess_scan {
    int32_t first_row, last_row;
    double reach;
    tess_texel_coord low, middle, high;
    double long_slope, lower_slope, upper_slope;
} tess_scan;

static inline double tess_edge_slope(tess_texel_coord from, tess_texel_coord to) {
    double rise = to.at[1] - from.at[1];
    return rise > 0 ? (to.at[0] - from.at[0]) / rise : 0;
}

/* The texels within `reach`, along each axis, of a triangle of finite cost. For a segment, give
 * one end twice. */
static inline tess_scan tess_scan_begin(tess_texel_coord a, tess_texel_coord b, tess_texel_coord c,
                                        double reach) {
    tess_texel_coord lower = a.at[1] <= b.at[1] ? a : b, upper = a.at[1] <= b.at[1] ? b : a;
    tess_scan scan = {.reach = reach, .low = lower, .middle = c, .high = upper};
    if (c.at[1] < lower.at[1]) scan.low = c, scan.middle = lower;
    else if (c.at[1] > upper.at[1]) scan.high = c, scan.middle = upper;
    scan.first_row = -tess_floor(reach - scan.low.at[1]);
    scan.last_row = tess_floor(scan.high.at[1] + reach);
    scan.long_slope = tess_edge_slope(scan.low, scan.high);
    scan.lower_slope = tess_edge_slope(scan.low, scan.middle);
    scan.upper_slope = tess_edge_slope(scan.middle, scan.high);
    return scan;
}

/* Texels `first` to `last`, both included; empty if `last` is lower. */
typedef struct tess_texel_span {
    int32_t first, last;
} tess_texel_span;

static inline tess_texel_span tess_scan_row(const tess_scan *scan, int32_t row) {
    const double *low = scan->low.at, *middle = scan->middle.at, *high = scan->high.at;
    double bottom = TESS_MAX(row - scan->reach, low[1]), top = TESS_MIN(row + scan->reach, high[1]);
    /* The outline's x where it enters and leaves the strip, and at its bend if that is inside. */
    double bend = TESS_MIN(TESS_MAX(middle[1], bottom), top);
    const double levels[3] = {bottom, bend, top};
    double a = low[0] + (bottom - low[1]) * scan->long_slope;
    double b = high[0] + (top - high[1]) * scan->long_slope;
    double left = TESS_MIN(a, b), right = TESS_MAX(a, b);
    for (int i = 0; i < 3; i++) {
        double rise = levels[i] - middle[1];
        double x = middle[0] + TESS_MIN(rise, 0) * scan->lower_slope +
                   TESS_MAX(rise, 0) * scan->upper_slope;
        left = TESS_MIN(left, x);
        right = TESS_MAX(right, x);
    }
    return (tess_texel_span){-tess_floor(scan->reach - left), tess_floor(right + scan->reach)};
}

/* The same at half the cost, for a row of a scan whose reach only allows for rounding. */
static inline tess_texel_span tess_scan_centres(const tess_scan *scan, int32_t row) {
    const double *low = scan->low.at, *middle = scan->middle.at;
    double rise = row - middle[1], slope = rise < 0 ? scan->lower_slope : scan->upper_slope;
    double slack = scan->reach * (1 + TESS_MAX(fabs(slope), fabs(scan->long_slope)));
    if (fabs(rise) <= scan->reach || slack > 1e-3) return tess_scan_row(scan, row);
    double a = low[0] + (row - low[1]) * scan->long_slope, b = middle[0] + rise * slope;
    return (tess_texel_span){-tess_floor(slack - TESS_MIN(a, b)),
                             tess_floor(TESS_MAX(a, b) + slack)};
}

/* Takes from `span` its next run of texels that stay together when wrapped; false at the end. */
static inline bool tess_texel_span_next_run(tess_texel_span *run, tess_texel_span *span,
                                            uint32_t size, tess_wrap wrap) {
    if (span->first > span->last) return false;
    if (span->first >= 0 && span->last < (int32_t)size) {
        *run = *span;
        span->first = span->last + 1;
        return true;
    }
    int32_t last = span->last;
    if (wrap != TESS_WRAP_CLAMP) {
        uint32_t to_border = size - 1 - tess_wrap_texel(span->first, size, TESS_WRAP_REPEAT);
        last = TESS_MIN(last, span->first + (int32_t)to_border);
    }
    int32_t a = (int32_t)tess_wrap_texel(span->first, size, wrap);
    int32_t b = (int32_t)tess_wrap_texel(last, size, wrap);
    *run = (tess_texel_span){TESS_MIN(a, b), TESS_MAX(a, b)};
    bool whole_row = run->last - run->first + 1 == (int32_t)size;
    span->first = (whole_row ? span->last : last) + 1;
    return true;
}

#endif
