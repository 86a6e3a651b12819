#include "tests/support/seam_figures.h"

/* A plateau of height 4 on the left half of an 8 x 4 map. */
static const char *plateau_file(const char *name) {
    const char *row = "4 4 4 4 0 0 0 0\n";
    return write_scratch_text(name, text_of("P2\n8 4\n255\n%s%s%s%s", row, row, row, row));
}

static const uint8_t *second_row(const char *path) {
    return (const uint8_t *)read_height(path, TESS_TEXEL_U8)->texels + 8;
}

static void applies_gain_threshold_and_wrap(void **state) {
    const char *in = plateau_file("in.pgm"), *out = scratch_path("out.png");
    outcome done =
        run_ok("tesskit", "density", in, "-o", out, "--gain", "10", "--threshold", "0", "--json");
    assert_memory_equal(second_row(out), ((uint8_t[]){28, 1, 1, 28, 28, 1, 1, 28}), 8);
    assert_near(json_number(done.json, "images.0.gain"), 10, 0);
    assert_near(json_number(done.json, "images.0.threshold"), 0, 0);
    assert_near(json_number(done.json, "images.0.mean_density"), 14.5 / 255, 1e-6);
    run_ok("tesskit", "density", in, "-o", out, "--gain", "10", "--wrap", "clamp");
    assert_memory_equal(second_row(out), ((uint8_t[]){1, 1, 1, 28, 28, 1, 1, 1}), 8);
    run_ok("tesskit", "density", in, "-o", out, "--threshold", "0.02");
    assert_null(memchr(second_row(out), 28, 8));
    assert_int_equal(second_row(out)[3], 1);
}

static void a_mesh_hides_its_chart_borders(void **state) {
    tess_source halves = strip_mesh((const float[2][4]){{0.5f, 0, 1, 1}, {0, 0, 0.5f, 1}}, 2);
    halves.triangle_materials = NULL;
    const char *out = scratch_path("out.png");
    run_ok("tesskit", "density", plateau_file("in.pgm"), "-o", out, "--mesh",
           write_obj("halves.obj", &halves));
    assert_memory_equal(second_row(out), ((uint8_t[]){1, 1, 1, 1, 1, 1, 1, 1}), 8);
}

static void maps_each_udim_tile_clamped(void **state) {
    plateau_file("h.1001.pgm");
    plateau_file("h.1012.pgm");
    run_ok("tesskit", "density", scratch_path("h.<UDIM>.pgm"), "-o", scratch_path("d.<UDIM>.png"),
           "--gain", "10");
    assert_memory_equal(second_row(scratch_path("d.1012.png")),
                        ((uint8_t[]){1, 1, 1, 28, 28, 1, 1, 1}), 8);
}

static void refuses_bad_requests(void **state) {
    const char *in = plateau_file("in.png"), *out = scratch_path("never.png");
    run_failing(1, "tesskit", "density", in, "-o", in);
    assert_contains(run_failing(1, "tesskit", "density", "missing.png", "-o", out).err,
                    "missing.png");
    run_failing(2, "tesskit", "density", in, "-o", out, "--gain", "0");
    run_failing(2, "tesskit", "density", in, "-o", out, "--material", "stone");
    assert_false(file_exists(out));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(applies_gain_threshold_and_wrap),
        cmocka_unit_test(a_mesh_hides_its_chart_borders),
        cmocka_unit_test(maps_each_udim_tile_clamped),
        cmocka_unit_test(refuses_bad_requests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
