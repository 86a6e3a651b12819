/* The runtime as a guest in someone else's context. */
#include "base/texels.h"
#include "tests/support/gl/drawing.h"

#include <epoxy/gl.h>

static tess_draw_desc facing_the_square(void) {
    view_orbit orbit = {.target = {0.5f, 0.5f, 0}, .distance = 3, .fov = 30};
    return (tess_draw_desc){.camera =
                                view_orbit_camera(&orbit, (view_bounds){{0, 0, -1}, {1, 1, 1}},
                                                  PICTURE_WIDTH, PICTURE_HEIGHT),
                            .light = {-1, 0, 1}};
}

static void the_lighting_shows_the_relief_even_with_few_triangles(void **state) {
    float ridge[32];
    for (int x = 0; x < 32; x++) ridge[x] = 1 - fabsf((float)x - 15.5f) / 16;
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, &(tess_image){32, 1, 1, TESS_TEXEL_F32, ridge}, 0.3f);
    tess_asset *asset = cook(&plane, NULL);
    tess_draw_desc desc = facing_the_square();
    desc.lod = (tess_lod){.mode = TESS_LOD_UNIFORM, .level = 1};
    for (int lit_side = 1; lit_side >= -1; lit_side--) {
        desc.shape = (tess_shape){.scale = (float)lit_side, .undisplaced = lit_side == 0};
        tess_image picture = picture_of(asset, &desc);
        int contrast = *pixel_at(&picture, &desc.camera, (v3){0.3f, 0.5f, 0}) -
                       *pixel_at(&picture, &desc.camera, (v3){0.7f, 0.5f, 0});
        if (lit_side) assert_at_least(contrast * lit_side, 50);
        else assert_near(contrast, 0, 5);
    }
    tess_asset_free(asset);
}

static void colour_and_normal_maps_face_the_right_way(void **state) {
    uint8_t colors[] = {255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255};
    uint8_t leaning[] = {128, 218, 218, 128, 38, 218}; /* up on the left, down on the right */
    tess_source plane = plane_mesh(1, 1);
    tess_source_material *material = displace_mesh(&plane, NULL, 0);
    material->color.image = &(tess_image){2, 2, 3, TESS_TEXEL_U8, colors};
    tess_asset *asset = cook(&plane, NULL);
    tess_draw_desc desc = facing_the_square();
    tess_image picture = picture_of(asset, &desc);
    for (int i = 0; i < 3; i++) {
        const uint8_t *seen = pixel_at(&picture, &desc.camera,
                                       (v3){i == 1 ? 0.75f : 0.25f, i == 2 ? 0.75f : 0.25f, 0});
        assert_at_least(seen[i], seen[(i + 1) % 3] + 100);
    }
    tess_asset_free(asset);

    material->color.image = NULL;
    material->normal.image = &(tess_image){2, 1, 3, TESS_TEXEL_U8, leaning};
    asset = cook(&plane, NULL);
    v3_store(desc.light, (v3){0, 1, 1});
    picture = picture_of(asset, &desc);
    assert_at_least(*pixel_at(&picture, &desc.camera, (v3){0.25f, 0.5f, 0}),
                    *pixel_at(&picture, &desc.camera, (v3){0.75f, 0.5f, 0}) + 50);
    tess_asset_free(asset);
}

static void hard_edges_stay_hard_in_the_lighting(void **state) {
    tess_source cube = cube_mesh();
    displace_mesh(&cube, &(tess_image){1, 1, 1, TESS_TEXEL_U8, (uint8_t[]){255}}, 0.002f);
    tess_asset *asset = cook(&cube, NULL);
    tess_draw_desc desc = {.camera = framing_camera(asset, 1), .light = {0, 0, 1}};
    tess_image picture = picture_of(asset, &desc);
    int front = *pixel_at(&picture, &desc.camera, (v3){0.95f, 0, 1});
    assert_near(*pixel_at(&picture, &desc.camera, (v3){0, 0, 1}), front, 12);
    assert_at_most(*pixel_at(&picture, &desc.camera, (v3){1, 0, 0.93f}), front - 50);
    tess_asset_free(asset);
}

