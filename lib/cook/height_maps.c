/* The stages that work on the height maps: densities and seam repair. */
#include "base/error.h"
#include "cook/stages.h"
#include "density/density.h"
#include "seam/seam.h"

bool tess_cook_densities(tess_cook_job *self, tess_error *error) {
    tess_asset *asset = self->asset;
    asset->details = self->details =
        TESS_ZEROED(tess_owner_pool(asset), tess_detail, 4 * (size_t)asset->patch_count);
    if (!self->details) return tess_fail_memory(error);

    tess_density_options options = {.gain = self->options->density_gain,
                                    .threshold = self->options->density_threshold,
                                    .threads = self->options->threads};
    return tess_density_of_patches(self->details, &self->cage, asset->materials,
                                   asset->material_count, asset->maps, asset->map_count, &options,
                                   error);
}

bool tess_cook_seams(tess_cook_job *self, tess_error *error) {
    tess_asset *asset = self->asset;
    tess_seam_options options = {.method = self->options->seams,
                                 .band = self->options->seam_band,
                                 .threads = self->options->threads};
    tess_seam_report seams = {0};
    if (!tess_seams_repair_maps(&seams, tess_owner_pool(asset), self->maps, asset->map_count,
                                &self->cage, self->materials, asset->material_count, &options,
                                error))
        return false;
    const tess_cook_options_extension *more = self->options->extension;
    if (more && more->seam_report) *more->seam_report = seams;
    self->report.gap_before = seams.gap_before;
    self->report.gap_after = seams.gap_after;
    self->report.shared_texels = seams.shared_texels;
    self->report.shared_change = seams.shared_change;
    self->report.skipped_seam_edges = seams.skipped_edges;
    return true;
}
