/* Cones around the normals of each displaced patch, for culling those that face away. */
#ifndef TESS_RELIEF_CONES_H
#define TESS_RELIEF_CONES_H

#include "base/vec.h"

#include <tesskit/asset.h>

/* A cone is a word of three 10-bit fields from bit 0: x and y of its axis in the triangle's frame,
 * as 511 (1 + x), and 1022 times the sine of its half angle. Then come these bits. */
#define TESS_CONE_SINGLE_SIDED (1U << 30) /* face culling would discard it where it faces away */
#define TESS_CONE_ENCLOSED (1U << 31) /* it is part of a closed, opaque piece, and no thin one */

/* Along edge 0, across it, and the normal of the winding. All zero for a triangle without area. */
typedef struct tess_triangle_frame {
    v3 axes[3];
} tess_triangle_frame;

tess_triangle_frame tess_frame_of_triangle(v3 a, v3 b, v3 c);

static inline v3 tess_into_frame(const tess_triangle_frame *frame, v3 v) {
    return (v3){v3_dot(frame->axes[0], v), v3_dot(frame->axes[1], v), v3_dot(frame->axes[2], v)};
}

/* Fills a word per patch, for the default shape; 0 for a patch that is never culled. `widening` is
 * NULL, or an angle per patch that its cone grows by. Fails only for lack of memory. */
bool tess_measure_cones(uint32_t *cones, const tess_asset *asset, const float *widening);

#endif
