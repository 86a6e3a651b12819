#include "sculpt/heights.h"

#include "base/error.h"
#include "base/parallel.h"
#include "raster/padding.h"

enum { PROBES = 20000, MIN_PROBES = 1000, PROBES_PER_JOB = 512, PADDING = 8 };
enum { LARGEST_DEFAULT = 4096, LARGEST_FOR_TOLERANCE = 8192, DEFAULT_DOUBLINGS = 2 };

#define DEFAULT_TOLERANCE 2.5e-4f /* of the cage's diagonal */
#define WORTHWHILE 0.6f /* a default size is doubled if that leaves this much of the error */
#define MAX_MISSED 0.5f

/* Of a tolerance. A seam repair moves texels by a few times their sampling error. */
#define SAMPLING_SHARE 0.75f
#define SAMPLING_SHARE_IF_REPAIRED 0.25f
#define STEP_SHARE 0.25f
/* Of a texel's side. Larger steps would show as terraces in the lighting, however near they are. */
#define STEEPEST_STEP (1.0f / 32)

/* Heights in mesh units. */
typedef struct raw_map {
    tess_image image;
    uint8_t *coverage;
    size_t inside, missed;
} raw_map;

/* Points between the texels, where a map is held against what the rays find. */
typedef struct probe_set {
    const tess_baker *baker;
    size_t map, count;
    const tess_triangle_point *points;
    const tess_image *image;
    float *errors;
} probe_set;

static void store_height(void *context, const tess_texel_visit *texel) {
    ((float *)context)[texel->at] = texel->projection.height;
}

static void release(raw_map *raw, tess_pool *pool) {
    tess_pool_release(pool, raw->image.texels);
    tess_pool_release(pool, raw->coverage);
    *raw = (raw_map){0};
}

static bool cast_map(raw_map *raw, tess_pool *pool, const tess_baker *baker, size_t map,
                     uint32_t size) {
    release(raw, pool);
    float *heights = TESS_ZEROED(pool, float, (size_t)size *size);
    tess_texel_walk walk = {map, size, store_height, .context = heights};
    if (!heights || !tess_walk_texels(&walk, pool, baker)) return false;
    *raw = (raw_map){
        {size, size, 1, TESS_TEXEL_F32, heights}, walk.coverage, walk.inside, walk.missed};
    return true;
}

/* The larger of the two ways: from the map's surface to the sculpt, beyond what no map could mend;
 * and from the sculpt to the map's surface, as if that were parallel. */
static float error_at(const probe_set *self, tess_triangle_point point) {
    const tess_bake_layout *layout = &self->baker->layout;
    const tess_bvh *sculpt = &self->baker->projector.sculpt;
    const tess_sampler *sampler = &layout->maps[self->map].sampler;
    tess_patch_surface surface;
    tess_base_surface_of(&surface, layout, layout->starts[self->map] + point.triangle);
    tess_projection exact = tess_project(&self->baker->projector, &surface, point.v, point.w);
    if (!exact.hit.found) return 0;
    const float *a = surface.corners[0]->uv, *b = surface.corners[1]->uv,
                *c = surface.corners[2]->uv;
    float uv[2];
    for (int i = 0; i < 2; i++) uv[i] = a[i] + (b[i] - a[i]) * point.v + (c[i] - a[i]) * point.w;
    tess_sampler_apply(uv, sampler, uv);
    float height = tess_image_sample(self->image, sampler->wrap, uv[0], uv[1]);
    v3 drawn = v3_add_scaled(exact.base, exact.direction, height);
    float away = tess_bvh_nearest(sculpt, drawn, INFINITY, (v3){0, 0, 0}).distance;
    if (exact.missed) return fmaxf(away - exact.hit.distance, 0);
    v3 normal = tess_triangle_normal(&sculpt->mesh, exact.hit.point.triangle);
    return fmaxf(away, fabsf((height - exact.height) * v3_dot(normal, exact.direction)));
}

static void measure_probes(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const probe_set *self = context;
    for (size_t i = begin; i < end; i++) self->errors[i] = error_at(self, self->points[i]);
}

static float sampling_error(probe_set *probes, const raw_map *raw) {
    probes->image = &raw->image;
    tess_parallel_for(probes->baker->threads, probes->count, PROBES_PER_JOB, measure_probes,
                      probes);
    tess_sort_floats(probes->errors, probes->count);
    return tess_percentile(probes->errors, probes->count, 99);
}

/* Sizes run through the powers of two and those times 1.5. The error falls at best with the square
 * of the size, so sizes that cannot be enough are skipped. */
static bool cast_to_tolerance(raw_map *raw, tess_pool *pool, probe_set *probes) {
    float goal = probes->baker->options->tolerance *
                 (probes->baker->seams_repaired ? SAMPLING_SHARE_IF_REPAIRED : SAMPLING_SHARE);
    for (uint32_t size = TESS_MIN_SCULPT_MAP_SIZE;;) {
        if (!cast_map(raw, pool, probes->baker, probes->map, size)) return false;
        float error = sampling_error(probes, raw);
        if (error <= goal || size == LARGEST_FOR_TOLERANCE) return true;
        float least = (float)size * sqrtf(error / goal);
        do size += size & (size - 1) ? size / 3 : size / 2;
        while ((float)size < least && size < LARGEST_FOR_TOLERANCE);
    }
}

