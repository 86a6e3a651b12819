/* A skin and its clips as one table for the GPU, with bounds for every pose. */
#ifndef TESS_RUNTIME_CROWD_RIG_H
#define TESS_RUNTIME_CROWD_RIG_H

#include "base/pool.h"
#include "base/vec.h"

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

/* `rows` is a row-major 3 x 4 matrix. */
static inline v3 tess_rows_apply(const float rows[12], v3 point) {
    return (v3){v3_dot(v3_load(rows), point) + rows[3], v3_dot(v3_load(rows + 4), point) + rows[7],
                v3_dot(v3_load(rows + 8), point) + rows[11]};
}

typedef struct tess_rig_clip {
    uint32_t first_pose, frame_count; /* the former is a texel of the table */
    float duration;
    tess_box cage; /* around the vertices in every pose */
    float bulge;   /* the farthest that a curved patch strays from its flat triangle */
} tess_rig_clip;

typedef struct tess_rig {
    uint32_t clip_count; /* at least 1: an asset without clips gets one of a single pose */
    tess_rig_clip *clips;
    size_t pose_texels, texel_count;
} tess_rig;

/* Returns the table, from `scratch`: a texel per vertex with its tess_influence, then each clip's
 * poses as shaders/crowd_rig.glsl reads them. The clips come from `pool`. NULL: out of memory. */
void *tess_rig_build(tess_rig *rig, tess_pool *pool, tess_pool *scratch, const tess_asset *asset);

#endif
