/* How far a GPU's triangles are from the true surface, wherever on it the nearest point lies. */
#ifndef TESS_TESTS_DISTANCES_H
#define TESS_TESTS_DISTANCES_H

#include "tests/support/gl/drawing.h"

/* The largest distance either way between the drawn and the true surface, at `samples` random
 * points in view, in pixels at each point's depth. */
float pixel_distance_of(const tess_asset *asset, const tess_camera *camera,
                        const tess_capture *capture, size_t samples);

/* From a point to the nearest triangle of a capture, or to some triangle within `enough`. Those
 * around triangle `hint` are tried first. */
float distance_to_capture(v3 point, const tess_capture *capture, size_t hint, float enough);

/* The farthest that a corner or a side's middle of either capture is from the other, in pixels. */
float pixel_jump_of(const tess_camera *camera, const tess_capture *before,
                    const tess_capture *after);

/* 1.8 diagonals from the centre, with 35 degrees over 1280 x 800 pixels. Sets `*pixel` to the size
 * of one at the centre. */
tess_camera reference_camera(const tess_asset *asset, float yaw, float *pixel);

#endif
