/* Finding, measuring and repairing the UV seams of a cage's height maps. */
#ifndef TESS_SEAM_SEAM_H
#define TESS_SEAM_SEAM_H

#include "raster/coverage.h"

#include <tesskit/seam.h>

/* Repairs and dilates the images' texels in place. TESS_SEAMS_NONE only measures. */
bool tess_seams_repair(tess_seam_report *report, const tess_atlas *atlas,
                       const tess_seam_options *options, tess_error *error);

/* The same for the chosen channels of `images`, which stand in for the atlas's own. */
bool tess_seams_repair_channels(tess_seam_report *report, const tess_atlas *atlas,
                                const tess_seam_image *images, const tess_seam_options *options,
                                tess_error *error);

/* `maps` are those of the atlas, with only level 0, and `pool` owns their texels. Gives each that
 * is a height map a repaired level 0 and a repaired chain of mip levels, and the seams that stay
 * open `bands` from `pool`, or NULL. The report is level 0's. It uses the coverage up. */
bool tess_seams_repair_maps(tess_seam_report *report, const tess_seam_bands **bands,
                            tess_pool *pool, tess_map *maps, const tess_atlas_coverage *coverage,
                            const tess_seam_options *options, tess_error *error);

/* An 8-bit RGB picture of one image, at most `max_side` wide or high (0: its own size), with its
 * seams coloured by their gap. */
bool tess_seams_heatmap(tess_image *picture, tess_pool *pool, const tess_atlas *atlas,
                        uint32_t image, uint32_t max_side, tess_error *error);

#endif
