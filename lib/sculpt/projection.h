/* From a point of the base surface, along its direction, to the sculpt. */
#ifndef TESS_SCULPT_PROJECTION_H
#define TESS_SCULPT_PROJECTION_H

#include "sculpt/bvh.h"
#include "surface/evaluate.h"

typedef struct tess_projector {
    tess_bvh sculpt, cage; /* build the first, then call tess_projector_aim() */
    float reach;
    float usual_reach; /* a hit beyond it may belong to another part of the cage */
    float outward;     /* 1, or -1 for a sculpt that is inside out */
} tess_projector;

/* Puts a cage, in place of any earlier one, under the sculpt that `projector` holds. Refuses a
 * sculpt that does not lie on it. With a `reach` of 0, chooses one. */
bool tess_projector_aim(tess_projector *projector, const tess_triangles *cage, float reach,
                        uint32_t threads, tess_error *error);
void tess_projector_free(tess_projector *projector);

typedef struct tess_projection {
    v3 base, direction; /* the surface is at base + height * direction */
    float height;
    tess_hit hit; /* not found where no part of the sculpt is within reach */
    bool missed;  /* the ray passed the sculpt: this is where it came closest */
} tess_projection;

/* The weights of corners 1 and 2 may lie a little outside the patch. */
tess_projection tess_project(const tess_projector *projector, const tess_patch_surface *surface,
                             float v, float w);

#endif
