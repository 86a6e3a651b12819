/* What materials of sources and of assets share: the roles of maps, the surface that a height map
 * belongs to, and the factors of glTF's metallic-roughness model. */
#ifndef TESSKIT_MATERIAL_H
#define TESSKIT_MATERIAL_H

#include "base.h"

/* Later releases may add roles. Skip those that you do not know. */
typedef enum tess_map_role {
    TESS_MAP_HEIGHT,
    TESS_MAP_COLOR,  /* sRGB, with the opacity in alpha */
    TESS_MAP_NORMAL, /* baked: it holds the relief's slopes, and replaces the relief's normal */
    TESS_MAP_DETAIL_NORMAL, /* adds to the relief's normal, or to the baked one */
    TESS_MAP_ROUGHNESS,     /* one linear channel, like the next two */
    TESS_MAP_METALNESS,
    TESS_MAP_OCCLUSION,
    TESS_MAP_EMISSION /* sRGB */
} tess_map_role;

/* The surface that a height map's distances were measured from. */
typedef enum tess_base_surface {
    TESS_BASE_AUTO,         /* facets if the map shows it, else curved; never in an asset */
    TESS_BASE_CURVED,       /* the PN triangles of the mesh: detail maps and tiling maps */
    TESS_BASE_FACETS,       /* the flat faces, along interpolated normals: game bakers */
    TESS_BASE_CATMULL_CLARK /* the subdivision surface of the polygons: sculpting programs */
} tess_base_surface;

typedef enum tess_alpha_mode {
    TESS_ALPHA_OPAQUE,
    TESS_ALPHA_MASK, /* nothing is drawn where alpha is below alpha_cutoff */
    TESS_ALPHA_BLEND
} tess_alpha_mode;

/* Every value is taken as given, so start from tess_pbr_defaults(). Factors multiply their maps. */
typedef struct tess_pbr {
    float roughness, metalness; /* 0 to 1 */
    float emission[3];          /* linear; may exceed 1 */
    float occlusion_strength;   /* 0 ignores the occlusion map, 1 applies it in full */
    float normal_strength;      /* multiplies x and y of the normal maps */
    tess_alpha_mode alpha_mode;
    float alpha_cutoff;
    bool double_sided;
    uint64_t reserved[8];
} tess_pbr;

/* An opaque, single-sided, fairly rough dielectric: what a material without a tess_pbr is. */
TESS_API tess_pbr tess_pbr_defaults(void);

#endif
