/* Densities per edge and per patch: the highest of the density map's texels that each one reads. */
#include "density/density.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/parallel.h"
#include "raster/coverage.h"

enum { DETAILS = 4, INTERIOR = 3, TRIANGLES_PER_TASK = 4096 };

/* Texels at a chart's border lose the differences that cross it, so its edges look further in. */
#define OUTLINE_REACH 2.5
/* Triangles that would cost more than their share of this many passes over the image are read
 * from coarser copies of it, which can only raise their densities. */
#define MAX_PASSES 32.0
#define MIN_SHARE 256.0

typedef struct density_job {
    tess_detail *details;
    const tess_charts *charts;
    const tess_image_use *use;
    tess_map maxima; /* the density map, then ever coarser maxima of it */
    double share;
} density_job;

static uint8_t highest_in(const tess_image *image, tess_texel_span columns, uint32_t row,
                          uint8_t highest) {
    const uint8_t *line = (const uint8_t *)image->texels + (size_t)row * image->width;
    for (int32_t x = columns.first; x <= columns.last; x++) highest = TESS_MAX(highest, line[x]);
    return highest;
}

/* The texels of a finer size that overlap texel `at` of a coarser one. */
static tess_texel_span under(uint32_t at, uint32_t coarse, uint32_t fine) {
    return (tess_texel_span){(int32_t)(at * fine / coarse),
                             (int32_t)(((at + 1) * fine - 1) / coarse)};
}

static bool add_coarser_maxima(tess_map *maxima, tess_pool *pool) {
    for (const tess_image *fine = maxima->levels; fine->width > 1 || fine->height > 1; fine++) {
        tess_image coarse = tess_image_new(pool, TESS_MAX(fine->width / 2, 1),
                                           TESS_MAX(fine->height / 2, 1), 1, TESS_TEXEL_U8);
        uint8_t *texel = coarse.texels;
        if (!texel) return false;
        for (uint32_t y = 0; y < coarse.height; y++) {
            tess_texel_span rows = under(y, coarse.height, fine->height);
            for (uint32_t x = 0; x < coarse.width; x++, texel++) {
                tess_texel_span columns = under(x, coarse.width, fine->width);
                *texel = 0;
                for (int32_t row = rows.first; row <= rows.last; row++)
                    *texel = highest_in(fine, columns, (uint32_t)row, *texel);
            }
        }
        maxima->levels[maxima->level_count++] = coarse;
    }
    return true;
}

static inline uint8_t highest_near(const tess_image *image, const tess_wrap wrap[2],
                                   tess_scan scan) {
    uint8_t highest = 1;
    for (int32_t row = scan.first_row; row <= scan.last_row && highest < UINT8_MAX; row++) {
        uint32_t y = tess_wrap_texel(row, image->height, wrap[1]);
        tess_texel_span span = tess_scan_row(&scan, row), run;
        while (tess_texel_span_next_run(&run, &span, image->width, wrap[0]))
            highest = highest_in(image, run, y, highest);
    }
    return highest;
}

static void read_triangle(const density_job *job, uint32_t triangle) {
    const tess_cage *cage = job->charts->atlas.cage;
    const tess_material *material =
        &job->charts->atlas.materials[cage->triangle_materials[triangle]];
    const tess_wrap *wrap = material->height.sampler.wrap;
    tess_detail *details = &job->details[(size_t)DETAILS * triangle];
    const tess_image *image = job->maxima.levels, *last = image + job->maxima.level_count - 1;
    tess_texel_coord corners[3];
    for (;; image++) {
        tess_triangle_texels(corners, cage, triangle, material, image);
        if (tess_scan_cost(corners) <= job->share) break;
        if (image < last) continue;
        for (int i = 0; i < DETAILS; i++) details[i].density = *(const uint8_t *)last->texels;
        return;
    }
    details[INTERIOR].density = highest_near(
        image, wrap, tess_scan_begin(corners[0], corners[1], corners[2], TESS_BILINEAR_REACH));
    for (uint32_t e = 0; e < 3; e++) {
        /* Within a chart both sides of an edge read the same texels. */
        bool outline = job->charts->outline[triangle] >> e & 1;
        if (!outline && cage->topology.dominant[3 * triangle + e] != 3 * triangle + e) continue;
        details[e].density =
            highest_near(image, wrap,
                         tess_scan_begin(corners[e], corners[e], corners[(e + 1) % 3],
                                         outline ? OUTLINE_REACH : TESS_BILINEAR_REACH));
    }
}

static void read_triangles(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const density_job *job = context;
    for (size_t i = begin; i < end; i++) read_triangle(job, job->use->triangles[i]);
}

static bool read_image(tess_detail *details, const tess_charts *charts, const uint8_t *coverage,
                       uint32_t index, const tess_density_options *options) {
    const tess_image *height = &charts->atlas.images[index];
    const tess_image_use *use = &charts->uses[index];
    density_job job = {details, charts, use, {.level_count = 1}, HUGE_VAL};
    tess_pool pool = {0};
    bool ok =
        tess_density_map(job.maxima.levels, &pool, height, use->wrap, coverage, options, NULL);
    if (ok && tess_charts_overlap_heavily(charts, index)) {
        job.share =
            MIN_SHARE + MAX_PASSES * height->width * height->height / (double)use->triangle_count;
        ok = add_coarser_maxima(&job.maxima, &pool);
    }
    if (ok)
        tess_parallel_for(options->threads, use->triangle_count, TRIANGLES_PER_TASK, read_triangles,
                          &job);
    tess_pool_free(&pool);
    return ok;
}

static uint8_t *side_density(tess_detail *details, uint32_t side) {
    return &details[tess_detail_of_side(side)].density;
}

static void agree_on_edges(tess_detail *details, const tess_topology *topology) {
    uint32_t count = 3 * (uint32_t)topology->triangle_count;
    for (uint32_t side = 0; side < count; side++) {
        uint8_t *shared = side_density(details, topology->dominant[side]);
        *shared = TESS_MAX(*shared, *side_density(details, side));
    }
    for (uint32_t side = 0; side < count; side++)
        *side_density(details, side) = *side_density(details, topology->dominant[side]);
}

bool tess_density_of_patches(tess_detail *details, const tess_atlas_coverage *coverage,
                             const tess_density_options *options, tess_error *error) {
    const tess_atlas *atlas = &coverage->charts.atlas;
    for (size_t i = 0; i < DETAILS * atlas->cage->topology.triangle_count; i++)
        details[i].density = 1;
    for (uint32_t i = 0; i < atlas->image_count; i++)
        if (coverage->texels[i] &&
            !read_image(details, &coverage->charts, coverage->texels[i], i, options))
            return tess_fail_memory(error);
    agree_on_edges(details, &atlas->cage->topology);
    return true;
}