/* Few triangles can still have sharp edges, which need more texels than their number suggests. */
static bool cast_by_default(raw_map *raw, tess_pool *pool, probe_set *probes, double cage_area) {
    const tess_baker *baker = probes->baker;
    float goal = DEFAULT_TOLERANCE / (float)baker->projector.cage.scale, last = INFINITY;
    uint32_t size = tess_size_for_detail(baker, probes->map, cage_area);
    for (int doublings = 0;; doublings++, size *= 2) {
        if (!cast_map(raw, pool, baker, probes->map, size)) return false;
        if (size >= LARGEST_DEFAULT || doublings == DEFAULT_DOUBLINGS) return true;
        float error = sampling_error(probes, raw);
        if (error <= goal || error > WORTHWHILE * last) return true;
        last = error;
    }
}

static bool cast_at_best_size(raw_map *raw, tess_pool *pool, const tess_baker *baker, size_t map,
                              double cage_area) {
    tess_triangles faces = tess_faces_of_map(&baker->layout, map);
    uint32_t given = baker->options->map_size;
    if (given || !faces.count)
        return cast_map(raw, pool, baker, map, given ? given : TESS_MIN_SCULPT_MAP_SIZE);
    size_t count = MIN_PROBES + (size_t)(PROBES * tess_triangles_area(&faces) / cage_area);
    probe_set probes = {baker, map, count, tess_scatter_points(pool, &faces, count),
                        .errors = TESS_NEW(pool, float, count)};
    if (pool->failed) return false;
    return baker->options->tolerance > 0 ? cast_to_tolerance(raw, pool, &probes)
                                         : cast_by_default(raw, pool, &probes, cage_area);
}

/* A level is a whole multiple of `step`, so a height of 0 is exact. With a tolerance the steps are
 * large and the levels few, which is what lets the blob's compression drop the other bits. */
static float choose_levels(tess_sculpt_bake *bake, const raw_map *raws, float tolerance,
                           float finest_texel) {
    float low = 0, high = 0;
    for (size_t i = 0; i < bake->map_count; i++) {
        float range[2];
        tess_image_range(range, &raws[i].image);
        low = fminf(low, range[0]);
        high = fmaxf(high, range[1]);
    }
    float step = fmaxf((high - low) / (UINT16_MAX - 2), bake->reach * FLT_EPSILON);
    step = fmaxf(step, fminf(STEP_SHARE * tolerance, STEEPEST_STEP * finest_texel));
    float zero = ceilf(-low / step);
    bake->scale = step * UINT16_MAX;
    bake->midlevel = zero / UINT16_MAX;
    bake->top_level = (uint32_t)tess_clamp(zero + ceilf(high / step), 1, UINT16_MAX);
    return step;
}

static bool quantize(tess_baker *baker, size_t map, const raw_map *raw, float step) {
    tess_sculpt_bake *bake = baker->layout.bake;
    tess_sculpt_maps *maps = &baker->layout.maps[map];
    uint32_t size = raw->image.width;
    maps->height = tess_image_new(tess_owner_pool(bake), size, size, 1, TESS_TEXEL_U16);
    if (!maps->height.texels ||
        !tess_dilate(&raw->image, raw->coverage, maps->sampler.wrap, PADDING))
        return false;
    const float *heights = raw->image.texels;
    float zero = rintf(bake->midlevel * UINT16_MAX), top = (float)bake->top_level;
    for (size_t i = 0; i < (size_t)size * size; i++)
        ((uint16_t *)maps->height.texels)[i] =
            (uint16_t)(tess_clamp(zero + heights[i] / step, 0, top) + 0.5f);
    return true;
}

static bool bake_maps(tess_baker *baker, tess_pool *pool, tess_error *error) {
    tess_sculpt_bake *bake = baker->layout.bake;
    raw_map *raws = TESS_ZEROED(pool, raw_map, bake->map_count);
    if (!raws) return tess_fail_memory(error);
    double cage_area = tess_triangles_area(&baker->layout.faces);
    size_t inside = 0, missed = 0;
    float finest = INFINITY;
    for (size_t i = 0; i < bake->map_count; i++) {
        if (!cast_at_best_size(&raws[i], pool, baker, i, cage_area)) return tess_fail_memory(error);
        if (!raws[i].inside) continue;
        tess_triangles faces = tess_faces_of_map(&baker->layout, i);
        float texel = (float)sqrt(tess_triangles_area(&faces) / (double)raws[i].inside);
        finest = fminf(finest, texel);
        bake->texel_size = fmaxf(bake->texel_size, texel);
        inside += raws[i].inside;
        missed += raws[i].missed;
    }
    bake->missed_share = inside ? (float)missed / (float)inside : 0;
    if (bake->missed_share > MAX_MISSED)
        return tess_fail(
            error, TESS_ERROR_INPUT, "%.0f%% of its rays find no sculpt within %.3g; %s",
            100 * (double)bake->missed_share, (double)bake->reach,
            baker->options->reach > 0 ? "allow a longer reach"
                                      : "the sculpt lies elsewhere, or is only a part of the cage");
    float step = choose_levels(bake, raws, baker->options->tolerance, finest);
    for (size_t i = 0; i < bake->map_count; i++) {
        if (!quantize(baker, i, &raws[i], step)) return tess_fail_memory(error);
        release(&raws[i], pool);
    }
    for (size_t i = 0; i < bake->source.material_count; i++) {
        baker->layout.materials[i].scale = bake->scale;
        baker->layout.materials[i].midlevel = bake->midlevel;
    }
    return true;
}

bool tess_bake_heights(tess_baker *baker, tess_error *error) {
    tess_pool pool = {0};
    bool done = bake_maps(baker, &pool, error);
    tess_pool_free(&pool);
    return done;
}
