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

/* Gives each height map, whose level 0 is set and whose texels `pool` owns, a repaired level 0
 * and a repaired chain of mip levels. Other maps are left alone. The report is level 0's. */
bool tess_seams_repair_maps(tess_seam_report *report, tess_pool *pool, tess_map *maps,
                            size_t map_count, const tess_cage *cage, const tess_material *materials,
                            size_t material_count, const tess_seam_options *options,
                            tess_error *error);

/* An 8-bit RGB picture of one image, at most `max_side` wide or high (0: its own size), with its
 * seams coloured by their gap. */
bool tess_seams_heatmap(tess_image *picture, tess_pool *pool, const tess_atlas *atlas,
                        uint32_t image, uint32_t max_side, tess_error *error);

#endif
