/* `pack --sculpt` and `compare`, as commands. */
#include "tests/support/sculpts.h"

#define PUMPKIN "testdata/pumpkin_cage.obj", "--sculpt", "testdata/pumpkin_sculpt.ply"

static const char *cage_file(void) {
    tess_source cage = sphere_mesh(10, 6);
    return write_obj("cage.obj", &cage);
}

static const char *ball_file(void) {
    tess_source ball = bumpy_ball(48);
    return write_ply("ball.ply", &ball);
}

static void the_sample_comes_close_and_keeps_its_colours(void **state) {
    const char *blob = scratch_path("pumpkin.tess"), *depfile = scratch_path("pumpkin.d");
    outcome packed = run_ok("tesskit", "pack", PUMPKIN, "--map-size", "512", "--verify",
                            "--depfile", depfile, "--json", "-o", blob);
    double diagonal = json_number(packed.json, "sculpt.diagonal");
    assert_at_most(json_number(packed.json, "sculpt.mean"), 0.05e-3 * diagonal);
    assert_at_most(json_number(packed.json, "sculpt.p99"), 0.6e-3 * diagonal);
    assert_int_equal(json_number(packed.json, "cracks"), 0);
    assert_int_equal(cJSON_GetArraySize(json_at(packed.json, "warnings")), 0);
    assert_true(cJSON_IsTrue(json_at(packed.json, "sculpt.colors")));
    assert_string_equal(json_text(packed.json, "materials.0.color.source"),
                        "testdata/pumpkin_sculpt.ply");
    assert_contains((const char *)read_file(depfile).data, "pumpkin_sculpt.ply");
    assert_at_least(json_number(packed.json, "sculpt.far_places.0.position.1"),
                    1.5); /* the stalk */
    assert_null(strstr(packed.err, "no height map"));
}

static void saved_maps_pack_to_the_same_surface(void **state) {
    const char *cage = cage_file(), *ball = ball_file(), *blob = scratch_path("ball.tess");
    const cJSON *json =
        run_ok("tesskit", "pack", cage, "--sculpt", ball, "--tolerance", "0.005", "--bake-normals",
               "--save-maps", scratch_path("maps/new"), "--json", "-o", blob)
            .json;
    assert_at_most(json_number(json, "sculpt.p99"), 0.005);
    assert_string_equal(json_text(json, "sculpt.saved.files.0"),
                        scratch_path("maps/new/cage_height.png"));
    assert_true(file_exists(scratch_path("maps/new/cage_normal.png")));
    run_ok("tesskit", "pack", cage, "--height", scratch_path("maps/new/cage_height.png"), "--scale",
           text_of("%.9g", json_number(json, "sculpt.saved.scale")), "--midlevel",
           text_of("%.9g", json_number(json, "sculpt.saved.midlevel")), "--wrap", "clamp",
           "--baked-against", "facets", "--seams", "none", "-o", blob);
    const cJSON *again =
        run_ok("tesskit", "compare", blob, ball, "--samples", "20000", "--json").json;
    assert_near(json_number(again, "mean"), json_number(json, "sculpt.mean"), 3e-5);
}

static void compare_fails_past_its_tolerance_and_names_the_place(void **state) {
    tess_source plane = plane_mesh(10, 10);
    const char *blob = scratch_path("plane.tess");
    run_ok("tesskit", "pack", write_obj("plane.obj", &plane), "-o", blob);
    ((float *)plane.positions)[2] = 0.125f;
    const char *bent = write_ply("bent.ply", &plane);
    outcome failed = run_failing(1, "tesskit", "compare", blob, bent, "--samples=999",
                                 "--tolerance", "0.1", "--json");
    assert_contains(json_text(failed.json, "error"), "0.125 at (0, 0, 0.125)");
    assert_near(json_number(failed.json, "from_reference.max"), 0.125, 1e-6);
    run_ok("tesskit", "compare", blob, bent, "--samples=999", "--tolerance", "0.13");
    run_ok("tesskit", "compare", blob, bent, "--samples=999", "--tolerance", "0.1", "--percentile",
           "99");
    assert_contains(run_failing(1, "tesskit", "compare", blob, blob).err, "this is a blob");
    run_failing(2, "tesskit", "compare", blob, bent, "--percentile", "99");
}

