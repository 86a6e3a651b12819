/* An offscreen sRGB framebuffer with depth. Windows and screenshots both draw into one, so that
 * they show the same pixels. */
#ifndef TESS_VIEW_TARGET_H
#define TESS_VIEW_TARGET_H

#include "base/pool.h"

#include <tesskit/image.h>

typedef struct view_target {
    int width, height, samples;
    unsigned drawn, resolved; /* framebuffers */
    unsigned renderbuffers[3];
} view_target;

/* `samples` is lowered to what the driver has; 1 turns multisampling off. */
bool view_target_create(view_target *target, int width, int height, int samples, tess_error *error);
void view_target_free(view_target *target);

/* Binds the target with a full viewport, sRGB output and the depth test, and clears it to a
 * linear colour. */
void view_target_begin(const view_target *target, const float color[3]);

/* Averages the samples and leaves the result bound for reading. */
void view_target_resolve(const view_target *target);

/* The picture as 8-bit sRGB with three channels. */
bool view_target_read(const view_target *target, tess_image *image, tess_pool *pool,
                      tess_error *error);

#endif
