/* The directions from which the asset's closed, opaque pieces hide each patch, however rough.
 *
 * A mask has a bit for each of 32 rings by 64 azimuths, around the cage triangle's inward normal.
 * The rings are equal steps of the cosine, from 1 down to -0.6. The azimuths count around the
 * outward normal, from the direction opposite to edge 0. A set bit says that no point of the patch
 * shows from an eye that lies that way from the triangle's centroid, outside the asset's bounds.
 *
 * The triangles that hide it stray from the true surface, so there is a mask for each of a few
 * tolerances. The texels, of four words:
 *
 *   starts  1 a patch: its first word says where its masks start among these texels, or is 0
 *   masks   16 a tolerance, with two words a ring
 */
#ifndef TESS_RELIEF_OCCLUSION_H
#define TESS_RELIEF_OCCLUSION_H

#include "base/pool.h"

#include <tesskit/asset.h>

typedef struct tess_occlusion {
    uint32_t (*texels)[4];
    size_t texel_count; /* 0 if no patch has a mask */
    /* The largest error of any solid patch at factors 1, 2, 4 ... 64, in diagonals. */
    float errors[TESS_ERROR_STEPS];
} tess_occlusion;

/* For the default shape. Fails only for lack of memory. */
bool tess_measure_occlusion(tess_occlusion *occlusion, tess_pool *pool, const tess_asset *asset);

/* Which masks hold, counted from 1, if no factor passes `top_factor` and the factors aim at
 * `tolerance`, in diagonals. 0 if none do. */
uint32_t tess_occlusion_level(const tess_occlusion *occlusion, float tolerance, float top_factor);

#endif
