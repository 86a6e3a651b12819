/* Bakes a cage's maps from a sculpt, against the very surface that tesskit draws.
 *
 *   1. tess_cook_options cook = {.seams = TESS_SEAMS_NONE};  baked seams agree as they are.
 *   2. bake = tess_bake_sculpt(&cage, &sculpt, &cook, NULL, &error);
 *   3. asset = tess_cook(&bake->source, &cook, &error);
 *   4. tess_sculpt_bake_free(bake);  tess_compare() of compare.h tells how close the asset came.
 *
 * This is the library tesskit-sculpt, which links Embree; the loader and the runtime do not. It
 * makes no cage and no UVs, and a height map holds no undercuts. tesskit-sculpt(7) has the method.
 */
#ifndef TESSKIT_SCULPT_H
#define TESSKIT_SCULPT_H

#include "cook.h"

#define TESS_MIN_SCULPT_MAP_SIZE 16U
#define TESS_MAX_SCULPT_MAP_SIZE 16384U

/* Set at most one of the first two. With neither, the maps are sized to hold the sculpt's detail.
 */
typedef struct tess_sculpt_options {
    uint32_t map_size; /* texels along each side of every map */
    /* Mesh units. Height maps get only the size and bits that keep 99% of the surface this close.
     */
    float tolerance;
    float reach; /* how far rays look each way; default: from the distances between the meshes */
    bool normal_map; /* also bake one, which replaces the cage's */
    bool no_colors;  /* do not give the sculpt's colours to materials that have no colour map */
    uint64_t reserved[8];
} tess_sculpt_options;

/* The maps of one part of UV space. Materials share them unless their UVs overlap. */
typedef struct tess_sculpt_maps {
    const char *material;     /* the name of the cage's material that they are for, or NULL: all */
    uint32_t tile;            /* the UDIM number, or 0 */
    tess_sampler sampler;     /* moves the tile, or UVs that pass 0..1, onto the images */
    tess_image height;        /* one U16 channel */
    tess_image normal, color; /* three U8 channels; the texels are NULL if it was not baked */
    uint64_t reserved[4];
} tess_sculpt_maps;

typedef struct tess_sculpt_bake {
    /* The cage with its new maps, and a material for each tile. It points into the cage. */
    tess_source source;
    const uint32_t *cage_materials; /* per material of `source`: the cage's that it comes from */
    const uint32_t *material_maps;  /* likewise: its entry in `maps` */
    size_t map_count;
    const tess_sculpt_maps *maps;
    tess_base_surface base; /* of the materials that named none */
    float scale, midlevel;  /* of every material */
    uint32_t top_level;     /* height texels run from 0 to this; below 65,535 with a tolerance */
    float reach;            /* the one used */
    float texel_size;       /* a typical height texel's side on the surface, in the coarsest map */
    float missed_share; /* of the texels: their ray passed the sculpt, and took its closest point */
    float overlap_share; /* of the used UV area; more than a trace is an error */
    bool inside_out;     /* the sculpt's triangles face inward, and were taken as turned over */
    uint64_t reserved[8];
} tess_sculpt_bake;

/* `cook` must be what tess_cook() will get, since it decides the base surface. If it sets a
 * curvature, that is the curved one. If it names none, it is the flat faces, unless the subdivision
 * surface of the cage's polygons lies much nearer to the sculpt.
 *
 * The cage's height maps are ignored. Of the sculpt, only positions and indices are needed; its
 * normals go into the normal map, and its vertex colours and materials into the colour map. */
TESS_API tess_sculpt_bake *tess_bake_sculpt(const tess_source *cage, const tess_source *sculpt,
                                            const tess_cook_options *cook,
                                            const tess_sculpt_options *options, tess_error *error);
TESS_API void tess_sculpt_bake_free(tess_sculpt_bake *bake);

#endif
