/* Every entry point of the runtime refuses each reserved word of the released structs it reads. */
#include "tests/support/reserved.h"
#include "tests/support/gl/drawing.h"

#include <tesskit/crowd.h>
#include <tesskit/terrain_render.h>

static tess_crowd_desc crowd_desc;
static tess_draw_desc desc;
static tess_instance instance;
static tess_crowd_frame frame;
static tess_asset *asset;
static tess_model *model;
static tess_crowd *crowd;
static tess_terrain_renderer *ground;

static bool making_a_renderer(tess_error *error) {
    MADE(tess_renderer, tess_renderer_create(&crowd_desc.stages, error), tess_renderer_free);
}

static bool making_a_model(tess_error *error) {
    MADE(tess_model, tess_model_create(asset, error), tess_model_free);
}

static bool drawing(tess_error *error) {
    return tess_draw(test_renderer(), model, &desc, error);
}

static bool capturing(tess_error *error) {
    MADE(tess_capture, tess_draw_capture(test_renderer(), model, &desc, error), tess_capture_free);
}

static bool making_a_crowd(tess_error *error) {
    MADE(tess_crowd, tess_crowd_create(asset, &crowd_desc, error), tess_crowd_free);
}

static bool setting_instances(tess_error *error) {
    return tess_crowd_set_instances(crowd, &instance, 1, error);
}

static bool sorting(tess_error *error) {
    return tess_crowd_sort(crowd, &desc, &frame, NULL, error);
}

static bool drawing_a_crowd(tess_error *error) {
    return tess_crowd_draw(crowd, &desc, error);
}

static bool capturing_a_crowd(tess_error *error) {
    MADE(tess_capture, tess_crowd_capture(crowd, &desc, error), tess_capture_free);
}

static bool making_ground(tess_error *error) {
    MADE(tess_terrain_renderer,
         tess_terrain_renderer_create(asset->terrain, &crowd_desc.stages, error),
         tess_terrain_renderer_free);
}

static bool updating_a_region(tess_error *error) {
    return tess_terrain_update_region(ground, asset->terrain, NULL, error);
}

static bool updating_factors(tess_error *error) {
    return tess_terrain_update_factors(ground, &desc, error);
}

static bool drawing_ground(tess_error *error) {
    return tess_terrain_draw(ground, &desc, error);
}

static bool capturing_ground(tess_error *error) {
    MADE(tess_capture, tess_terrain_capture(ground, &desc, error), tess_capture_free);
}

static void check_draw(reserved_attempt *attempt) {
    desc = (tess_draw_desc){.camera = framing_camera(asset, 1), .lod = {.level = 2}};
    assert_refuses_reserved(desc, attempt);
    assert_refuses_reserved(desc.shape, attempt);
    assert_refuses_reserved(desc.lod, attempt);
}

static void of_models(void **state) {
    asset = cook_rough(cube_mesh(), 0.1f, NULL);
    assert_refuses_reserved(crowd_desc.stages, making_a_renderer);
    assert_refuses_reserved(*asset, making_a_model);
    assert_refuses_reserved(asset->materials[0], making_a_model);
    model = tess_model_create(asset, NULL);
    check_draw(drawing);
    check_draw(capturing);
    tess_model_free(model);
    tess_asset_free(asset);
}

static void of_crowds(void **state) {
    asset = cook_rough(cube_mesh(), 0.1f, NULL);
    assert_refuses_reserved(crowd_desc, making_a_crowd);
    assert_refuses_reserved(crowd_desc.stages, making_a_crowd);
    assert_refuses_reserved(*asset, making_a_crowd);
    assert_refuses_reserved(asset->materials[0], making_a_crowd);
    crowd = tess_crowd_create(asset, NULL, NULL);
    assert_refuses_reserved(instance, setting_instances);
    check_draw(sorting);
    assert_refuses_reserved(frame, sorting);
    check_draw(drawing_a_crowd);
    check_draw(capturing_a_crowd);
    tess_crowd_free(crowd);
    tess_asset_free(asset);
}

static void of_terrains(void **state) {
    const tess_terrain_source source = {
        .heights = rough_image(4, 4, TESS_TEXEL_U8, 1), .scale = 1, .columns = 2, .rows = 2};
    asset = tess_terrain_cook(&source, NULL);
    assert_refuses_reserved(*asset->terrain, making_ground);
    assert_refuses_reserved(crowd_desc.stages, making_ground);
    ground = tess_terrain_renderer_create(asset->terrain, NULL, NULL);
    assert_refuses_reserved(*asset->terrain, updating_a_region);
    check_draw(updating_factors);
    check_draw(drawing_ground);
    check_draw(capturing_ground);
    tess_terrain_renderer_free(ground);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(of_models),
        cmocka_unit_test(of_crowds),
        cmocka_unit_test(of_terrains),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
