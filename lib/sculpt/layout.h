/* Which maps a cage needs, and the base surface under each. */
#ifndef TESS_SCULPT_LAYOUT_H
#define TESS_SCULPT_LAYOUT_H

#include "sculpt/triangles.h"

#include <tesskit/sculpt.h>

typedef struct tess_bake_layout {
    tess_sculpt_bake *bake; /* an owner, whose pool holds all but `base` */
    /* What `bake` shows as constant: */
    tess_source_material *materials;
    tess_source_material_extension *extensions;
    tess_sculpt_maps *maps;
    tess_asset *base;     /* the cage, cooked with heights of 0 */
    tess_triangles faces; /* its patches' flat triangles, map by map */
    uint32_t *patches;    /* per face */
    size_t *starts;       /* per map and one more: into the faces */
} tess_bake_layout;

/* Fills the source, the materials and the maps' places in `layout->bake`, whose base is set.
 * Refuses UVs that are missing or overlap. Free `layout->base`, after a failure too. */
bool tess_lay_out_maps(tess_bake_layout *layout, const tess_source *cage,
                       const tess_cook_options *cook, tess_error *error);

static inline tess_triangles tess_faces_of_map(const tess_bake_layout *layout, size_t map) {
    size_t first = layout->starts[map];
    return (tess_triangles){layout->faces.positions, layout->faces.indices + 3 * first,
                            layout->starts[map + 1] - first};
}

/* The share of its map that a face covers. */
double tess_face_uv_area(const tess_bake_layout *layout, size_t map, size_t face);

/* Puts `image` in a material's slot for a role, in place of any map that it has for that. */
void tess_replace_map(tess_bake_layout *layout, size_t material, tess_map_role role,
                      const tess_image *image);

#endif
