/* The viewer's terrain mode, by flags and under real mouse events. */
#include "tests/support/blobs.h"
#include "tests/support/gl/desktop.h"
#include "tests/support/terrains.h"

/* Straight down on the stage's 240 x 320 pixels, where level ground has 20 pixels to the unit. */
#define FROM_ABOVE "--yaw 0 --pitch 90 --target 0,0,0 --fov 90 --distance 8 --msaa 1"

static tess_asset *loaded(const char *path) {
    tess_error error;
    tess_asset *asset = tess_blob_load(path, &error);
    assert_ok(asset, error);
    return asset;
}

static void edits_by_flag_are_drawn_verified_and_saved(void **state) {
    const char *blob = garden_blob(), *saved = scratch_path("saved.tess");
    const char *edits = "--edit dig:-1,4.5,1,0.7 --edit cut:6,3 --edit shade:-4,-2,2,0.5";
    outcome run =
        viewed(0, blob, text_of("%s --zoom 4 --edge-pixels 9 --verify --save %s", edits, saved));
    assert_near(json_number(run.json, "cracks"), 0, 0);
    assert_near(json_number(run.json, "patches"), 256, 0);
    assert_near(json_number(run.json, "blobs.0.edits"), 3, 0);
    assert_string_equal(json_text(run.json, "blobs.0.kind"), "terrain");
    assert_string_equal(json_text(run.json, "lod"), "screen");
    run = viewed(1, saved, "--zoom 4 --edge-pixels 9 --verify --naive");
    assert_string_equal(json_text(run.json, "widest.cause"), "factor");

    tess_asset *expected = loaded(blob), *asset = loaded(saved);
    apply_brush(expected, TESS_TERRAIN_DIG, -1, 4.5f, 1, 0.7f);
    apply_brush(expected, TESS_TERRAIN_CUT, 6, 3, 0.8f, 1);
    apply_brush(expected, TESS_TERRAIN_SHADE, -4, -2, 2, 0.5f);
    assert_same_asset(asset, expected);
    tess_image edited = shot(saved, "");
    assert_near(unlike(edited, shot(blob, edits)), 0, 0);
    assert_at_least(unlike(edited, shot(blob, "")), 0.001);
    tess_asset_free(asset);
    tess_asset_free(expected);
}

static void wrong_edits_and_outputs_are_refused(void **state) {
    const char *blob = garden_blob(), *out = scratch_path("never.tess");
    const char *const wrong[] = {"dig",       "dig:1",         "digs:1,2",
                                 "dig:1,2,0", "dig:1,2,3,4,5", "dig:nan,0"};
    for (size_t i = 0; i < TESS_COUNT(wrong); i++)
        assert_contains(run_failing(2, "tesskit-view", blob, "--edit", wrong[i], "--save", out).err,
                        wrong[i]);
    assert_contains(run_failing(1, "tesskit-view", blob, blob, "--save", out).err, "one terrain");
    assert_false(file_exists(out));
    tess_bytes before = read_file(blob);
    run_failing(1, "tesskit-view", blob, "--edit", "dig:0,0", "--save", blob);
    assert_memory_equal(read_file(blob).data, before.data, before.size);
}

static void the_frozen_view_shows_the_fall_off(void **state) {
    const char *blob = garden_blob();
    const char *flags = "--yaw 0 --pitch 90 --view factor --edge-pixels 5 --msaa 1";
    const char *frozen = text_of("%s --freeze 0,25,4,0,0,2", flags);
    tess_image even = shot(blob, flags), uneven = shot(blob, frozen);
    /* Blue is the minimum, and green to yellow is 8 to 16. */
    uint32_t ahead = color_at(uneven, SHOT_WIDTH / 2 + 4, SHOT_HEIGHT / 2 + 28);
    uint32_t beside = color_at(uneven, SHOT_WIDTH / 2 + 38, SHOT_HEIGHT / 2 + 28);
    assert_at_least((ahead >> 8 & 0xff), (ahead & 0xff) + 30);
    assert_at_most(
        color_distance(beside, color_at(even, SHOT_WIDTH / 2 + 38, SHOT_HEIGHT / 2 + 28)), 2);
    assert_at_least(unlike(shot(blob, "--wireframe"), shot(blob, "")), 0.1);
}

static const char *lawn_blob(void) {
    tess_asset *asset = terrain_from(
        level_ground, 160,
        (tess_terrain_source){.size = {10, 10}, .columns = 10, .rows = 10, .water_level = -0.3f});
    tess_bytes blob = encoded(asset, false);
    tess_asset_free(asset);
    return write_scratch("lawn.tess", blob.data, blob.size);
}

static const char *over(int x, int z) {
    return text_of("mousemove %d %d", PANEL_WIDTH + 120 + 20 * x, 160 + 20 * z);
}

