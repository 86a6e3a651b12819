/* The report's contents. tests/opt-in/browser.sh looks at it through a browser. */
#include "formats/image/image.h"
#include "tests/support/batches.h"
#include "tests/support/meshes.h"

static const char *report(const char *source, int status) {
    const char *path = scratch_path("report.html");
    run_batch(status, source, text_of("%s-out", source), "--report", path);
    return (const char *)read_file(path).data;
}

static void failures_come_first_then_warnings(void **state) {
    write_asset("order/a", 1, "");
    write_asset("order/b", 2, "map_Kd gone.png");
    write_scratch_text("order/c.obj", "f 1 2 3");
    const char *page = report("order", 1);
    const char *failed = strstr(page, "<h2>c.obj"), *warned = strstr(page, "<h2>b.obj");
    assert_true(failed && warned > failed && strstr(page, "<h2>a.obj") > warned);
    assert_contains(failed, "<p class=\"error\">c.obj: ");
    assert_contains(strstr(warned, "<p class=\"warning\">"), "gone.png");
    assert_null(strstr(page, "http"));
}

static void skipped_assets_are_reported_as_fully_as_built_ones(void **state) {
    write_asset("full/a", 1, "map_Kd gone.png");
    const char *built = strstr(report("full", 0), "</h2>");
    assert_contains(built, "<dt>Cracks</dt><dd>0</dd>");
    assert_contains(built, text_of("<dt>Blob</dt><dd>%.1f kB",
                                   (double)read_file(scratch_path("full-out/a.tess")).size / 1000));
    outcome packed = run_ok("tesskit", "pack", scratch_path("full/a.obj"), "-o",
                            scratch_path("a.tess"), "--json");
    assert_contains(built,
                    text_of("<dt>Patches</dt><dd>%.0f</dd>", json_number(packed.json, "patches")));
    assert_contains(built, text_of("%.2f → %.2f", json_number(packed.json, "gap_before"),
                                   json_number(packed.json, "gap_after")));
    assert_string_equal(strstr(report("full", 0), "</h2>"), built);

    run_script("rm -r full-out; tesskit batch full -o full-out");
    const char *late = report("full", 0);
    assert_contains(late, "skipped</span>");
    assert_string_equal(strstr(late, "</h2>"), built);
}

static tess_image picture_called(const char *name) {
    run_script(text_of(
        "sed -n 's/.*\"%s\".*base64,\\([^\"]*\\).*/\\1/p' report.html | base64 -d >picture.png",
        name));
    tess_image picture;
    tess_error error;
    assert_ok(tess_image_read(&picture, test_pool(), scratch_path("picture.png"), &error), error);
    return picture;
}

static const uint8_t *pixel(const tess_image *picture, uint32_t x, uint32_t y) {
    return (const uint8_t *)picture->texels + 4 * (y * picture->width + x);
}

static void the_surface_is_drawn_with_its_outline_colours_and_light(void **state) {
    run_script("mkdir ball");
    tess_source ball = sphere_mesh(16, 8);
    write_obj("ball/a.obj", &ball);
    run_script("printf 'P3 1 1 255 255 0 0 ' >red.ppm\n"
               "tesskit batch ball -o ball-out --color red.ppm --report report.html");
    const tess_image picture = picture_called("Surface");
    uint32_t side = picture.width;
    double covered = 0;
    for (uint32_t i = 0; i < side * side; i++) covered += pixel(&picture, i, 0)[3] / 255.0;
    assert_near(covered / (side * side), 3.1416 * 0.47 * 0.47, 0.01);
    const uint8_t *lit = pixel(&picture, side / 4, 3 * side / 4);
    assert_true(lit[0] > 230 && lit[1] == 0 && lit[2] == 0);
    assert_in_range(pixel(&picture, 3 * side / 4, side / 4)[0], 20, 120);
}

static void the_pictures_are_the_map_s_seams_and_density(void **state) {
    write_asset("drawn/a", 1, "");
    report("drawn", 0);
    const char *const kinds[] = {"Seams", "Density"};
    for (size_t i = 0; i < TESS_COUNT(kinds); i++) {
        const tess_image picture = picture_called(kinds[i]);
        assert_int_equal(picture.width, 32);
        assert_int_equal(picture.channels, i == 0 ? 3 : 1);
        const uint8_t *texels = picture.texels;
        assert_memory_not_equal(texels, texels + 1, 32 * 32 - 1);
    }
}

static void names_stay_text(void **state) {
    write_asset("odd/<img src=x onerror=\"a&b\">\xff/a", 1, "map_Kd <script>.png");
    const char *page = report("odd", 0);
    assert_contains(page, "<h2>&#60;img src=x onerror=&#34;a&#38;b&#34;&#62;&#xfffd;/a.obj");
    assert_null(strstr(page, "<script"));
    assert_contains(report("odd", 0), "skipped</span>");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(failures_come_first_then_warnings),
        cmocka_unit_test(skipped_assets_are_reported_as_fully_as_built_ones),
        cmocka_unit_test(the_pictures_are_the_map_s_seams_and_density),
        cmocka_unit_test(the_surface_is_drawn_with_its_outline_colours_and_light),
        cmocka_unit_test(names_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
