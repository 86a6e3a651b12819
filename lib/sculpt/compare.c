/* Cignoni, Rocchini and Scopigno, "Metro: Measuring Error on Simplified Surfaces". */
#include "base/error.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "base/reserved.h"
#include "sculpt/proxy.h"

#include <tesskit/compare.h>

enum { DEFAULT_SAMPLES = 100000, VERTICES_PER_SAMPLE = 4, POINTS_PER_JOB = 1024 };
#define DEFAULT_FAR 1e-3f /* of the diagonal, like the next */
#define PLACE_SPACING 0.05f

/* Points of one surface, and their distances to the other: a proxy or a plain mesh. */
typedef struct point_set {
    float *positions, *distances;
    size_t count;
    size_t by_area; /* the first ones; the rest are vertices */
} point_set;

typedef struct measurement {
    const float *positions;
    float *distances;
    const tess_proxy *proxy;
    const tess_bvh *mesh;
} measurement;

static void measure_points(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const measurement *self = context;
    for (size_t i = begin; i < end; i++) {
        v3 point = v3_load(self->positions + 3 * i);
        self->distances[i] =
            self->proxy ? tess_proxy_distance(self->proxy, point)
                        : tess_bvh_nearest(self->mesh, point, INFINITY, (v3){0, 0, 0}).distance;
    }
}

static bool measure_to_mesh(float *distances, const float *positions, size_t count,
                            const tess_triangles *mesh, uint32_t threads, tess_error *error) {
    tess_bvh bvh;
    bool built = tess_bvh_build(&bvh, mesh, threads, error);
    if (built)
        tess_parallel_for(threads, count, POINTS_PER_JOB, measure_points,
                          &(measurement){positions, distances, .mesh = &bvh});
    tess_bvh_free(&bvh);
    return built;
}

bool tess_distances_to_mesh(float *distances, const float *points, size_t count,
                            const tess_source *mesh, uint32_t threads, tess_error *error) {
    tess_triangles triangles;
    if (!tess_all_finite(points, 3 * count))
        return tess_fail(error, TESS_ERROR_INPUT, "a point is not finite");
    return tess_triangles_of_source(&triangles, mesh, error) &&
           measure_to_mesh(distances, points, count, &triangles, threads, error);
}

/* With room for `more` points. Without a proxy, they lie on the triangles themselves. */
static bool scatter(point_set *set, tess_pool *pool, const tess_triangles *mesh,
                    const tess_proxy *proxy, size_t count, size_t more) {
    const tess_triangle_point *points = tess_scatter_points(pool, mesh, count);
    *set = (point_set){TESS_NEW(pool, float, 3 * (count + more)),
                       TESS_NEW(pool, float, count + more), count, count};
    if (pool->failed) return false;
    for (size_t i = 0; i < count; i++)
        v3_store(set->positions + 3 * i, proxy ? tess_proxy_point(proxy, points[i])
                                               : tess_triangle_position(mesh, points[i]));
    return true;
}

/* A thin spike has little area but a vertex at its tip. Of too many, every so many is taken. */
static bool scatter_with_vertices(point_set *set, tess_pool *pool, const tess_triangles *mesh,
                                  size_t vertex_count, size_t count) {
    size_t stride = vertex_count / (VERTICES_PER_SAMPLE * count) + 1;
    bool *used = TESS_ZEROED(pool, bool, vertex_count);
    if (!used || !scatter(set, pool, mesh, NULL, count, vertex_count / stride + 1)) return false;
    for (size_t i = 0; i < 3 * mesh->count; i++) used[mesh->indices[i]] = true;
    for (size_t i = 0; i < vertex_count; i += stride)
        if (used[i]) v3_store(set->positions + 3 * set->count++, v3_load(mesh->positions + 3 * i));
    return true;
}

static size_t farthest_of(const point_set *set) {
    size_t farthest = 0;
    for (size_t i = 0; i < set->count; i++)
        if (set->distances[i] > set->distances[farthest]) farthest = i;
    return farthest;
}