static void a_transform_equals_moving_the_camera(void **state) {
    tess_asset *asset = cook_rough(cylinder_mesh(6), 0.1f, NULL);
    tess_draw_desc desc = {.camera = framing_camera(asset, 1)};
    tess_image plain = picture_of(asset, &desc);
    float transform[16];
    memcpy(transform, desc.camera.view, sizeof transform);
    for (int i = 0; i < 16; i++) transform[i] *= i % 4 < 3 ? 8 : 1;
    memcpy(desc.camera.view, (float[16]){[0] = 0.125f, [5] = 0.125f, [10] = 0.125f, [15] = 1},
           sizeof transform);
    desc.transform = transform;
    tess_image moved = picture_of(asset, &desc);
    double difference = 0, total = 0;
    for (size_t i = 0; i < tess_image_bytes(&plain); i++) {
        difference += fabsf(tess_texel_get(&plain, i) - tess_texel_get(&moved, i));
        total += tess_texel_get(&plain, i);
    }
    assert_at_most(difference / total, 0.002);
    tess_asset_free(asset);
}

static GLint integer(GLenum name) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static size_t live_objects(void) {
    size_t count = 0;
    for (GLuint name = 1; name < 2000; name++)
        count += glIsBuffer(name) + glIsTexture(name) + glIsProgram(name) + glIsShader(name) +
                 glIsVertexArray(name) + glIsQuery(name) + glIsFramebuffer(name) +
                 glIsRenderbuffer(name);
    return count;
}

static bool draw_and_capture(void *asset, tess_error *error) {
    tess_draw_desc desc = {.camera = framing_camera(asset, 3)};
    tess_renderer *renderer = tess_renderer_create(NULL, error);
    tess_model *model = renderer ? tess_model_create(asset, error) : NULL;
    tess_capture *capture = model ? tess_draw_capture(renderer, model, &desc, error) : NULL;
    bool done = capture && tess_draw(renderer, model, &desc, error);
    tess_capture_free(capture);
    tess_model_free(model);
    tess_renderer_free(renderer);
    return done;
}

static void it_leaves_the_state_as_documented_and_frees_all_it_made(void **state) {
    tess_asset *asset = cook_file("testdata/urn.obj", NULL, 0);
    GLuint framebuffer, texture;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE8);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 12345);
    glEnable(GL_BLEND);
    size_t before = live_objects();

    fail_each_allocation(draw_and_capture, asset);

    assert_int_equal(glGetError(), GL_NO_ERROR);
    assert_int_equal(live_objects(), before);
    assert_true(glIsEnabled(GL_BLEND) && !glIsEnabled(GL_RASTERIZER_DISCARD));
    const GLint expected[][2] = {{GL_DRAW_FRAMEBUFFER_BINDING, (GLint)framebuffer},
                                 {GL_CURRENT_PROGRAM, 0},
                                 {GL_VERTEX_ARRAY_BINDING, 0},
                                 {GL_ARRAY_BUFFER_BINDING, 0},
                                 {GL_ACTIVE_TEXTURE, GL_TEXTURE0},
                                 {GL_PATCH_VERTICES, 3},
                                 {GL_UNPACK_ALIGNMENT, 4},
                                 {GL_UNPACK_ROW_LENGTH, 0}};
    for (size_t i = 0; i < TESS_COUNT(expected); i++)
        assert_int_equal(integer(expected[i][0]), expected[i][1]);
    glActiveTexture(GL_TEXTURE8);
    assert_int_equal(integer(GL_TEXTURE_BINDING_2D), texture);
    glDisable(GL_BLEND);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteTextures(1, &texture);
    tess_asset_free(asset);
}

static void mistakes_are_reported(void **state) {
    tess_asset *asset = cook_rough(cube_mesh(), 0.1f, NULL);
    tess_error error;
    tess_model *model = tess_model_create(asset, &error);
    tess_renderer *broken = tess_renderer_create(
        &(tess_renderer_desc){.fragment_shader = "#version 410 core\nnonsense"}, &error);
    assert_false(
        tess_draw(broken, model, &(tess_draw_desc){.camera = framing_camera(asset, 1)}, &error));
    assert_contains(error.text, "the fragment shader does not compile");
    assert_false(tess_draw(test_renderer(), model, &(tess_draw_desc){.lod.level = 4}, &error));
    assert_contains(error.text, "the camera lacks");
    tess_renderer_free(broken);
    tess_model_free(model);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lighting_shows_the_relief_even_with_few_triangles),
        cmocka_unit_test(colour_and_normal_maps_face_the_right_way),
        cmocka_unit_test(hard_edges_stay_hard_in_the_lighting),
        cmocka_unit_test(a_transform_equals_moving_the_camera),
        cmocka_unit_test(it_leaves_the_state_as_documented_and_frees_all_it_made),
        cmocka_unit_test(mistakes_are_reported),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
