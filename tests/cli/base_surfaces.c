/* pack's choice of a base surface, and the triangles that it adds, as a user meets them. */
#include "tests/support/surfaces.h"

#define pack_ok(...)                                                                               \
    run_ok("tesskit", "pack", "--json", "--verify", "-o", scratch_path("out.tess"), __VA_ARGS__)

static int warning_count(outcome packed) {
    return cJSON_GetArraySize(json_at(packed.json, "warnings"));
}

static double distance_to(const char *reference, const char *key) {
    outcome compared = run_ok("tesskit", "compare", scratch_path("out.tess"), reference, "--json");
    return 1000 * json_number(compared.json, key) / json_number(compared.json, "diagonal");
}

static void the_koala_is_recognised_and_meets_its_sculpt(void **state) {
    const char *cage = corpus_path("koala/cage.obj"), *map = corpus_path("koala/height.png");
    outcome packed = pack_ok(cage, "--height", map, "--scale", "0.332");
    assert_string_equal(json_text(packed.json, "baked_against"), "facets");
    assert_contains(packed.err, "baked against the flat facets");
    assert_int_equal(warning_count(packed), 0);
    assert_at_most(distance_to(corpus_path("koala/sculpt.ply"), "mean"), 0.05);

    packed = pack_ok(cage, "--height", map, "--scale", "0.1");
    assert_contains(json_text(packed.json, "warnings.0"), "--scale of about 0.3");
    packed = pack_ok(cage, "--height", map, "--scale", "0.332", "--curvature", "1");
    assert_string_equal(json_text(packed.json, "baked_against"), "curved");
}

static void the_frog_is_told_of_catmull_clark(void **state) {
    const char *cage = corpus_path("frog/monsterfrog_mapped.obj");
    outcome packed =
        pack_ok(cage, "--height", corpus_path("frog/monsterfrog-d.bmp"), "--scale", "2");
    assert_string_equal(json_text(packed.json, "baked_against"), "curved");
    assert_contains(packed.err, "--baked-against catmull-clark");
    packed = pack_ok(cage, "--height", corpus_path("relief/rocks_height.png"), "--scale", "2");
    assert_string_equal(json_text(packed.json, "baked_against"), "curved");
    assert_null(strstr(packed.err, "catmull-clark"));
}

/* The limit point of a cube's corner is at half of it, and that of a face's centre at 68/81. */
static void a_cube_of_quads_becomes_its_subdivision_surface(void **state) {
    const char *cube = write_scratch_text(
        "cube.obj",
        "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1\n"
        "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n");
    outcome packed = pack_ok(cube, "--baked-against", "catmull-clark", "--subdivision-uvs",
                             "smooth", "--keep-corners");
    assert_string_equal(json_text(packed.json, "baked_against"), "catmull-clark");
    assert_int_equal(json_number(packed.json, "patches"), 48);
    assert_int_equal(json_number(packed.json, "cage.subdivided_polygons"), 6);
    assert_at_most(json_number(packed.json, "cage.subdivision_error"), 0.02);
    assert_near(json_number(packed.json, "bounds.1.0"), 68.0 / 81, 0.01);
    assert_int_equal(warning_count(packed), 0);

    run_ok("tesskit", "bake", scratch_path("out.tess"), "--level", "1", "-o",
           scratch_path("triangles.glb"));
    packed = pack_ok(scratch_path("triangles.glb"), "--baked-against", "catmull-clark");
    assert_contains(json_text(packed.json, "warnings.0"), "only triangles");
}

static void the_pillar_gets_bands_and_splits_unless_told_not_to(void **state) {
    outcome packed = pack_ok("testdata/pillar.obj");
    double bands = json_number(packed.json, "cage.band_triangles"),
           splits = json_number(packed.json, "cage.split_triangles");
    double triangles = json_number(packed.json, "mesh.triangles");
    assert_true(bands > 0 && splits > 0);
    assert_int_equal(json_number(packed.json, "patches"), triangles + bands + splits);
    assert_near(json_number(packed.json, "shared_change"), 0, 0);
    assert_near(json_number(packed.json, "cage.facet_ratios.1"), 0, 0);
    assert_int_equal(warning_count(packed), 0);

    packed = pack_ok("testdata/pillar.obj", "--no-split");
    assert_int_equal(json_number(packed.json, "patches"), triangles);
    assert_at_least(json_number(packed.json, "cage.coarse_patches"), 2);
    assert_at_least(json_number(packed.json, "cage.coarse_error"), 0.004);
    assert_contains(json_text(packed.json, "warnings.0"), "leave out --no-split");

    packed = pack_ok("testdata/pillar.obj", "--split-budget", "40", "--split-tolerance", "0.001");
    assert_at_most(json_number(packed.json, "cage.split_triangles"), 40);
    assert_contains(json_text(packed.json, "warnings.0"), "raise --split-budget");

    outcome indexed =
        run_ok("tesskit", "index", "testdata/pillar.obj", "-o", scratch_path("i.json"), "--json");
    assert_int_equal(json_number(indexed.json, "triangles"), triangles);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_koala_is_recognised_and_meets_its_sculpt),
        cmocka_unit_test(the_frog_is_told_of_catmull_clark),
        cmocka_unit_test(a_cube_of_quads_becomes_its_subdivision_surface),
        cmocka_unit_test(the_pillar_gets_bands_and_splits_unless_told_not_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
