/* A ball as a model and as a crowd, for the tests of what engines do. Pass the two fixtures to
 * cmocka_run_group_tests(). */
#ifndef TESS_TESTS_HOST_H
#define TESS_TESTS_HOST_H

#include "tests/support/gl/crowds.h"

enum { PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT };

#define MOVED(x, y, z)                                                                             \
    { [0] = 1, [5] = 1, [10] = 1, [12] = (x), [13] = (y), [14] = (z), [15] = 1 }

extern tess_asset *ball; /* of radius 1, with relief and a colour map */
extern tess_model *ball_model;
extern tess_crowd *ball_crowd;

int open_host(void **state);
int close_host(void **state);

tess_asset *cook_ball(const tess_pbr *pbr);
tess_camera looking_at(v3 target, float yaw, float distance);
tess_draw_desc plain_desc(void);

tess_image ball_picture(const tess_draw_desc *desc);
size_t lit_pixels(tess_image image);
void sort_balls(const tess_draw_desc *desc);
size_t crowd_triangles(const tess_draw_desc *desc);

#endif
