/* Where the inset point of each leaning corner goes. A sector is a fan of corners around a point
 * that have one normal; hard edges and open borders bound it. */
#ifndef TESS_REFINE_SECTORS_H
#define TESS_REFINE_SECTORS_H

#include "base/vec.h"
#include "mesh/cage.h"

typedef struct tess_inset_desc {
    const float *reaches;  /* per material: sets the band's width; 0 leaves its directions alone */
    const bool *folds;     /* per point, or NULL: its directions are left alone too */
    bool pin_borders;      /* no point is added to an open border */
    size_t most_triangles; /* that the strips may add */
} tess_inset_desc;

/* A place in the plane of a corner's triangle, by its weights on the next and the previous one. */
typedef struct tess_anchor {
    uint32_t corner;
    float a, b;
} tess_anchor;

typedef struct tess_inset {
    /* A point that slides along a UV seam has a vertex, and so an anchor, on each side of it. */
    tess_anchor anchors[2];
    uint32_t anchor_count;
    uint32_t border; /* the open side that it slides along, or TESS_NONE */
    bool needed;     /* the lean would otherwise reach far into the face */
    float scale;     /* multiplies the anchors' weights; 0 leaves the corners where they are */
} tess_inset;

typedef struct tess_insets {
    tess_inset *items;
    uint32_t count;
    uint32_t *of_corners; /* per corner: 2 * its inset + its anchor, or TESS_NONE */
} tess_insets;

/* Whether the relief leans at a corner, because its direction is not its normal. */
bool tess_corner_leans(const tess_cage *cage, const tess_inset_desc *desc, uint32_t corner);

/* Fails only for lack of memory. */
bool tess_plan_insets(tess_insets *insets, tess_pool *pool, const tess_cage *cage,
                      const tess_inset_desc *desc);

#endif
