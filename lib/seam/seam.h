/* Finding, measuring and repairing the UV seams of a cage's height maps. */
#ifndef TESS_SEAM_SEAM_H
#define TESS_SEAM_SEAM_H

#include "raster/coverage.h"

#define TESS_DEFAULT_SEAM_BAND 8
#define TESS_MAX_SEAM_BAND 64 /* a wider one is cut down to this */
#define TESS_DEFAULT_DILATION 8

typedef struct tess_seam_options {
    tess_seam_method method;
    uint32_t band; /* 0 for the default */
    uint32_t threads;
    int32_t dilation; /* texels; 0 for the default, negative for none */
} tess_seam_options;

/* In the images' units: 1/255 is one 8-bit step. */
struct tess_seam_report {
    size_t seam_edges;
    float gap_before, gap_after; /* the widest */
    size_t shared_texels;        /* changed, yet used by a part of the surface far from the seam */
    float shared_change;         /* the largest such change */
    float rms_before, rms_after; /* of the gap, over the seams' length */
    size_t changed_texels;       /* not counting dilation */
    size_t skipped_edges;        /* seams left alone, since closing them would wipe out a map */
};

/* Repairs and dilates the images' texels in place. TESS_SEAMS_NONE only measures. */
bool tess_seams_repair(tess_seam_report *report, const tess_atlas *atlas,
                       const tess_seam_options *options, tess_error *error);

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
