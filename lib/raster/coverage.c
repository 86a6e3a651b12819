#include "raster/coverage.h"

#include "base/parallel.h"

#include <string.h>

enum {
    LABEL_COUNT = 256 - TESS_TEXEL_INSIDE,
    MAX_OVERDRAW = 32,       /* times that charts may cover an image and still be scanned */
    TRIANGLE_ALLOWANCE = 64, /* texels that each triangle may cost besides */
    MAX_STRIPES = 8,         /* each stripe of rows looks at every triangle */
    MIN_STRIPE_ROWS = 256
};

/* Enough for a texel centre on an edge to count for both its triangles, despite rounding. */
#define CENTRE_REACH 1e-6

bool tess_charts_overlap_heavily(const tess_charts *charts, uint32_t image) {
    const tess_image *size = &charts->atlas.images[image];
    const tess_image_use *use = &charts->uses[image];
    return !(use->scan_cost <= (double)MAX_OVERDRAW * size->width * size->height +
                                   (double)TRIANGLE_ALLOWANCE * (double)use->triangle_count);
}

typedef struct cover_job {
    const tess_charts *charts;
    const tess_image_use *use;
    const tess_image *image;
    uint8_t *coverage;
} cover_job;

static inline void paint(const cover_job *job, tess_texel_span stripe, tess_scan scan,
                         const tess_wrap wrap[2], uint8_t label) {
    for (int32_t row = scan.first_row; row <= scan.last_row; row++) {
        int32_t y = (int32_t)tess_wrap_texel(row, job->image->height, wrap[1]);
        if (y < stripe.first || y > stripe.last) continue;
        uint8_t *line = job->coverage + (size_t)y * job->image->width;
        tess_texel_span span = label == TESS_TEXEL_FRINGE ? tess_scan_row(&scan, row)
                                                          : tess_scan_centres(&scan, row),
                        run;
        while (tess_texel_span_next_run(&run, &span, job->image->width, wrap[0]))
            for (int32_t x = run.first; x <= run.last; x++) line[x] = TESS_MAX(line[x], label);
    }
}

/* Whether the triangle keeps clear of the stripe without the help of wrapping. */
static bool misses(const tess_texel_coord corners[3], tess_texel_span stripe, uint32_t height) {
    double a = corners[0].at[1], b = corners[1].at[1], c = corners[2].at[1];
    double low = TESS_MIN(TESS_MIN(a, b), c) - TESS_BILINEAR_REACH;
    double high = TESS_MAX(TESS_MAX(a, b), c) + TESS_BILINEAR_REACH;
    return low >= 0 && high < height && (high < stripe.first || low > stripe.last);
}

static void cover_stripe(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const cover_job *job = context;
    const tess_atlas *atlas = &job->charts->atlas;
    tess_texel_span stripe = {(int32_t)begin, (int32_t)end - 1};
    for (size_t i = 0; i < job->use->triangle_count; i++) {
        uint32_t triangle = job->use->triangles[i];
        const tess_material *material =
            &atlas->materials[atlas->cage->triangle_materials[triangle]];
        const tess_wrap *wrap = material->height.sampler.wrap;
        tess_texel_coord corners[3];
        tess_triangle_texels(corners, atlas->cage, triangle, material, job->image);
        if (misses(corners, stripe, job->image->height)) continue;
        paint(job, stripe, tess_scan_begin(corners[0], corners[1], corners[2], CENTRE_REACH), wrap,
              (uint8_t)(TESS_TEXEL_INSIDE + job->charts->chart[triangle] % LABEL_COUNT));
        if (job->charts->outline[triangle])
            paint(job, stripe,
                  tess_scan_begin(corners[0], corners[1], corners[2], TESS_BILINEAR_REACH), wrap,
                  TESS_TEXEL_FRINGE);
    }
}

uint8_t *tess_charts_cover(tess_pool *pool, const tess_charts *charts, uint32_t image,
                           uint32_t threads) {
    const tess_image *size = &charts->atlas.images[image];
    size_t count = (size_t)size->width * size->height;
    cover_job job = {charts, &charts->uses[image], size, TESS_ZEROED(pool, uint8_t, count)};
    if (!job.coverage) return NULL;
    if (tess_charts_overlap_heavily(charts, image))
        return memset(job.coverage, TESS_TEXEL_INSIDE, count);
    uint32_t stripes = TESS_MIN(tess_thread_count(threads), MAX_STRIPES);
    size_t rows = TESS_MAX((size->height + stripes - 1) / stripes, MIN_STRIPE_ROWS);
    tess_parallel_for(threads, size->height, rows, cover_stripe, &job);
    return job.coverage;
}

bool tess_atlas_cover(tess_atlas_coverage *coverage, tess_pool *pool, const tess_atlas *atlas,
                      uint32_t threads) {
    coverage->texels = TESS_ZEROED(pool, uint8_t *, atlas->image_count);
    if (!coverage->texels || !tess_charts_find(&coverage->charts, pool, atlas)) return false;
    for (uint32_t i = 0; i < atlas->image_count; i++)
        if (coverage->charts.uses[i].triangle_count)
            coverage->texels[i] = tess_charts_cover(pool, &coverage->charts, i, threads);
    return !pool->failed;
}
