/* Density maps from second differences, after the DirectX SDK's sample "DetailTessellation11". */
#include "density/density.h"

#include "base/compiler.h"
#include "base/error.h"
#include "base/parallel.h"
#include "raster/padding.h"

#include <assert.h>
#include <string.h>

#define AXIS_WEIGHT 0.293f
#define DIAGONAL_WEIGHT 0.207f
enum { ROWS_PER_TASK = 64, WINDOW = 3 };

/* A row with a wrapped texel before and after it. */
typedef struct line {
    float *heights;
    uint8_t *labels;
} line;

typedef struct mapping {
    const tess_image *density, *height;
    const tess_wrap *wrap;
    const uint8_t *coverage;
    float gain, threshold;
    line scratch; /* WINDOW lines for each worker */
} mapping;

static void load_line(line into, const mapping *job, int32_t row) {
    uint32_t width = job->height->width;
    assert(width > 0);
    uint32_t y = tess_wrap_texel(row, job->height->height, job->wrap[1]);
    tess_row_load(into.heights + 1, job->height, y);
    if (job->coverage) memcpy(into.labels + 1, job->coverage + (size_t)y * width, width);
    else memset(into.labels + 1, TESS_TEXEL_INSIDE, width);
    for (int32_t x = -1; x <= (int32_t)width; x += (int32_t)width + 1) {
        uint32_t source = tess_wrap_texel(x, width, job->wrap[0]) + 1;
        into.heights[x + 1] = into.heights[source];
        /* A clamped map ends here: a slope that runs into the border is no detail. */
        into.labels[x + 1] =
            job->wrap[0] == TESS_WRAP_CLAMP ? TESS_TEXEL_UNUSED : into.labels[source];
    }
    if (job->wrap[1] == TESS_WRAP_CLAMP && (int32_t)y != row)
        memset(into.labels, TESS_TEXEL_UNUSED, width + 2);
}

/* The second difference from texel a over x to b, if it counts. Free of branches, to vectorise. */
static inline float second_difference(line from, size_t a, line over, size_t x, line to, size_t b,
                                      float threshold) {
    float size = fabsf((from.heights[a] - over.heights[x]) + (to.heights[b] - over.heights[x]));
    int one_chart = (from.labels[a] == over.labels[x]) & (to.labels[b] == over.labels[x]);
    return (one_chart & (size >= threshold)) ? size : 0;
}

TESS_WIDE_VECTORS static void map_row(uint8_t *restrict densities, size_t width, line below,
                                      line row, line above, float gain, float threshold) {
    for (size_t x = 1; x <= width; x++) {
        float axes = second_difference(row, x - 1, row, x, row, x + 1, threshold) +
                     second_difference(below, x, row, x, above, x, threshold);
        float diagonals = second_difference(below, x - 1, row, x, above, x + 1, threshold) +
                          second_difference(below, x + 1, row, x, above, x - 1, threshold);
        float steps = (AXIS_WEIGHT * axes + DIAGONAL_WEIGHT * diagonals) * gain * UINT8_MAX;
        uint8_t density = (uint8_t)(int32_t)(tess_clamp(steps, 1, UINT8_MAX) + 0.5f);
        densities[x - 1] = row.labels[x] >= TESS_TEXEL_INSIDE ? density : 1;
    }
}

static void map_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    const mapping *job = context;
    size_t width = job->height->width;
    line lines[WINDOW];
    for (size_t i = 0; i < WINDOW; i++) {
        size_t start = ((size_t)worker * WINDOW + i) * (width + 2);
        lines[i] = (line){job->scratch.heights + start, job->scratch.labels + start};
    }
    load_line(lines[begin % WINDOW], job, (int32_t)begin - 1);
    load_line(lines[(begin + 1) % WINDOW], job, (int32_t)begin);
    for (size_t y = begin; y < end; y++) {
        load_line(lines[(y + 2) % WINDOW], job, (int32_t)y + 1);
        map_row((uint8_t *)job->density->texels + y * width, width, lines[y % WINDOW],
                lines[(y + 1) % WINDOW], lines[(y + 2) % WINDOW], job->gain, job->threshold);
    }
}

bool tess_density_map(tess_image *density, tess_pool *pool, const tess_image *height,
                      const tess_wrap wrap[2], const uint8_t *coverage,
                      const tess_density_options *options, tess_error *error) {
    tess_density_options filled = tess_density_defaults(options, height, coverage);
    uint32_t threads = tess_thread_count(options->threads);
    size_t room = (size_t)threads * WINDOW * (height->width + 2);
    tess_pool scratch = {0};
    *density = tess_image_new(pool, height->width, height->height, 1, TESS_TEXEL_U8);
    mapping job = {density,
                   height,
                   wrap,
                   coverage,
                   filled.gain,
                   filled.threshold,
                   {TESS_NEW(&scratch, float, room), TESS_NEW(&scratch, uint8_t, room)}};
    bool ok = density->texels && !scratch.failed;
    if (ok) tess_parallel_for(threads, height->height, ROWS_PER_TASK, map_rows, &job);
    tess_pool_free(&scratch);
    return ok || tess_fail_memory(error);
}
