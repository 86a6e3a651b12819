/* The surface is sampled on a lattice, and compared with the triangles that a GPU makes at a series
 * of factors. A miss counts for less where it runs along its triangle. What the map does between
 * the lattice's points is added as a residual, so the lattice can be much coarser than the texels.
 *
 * That gives the interior's errors. An edge needs only what the strip beside it needs. But where an
 * edge and the interior are cut differently, a GPU joins them by slivers up to a twelfth of the
 * edge long. Those are measured too, and wherever they miss by too much, the lower factor follows
 * the higher. */
#include "density/error_bounds.h"

#include "base/asset.h"
#include "base/material.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "density/residual.h"
#include "density/trial_set.h"

#define CURVE_SPAN 3.0f /* the curvature alone is sampled like a map of this many texels */
#define SIZE_SLACK 1.2f /* halfway between two lattice sizes, as a ratio */
#define MOST_SAMPLES_PER_TEXEL 4.0 /* along a line */
#define SAMPLES 2e6                /* shared out among the patches, but each takes at least ten */
#define MOST_TEXEL_VISITS 4.0      /* by the residuals, however often a map tiles */

/* An interior that follows one edge may leave the other two behind, so those follow it in turn.
 * Going on and on would give a whole rough region the factors of its roughest patch. */
enum { FOLLOWING_ROUNDS = 3 };
/* At these, an edge's own few pieces miss by more than any sliver. */
enum { LEVELS_WITHOUT_SLIVERS = 3 };

enum { MOST_STEPS = 192 };

/* Few sizes, so that patches of one size can fill the lanes. */
static const uint32_t lattice_steps[] = {3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, MOST_STEPS};
enum { SIZES = TESS_COUNT(lattice_steps) };

typedef struct strip_errors {
    uint8_t codes[3][TESS_STRIP_KINDS][TESS_ERROR_STEPS];
} strip_errors;

typedef struct error_job {
    const tess_asset *asset;
    const tess_topology *topology;
    tess_detail *details;
    float *spans;         /* per patch: tess_patch_texel_span() */
    strip_errors *strips; /* per patch, or NULL if no lattice resolves any */
    const tess_trial_set *trials[SIZES];
    float samples_per_texel;
    int32_t texel_stride;
    int following, strict_levels; /* the kind of strip; see tess_raise_to_lower_curve() */
    size_t scratch_size;
    tess_lattice_point *scratch; /* a lattice per worker */
} error_job;

typedef struct group {
    size_t patches[TESS_LANES];
    int count;
} group;

static size_t size_for(const error_job *self, float texel_span) {
    float wanted = TESS_MAX(texel_span, CURVE_SPAN) * self->samples_per_texel;
    size_t size = 0;
    while (size + 1 < SIZES && (float)lattice_steps[size] * SIZE_SLACK < wanted) size++;
    return size;
}

static void sample_group(tess_sampled_patches *patches, const error_job *self, const group *members,
                         uint32_t steps) {
    const int count = members->count;
    if (count <= 0) return;
    tess_patch_surface surfaces[TESS_LANES];
    for (int lane = 0; lane < count; lane++) {
        tess_surface_setup_interior(&surfaces[lane], self->asset, &(tess_shape){0},
                                    members->patches[lane]);
        const tess_vertex *const *corners = surfaces[lane].corners;
        for (int k = 0; k < 2; k++)
            tess_set_lane(&patches->sides[k], lane,
                          v3_sub(v3_load(corners[k + 1]->position), v3_load(corners[0]->position)));
        patches->texel_spans.of[lane] = self->spans[members->patches[lane]];
    }
    tess_lattice_fill(patches->lattice, steps, surfaces, count);
    for (int lane = 0; lane < count; lane++)
        if (surfaces[lane].relief.image && 2 * patches->texel_spans.of[lane] > (float)steps)
            patches->residuals.of[lane] =
                (tess_lattice_resolves_strips(steps) ? tess_lattice_residual : tess_plane_residual)(
                    patches->lattice, steps, lane, &surfaces[lane], self->texel_stride);
}

