/* What a mesh holds that matters to tessellation: its seams, borders, charts and defects. */
#ifndef TESS_MESH_DIAGNOSIS_H
#define TESS_MESH_DIAGNOSIS_H

#include "mesh/cage.h"

typedef enum tess_feature {
    TESS_SEAM_EDGES,     /* the sides' UVs or materials differ */
    TESS_MATERIAL_EDGES, /* those of them where the materials do */
    TESS_HARD_EDGES,
    TESS_BORDER_EDGES,
    TESS_NON_MANIFOLD_EDGES,  /* three or more sides */
    TESS_FLIPPED_EDGES,       /* two sides that run the same way */
    TESS_BOW_TIES,            /* points whose triangles are not all joined by edges there */
    TESS_T_JUNCTIONS,         /* points inside a border edge */
    TESS_ZERO_AREA_TRIANGLES, /* three points in a line */
    TESS_DUPLICATE_TRIANGLES, /* on an earlier one's points, and wound the same way */
    TESS_BACK_TRIANGLES,      /* likewise, but the first that is wound the other way */
    TESS_UNMAPPED_TRIANGLES,  /* without area in UV space */
    TESS_MIRRORED_TRIANGLES,
    TESS_OVERLAPPING_TRIANGLES, /* they share part of a map with another, or with themselves */
    TESS_FEATURE_COUNT
} tess_feature;

enum { TESS_FINDING_POSITIONS = 256 };

typedef struct tess_finding {
    size_t count;
    float positions[TESS_FINDING_POSITIONS][3]; /* the centres of the first ones */
} tess_finding;

typedef struct tess_diagnosis {
    size_t points, edges;
    size_t shells;          /* sets of triangles joined by edges */
    size_t borders;         /* connected sets of border edges */
    size_t charts;          /* sets joined by edges that are no seams, if they have UV area */
    size_t mirrored_charts; /* those with over a third of that area mirrored */
    float uv_overlap;       /* the part of the maps' used area that is used more than once */
    float bounds[2][3], uv_bounds[2][2];
    tess_finding findings[TESS_FEATURE_COUNT];
} tess_diagnosis;

/* `source` gives the materials of the cage that was built from it. */
bool tess_diagnose(tess_diagnosis *diagnosis, const tess_cage *cage, const tess_source *source,
                   tess_error *error);

#endif
