/* `tesskit verify` as a pipeline gate. */
#include "tests/support/meshes.h"

static const char *packed(const char *mesh, const char *layout) {
    const char *blob = scratch_path(text_of("%s.tess", layout));
    run_ok("tesskit", "pack", mesh, "--layout", layout, "-o", blob);
    return blob;
}

static void the_sample_passes_and_fails_without_its_remedies(void **state) {
    const char *blob = packed("testdata/urn.obj", "aen18");
    outcome result = run_ok("tesskit", "verify", blob, "--json");
    assert_int_equal(json_number(result.json, "cracks"), 0);
    assert_int_equal(json_number(result.json, "border_edges"), 0);
    assert_contains(result.err, "0 cracks");
    result = run_failing(1, "tesskit", "verify", blob, "--json", "--no-dominant");
    assert_string_equal(json_text(result.json, "widest.cause"), "height");
    run_failing(1, "tesskit", "verify", blob, "--naive");
}

static void a_layout_without_neighbours_fails_over_hard_edges(void **state) {
    tess_source cylinder = cylinder_mesh(6);
    const char *blob = packed(write_obj("cylinder.obj", &cylinder), "dominant12");
    outcome result = run_failing(1, "tesskit", "verify", blob, "--json", "--level", "2");
    assert_int_equal(json_number(result.json, "cracks"), 12 * 2 * 2);
    assert_string_equal(json_text(result.json, "widest.cause"), "curve");
    /* The wall bulges by sqrt(3) / 16 at the middle of a side, and the cap not at all. */
    assert_near(json_number(result.json, "widest.gap"), sqrt(3) / 16, 1e-5);
    assert_near(fabs(json_number(result.json, "widest.position.2")), 1, 1e-6);
    assert_contains(result.err, "dominant12.tess: 48 cracks");
    assert_contains(result.err, "pack with aen18");
    run_ok("tesskit", "verify", blob, "--surface", "flat");
}

static void borders_and_t_junctions_are_told_apart_from_cracks(void **state) {
    const char *mesh = write_scratch_text(
        "t.obj", "v 0 0 0\nv 2 0 0\nv 1 1 0\nv 1 0 0\nv 1 -1 0\nf 1 2 3\nf 1 5 4\nf 4 5 2\n");
    outcome result = run_ok("tesskit", "verify", packed(mesh, "aen12"), "--json", "--level", "3");
    assert_int_equal(json_number(result.json, "border_edges"), 7 * 3);
    assert_int_equal(json_number(result.json, "t_junctions"), 1);
    assert_contains(result.err, "(1, 0, 0)");
}

static void bad_input_and_bad_usage_have_their_own_statuses(void **state) {
    assert_contains(run_failing(1, "tesskit", "verify", "testdata/urn.obj").err,
                    "testdata/urn.obj");
    assert_contains(run_failing(2, "tesskit", "verify").err, "missing operand");
    assert_contains(run_failing(2, "tesskit", "verify", "a", "b").err, "unexpected operand 'b'");
    assert_contains(run_failing(2, "tesskit", "verify", "a", "--level=65").err, "from 1 to 64");
    assert_contains(run_failing(2, "tesskit", "verify", "a", "--level", "1,5").err,
                    "takes a number");
    assert_contains(run_failing(2, "tesskit", "verify", "a", "--surface", "x").err, "pn-aen|pn");
    outcome result = run_failing(2, "tesskit", "verify", "--lvl\xff", "--json");
    assert_string_equal(json_text(result.json, "error"), "unknown option '--lvl\xef\xbf\xbd'");
    assert_true(cJSON_IsFalse(json_at(result.json, "ok")));
    run_failing(2, "tesskit", "frobnicate");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sample_passes_and_fails_without_its_remedies),
        cmocka_unit_test(a_layout_without_neighbours_fails_over_hard_edges),
        cmocka_unit_test(borders_and_t_junctions_are_told_apart_from_cracks),
        cmocka_unit_test(bad_input_and_bad_usage_have_their_own_statuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
