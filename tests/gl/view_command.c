/* tesskit-view as a command: its figures, captures, verdicts and refusals. */
#include "tests/support/assets.h"
#include "tests/support/gl/viewing.h"

enum { CAN_PATCHES = 48, TRIANGLES_AT_4 = 24 };

typedef struct ply {
    size_t triangles, open_edges;
} ply;

static ply read_capture(const char *path) {
    const char *text = (const char *)read_file(path).data, *end = strstr(text, "end_header\n");
    require(end && strstr(text, "binary_little_endian"), "%s is no binary PLY", path);
    size_t triangles = strtoul(strstr(text, "element face") + strlen("element face"), NULL, 10);
    void *positions =
        tess_pool_copy(test_pool(), end + strlen("end_header\n"), triangles, sizeof(float[3][3]));
    return (ply){triangles, open_edges(positions, sizeof(float[3]), NULL, triangles)};
}

static double triangles_with(const char *flags) {
    return json_number(viewed(0, can_blob(), flags).json, "triangles");
}

static void json_gives_the_frames_figures(void **state) {
    const cJSON *json = viewed(0, can_blob(), "--level 4 --yaw 10 --left level=1").json;
    assert_int_equal(json_number(json, "patches"), CAN_PATCHES);
    assert_int_equal(json_number(json, "triangles"), CAN_PATCHES * TRIANGLES_AT_4);
    assert_int_equal(json_number(json, "left.triangles"), CAN_PATCHES);
    assert_int_equal(json_number(json, "width"), SHOT_WIDTH);
    assert_int_equal(json_number(json, "camera.yaw"), 10);
    assert_true(json_number(json, "frame_ms") > 0 && *json_text(json, "renderer"));
    assert_string_equal(json_text(json, "blobs.0.path"), can_blob());
    assert_int_equal(triangles_with("--level 4 --wireframe"), CAN_PATCHES * TRIANGLES_AT_4);
}

static void options_imply_their_mode(void **state) {
    static const char *const cases[][2] = {{"", "error"},
                                           {"--level 4", "uniform"},
                                           {"--level 4 --pixel-error 2", "error"},
                                           {"--edge-pixels 20", "screen"},
                                           {"--far-level 2", "distance"}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++)
        assert_string_equal(json_text(viewed(0, can_blob(), cases[i][0]).json, "lod"), cases[i][1]);
    assert_contains(viewed(0, can_blob(), "--lod uniform --level 2 --pixel-error 2").err,
                    "--pixel-error has no effect");
}

static void each_lod_option_reaches_the_runtime(void **state) {
    static const char *const fewer_then_more[][2] = {
        {"--pixel-error 4", "--pixel-error 2"},
        {"--edge-pixels 30", "--edge-pixels 10"},
        {"--lod silhouette --edge-pixels 8", "--lod silhouette --edge-pixels 0.5"},
        {"--lod density --level 3", "--lod density --level 9"},
        {"--far-distance 1 --far-level 1", "--far-distance 1 --far-level 5"},
        {"--far-distance 1", "--far-distance 100"},
        {"--near-distance 0 --far-distance 9", "--near-distance 8 --far-distance 9"},
        {"--level 4 --zoom 4", "--level 4 --zoom 4 --no-cull"},
        {"--level 4", "--level 4 --spacing odd"},
    };
    for (size_t i = 0; i < TESS_COUNT(fewer_then_more); i++)
        require(triangles_with(fewer_then_more[i][0]) < triangles_with(fewer_then_more[i][1]),
                "%s gives no more triangles", fewer_then_more[i][1]);
    const char *smooth = packed("smooth", cylinder_mesh(12), "");
    assert_true(json_number(viewed(0, smooth, "--lod distance --by-density").json, "triangles") <
                json_number(viewed(0, smooth, "--lod distance").json, "triangles"));
    assert_at_least(unlike(shot(can_blob(), "--edge-pixels 30 --scale 3"),
                           shot(can_blob(), "--edge-pixels 30 --scale 3 --no-mips")),
                    0.02);
}

static void the_capture_is_what_was_drawn(void **state) {
    const char *path = scratch_path("can.ply");
    double drawn = triangles_with(text_of("--lod screen --capture %s", path));
    assert_int_equal(read_capture(path).triangles, drawn);
    assert_int_equal(read_capture(path).open_edges, 0);
    viewed(0, can_blob(), text_of("%s --row --level 4 --naive --capture %s", can_blob(), path));
    assert_int_equal(read_capture(path).triangles, 2 * CAN_PATCHES * TRIANGLES_AT_4);
    viewed(0, can_blob(), text_of("--level 4 --no-dominant --capture %s", path));
    assert_at_least(read_capture(path).open_edges, 1);
    viewed(0, can_blob(), text_of("--target 100,0,0 --capture %s", path));
    assert_int_equal(read_capture(path).triangles, 0);
}