/* An edge starts from no error, and follows the interior later. If its strip cannot be measured,
 * it takes the interior's errors. */
static void measure_group(const error_job *self, const group *members, size_t size,
                          tess_lattice_point *lattice) {
    tess_sampled_patches patches = {.lattice = lattice, .error_unit = self->asset->error_unit};
    sample_group(&patches, self, members, lattice_steps[size]);
    bool has_strips = tess_lattice_resolves_strips(lattice_steps[size]);
    tess_error_curve curve;
    tess_measure_interiors(&curve, self->trials[size], &patches);
    for (int lane = 0; lane < members->count; lane++) {
        tess_detail *details = &self->details[4 * members->patches[lane]];
        tess_store_error_curve(details[3].error, &curve, lane);
        for (int edge = 0; edge < 3; edge++)
            if (has_strips) memset(details[edge].error, 0, TESS_ERROR_STEPS);
            else memcpy(details[edge].error, details[3].error, TESS_ERROR_STEPS);
    }
    for (int edge = 0; has_strips && edge < 3; edge++)
        for (int kind = 0; kind < TESS_STRIP_KINDS; kind++) {
            tess_measure_strips(&curve, self->trials[size], &patches, edge, kind);
            for (int lane = 0; lane < members->count; lane++)
                tess_store_error_curve(self->strips[members->patches[lane]].codes[edge][kind],
                                       &curve, lane);
        }
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const error_job *self = context;
    tess_lattice_point *lattice = self->scratch + worker * self->scratch_size;
    group waiting[SIZES] = {0};
    for (size_t patch = begin; patch < end; patch++) {
        size_t size = size_for(self, self->spans[patch]);
        waiting[size].patches[waiting[size].count++] = patch;
        if (waiting[size].count < TESS_LANES) continue;
        measure_group(self, &waiting[size], size, lattice);
        waiting[size].count = 0;
    }
    for (size_t size = 0; size < SIZES; size++)
        if (waiting[size].count) measure_group(self, &waiting[size], size, lattice);
}

static void measure_spans(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const error_job *self = context;
    for (size_t patch = begin; patch < end; patch++)
        self->spans[patch] = tess_patch_texel_span(self->asset, patch);
}

/* The samples are shared out by texels. Their number follows the number of patches, and that of the
 * texels visited the size of the maps. */
static void plan_sampling(error_job *self, const bool *displaces) {
    const tess_asset *asset = self->asset;
    double wanted = 0, visits = 0, texels = SAMPLES;
    float widest = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        double span = self->spans[patch],
               sampled_span = tess_clamp(self->spans[patch], CURVE_SPAN, 8 * MOST_STEPS);
        wanted += sampled_span * sampled_span / 2;
        visits += span * span / 2;
        widest = TESS_MAX(widest, self->spans[patch]);
    }
    for (const tess_map *map = asset->maps; map < asset->maps + asset->map_count; map++)
        if (displaces[map - asset->maps])
            texels += (double)map->levels[0].width * map->levels[0].height;
    self->samples_per_texel = (float)TESS_MIN(sqrt(SAMPLES / (wanted + 1)), MOST_SAMPLES_PER_TEXEL);
    self->texel_stride =
        1 + (int32_t)TESS_MIN(sqrt(visits / (MOST_TEXEL_VISITS * texels)), 1 << 26);
    self->scratch_size =
        tess_lattice_size(lattice_steps[size_for(self, widest)]) + TESS_TRIAL_POINTS;
}

static void plan_trials(error_job *self, tess_pool *pool) {
    tess_trial_builder *builder = tess_trial_builder_new(pool);
    for (size_t patch = 0; patch < self->asset->patch_count && !pool->failed; patch++) {
        size_t size = size_for(self, self->spans[patch]);
        if (self->trials[size]) continue;
        self->trials[size] = tess_trial_set_new(pool, builder, lattice_steps[size]);
        if (tess_lattice_resolves_strips(lattice_steps[size]) && !self->strips)
            self->strips = TESS_NEW(pool, strip_errors, self->asset->patch_count);
    }
}

