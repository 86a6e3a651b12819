/* The stage that adds triangles to the cage: bands along hard edges, and splits for fine detail. */
#include "base/asset.h"
#include "base/error.h"
#include "base/ranking.h"
#include "cook/stages.h"
#include "patch/layout.h"
#include "refine/bisect.h"
#include "refine/coarse.h"
#include "refine/inset.h"
#include "surface/evaluate.h"

#include <stdlib.h>

/* Of a material's relief, from its lowest to its highest: what the top factor must lose somewhere
 * before the material is split by default, and what it may still lose afterwards. */
#define PLAINLY_LOST 0.2f
#define STILL_LOST 0.01f

/* Patches are split no finer than this many texels a side, by default and with a tolerance. */
#define FINEST_TEXELS ((float)TESS_MAX_FACTOR)
#define FINEST_TOLERANCE_TEXELS 4.0f

#define PINNED_RAMP_TEXELS 8.0f
#define NEARLY_LONGEST 0.8f /* of a triangle's longest edge; such edges are cut along with it */

enum { MOST_RIM_PASSES = 4, MOST_DETAIL_PASSES = 32 };

typedef struct refiner {
    tess_cook_job *job;
    tess_pool pass; /* freed after each pass */
    tess_asset draft;
    size_t budget;
} refiner;

/* The cage's patches as they would be cooked now. */
static bool make_draft(refiner *self) {
    tess_cook_job *job = self->job;
    const tess_topology *topology = &job->cage.topology;
    tess_patch *patches = TESS_NEW(&self->pass, tess_patch, topology->triangle_count);
    uint32_t *indices = TESS_NEW(&self->pass, uint32_t,
                                 topology->triangle_count * tess_patch_size(TESS_LAYOUT_AEN18));
    if (self->pass.failed || !tess_cook_patches(patches, job, TESS_LAYOUT_AEN18)) return false;
    tess_write_patches(indices, sizeof *indices, TESS_LAYOUT_AEN18, topology);
    self->draft = *job->asset;
    self->draft.layout = TESS_LAYOUT_AEN18;
    self->draft.index_size = sizeof *indices;
    self->draft.vertices = job->cage.vertices;
    self->draft.indices = indices;
    self->draft.patches = patches;
    return true;
}

static bool is_pinned(const tess_cook_job *job, uint32_t side) {
    return job->options->pin_borders && job->cage.topology.ring[side] == side;
}

static bool may_cut(const tess_cook_job *job, uint32_t side) {
    return !is_pinned(job, side) && tess_side_can_be_cut(&job->cage, side);
}

/* Generated normals also split at the tight folds of a coarse organic cage, whose map belongs to
 * the shared direction. Those are the points that no flat face touches. */
static bool *find_folds(tess_cook_job *job) {
    const tess_topology *topology = &job->cage.topology;
    bool *folds = TESS_NEW(&job->scratch, bool, topology->vertex_count);
    if (!folds) return NULL;
    for (size_t vertex = 0; vertex < topology->vertex_count; vertex++)
        folds[vertex] = !job->source->normals;
    for (uint32_t corner = 0; corner < 3 * topology->triangle_count; corner++)
        if (tess_face_is_flat(&job->cage, corner / 3))
            folds[tess_corner_point(topology, corner)] = false;
    return folds;
}

static bool leans_anywhere(const tess_cage *cage, const tess_inset_desc *desc) {
    for (uint32_t corner = 0; corner < 3 * cage->topology.triangle_count; corner++)
        if (tess_corner_leans(cage, desc, corner)) return true;
    return false;
}

/* A band's inner edge is straight, so the hard edge beside it must not bulge by more than a part
 * of the band's width. Sets `*any` if some were cut. */