static void verify_fails_on_cracks_only(void **state) {
    assert_int_equal(json_number(viewed(0, can_blob(), "--verify").json, "cracks"), 0);
    const char *picture = scratch_path("cracked.png");
    outcome cracked =
        viewed(1, can_blob(), text_of("--verify --no-dominant --screenshot %s", picture));
    assert_at_least(json_number(cracked.json, "cracks"), 1);
    assert_string_equal(json_text(cracked.json, "widest.cause"), "height");
    assert_contains(cracked.err, can_blob());
    assert_true(file_exists(picture));

    const char *blind = packed("blind", cylinder_mesh(12), "--layout dominant12");
    viewed(0, blind, "--verify --level 4 --surface flat");
    const cJSON *both = viewed(1, can_blob(), text_of("%s --verify --level 4", blind)).json;
    assert_int_equal(json_number(both, "blobs.0.cracks"), 0);
    assert_int_equal(json_number(both, "blobs.1.cracks"), json_number(both, "cracks"));
    assert_string_equal(json_text(both, "widest.cause"), "curve");
}

static void verify_does_not_pass_an_empty_view(void **state) {
    assert_contains(viewed(1, can_blob(), "--verify --target 100,0,0").err, "--no-cull");
    viewed(0, can_blob(), "--verify --target 100,0,0 --no-cull");
}

static void wrong_usage_names_the_option(void **state) {
    static const char *const wrong[] = {
        "--size 100",     "--size 0x10",     "--size 99999x99999", "--target 1,2",
        "--light up",     "--light 1,nan",   "--freeze 1,2,-3",    "--freeze 1,2,3,4",
        "--left yaw=3",   "--left level=99", "--left naive=maybe", "--left surface",
        "--background 1", "--level 0",       "--lod best"};
    for (size_t i = 0; i < TESS_COUNT(wrong); i++)
        assert_contains(viewed(2, can_blob(), wrong[i]).err,
                        text_of("%.*s", (int)strcspn(wrong[i], " "), wrong[i]));
}

static void bad_files_are_named_and_nothing_is_lost(void **state) {
    tess_bytes blob = read_file(can_blob());
    const char *cut = write_scratch("cut.tess", blob.data, blob.size / 2);
    const char *kept = write_scratch_text("kept.png", "kept");
    assert_contains(viewed(1, cut, text_of("--screenshot %s", kept)).err, cut);
    assert_string_equal(read_file(kept).data, "kept");
    assert_contains(viewed(1, "testdata/urn.obj", "").err, "testdata/urn.obj");
    const char *odd = write_scratch("blob.png", blob.data, blob.size);
    viewed(1, odd, text_of("--screenshot %s", odd));
    assert_true(same_files(odd, can_blob()));
    assert_contains(viewed(1, can_blob(), text_of("--capture %s", scratch_path("a.obj"))).err,
                    "tesskit bake");
    const char *nowhere = scratch_path("no/such.png");
    assert_contains(viewed(1, can_blob(), text_of("--screenshot %s", nowhere)).err, nowhere);
}

static outcome viewed_with(const char *variable, const char *value) {
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv(variable, value, 1);
    outcome result = run("tesskit-view", can_blob(), "--verify");
    unsetenv(variable);
    unsetenv("LIBGL_ALWAYS_SOFTWARE");
    assert_int_equal(result.status, 1);
    return result;
}

static void says_what_is_missing_and_what_to_do(void **state) {
    unsetenv("DISPLAY");
    const char *message = run_failing(1, "tesskit-view", can_blob()).err;
    assert_contains(message, "no display");
    assert_contains(message, "--screenshot");
    message = viewed_with("MESA_GL_VERSION_OVERRIDE", "3.3").err;
    assert_contains(message, "OpenGL 4.1");
    assert_contains(message, "Update the graphics driver");
    assert_contains(viewed_with("__EGL_VENDOR_LIBRARY_FILENAMES", scratch_path("none.json")).err,
                    "no driver");
}

static void the_frog_is_warty_and_closed(void **state) {
    const char *mesh = corpus_path("frog/monsterfrog_mapped.obj");
    const char *height = corpus_path("frog/monsterfrog-d.bmp");
    const char *blob = scratch_path("frog.tess"), *path = scratch_path("frog.ply");
    const char *flags = text_of("--lod uniform --level 7 --no-cull --capture %s", path);
    run_ok("tesskit", "pack", mesh, "--height", height, "--scale", "2", "-o", blob);
    viewed(0, blob, flags);
    assert_int_equal(read_capture(path).triangles, 188632);
    assert_int_equal(read_capture(path).open_edges, 0);
    tess_image warty = shot(blob, "--distance 90");
    assert_at_least(covered(warty), 0.08 * SHOT_WIDTH * SHOT_HEIGHT);
    assert_at_least(unlike(warty, shot(blob, "--distance 90 --scale 0")), 0.02);
    run_ok("tesskit", "pack", mesh, "--height", height, "--scale", "2", "--seams", "none", "-o",
           blob);
    viewed(0, blob, text_of("%s --no-dominant", flags));
    assert_at_least(read_capture(path).open_edges, 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(json_gives_the_frames_figures),
        cmocka_unit_test(options_imply_their_mode),
        cmocka_unit_test(each_lod_option_reaches_the_runtime),
        cmocka_unit_test(the_capture_is_what_was_drawn),
        cmocka_unit_test(verify_fails_on_cracks_only),
        cmocka_unit_test(verify_does_not_pass_an_empty_view),
        cmocka_unit_test(wrong_usage_names_the_option),
        cmocka_unit_test(bad_files_are_named_and_nothing_is_lost),
        cmocka_unit_test(says_what_is_missing_and_what_to_do),
        cmocka_unit_test(the_frog_is_warty_and_closed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
