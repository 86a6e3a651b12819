/* tesskit-view --crowd, as a user runs it. */
#include "tests/support/support.h"

static const char *toadstool;

#define VIEW(blob, ...) "tesskit-view", blob, "--size", "160x120", "--msaa", "1", __VA_ARGS__

static int set_up(void **state) {
    toadstool = scratch_path("toadstool.tess");
    run_ok("tesskit", "pack", "testdata/toadstool.glb", "--height", "testdata/toadstool_height.png",
           "--scale", "0.1", "--no-split", "-o", toadstool);
    return 0;
}

static void the_levels_add_up_to_the_gpus_count(void **state) {
    const cJSON *json =
        run_ok(VIEW(toadstool, "--crowd", "30", "--budget", "40000", "--close-pixels", "25",
                    "--lod", "uniform", "--no-cull", "--verify", "--json"))
            .json;
    double characters = 0, triangles = 0;
    const cJSON *level;
    cJSON_ArrayForEach (level, json_at(json, "blobs.0.levels")) {
        characters += json_number(level, "characters");
        triangles += json_number(level, "max_triangles");
    }
    assert_int_equal(characters, 30);
    assert_int_equal(triangles, json_number(json, "triangles"));
    assert_in_range(triangles, json_number(json, "blobs.0.cage_triangles") + 1, 40000);
    assert_int_equal(json_number(json, "cracks"), 0);
    assert_true(cJSON_IsFalse(json_at(json, "blobs.0.over_budget")));
}

static void several_blobs_share_one_budget(void **state) {
    outcome both = run_ok(
        VIEW(toadstool, toadstool, "--row", "--budget", "10000", "--lod", "uniform", "--json"));
    assert_in_range(json_number(both.json, "triangles"), 5000, 10000);
}

static void too_many_cages_are_drawn_with_a_warning(void **state) {
    outcome over = run_ok(VIEW(toadstool, "--crowd", "9", "--budget", "1000", "--json"));
    assert_int_equal(json_number(over.json, "triangles"), 9 * 356);
    assert_true(cJSON_IsTrue(json_at(over.json, "blobs.0.over_budget")));
    assert_contains(json_text(over.json, "warnings.0"), "raise --budget");
}

static void verify_fails_on_cracks(void **state) {
    outcome naive = run_failing(1, VIEW(toadstool, "--crowd", "2", "--close-pixels", "1", "--level",
                                        "3", "--naive", "--cracks", "--verify", "--json"));
    assert_at_least(json_number(naive.json, "cracks"), 1);
}

static const char *captured(const char *name, const char *clip, const char *time) {
    const char *path = scratch_path(name);
    run_ok(VIEW(toadstool, "--clip", clip, "--time", time, "--level", "1", "--no-cull", "--capture",
                path));
    return path;
}

static void the_time_and_the_clip_choose_the_pose(void **state) {
    const char *walk = captured("walk.ply", "walk", "0.25");
    assert_true(same_files(walk, captured("lap.ply", "0", "3.25")));
    assert_false(same_files(walk, captured("later.ply", "walk", "0.5")));
    assert_false(same_files(walk, captured("hop.ply", "hop", "0.25")));
    assert_contains(run_failing(1, VIEW(toadstool, "--clip", "2", "--json")).err,
                    "only 0 'walk', 1 'hop'");
}

static void looks_come_from_files_of_one_size(void **state) {
    const char *red = write_scratch_text("red.ppm", "P6 1 1 255 \xff\x01\x01");
    const char *own = scratch_path("own.png"), *worn = scratch_path("worn.png");
    run_ok(VIEW(toadstool, "--crowd", "4", "--screenshot", own));
    run_ok(VIEW(toadstool, "--crowd", "4", "--screenshot", worn));
    assert_true(same_files(own, worn));
    run_ok(VIEW(toadstool, "--crowd", "4", "--look", red, "--screenshot", worn));
    assert_false(same_files(own, worn));
    assert_contains(run_failing(1, VIEW(toadstool, "--look", red, "--look", own, "--json")).err,
                    "one size");
    run_failing(1, VIEW(toadstool, "--look", own, "--screenshot", own));
}

static void other_peoples_characters_and_static_meshes_make_crowds(void **state) {
    const char *const meshes[] = {test_model_path("X/Testwuson.X"),
                                  test_model_path("FBX/animation_with_skeleton.fbx"),
                                  test_model_path("OBJ/box.obj")};
    const char *blob = scratch_path("other.tess");
    for (size_t i = 0; i < TESS_COUNT(meshes); i++) {
        run_ok("tesskit", "pack", meshes[i], "-o", blob);
        outcome shown = run_ok(VIEW(blob, "--crowd", "4", "--time", "0.6", "--close-pixels", "1",
                                    "--lod", "uniform", "--level", "2", "--verify", "--json"));
        assert_int_equal(json_number(shown.json, "triangles"),
                         6 * json_number(shown.json, "blobs.0.cage_triangles"));
        assert_int_equal(json_number(shown.json, "blobs.0.visible"), 4);
    }
    assert_contains(run_failing(1, VIEW(blob, "--clip", "0", "--json")).err, "no clips");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_levels_add_up_to_the_gpus_count),
        cmocka_unit_test(several_blobs_share_one_budget),
        cmocka_unit_test(too_many_cages_are_drawn_with_a_warning),
        cmocka_unit_test(verify_fails_on_cracks),
        cmocka_unit_test(the_time_and_the_clip_choose_the_pose),
        cmocka_unit_test(looks_come_from_files_of_one_size),
        cmocka_unit_test(other_peoples_characters_and_static_meshes_make_crowds),
    };
    return cmocka_run_group_tests(tests, set_up, NULL);
}