static bool summarize(tess_distance *summary, tess_pool *pool, const point_set *set,
                      float percentile, float far_distance) {
    size_t count = set->by_area, farthest = farthest_of(set), beyond = 0;
    float *sorted = tess_pool_copy(pool, set->distances, count, sizeof *sorted);
    if (!sorted) return false;
    tess_sort_floats(sorted, count);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (double)sorted[i];
        beyond += sorted[i] > far_distance;
    }
    float max = set->distances[farthest];
    *summary = (tess_distance){
        .mean = (float)(sum / (double)count),
        .p99 = tess_percentile(sorted, count, 99),
        .max = max,
        .at_percentile = percentile < 100 ? tess_percentile(sorted, count, percentile) : max,
        .far_share = (float)beyond / (float)count};
    v3_store(summary->worst, v3_load(set->positions + 3 * farthest));
    return true;
}

static tess_distance larger_of(const tess_distance *a, const tess_distance *b) {
    tess_distance both = a->max > b->max ? *a : *b;
    both.mean = fmaxf(a->mean, b->mean);
    both.p99 = fmaxf(a->p99, b->p99);
    both.at_percentile = fmaxf(a->at_percentile, b->at_percentile);
    both.far_share = fmaxf(a->far_share, b->far_share);
    return both;
}

static void forget_around(point_set *set, v3 centre, float radius) {
    for (size_t i = 0; i < set->count; i++)
        if (v3_distance(v3_load(set->positions + 3 * i), centre) <= radius) set->distances[i] = 0;
}

/* Uses the distances up. */
static void list_far_places(tess_comparison *result, point_set *on_asset, point_set *on_reference) {
    while (result->place_count < TESS_COUNT(result->places)) {
        size_t own = farthest_of(on_asset), other = farthest_of(on_reference);
        bool lacking = on_reference->distances[other] >= on_asset->distances[own];
        const point_set *set = lacking ? on_reference : on_asset;
        size_t at = lacking ? other : own;
        if (set->distances[at] <= result->far_distance) return;
        tess_far_place *place = &result->places[result->place_count++];
        v3 position = v3_load(set->positions + 3 * at);
        *place =
            (tess_far_place){{position.x, position.y, position.z}, set->distances[at], lacking};
        forget_around(on_asset, position, PLACE_SPACING * result->diagonal);
        forget_around(on_reference, position, PLACE_SPACING * result->diagonal);
    }
}

static bool check_options(const tess_compare_options *options, tess_error *error) {
    if (!TESS_CHECK_RESERVED(options, tess_compare_options, error)) return false;
    return (options->percentile >= 0 && options->percentile <= 100 && options->far_distance >= 0) ||
           tess_fail(error, TESS_ERROR_INPUT,
                     "the percentile must be from 0 to 100, and the far distance not negative");
}

bool tess_compare(tess_comparison *result, const tess_asset *asset, const tess_source *reference,
                  const tess_compare_options *options, tess_error *error) {
    static const tess_compare_options defaults;
    if (!options) options = &defaults;
    *result = (tess_comparison){0};
    tess_triangles mesh;
    if (!check_options(options, error) || !tess_check_asset_reserved(asset, error)) return false;
    if (!tess_triangles_of_source(&mesh, reference, error))
        return tess_fail_in(error, "the reference");
    result->diagonal = tess_box_diagonal(tess_triangles_bounds(&mesh));
    float far = options->far_distance > 0 ? options->far_distance : DEFAULT_FAR * result->diagonal;
    float percentile = options->percentile > 0 ? options->percentile : 100;
    size_t count = options->samples ? options->samples : DEFAULT_SAMPLES;
    result->far_distance = far;
    tess_progress_stage("measuring the distance");

    tess_pool pool = {0};
    tess_proxy proxy;
    point_set own = {0}, other = {0};
    bool done = tess_proxy_build(&proxy, asset, options->threads, error) &&
                ((scatter(&own, &pool, &proxy.mesh, &proxy, count, 0) &&
                  scatter_with_vertices(&other, &pool, &mesh, reference->vertex_count, count)) ||
                 tess_fail_memory(error));
    if (done)
        tess_parallel_for(options->threads, other.count, POINTS_PER_JOB, measure_points,
                          &(measurement){other.positions, other.distances, .proxy = &proxy});
    tess_proxy_free(&proxy);
    done = done &&
           measure_to_mesh(own.distances, own.positions, count, &mesh, options->threads, error) &&
           ((summarize(&result->to_reference, &pool, &own, percentile, far) &&
             summarize(&result->from_reference, &pool, &other, percentile, far)) ||
            tess_fail_memory(error));
    if (done) {
        result->both = larger_of(&result->to_reference, &result->from_reference);
        list_far_places(result, &own, &other);
    }
    tess_pool_free(&pool);
    return done;
}
