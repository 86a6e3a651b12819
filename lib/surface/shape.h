/* A tess_shape as the CPU tessellator and the renderers read it. */
#ifndef TESS_SURFACE_SHAPE_H
#define TESS_SURFACE_SHAPE_H

#include <tesskit/surface.h>

/* What displacement is multiplied by. `shape` may be NULL. */
static inline float tess_shape_scale(const tess_shape *shape) {
    if (!shape) return 1;
    return shape->undisplaced ? 0 : shape->scale != 0 ? shape->scale : 1;
}

/* Checks its reserved words too. */
bool tess_shape_check(const tess_shape *shape, tess_spacing spacing, tess_error *error);

#endif