static bool cut_round_rims(refiner *self, const tess_inset_desc *desc, bool *any) {
    tess_cook_job *job = self->job;
    uint32_t side_count = (uint32_t)(3 * job->cage.topology.triangle_count);
    bool *cuts = TESS_ZEROED(&self->pass, bool, side_count);
    if (!cuts) return false;
    *any = false;
    for (uint32_t side = 0; side < side_count; side++) {
        if (!(self->draft.patches[side / 3].edge_flags[side % 3] & TESS_EDGE_HARD) ||
            !tess_corner_leans(&job->cage, desc, side) ||
            !tess_corner_leans(&job->cage, desc, tess_next_corner(side)) || !may_cut(job, side))
            continue;
        tess_patch_surface surface;
        tess_surface_setup_interior(&surface, &self->draft, &(tess_shape){.undisplaced = true},
                                    side / 3);
        const v3 *offsets = surface.control_offsets[side % 3];
        if (v3_length(v3_add(offsets[0], offsets[1])) / 8 >
            desc->reaches[job->cage.triangle_materials[side / 3]] / 2)
            *any = cuts[job->cage.topology.dominant[side]] = true;
    }
    return !*any || tess_bisect_edges(&job->mesh, cuts, &self->draft);
}

static bool add_bands(refiner *self) {
    tess_cook_job *job = self->job;
    size_t before = job->cage.topology.triangle_count;
    float *reaches = TESS_NEW(&job->scratch, float, job->asset->material_count);
    if (!reaches) return false;
    for (uint32_t i = 0; i < job->asset->material_count; i++)
        reaches[i] = job->material_extensions[i].own_normals ? 0 : job->materials[i].reach;
    tess_inset_desc desc = {.reaches = reaches,
                            .pin_borders = job->options->pin_borders,
                            .most_triangles = TESS_MAX(TESS_DEFAULT_SPLIT_BUDGET, 2 * before)};
    if (!job->report.hard_edges || !leans_anywhere(&job->cage, &desc)) return true;
    bool cut = true;
    for (int pass = 0; cut; pass++) {
        tess_pool_free(&self->pass);
        cut = false;
        if (!(desc.folds = find_folds(job)) || !make_draft(self) ||
            (pass < MOST_RIM_PASSES && !cut_round_rims(self, &desc, &cut)))
            return false;
    }
    if (!tess_inset_hard_edges(&job->mesh, &desc, &self->draft, &job->cage_report.bands_left_out))
        return false;
    job->cage_report.band_triangles = job->cage.topology.triangle_count - before;
    return true;
}

/* Marks the triangle's long edges while the budget lasts. Returns the triangles that this adds. */
static size_t mark_long_edges(const refiner *self, bool *cuts, uint32_t triangle, size_t budget) {
    const tess_cook_job *job = self->job;
    const tess_topology *topology = &job->cage.topology;
    float lengths[3], longest = 0;
    tess_edge_texels(lengths, &job->cage, job->asset, triangle);
    for (uint32_t edge = 0; edge < 3; edge++)
        if (may_cut(job, 3 * triangle + edge)) longest = TESS_MAX(longest, lengths[edge]);
    size_t added = 0;
    for (uint32_t side = 3 * triangle; side < 3 * triangle + 3; side++) {
        size_t sides = 1;
        for (uint32_t at = topology->ring[side]; at != side; at = topology->ring[at]) sides++;
        if (lengths[side % 3] < NEARLY_LONGEST * longest || cuts[topology->dominant[side]] ||
            !may_cut(job, side))
            continue;
        if (added + sides > budget) {
            self->job->cage_report.budget_spent = true;
            break;
        }
        cuts[topology->dominant[side]] = true;
        added += sides;
    }
    return added;
}

/* Splitting moves a curved surface a little, which would show under a map that was baked for it. */
static bool may_split(const tess_cook_job *job, uint32_t material) {
    const tess_material_extension *more = &job->material_extensions[material];
    return job->more.split_tolerance > 0 || !more->own_normals || job->asset->curvature == 0 ||
           (job->straight_facets && more->baked_against == TESS_BASE_FACETS);
}

/* Per material, the error that its patches may have; infinite if it is fine as it is. */
static float *choose_tolerances(tess_cook_job *job, const float *errors) {
    float *tolerances = TESS_NEW(&job->scratch, float, job->asset->material_count);
    if (!tolerances) return NULL;
    float given = job->more.split_tolerance;
    for (uint32_t i = 0; i < job->asset->material_count; i++)
        tolerances[i] = given > 0 ? given : INFINITY;
    for (size_t triangle = 0; given == 0 && triangle < job->cage.topology.triangle_count;
         triangle++) {
        uint32_t material = job->cage.triangle_materials[triangle];
        if (errors[triangle] > PLAINLY_LOST * job->reliefs[material])
            tolerances[material] = STILL_LOST * job->reliefs[material];
    }
    return tolerances;
}

