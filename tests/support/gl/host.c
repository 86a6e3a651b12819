#include "tests/support/gl/host.h"

tess_asset *ball;
tess_model *ball_model;
tess_crowd *ball_crowd;

tess_asset *cook_ball(const tess_pbr *pbr) {
    tess_source source = sphere_mesh(12, 6);
    tess_source_material *material =
        displace_mesh(&source, rough_image(32, 32, TESS_TEXEL_U16, 1), 0.06f);
    tess_image *color = rough_image(32, 16, TESS_TEXEL_U8, 2);
    *color = (tess_image){16, 16, 2, TESS_TEXEL_U8, color->texels};
    material->color.image = color;
    material->name = "rind";
    material->extension = &(tess_source_material_extension){.pbr = pbr};
    return cook(&source, NULL);
}

int open_host(void **state) {
    if (open_context(state)) return -1;
    ball = cook_ball(NULL);
    ball_model = model_of(ball);
    ball_crowd = crowd_of(ball, NULL, TESS_SKINNING_PACKED);
    return 0;
}

int close_host(void **state) {
    tess_crowd_free(ball_crowd);
    tess_model_free(ball_model);
    tess_asset_free(ball);
    return close_context(state);
}

tess_camera looking_at(v3 target, float yaw, float distance) {
    view_orbit orbit = {target, yaw, .distance = distance, .fov = 40};
    v3 reach = {9, 9, 9};
    return view_orbit_camera(&orbit, (view_bounds){v3_sub(target, reach), v3_add(target, reach)},
                             PICTURE_WIDTH, PICTURE_HEIGHT);
}

tess_draw_desc plain_desc(void) {
    return (tess_draw_desc){.camera = looking_at((v3){0}, 0, 4)};
}

tess_image ball_picture(const tess_draw_desc *desc) {
    return picture_by(test_renderer(), ball_model, desc);
}

size_t lit_pixels(tess_image image) {
    size_t count = 0;
    for (size_t i = 0; i < PIXELS; i++) count += ((uint8_t *)image.texels)[3 * i + 2] > 0;
    return count;
}

size_t crowd_triangles(const tess_draw_desc *desc) {
    tess_error error;
    tess_capture *capture = tess_crowd_capture(ball_crowd, desc, &error);
    assert_ok(capture, error);
    size_t count = capture->triangle_count;
    tess_capture_free(capture);
    return count;
}

void sort_balls(const tess_draw_desc *desc) {
    sort_crowd(ball_crowd, desc, (tess_crowd_frame){.close_pixels = 10});
}