static void a_sculpt_follows_the_cages_units(void **state) {
    const char *ball = ball_file(), *blob = scratch_path("metres.tess"),
               *glb = scratch_path("ball.glb");
    const cJSON *json = run_ok("tesskit", "pack", cage_file(), "--sculpt", ball, "--map-size",
                               "128", "--source-units", "cm", "--units", "m", "--json", "-o", blob)
                            .json;
    assert_near(json_number(json, "sculpt.diagonal"), 0.035, 0.002);
    assert_at_most(json_number(json, "sculpt.mean"), 1e-5);
    run_ok("tesskit", "bake", blob, "--level=12", "-o", glb);
    run_ok("tesskit", "pack", cage_file(), "--sculpt", glb, "--map-size", "128", "--source-units",
           "cm", "-o", blob);
    run_ok("tesskit", "compare", blob, ball, "--samples=999", "--tolerance", "0.03");
    outcome converted =
        run_ok("tesskit", "compare", blob, glb, "--samples=999", "--tolerance", "0.03");
    assert_contains(converted.err, "converted to the asset's unit");
}

static void wrong_uses_name_their_cause_and_write_nothing(void **state) {
    const char *cage = cage_file(), *ball = ball_file(), *blob = scratch_path("never.tess");
    tess_source far = moved_mesh(bumpy_ball(8), (v3){1, 1, 1}, (v3){0, 50, 0});
    assert_contains(
        run_failing(1, "tesskit", "pack", cage, "--sculpt", write_ply("far.ply", &far), "-o", blob)
            .err,
        "far.ply: the sculpt lies elsewhere");
    assert_contains(run_failing(1, "tesskit", "pack", ball, "--sculpt", cage, "-o", blob).err,
                    "no UVs");
    assert_contains(run_failing(1, "tesskit", "pack", cage, "--sculpt", "none.ply", "-o", blob).err,
                    "none.ply");
    assert_contains(run_failing(2, "tesskit", "pack", cage, "--map-size", "64", "-o", blob).err,
                    "needs --sculpt");
    assert_contains(
        run_failing(2, "tesskit", "pack", cage, "--sculpt", ball, "--scale", "2", "-o", blob).err,
        "leave --scale out");
    assert_false(file_exists(blob));
    tess_bytes before = read_file(ball);
    run_failing(1, "tesskit", "pack", cage, "--sculpt", ball, "--map-size", "16", "-o", ball);
    assert_int_equal(read_file(ball).size, before.size);
}

static void batch_bakes_and_follows_the_sculpt(void **state) {
    cage_file();
    ball_file();
    const char *manifest = write_scratch_text(
        "assets.json",
        "{\"assets\": [{\"mesh\": \"cage.obj\", \"sculpt\": \"ball.ply\", \"map-size\": 32}]}");
    const char *blob = scratch_path("out/cage.tess");
    run_ok("tesskit", "batch", manifest, "-o", scratch_path("out"));
    tess_source larger = moved_mesh(bumpy_ball(16), (v3){1.1f, 1.1f, 1.1f}, (v3){0});
    const char *changed = write_ply("ball.ply", &larger);
    run_failing(1, "tesskit", "compare", blob, changed, "--samples=999", "--tolerance", "0.05");
    run_ok("tesskit", "batch", manifest, "-o", scratch_path("out"));
    run_ok("tesskit", "compare", blob, changed, "--samples=999", "--tolerance", "0.05");
}

static void the_koala_meets_its_figures(void **state) {
    const cJSON *json =
        run_ok("tesskit", "pack", corpus_path("koala/cage.obj"), "--sculpt",
               corpus_path("koala/sculpt.ply"), "--json", "-o", scratch_path("koala.tess"))
            .json;
    assert_at_most(json_number(json, "sculpt.mean"),
                   0.05e-3 * json_number(json, "sculpt.diagonal"));
    assert_at_most(json_number(json, "sculpt.p99"), 0.4e-3 * json_number(json, "sculpt.diagonal"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_comes_close_and_keeps_its_colours),
        cmocka_unit_test(saved_maps_pack_to_the_same_surface),
        cmocka_unit_test(compare_fails_past_its_tolerance_and_names_the_place),
        cmocka_unit_test(a_sculpt_follows_the_cages_units),
        cmocka_unit_test(wrong_uses_name_their_cause_and_write_nothing),
        cmocka_unit_test(batch_bakes_and_follows_the_sculpt),
        cmocka_unit_test(the_koala_meets_its_figures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
