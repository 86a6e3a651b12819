#include "base/asset.h"
#include "base/error.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "base/reserved.h"
#include "base/vec.h"
#include "cook/stages.h"
#include "density/error_bounds.h"
#include "mesh/cage_build.h"
#include "mesh/check.h"
#include "patch/layout.h"
#include "surface/hull.h"

#define LARGEST_EXTENT 1e18f /* squared lengths must fit a float */

static bool check_options(tess_cook_job *self, tess_error *error) {
    const tess_cook_options *options = self->options;
    if (!TESS_CHECK_EXTENDED(options, tess_cook_options, error)) return false;
    if (options->extension) self->more = *options->extension;
    if (tess_patch_size(options->layout) == 0 || (unsigned)options->seams > TESS_SEAMS_NONE)
        return tess_fail(error, TESS_ERROR_INPUT, "unknown layout or seam method");
    if (!(options->flatness >= 0 && options->flatness <= 1))
        return tess_fail(error, TESS_ERROR_INPUT, "the flatness must be from 0 to 1");
    if (!isfinite(options->weld_distance) || !isfinite(options->crease_angle))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the weld distance and the crease angle must be finite");
    if ((unsigned)self->more.subdivision_uvs > TESS_UVS_SMOOTH_ALL)
        return tess_fail(error, TESS_ERROR_INPUT, "unknown rule for subdividing UVs");
    if (!(self->more.split_tolerance >= 0))
        return tess_fail(error, TESS_ERROR_INPUT, "the split tolerance must not be negative");
    return true;
}

static bool start_asset(tess_cook_job *self, tess_error *error) {
    tess_asset *asset = self->asset = tess_owner_new(sizeof(tess_asset));
    if (!asset) return tess_fail_memory(error);
    asset->extension = self->extension =
        TESS_ZEROED(tess_owner_pool(asset), tess_asset_extension, 1);
    if (!self->extension) return tess_fail_memory(error);
    if (self->source->extension) self->extension->units = self->source->extension->units;
    asset->layout = self->options->layout;
    return tess_cook_skin(self, error) && tess_cook_materials(self, error);
}

static void count_edges(tess_cook_report *report, const tess_cage *cage) {
    const tess_topology *topology = &cage->topology;
    for (uint32_t side = 0; side < 3 * topology->triangle_count; side++) {
        if (topology->dominant[side] != side) continue;
        uint32_t kind = tess_cage_edge_kind(cage, side);
        report->border_edges += (kind & TESS_EDGE_BORDER) != 0;
        report->non_manifold_edges += topology->ring[topology->ring[side]] != side;
        report->hard_edges += (kind & TESS_EDGE_HARD) != 0;
        report->seam_edges += (kind & TESS_EDGE_SEAM) != 0;
    }
}

static bool build_cage(tess_cook_job *self, tess_error *error) {
    const tess_cook_options *options = self->options;
    const tess_subdivision *finer = self->subdivision.polygons ? &self->subdivision : NULL;
    const tess_source *source = finer ? &finer->source : self->source;
    tess_cage *cage = &self->cage;
    tess_cage_options cage_options = {.weld_distance = finer ? -1 : options->weld_distance,
                                      .crease_angle = options->crease_angle,
                                      .reorder = true,
                                      .keep_colors = true,
                                      .threads = options->threads};
    tess_cook_report *report = &self->report;
    if (!tess_cage_build(cage, &self->scratch, source, &cage_options, error) ||
        !tess_cage_t_junctions(&report->t_junctions, report->t_junction_positions,
                               TESS_COUNT(report->t_junction_positions), cage, error))
        return false;
    report->welded_points = finer ? finer->welded_points : cage->welded_points;
    report->dropped_triangles = cage->dropped_triangles + (finer ? finer->dropped_triangles : 0);
    report->generated_normals = cage->generated_normals;
    report->weld_distance = finer ? finer->weld_distance : cage->weld_distance;
    count_edges(report, cage);
    self->mesh = (tess_editable_cage){.pool = &self->scratch, .cage = cage};
    tess_count_patches(self);
    return tess_gather_vertex_data(&self->mesh, source) || tess_fail_memory(error);
}

