/* The stages of a repair, for single images and for chains of mip levels. */
#include "seam/seam.h"

#include "base/error.h"
#include "base/material.h"
#include "base/parallel.h"
#include "raster/padding.h"
#include "seam/choose.h"
#include "seam/damage.h"
#include "seam/methods.h"

#include <string.h>

/* Texels of seam, counting each edge as one more. Solving takes about 2 kB for each. */
#define MAX_SOLVED_LENGTH 1e6
enum { MIP_DILATION = 2 }; /* what bilinear samples need, and the lighting's differences */

/* One mip level of every image. An image that is not read, or has no such level, is zeroed. */
typedef struct level {
    tess_image *images;
    tess_map_coverage *maps;
    bool failed;
} level;

typedef struct repair {
    tess_pool pool;
    tess_seam_options options;
    tess_charts charts;
    tess_seams seams, chosen;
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

static size_t count_edges(const tess_seams *seams) {
    size_t count = 0;
    for (size_t i = 0; i < seams->count; i++) count += seams->items[i].edge_count;
    return count;
}

/* Finds and measures the seams, and sets up level 0. */
static bool prepare(repair *self, const tess_atlas *atlas, const tess_seam_options *options) {
    self->options = *options;
    self->options.band =
        options->band ? TESS_MIN(options->band, TESS_MAX_SEAM_BAND) : TESS_DEFAULT_SEAM_BAND;
    if (!options->dilation) self->options.dilation = TESS_DEFAULT_DILATION;
    if (!tess_charts_find(&self->charts, &self->pool, atlas) ||
        !tess_seams_find(&self->seams, &self->pool, &self->charts) || !add_level(self))
        return false;
    tess_gap gap = tess_seams_gap(&self->seams, atlas->images);
    self->report = (tess_seam_report){count_edges(&self->seams), gap.widest, gap.widest,
                                      .rms_before = gap.rms, .rms_after = gap.rms};
    if (options->method == TESS_SEAMS_NONE) return true;

    level *top = &self->levels[0];
    for (uint32_t i = 0; i < atlas->image_count; i++) {
        if (!self->charts.uses[i].triangle_count) continue;
        top->images[i] = atlas->images[i];
        memcpy(top->maps[i].wrap, self->charts.uses[i].wrap, sizeof top->maps[i].wrap);
        top->maps[i].coverage = tess_charts_cover(&self->pool, &self->charts, i, options->threads);
    }
    if (self->pool.failed || !tess_seams_choose(&self->chosen, &self->pool, &self->seams,
                                                &self->charts, top->images, top->maps))
        return false;
    self->report.skipped_edges = self->report.seam_edges - count_edges(&self->chosen);
    return find_ranges(self);
}

static bool close_seams(tess_region *region, tess_pool *pool, const repair *self,
                        const tess_seams *seams, uint32_t number) {
    const level *at = &self->levels[number];
    if (!tess_region_begin(region, pool, at->images, at->maps, self->charts.atlas.image_count))
        return false;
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

static bool repair_top(repair *self, tess_pool *pool) {
    const level *top = &self->levels[0];
    tess_region region;
    tess_damage damage;
    if (!close_seams(&region, pool, self, &self->chosen, 0) ||
        !tess_seams_damage(&damage, &region, &self->charts, &self->chosen, self->options.band))
        return false;
    for (size_t i = 0; i < self->charts.atlas.image_count; i++)
        if (top->images[i].texels && self->options.dilation > 0 &&
            !tess_dilate(&top->images[i], top->maps[i].coverage, top->maps[i].wrap,
                         (uint32_t)self->options.dilation))
            return false;
    tess_gap gap = tess_seams_gap(&self->seams, top->images);
    self->report.gap_after = gap.widest;
    self->report.rms_after = gap.rms;
    self->report.shared_texels = damage.texels;
    self->report.shared_change = damage.largest_change;
    for (size_t i = 0; i < region.count; i++)
        self->report.changed_texels += region.nodes[i].change != 0;
    return true;
}

static bool repair_mip(const repair *self, tess_pool *pool, uint32_t number) {
    tess_seams sample;
    tess_region region;
    return tess_seams_subsample(&sample, pool, &self->chosen, self->levels[number].images,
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
static bool finish(tess_seam_report *report, repair *self, bool ok, tess_error *error) {
    if (ok && self->options.method != TESS_SEAMS_NONE)
        tess_parallel_for(self->options.threads, self->level_count, 1, repair_levels, self);
    for (uint32_t i = 0; i < self->level_count; i++) ok = ok && !self->levels[i].failed;
    *report = self->report;
    tess_pool_free(&self->pool);
    return ok || tess_fail_memory(error);
}

bool tess_seams_repair(tess_seam_report *report, const tess_atlas *atlas,
                       const tess_seam_options *options, tess_error *error) {
    repair self = {0};
    return finish(report, &self, prepare(&self, atlas, options), error);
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

static bool dilate_mips(const repair *self) {
    for (uint32_t i = 1; i < self->level_count; i++) {
        const level *at = &self->levels[i];
        for (size_t k = 0; k < self->charts.atlas.image_count; k++)
            if (at->images[k].texels &&
                !tess_dilate(&at->images[k], at->maps[k].coverage, at->maps[k].wrap, MIP_DILATION))
                return false;
    }
    return true;
}

bool tess_seams_repair_maps(tess_seam_report *report, tess_pool *pool, tess_map *maps,
                            size_t map_count, const tess_cage *cage, const tess_material *materials,
                            size_t material_count, const tess_seam_options *options,
                            tess_error *error) {
    repair self = {0};
    tess_atlas atlas;
    const bool *is_height = tess_find_height_maps(&self.pool, materials, material_count, map_count);
    bool any = false;
    for (size_t i = 0; is_height && i < map_count; i++) any = any || is_height[i];
    if (!any) return finish(report, &self, is_height, error);
    bool ok =
        tess_atlas_of_maps(&atlas, &self.pool, cage, materials, material_count, maps, map_count) &&
        prepare(&self, &atlas, options);
    for (uint32_t i = 0; ok && i < map_count; i++)
        if (is_height[i]) ok = add_mips(&self, pool, &maps[i], i);
    return finish(report, &self, ok && dilate_mips(&self), error);
}
