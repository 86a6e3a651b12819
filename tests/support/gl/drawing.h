/* The runtime in a headless context. Pass the two fixtures to cmocka_run_group_tests(). */
#ifndef TESS_TESTS_DRAWING_H
#define TESS_TESTS_DRAWING_H

#include "cli/view/orbit.h"
#include "tests/support/assets.h"

enum { PICTURE_WIDTH = 320, PICTURE_HEIGHT = 240 };

int open_context(void **state);
int close_context(void **state);
tess_renderer *test_renderer(void);

/* Sees the whole asset, from `zoom` times the distance at which it fills the picture. */
tess_camera framing_camera(const tess_asset *asset, float zoom);
/* Anywhere from far away to inside the asset, looking at some part of it. */
tess_camera random_camera(const tess_asset *asset, uint64_t *seed);

/* Each uploads the asset for the one draw. Free the capture. */
tess_capture *capture_of(const tess_asset *asset, const tess_draw_desc *desc);
tess_image picture_of(const tess_asset *asset, const tess_draw_desc *desc);

size_t count_triangles(const tess_asset *asset, const tess_draw_desc *desc);

/* The same with a renderer and a model of the caller's. */
tess_model *model_of(const tess_asset *asset);
tess_image picture_by(tess_renderer *own, const tess_model *model, const tess_draw_desc *desc);

size_t differing_bytes(tess_image a, tess_image b, int tolerance);
/* The red, green and blue where a point lands. */
const uint8_t *pixel_at(const tess_image *picture, const tess_camera *camera, v3 point);

/* `length` bytes of `start`, then `end`: for shaders, which are too long for text_of(). */
const char *joined_text(const char *start, size_t length, const char *end);

typedef struct gpu_cracks {
    tess_cracks found; /* by the product */
    size_t open_edges; /* by open_edges() */
} gpu_cracks;

gpu_cracks cracks_on_gpu(const tess_asset *asset, const tess_draw_desc *desc);

/* Where a point lands, in pixels from the lower left. Returns whether it is within the frustum. */
bool project(float pixel[2], const tess_camera *camera, v3 point);

/* The largest distance between the drawn and the true surface, at `samples` random points spread
 * over the triangles, in pixels at its depth. One along the line of sight counts in full. */
float pixel_error_of(const tess_asset *asset, const tess_camera *camera,
                     const tess_capture *capture, size_t samples);

#endif