static bool prepare_mesh(tess_cook_job *self, tess_error *error) {
    tess_progress_stage("preparing the cage");
    if (!tess_cook_subdivision(self, error) || !build_cage(self, error) ||
        !tess_measure_reaches(self, error) || !tess_cook_bases(self, error) ||
        !tess_cook_refinement(self, error))
        return false;
    tess_count_patches(self);
    tess_measure_texel_sizes(self);
    tess_keep_vertex_data(self);
    return true;
}

static bool build_patches(tess_cook_job *self, tess_error *error) {
    tess_progress_stage("building patches");
    tess_asset *asset = self->asset;
    tess_pool *pool = tess_owner_pool(asset);
    asset->index_size = tess_index_size_for(asset->vertex_count);
    void *indices = tess_pool_alloc(pool, asset->patch_count * tess_patch_size(asset->layout),
                                    asset->index_size);
    tess_patch *patches = TESS_NEW(pool, tess_patch, asset->patch_count);
    if (pool->failed || !tess_cook_patches(patches, self, asset->layout))
        return tess_fail_memory(error);
    tess_write_patches(indices, asset->index_size, asset->layout, &self->cage.topology);
    asset->indices = indices;
    asset->patches = patches;
    /* A pinned edge's factor must not depend on the map behind it, or two pieces would differ. */
    for (uint32_t side = 0; self->options->pin_borders && side < 3 * asset->patch_count; side++)
        if (tess_edge_is_pinned(&patches[side / 3], side % 3))
            self->details[tess_detail_of_side(side)].density = 1;

    tess_asset_bounds(asset->bounds, asset, self->options->threads);
    v3 low = v3_load(asset->bounds[0]), high = v3_load(asset->bounds[1]),
       extent = v3_sub(high, low);
    asset->error_unit = 4 * TESS_MAX(extent.x, TESS_MAX(extent.y, extent.z));
    return (v3_finite(low) && v3_finite(high) && asset->error_unit < LARGEST_EXTENT) ||
           tess_fail(error, TESS_ERROR_LIMIT,
                     "the displaced surface is too large for 32-bit floats; scale the mesh or its "
                     "displacement down");
}

static bool measure_errors(tess_cook_job *self, tess_error *error) {
    return tess_measure_errors(self->details, self->asset, &self->cage.topology,
                               self->options->threads) ||
           tess_fail_memory(error);
}

/* `doing` names the stage in a message. */
static bool run_stage(bool (*stage)(tess_cook_job *, tess_error *), const char *doing,
                      tess_cook_job *self, double *seconds, tess_error *error) {
    double start = tess_seconds();
    bool done = stage(self, error);
    *seconds = tess_seconds() - start;
    if (!done && error && error->status == TESS_ERROR_MEMORY)
        tess_error_set(error, TESS_ERROR_MEMORY, "out of memory while %s", doing);
    return done;
}

tess_asset *tess_cook(const tess_source *source, const tess_cook_options *options,
                      tess_error *error) {
    static const tess_cook_options defaults;
    tess_cook_job self = {.source = source, .options = options ? options : &defaults};
    tess_cook_report *report = &self.report;
    bool done =
        check_options(&self, error) && tess_check_geometry(source, error) &&
        start_asset(&self, error) &&
        run_stage(prepare_mesh, "preparing the cage", &self, &report->mesh_seconds, error) &&
        run_stage(tess_cook_densities, "measuring densities", &self, &report->density_seconds,
                  error) &&
        run_stage(tess_cook_seams, "repairing seams", &self, &report->seam_seconds, error) &&
        tess_measure_reaches(&self, error) &&
        run_stage(build_patches, "building patches", &self, &report->patch_seconds, error) &&
        run_stage(measure_errors, "measuring error bounds", &self, &report->error_seconds, error);
    tess_pool_free(&self.scratch);
    if (self.options->report) *self.options->report = self.report;
    if (self.more.cage_report) *self.more.cage_report = self.cage_report;
    if (done) return self.asset;
    tess_asset_free(self.asset);
    return NULL;
}