static void the_mouse_digs_fills_and_plants_and_the_copy_reloads(void **state) {
    const char *blob = lawn_blob(), *earlier = write_scratch_text("lawn.edit-1.tess", "kept");
    const char *copy = scratch_path("lawn.edit-2.tess");
    tess_bytes original = read_file(blob);
    open_viewer(blob, FROM_ABOVE);
    xdo(text_of("%s click 1", over(-3, -3)));
    await_view(blob, "--size 240x320 " FROM_ABOVE " --edit dig:-3,-3");
    xdo(text_of("%s mousedown 1 %s mouseup 1", over(-3, 3), over(3, 3)));
    xdo(text_of("key 2 8 8 %s click 1 %s click 1", over(3, -3), over(0, 0)));
    xdo(text_of("key 3 %s click 1 key 9", over(0, 0)));
    await(file_exists(copy));

    tess_asset *asset = loaded(copy);
    const tess_terrain *ground = asset->terrain;
    assert_near(tess_terrain_height(ground, -3, -3), -0.2, 0.005);
    for (int x = -2; x <= 2; x++)
        assert_near(tess_terrain_height(ground, (float)x, 3), -0.53, 0.02);
    assert_near(tess_terrain_height(ground, 3, -3), 0.3125, 0.005);
    assert_near(tess_terrain_height(ground, -3, 0), 0, 0);
    assert_near(layer_at(ground, TESS_LAYER_GRASS, 3, -3), 0, 0);
    assert_near(tess_terrain_height(ground, 0, 0), 0.3125, 0.005);
    assert_near(layer_at(ground, TESS_LAYER_GRASS, 0, 0), 1, 0);
    tess_asset_free(asset);
    assert_string_equal((const char *)read_file(earlier).data, "kept");
    assert_memory_equal(read_file(blob).data, original.data, original.size);
    await_view(copy, "--size 240x320 " FROM_ABOVE);
    run_ok("tesskit", "verify", copy);

    xdo(text_of("key 0 %s mousedown 1 %s mouseup 1", over(0, 0), over(2, -2)));
    const char *flags = viewer_flags();
    assert_contains(flags, "--pitch 60");
    await_view(copy, flags);
}

static double dug_depth(const char *path) {
    tess_asset *asset = loaded(path);
    float height = tess_terrain_height(asset->terrain, -3, -3);
    tess_asset_free(asset);
    return -height;
}

static void unsaved_edits_are_not_dropped_without_asking(void **state) {
    tess_bytes lawn = read_file(lawn_blob());
    const char *blob = write_scratch("asked.tess", lawn.data, lawn.size);
    const char *dug = "--size 240x320 " FROM_ABOVE " --edit dig:-3,-3";
    open_viewer(blob, FROM_ABOVE);
    xdo(text_of("%s click 1 key q", over(-3, -3)));
    await_output("Discard them and quit?");
    xdo("key q q n");
    viewer_flags();
    drop_file(garden_blob());
    await_output("Discard them and open the dropped files?");
    xdo("key Escape");
    viewer_flags();
    write_scratch("asked.tess", lawn.data, lawn.size);
    await_output("Discard them and load the changed file?");
    xdo("key n");
    viewer_flags();
    await_view(blob, dug);

    write_scratch("asked.tess", lawn.data, lawn.size);
    await_output("Discard them and load the changed file?");
    xdo("key y");
    await_output("reloaded");
    await_view(blob, "--size 240x320 " FROM_ABOVE);
    assert_false(file_exists(scratch_path("asked.edit-1.tess")));

    xdo(text_of("%s click 1 key Escape", over(-3, -3)));
    await_output("Discard them and quit?");
    xdo("key s");
    assert_int_equal(viewer_exit_status(), 0);
    assert_near(dug_depth(scratch_path("asked.edit-1.tess")), 0.2, 0.005);
}

static void edits_by_flag_need_no_question(void **state) {
    open_viewer(lawn_blob(), FROM_ABOVE " --edit dig:0,0");
    xdo("key q");
    assert_int_equal(viewer_exit_status(), 0);
}

static void a_stroke_goes_to_every_tile_that_it_reaches(void **state) {
    enum { SIDE = 129 };
    tess_image level = {SIDE, SIDE, 1, TESS_TEXEL_F32, TESS_ZEROED(test_pool(), float, SIDE *SIDE)};
    const char *tiles[2];
    for (uint32_t x = 0; x < 2; x++) {
        tess_terrain_source_extension cut = {.tiles = {2, 1}, .tile = {x, 0}};
        tess_terrain_source source = {.heights = &level,
                                      .size = {10, 10},
                                      .columns = 4,
                                      .rows = 8,
                                      .scale = 1,
                                      .extension = &cut};
        tess_error error;
        tess_asset *asset = tess_terrain_cook(&source, &error);
        assert_ok(asset, error);
        tess_bytes blob = encoded(asset, false);
        tess_asset_free(asset);
        tiles[x] = write_scratch(text_of("tile%u.tess", x), blob.data, blob.size);
    }
    open_viewer(tiles[0], text_of("%s " FROM_ABOVE, tiles[1]));
    xdo(text_of("%s mousedown 1 %s mouseup 1 key q", over(3, 0), over(-3, 0)));
    await_output("Discard them and quit?");
    xdo("key s");
    assert_int_equal(viewer_exit_status(), 0);
    tess_asset *west = loaded(scratch_path("tile0.edit-1.tess")),
               *east = loaded(scratch_path("tile1.edit-1.tess"));
    assert_at_most(tess_terrain_height(west->terrain, -2, 0), -0.2);
    assert_at_most(tess_terrain_height(east->terrain, 2, 0), -0.2);
    assert_near(tess_terrain_height(west->terrain, 0, 0.2f),
                tess_terrain_height(east->terrain, 0, 0.2f), 0);
    tess_asset_free(west);
    tess_asset_free(east);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_by_flag_are_drawn_verified_and_saved),
        cmocka_unit_test(wrong_edits_and_outputs_are_refused),
        cmocka_unit_test(the_frozen_view_shows_the_fall_off),
        cmocka_unit_test_teardown(the_mouse_digs_fills_and_plants_and_the_copy_reloads,
                                  close_viewer),
        cmocka_unit_test_teardown(unsaved_edits_are_not_dropped_without_asking, close_viewer),
        cmocka_unit_test_teardown(edits_by_flag_need_no_question, close_viewer),
        cmocka_unit_test_teardown(a_stroke_goes_to_every_tile_that_it_reaches, close_viewer),
    };
    return cmocka_run_group_tests(tests, start_desktop, stop_desktop);
}
