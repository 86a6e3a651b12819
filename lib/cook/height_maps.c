/* The stages that work on the height maps: densities and seam repair. */
#include "base/error.h"
#include "base/progress.h"
#include "cook/stages.h"
#include "density/density.h"
#include "seam/seam.h"

static bool has_height_map(const tess_asset *asset) {
    for (uint32_t i = 0; i < asset->material_count; i++)
        if (asset->materials[i].height.map != TESS_NO_MAP) return true;
    return false;
}

bool tess_cook_densities(tess_cook_job *self, tess_error *error) {
    tess_asset *asset = self->asset;
    asset->details = self->details =
        TESS_ZEROED(tess_owner_pool(asset), tess_detail, 4 * (size_t)asset->patch_count);
    if (!self->details) return tess_fail_memory(error);
    if (!has_height_map(asset)) {
        for (size_t i = 0; i < 4 * (size_t)asset->patch_count; i++) self->details[i].density = 1;
        return true;
    }

    tess_progress_stage("measuring densities");
    tess_atlas atlas;
    self->coverage = TESS_NEW(&self->scratch, tess_atlas_coverage, 1);
    if (!self->coverage ||
        !tess_atlas_of_maps(&atlas, &self->scratch, &self->cage, asset->materials,
                            asset->material_count, asset->maps, asset->map_count) ||
        !tess_atlas_cover(self->coverage, &self->scratch, &atlas, self->options->threads))
        return tess_fail_memory(error);
    tess_density_options options = {.gain = self->options->density_gain,
                                    .threshold = self->options->density_threshold,
                                    .threads = self->options->threads};
    return tess_density_of_patches(self->details, self->coverage, &options, error);
}

bool tess_cook_seams(tess_cook_job *self, tess_error *error) {
    tess_asset *asset = self->asset;
    tess_seam_options options = {.method = self->options->seams,
                                 .band = self->options->seam_band,
                                 .threads = self->options->threads};
    tess_seam_report seams = {0};
    if (self->coverage &&
        !tess_seams_repair_maps(&seams, &self->extension->seam_bands, tess_owner_pool(asset),
                                self->maps, self->coverage, &options, error))
        return false;
    for (uint32_t i = 0; self->coverage && i < asset->map_count; i++)
        tess_pool_release(&self->scratch, self->coverage->texels[i]);
    const tess_cook_options_extension *more = self->options->extension;
    if (more && more->seam_report) *more->seam_report = seams;
    self->report.gap_before = seams.gap_before;
    self->report.gap_after = seams.gap_after;
    self->report.shared_texels = seams.shared_texels;
    self->report.shared_change = seams.shared_change;
    self->report.skipped_seam_edges = seams.skipped_edges;
    return true;
}
