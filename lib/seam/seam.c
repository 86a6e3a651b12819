/* The stages of a repair, for single images and for chains of mip levels. */
#include "seam/seam.h"

#include "base/error.h"
#include "base/material.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "raster/padding.h"
#include "seam/bands.h"
#include "seam/choose.h"
#include "seam/methods.h"
#include "seam/shared.h"

#include <string.h>

/* Texels of seam, counting each edge as one more. Solving takes about 400 bytes for each. */
#define MAX_SOLVED_LENGTH 2e6
#define CLOSED_GAP (0.1 / 255)  /* a seam that is no wider needs nothing */
#define VISIBLE_GAP (1.0 / 255) /* a solve that leaves more has failed there */
enum { MIP_DILATION = 2 };      /* what bilinear samples need, and the lighting's differences */

/* One mip level of every image. An image that is not read, or has no such level, is zeroed. */
typedef struct level {
    tess_image *images;
    tess_map_coverage *maps;
    bool failed;
} level;

typedef struct repair {
    tess_pool pool;
    tess_seam_options options;
    bool band_given;
    tess_charts charts;
    tess_seams seams, chosen;
    /* Per seam: */
    uint8_t *choices;
    tess_gap *gaps; /* on level 0 */
    bool *blended;
    level levels[TESS_MAX_MIP_LEVELS];
    uint32_t level_count;
    tess_seam_report report;
} repair;

static level *add_level(repair *self) {
    level *added = &self->levels[self->level_count++];
    added->images = TESS_ZEROED(&self->pool, tess_image, self->charts.atlas.image_count);
    added->maps = TESS_ZEROED(&self->pool, tess_map_coverage, self->charts.atlas.image_count);
    return self->pool.failed ? NULL : added;
}

/* Integer images may use their whole range. A float image keeps to the values it has, and those
 * that the other sides of its seams ask for. */
static bool find_ranges(repair *self) {
    const level *top = &self->levels[0];
    size_t count = self->charts.atlas.image_count;
    for (size_t i = 0; i < count; i++) {
        top->maps[i].range[1] = 1;
        if (top->images[i].type == TESS_TEXEL_F32)
            tess_image_range(top->maps[i].range, &top->images[i]);
    }
    const tess_map_coverage *own = tess_pool_copy(&self->pool, top->maps, count, sizeof *own);
    for (size_t i = 0; own && i < self->chosen.count; i++) {
        tess_segment_pair pair = tess_seam_segments(&self->chosen, i, top->images);
        for (int k = 0; k < 4; k++) {
            const tess_texel_segment *segment = &pair.segments[k / 2],
                                     *other = &pair.segments[1 - k / 2];
            if (segment->image->type != TESS_TEXEL_F32) continue;
            float *range = top->maps[segment->map].range;
            double across = other->gain * (double)own[other->map].range[k % 2] + pair.offset;
            float asked = (float)(-across / segment->gain);
            range[0] = TESS_MIN(range[0], asked);
            range[1] = TESS_MAX(range[1], asked);
        }
    }
    return own;
}

/* A blended seam counts as closed. */
static void sum_gaps(float *widest, float *rms, const repair *self) {
    tess_gap sum = {0};
    for (size_t i = 0; i < self->seams.count; i++) {
        sum.length += self->gaps[i].length;
        if (self->blended[i]) continue;
        sum.widest = TESS_MAX(sum.widest, self->gaps[i].widest);
        sum.squares += self->gaps[i].squares;
    }
    *widest = (float)sum.widest;
    *rms = sum.length > 0 ? (float)sqrt(sum.squares / sum.length) : 0;
}

static bool is_baked(const tess_material *material) {
    const tess_material_extension *more = material->extension;
    return more && (more->own_normals || more->baked_against == TESS_BASE_FACETS);
}