/* The lower factor of a strip rises until the slivers are close enough, or until it meets the
 * higher and there are none. */
static void follow_across_strips(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const error_job *self = context;
    for (size_t patch = begin; patch < end; patch++) {
        if (!tess_lattice_resolves_strips(lattice_steps[size_for(self, self->spans[patch])]))
            continue;
        tess_detail *details = &self->details[4 * patch];
        for (int edge = 0; edge < 3; edge++) {
            int lower = self->following == TESS_LOW_EDGE ? edge : 3, higher = 3 + edge - lower;
            tess_raise_to_lower_curve(details[lower].error, details[higher].error,
                                      self->strips[patch].codes[edge][self->following],
                                      self->strict_levels);
        }
    }
}

/* Each edge writes only its own sides. A pinned edge is straight whatever lies beside it, and so is
 * cut alike in every piece. */
static void share_edge_errors(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const error_job *self = context;
    const tess_topology *topology = self->topology;
    for (uint32_t first = 3 * (uint32_t)begin; first < 3 * end; first++) {
        if (topology->dominant[first] != first) continue;
        uint8_t *worst = self->details[tess_detail_of_side(first)].error;
        if (tess_edge_is_pinned(&self->asset->patches[first / 3], first % 3))
            memset(worst, 0, TESS_ERROR_STEPS);
        for (uint32_t side = topology->ring[first]; side != first; side = topology->ring[side]) {
            const uint8_t *own = self->details[tess_detail_of_side(side)].error;
            for (int level = 0; level < TESS_ERROR_STEPS; level++)
                worst[level] = TESS_MAX(worst[level], own[level]);
        }
        for (uint32_t side = topology->ring[first]; side != first; side = topology->ring[side])
            memcpy(self->details[tess_detail_of_side(side)].error, worst, TESS_ERROR_STEPS);
    }
}

static void join_edges(error_job *self, uint32_t threads) {
    const size_t count = self->asset->patch_count, grain = 4096;
    if (!self->strips) tess_parallel_for(threads, count, grain, share_edge_errors, self);
    for (int round = 0; self->strips && round < FOLLOWING_ROUNDS; round++) {
        self->following = TESS_LOW_EDGE;
        self->strict_levels = round ? 0 : LEVELS_WITHOUT_SLIVERS;
        tess_parallel_for(threads, count, grain, follow_across_strips, self);
        tess_parallel_for(threads, count, grain, share_edge_errors, self);
        self->following = TESS_LOW_INTERIOR;
        self->strict_levels = 0;
        tess_parallel_for(threads, count, grain, follow_across_strips, self);
    }
}

bool tess_measure_errors(tess_detail *details, const tess_asset *asset,
                         const tess_topology *topology, uint32_t threads) {
    tess_progress_stage("measuring error bounds");
    tess_pool pool = {0};
    error_job self = {.asset = asset,
                      .topology = topology,
                      .details = details,
                      .spans = TESS_NEW(&pool, float, asset->patch_count)};
    threads = tess_thread_count(threads);
    const bool *displaces =
        tess_find_height_maps(&pool, asset->materials, asset->material_count, asset->map_count);
    if (!pool.failed) {
        tess_parallel_for(threads, asset->patch_count, 1 << 14, measure_spans, &self);
        plan_sampling(&self, displaces);
        plan_trials(&self, &pool);
        self.scratch = TESS_NEW(&pool, tess_lattice_point, threads * self.scratch_size);
    }
    bool done = !pool.failed;
    if (done) {
        size_t grain = TESS_MIN(asset->patch_count / 8 + 2 * TESS_LANES, 4096);
        tess_parallel_for(threads, asset->patch_count, grain, measure_patches, &self);
        join_edges(&self, threads);
    }
    tess_pool_free(&pool);
    return done;
}
