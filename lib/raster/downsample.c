/* A box filter for mip levels that leaves out the texels no chart uses. */
#include "raster/padding.h"

#include "base/parallel.h"

#include <string.h>

enum { ROWS_PER_TASK = 64, MAX_TAPS = 3, SCRATCH_ROWS = 3 };

/* Negligible beside one used texel, yet enough to give a mean where none is used. */
#define UNUSED_WEIGHT 0x1p-40f

void tess_row_load(float *restrict values, const tess_image *image, uint32_t row) {
    size_t width = image->width, start = row * width;
    if (image->type == TESS_TEXEL_U16) {
        const uint16_t *texels = (const uint16_t *)image->texels + start;
        for (size_t x = 0; x < width; x++) values[x] = (float)texels[x] / UINT16_MAX;
    } else if (image->type == TESS_TEXEL_U8) {
        const uint8_t *texels = (const uint8_t *)image->texels + start;
        for (size_t x = 0; x < width; x++) values[x] = (float)texels[x] / UINT8_MAX;
    } else {
        memcpy(values, (const float *)image->texels + start, width * sizeof *values);
    }
}

/* Texel `at` of the half lies over texels 2 at and on: two of an even size, three of an odd one. */
static inline uint32_t box_taps(float weights[MAX_TAPS], uint32_t at, uint32_t size) {
    uint32_t half = size / 2;
    if (size == 1 || size % 2 == 0) {
        weights[0] = weights[1] = 0.5f;
        return size == 1 ? 1 : 2;
    }
    weights[0] = (float)(half - at) / (float)size;
    weights[1] = (float)half / (float)size;
    weights[2] = (float)(at + 1) / (float)size;
    return 3;
}

typedef struct downsample_job {
    const tess_image *half, *image;
    uint8_t *half_coverage;
    const uint8_t *coverage;
    float *scratch;
} downsample_job;

static void add_row(float *restrict sums, float *restrict weights, const float *restrict values,
                    const uint8_t *restrict coverage, size_t width, float share) {
    for (size_t x = 0; x < width; x++) {
        float weight = !coverage || coverage[x] ? share : share * UNUSED_WEIGHT;
        sums[x] += weight * values[x];
        weights[x] += weight;
    }
}

static void store_row(const downsample_job *job, uint32_t y, const float *sums,
                      const float *weights) {
    const tess_image half = *job->half;
    const uint32_t width = job->image->width;
    for (uint32_t x = 0; x < half.width; x++) {
        float shares[MAX_TAPS], sum = 0, weight = 0;
        for (uint32_t i = 0, count = box_taps(shares, x, width); i < count; i++) {
            sum += shares[i] * sums[2 * x + i];
            weight += shares[i] * weights[2 * x + i];
        }
        size_t at = (size_t)y * half.width + x;
        tess_texel_set(&half, at, sum / weight);
        if (job->coverage)
            job->half_coverage[at] =
                weight > 2 * UNUSED_WEIGHT ? TESS_TEXEL_INSIDE : TESS_TEXEL_UNUSED;
    }
}

/* The usual case, in integers: 16 bits and even sides. */
static void downsample_even_row(const downsample_job *job, size_t y) {
    size_t width = job->image->width, half_width = job->half->width;
    const uint16_t *restrict low = (const uint16_t *)job->image->texels + 2 * y * width;
    const uint16_t *restrict high = low + width;
    uint16_t *restrict half = (uint16_t *)job->half->texels + y * half_width;
    for (size_t x = 0; x < half_width; x++)
        half[x] = (uint16_t)((low[2 * x] + low[2 * x + 1] + high[2 * x] + high[2 * x + 1] + 2) / 4);
    if (!job->coverage) return;
    const uint8_t *restrict below = job->coverage + 2 * y * width, *restrict above = below + width;
    uint8_t *restrict counts = job->half_coverage + y * half_width;
    for (size_t x = 0; x < half_width; x++)
        counts[x] =
            (uint8_t)(!!below[2 * x] + !!below[2 * x + 1] + !!above[2 * x] + !!above[2 * x + 1]);
    for (size_t x = 0; x < half_width; x++) {
        if (counts[x] % 4 == 0) continue;
        int sum = !!below[2 * x] * low[2 * x] + !!below[2 * x + 1] * low[2 * x + 1] +
                  !!above[2 * x] * high[2 * x] + !!above[2 * x + 1] * high[2 * x + 1];
        half[x] = (uint16_t)((sum + counts[x] / 2) / counts[x]);
    }
    for (size_t x = 0; x < half_width; x++)
        counts[x] = counts[x] ? TESS_TEXEL_INSIDE : TESS_TEXEL_UNUSED;
}

static void downsample_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    const downsample_job *job = context;
    size_t width = job->image->width;
    float *sums = job->scratch + worker * width * SCRATCH_ROWS;
    float *weights = sums + width, *values = weights + width;
    bool even = job->image->type == TESS_TEXEL_U16 && width % 2 == 0 && job->image->height % 2 == 0;
    for (uint32_t y = (uint32_t)begin; y < end; y++) {
        if (even) {
            downsample_even_row(job, y);
            continue;
        }
        float shares[MAX_TAPS];
        memset(sums, 0, 2 * width * sizeof *sums);
        for (uint32_t i = 0, count = box_taps(shares, y, job->image->height); i < count; i++) {
            tess_row_load(values, job->image, 2 * y + i);
            add_row(sums, weights, values,
                    job->coverage ? job->coverage + (2 * y + i) * width : NULL, width, shares[i]);
        }
        store_row(job, y, sums, weights);
    }
}

bool tess_downsample(const tess_image *half, uint8_t *half_coverage, const tess_image *image,
                     const uint8_t *coverage, uint32_t threads) {
    tess_pool pool = {0};
    threads = tess_thread_count(threads);
    downsample_job job = {half, image, half_coverage, coverage,
                          TESS_NEW(&pool, float, (size_t)threads * image->width * SCRATCH_ROWS)};
    if (!job.scratch) return false;
    tess_parallel_for(threads, half->height, ROWS_PER_TASK, downsample_rows, &job);
    tess_pool_free(&pool);
    return true;
}
