/* The stages of tess_cook() that have no folder of their own. */
#ifndef TESS_COOK_STAGES_H
#define TESS_COOK_STAGES_H

#include "refine/refine.h"
#include "subdivision/subdivision.h"

typedef struct tess_cook_job {
    const tess_source *source;
    const tess_cook_options *options;
    tess_cook_options_extension more; /* zeros if the options have none */
    tess_asset *asset;
    /* The asset's parts, while they can still be written: */
    tess_asset_extension *extension;
    tess_material *materials;
    tess_material_extension *material_extensions;
    tess_map *maps;
    tess_detail *details;
    tess_skin *skin;

    tess_pool scratch;            /* holds all that follows */
    tess_subdivision subdivision; /* with polygons, it takes the source's place in the cage */
    tess_cage cage;
    tess_editable_cage mesh;
    bool straight_facets; /* faceted materials are kept flat by their edges, not by the curvature */
    float *reliefs;       /* per material: from its lowest displacement to its highest */
    struct tess_atlas_coverage *coverage; /* of the height maps, from the densities to the repair */

    tess_cook_report report;
    tess_cage_report cage_report;
} tess_cook_job;

/* Makes the details, with their densities. It comes before the repair, whose slopes along the seams
 * are no detail of the map. */
bool tess_cook_densities(tess_cook_job *self, tess_error *error);

/* Repairs the height maps' seams, and makes their mip levels. */
bool tess_cook_seams(tess_cook_job *self, tess_error *error);

/* Checks the source's materials and converts them, each distinct image becoming one map with
 * only its first level. There is always at least one material. */
bool tess_cook_materials(tess_cook_job *self, tess_error *error);

/* Checks the skin, and copies all of it but the influences. */
bool tess_cook_skin(tess_cook_job *self, tess_error *error);

/* Subdivides the source, if any material belongs to the Catmull-Clark surface. */
bool tess_cook_subdivision(tess_cook_job *self, tess_error *error);

/* Takes the influences, colours and mask of a cage's vertices from the source that it was built
 * from. Fails only for lack of memory. */
bool tess_gather_vertex_data(tess_editable_cage *mesh, const tess_source *source);

/* Each sets its part of the materials from the cage and the maps as they now are. */
void tess_count_patches(const tess_cook_job *self);
bool tess_measure_reaches(tess_cook_job *self, tess_error *error);
void tess_measure_texel_sizes(const tess_cook_job *self);

/* Settles each material's base surface, and the asset's curvature. */
bool tess_cook_bases(tess_cook_job *self, tess_error *error);

/* Adds bands along hard edges, and splits the patches that are too large for their detail. */
bool tess_cook_refinement(tess_cook_job *job, tess_error *error);

/* Hands the final cage's vertices over to the asset. */
void tess_keep_vertex_data(tess_cook_job *self);

/* Decides, for every edge and corner, what its patches agree on. Fails only for lack of memory. */
bool tess_cook_patches(tess_patch *patches, const tess_cook_job *job, tess_layout layout);

#endif