/* Finds and measures the seams, and sets up level 0. */
static bool prepare(repair *self, const tess_atlas_coverage *coverage,
                    const tess_seam_options *options) {
    tess_progress_stage("repairing seams");
    self->options = *options;
    self->band_given = options->band != 0;
    self->options.band =
        options->band ? TESS_MIN(options->band, TESS_MAX_SEAM_BAND) : TESS_DEFAULT_SEAM_BAND;
    if (!options->dilation) self->options.dilation = TESS_DEFAULT_DILATION;
    self->charts = coverage->charts;
    const tess_atlas *atlas = &self->charts.atlas;
    if (!tess_seams_find(&self->seams, &self->pool, &self->charts)) return false;
    self->choices = TESS_ZEROED(&self->pool, uint8_t, self->seams.count);
    self->gaps = TESS_NEW(&self->pool, tess_gap, self->seams.count);
    self->blended = TESS_ZEROED(&self->pool, bool, self->seams.count);
    level *top = add_level(self);
    if (!top) return false;
    tess_seams_measure(self->gaps, &self->seams, atlas->images);
    sum_gaps(&self->report.gap_before, &self->report.rms_before, self);
    if (options->method == TESS_SEAMS_NONE) return true;

    for (uint32_t i = 0; i < atlas->image_count; i++) {
        if (!self->charts.uses[i].triangle_count) continue;
        top->images[i] = atlas->images[i];
        memcpy(top->maps[i].wrap, self->charts.uses[i].wrap, sizeof top->maps[i].wrap);
        top->maps[i].coverage = coverage->texels[i];
        top->maps[i].baked = true;
    }
    for (size_t i = 0; i < atlas->material_count; i++) {
        const tess_material *material = &atlas->materials[i];
        if (material->height.map < atlas->image_count && !is_baked(material))
            top->maps[material->height.map].baked = false;
    }
    return tess_find_shared_texels(top->maps, &self->pool, &self->charts, &self->seams,
                                   self->options.band) &&
           tess_seams_choose(&self->chosen, self->choices, &self->pool, &self->seams, &self->charts,
                             top->maps, options->change_shared) &&
           find_ranges(self);
}

static bool close_seams(tess_region *region, tess_pool *pool, const repair *self,
                        const tess_seams *seams, uint32_t number) {
    const level *at = &self->levels[number];
    if (!tess_region_begin(region, pool, at->images, at->maps, self->charts.atlas.image_count))
        return false;
    region->spread_baked = self->band_given;
    region->change_shared = self->options.change_shared;
    double length = 0;
    for (size_t i = 0; i < seams->count; i++)
        length += tess_seam_segments(seams, i, at->images).length + 1;
    bool ok = false;
    if (self->options.method == TESS_SEAMS_NEAREST) ok = tess_seams_match_vertices(region, seams);
    else if (self->options.method == TESS_SEAMS_AVERAGE || length > MAX_SOLVED_LENGTH)
        ok = tess_seams_average(region, seams);
    else
        ok = tess_seams_solve(region, seams, number) &&
             tess_seams_spread(region, self->options.band >> number);
    if (ok) tess_region_commit(region);
    return ok;
}

static bool dilate(const repair *self, const level *at, uint32_t distance) {
    for (size_t i = 0; i < self->charts.atlas.image_count; i++)
        if (at->images[i].texels &&
            !tess_dilate(&at->images[i], at->maps[i].coverage, at->maps[i].wrap, distance))
            return false;
    return true;
}

static bool repair_top(repair *self, tess_pool *pool) {
    const level *top = &self->levels[0];
    tess_region region;
    if (!close_seams(&region, pool, self, &self->chosen, 0)) return false;
    self->report.changed_texels = region.changed_texels;
    self->report.shared_texels = region.shared_texels;
    self->report.shared_change = region.shared_change;
    tess_pool_free(pool);
    if (region.changed_texels) tess_seams_measure(self->gaps, &self->seams, top->images);
    return self->options.dilation < 0 || dilate(self, top, (uint32_t)self->options.dilation);
}

static bool repair_mip(const repair *self, tess_pool *pool, uint32_t number) {
    tess_seams sample;
    tess_region region;
    return dilate(self, &self->levels[number], MIP_DILATION) &&
           tess_seams_subsample(&sample, pool, &self->chosen, self->levels[number].images,
                                self->charts.atlas.image_count) &&
           close_seams(&region, pool, self, &sample, number);
}

static void repair_levels(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    repair *self = context;
    for (uint32_t i = (uint32_t)begin; i < end; i++) {
        tess_pool pool = {0};
        self->levels[i].failed = !(i == 0 ? repair_top(self, &pool) : repair_mip(self, &pool, i));
        tess_pool_free(&pool);
    }
}

/* Every level is filtered from unrepaired texels, so the levels can be repaired side by side and
 * one's loss of detail is not handed down to the next. */
static bool repair_all_levels(repair *self) {
    if (self->options.method != TESS_SEAMS_NONE)
        tess_parallel_for(self->options.threads, self->level_count, 1, repair_levels, self);
    for (uint32_t i = 0; i < self->level_count; i++)
        if (self->levels[i].failed) return false;
    return true;
}

