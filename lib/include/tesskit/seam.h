/* Seam repair by itself, for engines with their own shaders, and the seam bands of an asset.
 *
 *     tess_seam_report report;
 *     if (!tess_repair_seams(&report, &(tess_seam_image){&height}, 1, &source, NULL, &error)) ...
 *
 * tess_cook() makes the same repair, and that of every mip level. tesskit-seam-repair(7) explains
 * the methods.
 */
#ifndef TESSKIT_SEAM_H
#define TESSKIT_SEAM_H

#include "cook.h"

#define TESS_DEFAULT_SEAM_BAND 8
#define TESS_MAX_SEAM_BAND 64 /* a wider one is cut down to this */
#define TESS_DEFAULT_DILATION 8

typedef struct tess_seam_options {
    tess_seam_method method; /* TESS_SEAMS_NONE only measures */
    uint32_t band;           /* texels that a repair may spread over */
    uint32_t threads;        /* default: one per core */
    int32_t dilation;        /* texels that the charts grow by; negative: none */
    float weld_distance;     /* as in tess_cook_options */
    /* Also repair the seams whose texels the surface reads elsewhere, as where a map tiles. The
     * repair then shows there too. */
    bool change_shared;
    uint64_t reserved[8];
} tess_seam_options;

/* Gaps and changes are in the images' units: 1/255 is one 8-bit step. */
struct tess_seam_report {
    size_t seam_edges;
    float gap_before, gap_after; /* the widest */
    float rms_before, rms_after; /* of the gap, over the seams' length */
    size_t changed_texels;       /* not counting dilation */
    size_t shared_texels;        /* changed, yet read by the surface away from any seam */
    float shared_change;  /* the largest change away from any seam: 0 without change_shared */
    size_t skipped_edges; /* seams that were left open */
    size_t shared_edges;  /* of those, the ones that change_shared would close */
    /* Only from tess_cook(): the seams that have a band, and so count as closed above, and the
     * widest gap that a renderer without bands shows there as a step. */
    size_t blended_edges;
    float blended_gap;
    uint64_t reserved[8];
};

/* An image that is changed in place. Its channels are repaired one by one. */
typedef struct tess_seam_image {
    const tess_image *image;
    uint32_t first_channel, channel_count; /* a count of 0 stands for 1 */
    bool grey; /* the channels are equal, so the first is repaired and copied to the others */
    uint64_t reserved[2];
} tess_seam_image;

/* Repairs and dilates the images. A material reads the one that is its `height.image`, with its
 * sampler, its midlevel and its scale, for which 0 stands for 1. A mesh without materials repeats
 * the first image. `report` may be NULL; it gets the worst of each figure over the channels. */
TESS_API bool tess_repair_seams(tess_seam_report *report, const tess_seam_image *images,
                                size_t image_count, const tess_source *mesh,
                                const tess_seam_options *options, tess_error *error);

/* A seam whose texels could not be repaired. Within `radius` of it, the displacement fades to the
 * mean of its two sides. tesskit-seam-repair(7) gives the arithmetic. */
typedef struct tess_seam_band {
    uint32_t vertices[2][2]; /* per side, its two ends; both sides run the same way */
    uint16_t materials[2];   /* per side; each has a height map */
    float radius;            /* above 0, in the mesh's units */
} tess_seam_band;

#define TESS_MAX_PATCH_BANDS 255U

struct tess_seam_bands {
    uint32_t band_count;
    const tess_seam_band *bands;
    /* Patch p lies within the bands indices[starts[p]] to indices[starts[p + 1] - 1], which ascend.
     * `starts` has patch_count + 1 entries, and begins with 0. */
    const uint32_t *starts, *indices;
    uint64_t reserved[4];
};

#endif
