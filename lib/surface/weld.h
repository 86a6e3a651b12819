/* Joins the vertices that patches have on their shared edges, and smooths their normals. */
#ifndef TESS_SURFACE_WELD_H
#define TESS_SURFACE_WELD_H

#include "surface/domain.h"

typedef struct tess_patch_start {
    uint32_t boundary, inner, triangle;
} tess_patch_start;

/* Diced patches before welding. Inner vertices have their final places, and those on the patches'
 * boundaries follow them. */
typedef struct tess_loose_mesh {
    const tess_plan *plan;
    bool for_normal_maps;     /* as in tess_bake_desc_extension */
    tess_patch_start *starts; /* per patch, then the totals */
    tess_mesh_vertex *vertices, *boundaries;
    tess_mesh_attributes *attributes; /* beside `vertices`, or NULL */
    uint32_t *indices, *points;
    v3 *boundary_sums; /* per boundary vertex: the area-weighted normals around it in its patch */
    uint32_t *boundary_final; /* per boundary vertex: its number after welding */
} tess_loose_mesh;

static inline const tess_material *tess_material_of_patch(const tess_plan *plan, size_t patch) {
    return &plan->asset->materials[plan->domain->material(plan, patch)];
}

static inline bool tess_keeps_base_normals(const tess_loose_mesh *loose, size_t patch) {
    return loose->for_normal_maps &&
           tess_material_of_patch(loose->plan, patch)->normal.map != TESS_NO_MAP;
}

/* Moves the distinct boundary vertices up behind the inner ones, fills `boundary_final`, and sets
 * the mesh's counts. Fails only for lack of memory. */
bool tess_weld_boundaries(tess_mesh *mesh, const tess_loose_mesh *loose, tess_pool *scratch);

#endif