/* A seam that was left alone may be closed on level 0, and yet open on a coarser one. */
static bool find_open_on_mips(repair *self) {
    tess_seams closed = {self->seams.materials,
                         .items = TESS_NEW(&self->pool, tess_seam, self->seams.count)};
    uint32_t *numbers = TESS_NEW(&self->pool, uint32_t, self->seams.count);
    tess_gap *gaps = TESS_NEW(&self->pool, tess_gap, self->seams.count);
    if (self->pool.failed) return false;
    for (uint32_t i = 0; i < self->seams.count; i++) {
        if (self->choices[i] == TESS_SEAM_REPAIRED || self->blended[i]) continue;
        numbers[closed.count] = i;
        closed.items[closed.count++] = self->seams.items[i];
    }
    for (uint32_t k = 1; k < self->level_count; k++) {
        tess_seams_measure(gaps, &closed, self->levels[k].images);
        for (size_t i = 0; i < closed.count; i++)
            self->blended[numbers[i]] |= gaps[i].widest > CLOSED_GAP;
    }
    return true;
}

static bool blend_open_seams(const tess_seam_bands **bands, repair *self, tess_pool *pool) {
    if (self->options.method == TESS_SEAMS_NONE) return true;
    bool solved = self->options.method == TESS_SEAMS_SOLVE;
    for (size_t i = 0; i < self->seams.count; i++)
        self->blended[i] = self->choices[i] == TESS_SEAM_REPAIRED
                               ? solved && self->gaps[i].widest > VISIBLE_GAP
                               : self->gaps[i].widest > CLOSED_GAP;
    return find_open_on_mips(self) &&
           tess_seam_bands_build(bands, self->blended, pool, &self->charts.atlas, &self->seams,
                                 self->options.band);
}

static void count_edges(repair *self) {
    tess_seam_report *report = &self->report;
    for (size_t i = 0; i < self->seams.count; i++) {
        size_t edges = self->seams.items[i].edge_count;
        report->seam_edges += edges;
        if (self->blended[i]) {
            report->blended_edges += edges;
            report->blended_gap = TESS_MAX(report->blended_gap, (float)self->gaps[i].widest);
        } else if (self->choices[i] != TESS_SEAM_REPAIRED && self->gaps[i].widest > CLOSED_GAP) {
            report->skipped_edges += edges;
            report->shared_edges += self->choices[i] == TESS_SEAM_SHARED ? edges : 0;
        }
    }
}

static bool finish(tess_seam_report *report, repair *self, bool ok, tess_error *error) {
    if (ok) {
        count_edges(self);
        sum_gaps(&self->report.gap_after, &self->report.rms_after, self);
    }
    *report = self->report;
    tess_pool_free(&self->pool);
    return ok || tess_fail_memory(error);
}

bool tess_seams_repair(tess_seam_report *report, const tess_atlas *atlas,
                       const tess_seam_options *options, tess_error *error) {
    repair self = {0};
    tess_atlas_coverage coverage = {0};
    bool ok = options->method == TESS_SEAMS_NONE
                  ? tess_charts_find(&coverage.charts, &self.pool, atlas)
                  : tess_atlas_cover(&coverage, &self.pool, atlas, options->threads);
    ok = ok && prepare(&self, &coverage, options) && repair_all_levels(&self);
    return finish(report, &self, ok, error);
}

static bool add_mips(repair *self, tess_pool *pool, tess_map *map, uint32_t index) {
    for (uint32_t i = map->level_count = 1;; map->level_count = ++i) {
        const tess_image *above = &map->levels[i - 1];
        if (above->width == 1 && above->height == 1) return true;
        if (i == self->level_count && !add_level(self)) return false;
        tess_image *half = &map->levels[i];
        *half = tess_image_new(pool, TESS_MAX(above->width / 2, 1), TESS_MAX(above->height / 2, 1),
                               1, above->type);
        tess_map_coverage *covered = &self->levels[i].maps[index];
        *covered = self->levels[i - 1].maps[index];
        covered->shared = NULL;
        const uint8_t *coverage = covered->coverage;
        if (coverage) {
            self->levels[i].images[index] = *half;
            covered->coverage = TESS_NEW(&self->pool, uint8_t, (size_t)half->width * half->height);
        }
        if (!half->texels || self->pool.failed ||
            !tess_downsample(half, covered->coverage, above, coverage, self->options.threads))
            return false;
    }
}

bool tess_seams_repair_maps(tess_seam_report *report, const tess_seam_bands **bands,
                            tess_pool *pool, tess_map *maps, const tess_atlas_coverage *coverage,
                            const tess_seam_options *options, tess_error *error) {
    repair self = {0};
    const tess_atlas *atlas = &coverage->charts.atlas;
    const bool *is_height = tess_find_height_maps(&self.pool, atlas->materials,
                                                  atlas->material_count, atlas->image_count);
    *bands = NULL;
    bool ok = is_height && prepare(&self, coverage, options);
    for (uint32_t i = 0; ok && i < atlas->image_count; i++)
        if (is_height[i]) ok = add_mips(&self, pool, &maps[i], i);
    ok = ok && repair_all_levels(&self) && blend_open_seams(bands, &self, pool);
    return finish(report, &self, ok, error);
}
