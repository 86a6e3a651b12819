/* Each level's slopes come from that level's heights, whose seams are repaired and padded. */
#include "relief/derived_map.h"

#include "base/parallel.h"
#include "raster/padding.h"

enum { ROWS_PER_TASK = 64, PADDING = 2 };

typedef struct slope_job {
    const tess_image *heights;
    const tess_wrap *wrap;
    bool between; /* differences of four texels, rather than central ones */
    float gains[2];
    int16_t (*slopes)[2];
    float *scratch; /* three rows a worker */
} slope_job;

/* Fills values[-1] to values[width]. */
static void load_wrapped_row(float *values, const slope_job *job, int32_t row) {
    uint32_t width = job->heights->width;
    tess_row_load(values, job->heights, tess_wrap_texel(row, job->heights->height, job->wrap[1]));
    values[-1] = values[tess_wrap_texel(-1, width, job->wrap[0])];
    values[width] = values[tess_wrap_texel((int32_t)width, width, job->wrap[0])];
}

static int16_t snorm16(float value) {
    return (int16_t)((int32_t)(tess_clamp(value, -1, 1) * INT16_MAX + 32768.5f) - 32768);
}

static void difference_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    const slope_job *job = context;
    size_t width = job->heights->width, stride = width + PADDING;
    float *below = job->scratch + 3 * stride * worker + 1, *row = below + stride,
          *above = row + stride;
    load_wrapped_row(row, job, (int32_t)begin - 1);
    load_wrapped_row(above, job, (int32_t)begin);
    for (size_t y = begin; y < end; y++) {
        float *oldest = below;
        below = row, row = above, above = oldest;
        load_wrapped_row(above, job, (int32_t)y + 1);
        int16_t(*slopes)[2] = job->slopes + y * width;
        const float *left = row - 1;
        for (size_t x = 0; x < width; x++) {
            float across = row[x + 1] - left[x], up = above[x] - below[x];
            if (job->between) {
                across = row[x + 1] - row[x] + above[x + 1] - above[x];
                up = above[x] - row[x] + above[x + 1] - row[x + 1];
            }
            slopes[x][0] = snorm16(across * job->gains[0]);
            slopes[x][1] = snorm16(up * job->gains[1]);
        }
    }
}

float tess_slope_unit(const tess_image *heights, const tess_wrap wrap[2]) {
    size_t width = heights->width;
    uint32_t past_end = tess_wrap_texel((int32_t)width, heights->width, wrap[0]);
    float unit = FLT_MIN;
    for (uint32_t y = 0; y < heights->height; y++) {
        size_t row = y * width;
        size_t above = tess_wrap_texel((int32_t)y + 1, heights->height, wrap[1]) * width;
        for (size_t x = 0; x < width; x++) {
            float here = tess_texel_get(heights, row + x);
            float across = tess_texel_get(heights, row + (x + 1 < width ? x + 1 : past_end)) - here;
            float up = tess_texel_get(heights, above + x) - here;
            unit = TESS_MAX(unit, TESS_MAX(fabsf(across), fabsf(up)));
        }
    }
    return unit;
}

bool tess_derive_slopes(tess_derived_map *slopes, tess_pool *pool, const tess_map *heights,
                        const tess_wrap wrap[2], float unit) {
    const tess_image *first = &heights->levels[0];
    uint32_t threads = tess_thread_count(0);
    float *scratch = TESS_NEW(pool, float, 3 * ((size_t)first->width + PADDING) * threads);
    slopes->level_count = heights->level_count;
    for (uint32_t i = 0; scratch && i < heights->level_count; i++) {
        const tess_image *level = &heights->levels[i];
        size_t count = (size_t)level->width * level->height;
        slope_job job = {level,
                         wrap,
                         i == 0,
                         {0.5f * (float)level->width / (float)first->width / unit,
                          0.5f * (float)level->height / (float)first->height / unit},
                         tess_pool_alloc(pool, count, sizeof *job.slopes),
                         scratch};
        if (!job.slopes) return false;
        tess_parallel_for(threads, level->height, ROWS_PER_TASK, difference_rows, &job);
        slopes->levels[i] =
            (tess_mip_level){level->width, level->height, count * sizeof *job.slopes, job.slopes};
    }
    return scratch != NULL;
}
