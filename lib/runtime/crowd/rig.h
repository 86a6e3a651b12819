/* A skin and its clips as one table for the GPU, with bounds for every pose. */
#ifndef TESS_RUNTIME_CROWD_RIG_H
#define TESS_RUNTIME_CROWD_RIG_H

#include "base/pool.h"
#include "runtime/draw/instances.h"

#include <tesskit/asset.h>

typedef struct tess_box {
    v3 low, high;
} tess_box;

#define TESS_EMPTY_BOX                                                                             \
    ((tess_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline tess_box tess_box_with(tess_box box, v3 point, float margin) {
    v3 around = {margin, margin, margin};
    return (tess_box){v3_min(box.low, v3_sub(point, around)),
                      v3_max(box.high, v3_add(point, around))};
}

enum { TESS_MATRIX_FLOATS = 12 };

/* Skins a point, or with a `w` of 0 a vector. */
v3 tess_skin_apply(const tess_influence *influence, const float *matrices, v3 point, float w);

typedef struct tess_pose_bounds {
    v3 centre; /* of a sphere around the cage */
    float radius, bulge;
} tess_pose_bounds;

typedef struct tess_rig_clip {
    uint32_t first_pose, frame_count; /* the former is a texel of the table */
    float duration;
    tess_box cage; /* around the vertices in every pose */
    float bulge;   /* the farthest that a curved patch strays from its flat triangle */
    tess_pose_bounds *poses;
} tess_rig_clip;

typedef struct tess_rig {
    uint32_t clip_count; /* at least 1: an asset without clips gets one of a single pose */
    tess_rig_clip *clips;
    size_t pose_texels, texel_count;
} tess_rig;

/* Returns the table, from `scratch`: a texel per vertex with its tess_influence, then each clip's
 * poses as shaders/crowd_rig.glsl reads them. The clips come from `pool`. NULL: out of memory. */
void *tess_rig_build(tess_rig *rig, tess_pool *pool, tess_pool *scratch, const tess_asset *asset);

/* Per patch, the angle by which the clips widen the cone of its normals. NULL: out of memory. */
float *tess_rig_flex(tess_pool *pool, const tess_asset *asset);

#endif
