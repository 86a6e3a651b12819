/* The stages of tess_cook() that have no folder of their own. */
#ifndef TESS_COOK_STAGES_H
#define TESS_COOK_STAGES_H

#include "mesh/cage.h"

typedef struct tess_cook_job {
    const tess_source *source;
    const tess_cook_options *options;
    tess_asset *asset;
    /* The asset's parts, while they can still be written: */
    tess_asset_extension *extension;
    tess_material *materials;
    tess_material_extension *material_extensions;
    tess_map *maps;
    tess_detail *details;
    tess_cage cage;
    tess_pool scratch;
    tess_cook_report report;
} tess_cook_job;

/* Makes the details, with their densities. It comes before the repair, whose slopes along the seams
 * are no detail of the map. */
bool tess_cook_densities(tess_cook_job *self, tess_error *error);

/* Repairs the height maps' seams, and makes their mip levels. */
bool tess_cook_seams(tess_cook_job *self, tess_error *error);

/* Checks the source's materials and converts them, each distinct image becoming one map with
 * only its first level. There is always at least one material. */
bool tess_cook_materials(tess_cook_job *self, tess_error *error);

/* Sets the materials' patch ranges, reaches and texel sizes, once their maps are final. */
bool tess_measure_materials(tess_material *materials, const tess_asset *asset,
                            const tess_cage *cage, tess_error *error);

/* Decides, for every edge and corner, what its patches agree on, and counts the edges' kinds.
 * Fails only for lack of memory. */
bool tess_cook_patches(tess_patch *patches, tess_cook_report *report, const tess_asset *asset,
                       const tess_cage *cage, bool pin_borders);

/* Checks the skin and copies it, giving all vertices at a position the same influence. */
bool tess_cook_skin(tess_asset *asset, const tess_skin *skin, const tess_cage *cage,
                    tess_error *error);

#endif