/* A pinned edge stays whole, so its triangle only gets thinner, until it is no more than the ramp
 * from the undisplaced border. */
static bool is_pinned_sliver(const tess_cook_job *job, uint32_t triangle) {
    for (uint32_t edge = 0; edge < 3; edge++) {
        if (!is_pinned(job, 3 * triangle + edge)) continue;
        float lengths[3];
        tess_edge_texels(lengths, &job->cage, job->asset, triangle);
        float base = lengths[edge], a = lengths[(edge + 1) % 3], b = lengths[(edge + 2) % 3];
        float foot = (base + (a - b) * (a + b) / base) / 2;
        if ((a - foot) * (a + foot) < PINNED_RAMP_TEXELS * PINNED_RAMP_TEXELS) return true;
    }
    return false;
}

/* Ranks patches by their error over what they may have. Returns their number, and reports them. */
static size_t list_coarse_patches(tess_ranked *list, tess_cook_job *job, const float *errors,
                                  const float *tolerances) {
    size_t count = 0;
    job->cage_report.coarse_error = 0;
    for (uint32_t triangle = 0; triangle < job->cage.topology.triangle_count; triangle++) {
        float tolerance = tolerances[job->cage.triangle_materials[triangle]];
        if (!(errors[triangle] > tolerance) || is_pinned_sliver(job, triangle)) continue;
        list[count++] = (tess_ranked){errors[triangle] / tolerance, triangle};
        job->cage_report.coarse_error = TESS_MAX(job->cage_report.coarse_error, errors[triangle]);
    }
    qsort(list, count, sizeof *list, tess_worst_first);
    return job->cage_report.coarse_patches = count;
}

static bool split_for_detail(refiner *self) {
    tess_cook_job *job = self->job;
    const float *tolerances = NULL;
    float texels = job->more.split_tolerance > 0 ? FINEST_TOLERANCE_TEXELS : FINEST_TEXELS;
    for (int pass = 0;; pass++) {
        tess_pool_free(&self->pass);
        size_t triangles = job->cage.topology.triangle_count, added = 0;
        float *errors = TESS_NEW(&self->pass, float, triangles);
        tess_ranked *list = TESS_NEW(&self->pass, tess_ranked, triangles);
        bool *cuts = TESS_ZEROED(&self->pass, bool, 3 * triangles);
        if (self->pass.failed) return false;
        tess_measure_top_errors(errors, &job->cage, job->asset, texels, job->options->threads);
        if (!tolerances && !(tolerances = choose_tolerances(job, errors))) return false;
        size_t count = list_coarse_patches(list, job, errors, tolerances);
        for (size_t i = 0; i < count && pass < MOST_DETAIL_PASSES; i++)
            if (may_split(job, job->cage.triangle_materials[list[i].item]))
                added += mark_long_edges(self, cuts, list[i].item, self->budget - added);
        if (!added) return true;
        if (!make_draft(self) || !tess_bisect_edges(&job->mesh, cuts, &self->draft)) return false;
        self->budget -= added;
        job->cage_report.split_triangles += added;
    }
}

bool tess_cook_refinement(tess_cook_job *job, tess_error *error) {
    if (tess_asset_reach(job->asset) == 0) return true;
    refiner self = {.job = job};
    bool ok = job->more.no_split || add_bands(&self);
    size_t room =
        TESS_MAX_TRIANGLES - TESS_MIN(job->cage.topology.triangle_count, TESS_MAX_TRIANGLES);
    size_t budget = job->more.split_budget ? job->more.split_budget : TESS_DEFAULT_SPLIT_BUDGET;
    self.budget = job->more.no_split ? 0 : TESS_MIN(budget, room);
    ok = ok && split_for_detail(&self);
    tess_pool_free(&self.pass);
    return ok || tess_fail_memory(error);
}
