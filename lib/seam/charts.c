#include "seam/charts.h"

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

bool tess_atlas_of_maps(tess_atlas *atlas, tess_pool *pool, const tess_cage *cage,
                        const tess_material *materials, size_t material_count, const tess_map *maps,
                        size_t map_count) {
    tess_image *images = TESS_NEW(pool, tess_image, map_count);
    if (!images) return false;
    for (size_t i = 0; i < map_count; i++) images[i] = maps[i].levels[0];
    *atlas = (tess_atlas){cage, materials, material_count, images, map_count};
    return true;
}

/* Fills the uses, and gives each triangle the sign of its area on the image. */
static void group_by_image(tess_charts *charts, uint32_t *grouped, int8_t *windings) {
    const tess_atlas *atlas = &charts->atlas;
    size_t count = atlas->cage->topology.triangle_count;
    for (size_t i = 0; i < count; i++) {
        const tess_material *material = tess_mapped_material(atlas, i);
        if (material) charts->uses[material->height.map].triangle_count++;
    }
    for (size_t i = 0; i < atlas->image_count; i++) {
        charts->uses[i].triangles = grouped;
        grouped += charts->uses[i].triangle_count;
        charts->uses[i].triangle_count = 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        const tess_material *material = tess_mapped_material(atlas, i);
        if (!material) continue;
        tess_image_use *use = &charts->uses[material->height.map];
        if (!use->triangle_count)
            memcpy(use->wrap, material->height.sampler.wrap, sizeof use->wrap);
        use->triangles[use->triangle_count++] = i;
        tess_spot corners[3];
        tess_triangle_place(corners, atlas->cage, i, material,
                            &atlas->images[material->height.map]);
        double area = tess_spots_area(corners);
        use->area += fabs(area);
        use->scan_cost += tess_scan_cost(corners);
        windings[i] = (int8_t)((area > 0) - (area < 0));
    }
}

static bool same_uv(const tess_cage *cage, uint32_t a, uint32_t b) {
    const float *first = cage->vertices[a].uv, *second = cage->vertices[b].uv;
    return a == b || (first[0] == second[0] && first[1] == second[1]);
}

/* Whether two sides of an edge lie on one line of the image, with a triangle to either side. */
static bool continues(const tess_cage *cage, const int8_t *windings, uint32_t side,
                      uint32_t other) {
    const uint32_t *indices = cage->topology.indices;
    if (cage->triangle_materials[side / 3] != cage->triangle_materials[other / 3]) return false;
    uint32_t own[2] = {indices[side], indices[tess_next_corner(side)]};
    uint32_t theirs[2] = {indices[tess_next_corner(other)], indices[other]};
    int facing = windings[side / 3] * windings[other / 3];
    if (own[0] == theirs[0] && own[1] == theirs[1]) return facing > 0;
    tess_side_vertices(theirs, &cage->topology, other, side);
    if (theirs[0] == indices[other]) facing = -facing;
    return facing > 0 && same_uv(cage, own[0], theirs[0]) && same_uv(cage, own[1], theirs[1]);
}

static void join_charts(tess_charts *charts, const int8_t *windings) {
    const tess_cage *cage = charts->atlas.cage;
    const tess_topology *topology = &cage->topology;
    for (uint32_t i = 0; i < topology->triangle_count; i++) {
        charts->chart[i] = i;
        charts->outline[i] = 7;
        for (uint32_t side = 3 * i; side < 3 * i + 3; side++) {
            uint32_t other = topology->dominant[side];
            if (other == side || !continues(cage, windings, side, other)) continue;
            tess_set_join(charts->chart, i, other / 3);
            if (topology->ring[side] != other || topology->ring[other] != side) continue;
            charts->outline[i] &= (uint8_t) ~(1U << side % 3);
            charts->outline[other / 3] &= (uint8_t) ~(1U << other % 3);
        }
    }
    /* A parent is lower than its child, so it already holds its chart's number. */
    uint32_t count = 0;
    for (uint32_t i = 0; i < topology->triangle_count; i++)
        charts->chart[i] = charts->chart[i] == i ? count++ : charts->chart[charts->chart[i]];
}

bool tess_charts_find(tess_charts *charts, tess_pool *pool, const tess_atlas *atlas) {
    size_t count = atlas->cage->topology.triangle_count;
    tess_material *materials =
        tess_pool_copy(pool, atlas->materials, atlas->material_count, sizeof *materials);
    uint32_t *grouped = TESS_NEW(pool, uint32_t, count);
    int8_t *windings = TESS_ZEROED(pool, int8_t, count);
    *charts = (tess_charts){*atlas, TESS_NEW(pool, uint32_t, count), TESS_NEW(pool, uint8_t, count),
                            TESS_ZEROED(pool, tess_image_use, atlas->image_count)};
    if (pool->failed) return false;
    for (size_t i = 0; i < atlas->material_count; i++)
        materials[i].height.sampler = tess_sampler_spelled_out(materials[i].height.sampler);
    charts->atlas.materials = materials;
    group_by_image(charts, grouped, windings);
    join_charts(charts, windings);
    tess_pool_release(pool, windings);
    return true;
}

bool tess_charts_blanket(const tess_charts *charts, uint32_t image) {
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
        tess_texel_span span = tess_scan_row(&scan, row), run;
        while (tess_texel_span_next_run(&run, &span, job->image->width, wrap[0]))
            for (int32_t x = run.first; x <= run.last; x++) line[x] = TESS_MAX(line[x], label);
    }
}

/* Whether the triangle keeps clear of the stripe without the help of wrapping. */
static bool misses(const tess_spot corners[3], tess_texel_span stripe, uint32_t height) {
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
        tess_spot corners[3];
        tess_triangle_place(corners, atlas->cage, triangle, material, job->image);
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
    if (tess_charts_blanket(charts, image)) return memset(job.coverage, TESS_TEXEL_INSIDE, count);
    uint32_t stripes = TESS_MIN(tess_thread_count(threads), MAX_STRIPES);
    size_t rows = TESS_MAX((size->height + stripes - 1) / stripes, MIN_STRIPE_ROWS);
    tess_parallel_for(threads, size->height, rows, cover_stripe, &job);
    return job.coverage;
}
