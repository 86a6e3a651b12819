#include "tests/support/meshes.h"

#include <unistd.h>

static const char *write_displaced_cube(const char *name) {
    tess_source cube = cube_mesh();
    displace_mesh(&cube, rough_image(24, 16, TESS_TEXEL_U16, 1), 0.25f);
    return write_obj(name, &cube);
}

static void assert_figure(const cJSON *json, const char *key, double expected) {
    require(json_number(json, key) == expected, "%s is %g, not %g", key, json_number(json, key),
            expected);
}

static void a_cube_shows_its_edges_charts_and_map(void **state) {
    const char *mesh = write_displaced_cube("cube.obj");
    const cJSON *json = run_ok("tesskit", "inspect", mesh, "--json").json;
    assert_string_equal(json_text(json, "kind"), "mesh");
    assert_figure(json, "triangles", 12);
    assert_figure(json, "points", 8);
    assert_figure(json, "seam_edges", 12);
    assert_figure(json, "hard_edges", 12);
    assert_figure(json, "border_edges", 0);
    assert_figure(json, "charts", 6);
    assert_figure(json, "uv_overlap", 0);
    assert_figure(json, "materials.0.triangles", 12);
    assert_figure(json, "materials.0.scale", 0.25);
    assert_figure(json, "materials.0.height.width", 24);
    assert_contains(json_text(json, "materials.0.height.file"), "cube.obj.0.pgm");
    const char *text = run_ok("tesskit", "inspect", mesh).out;
    assert_contains(text, "a closed mesh from (-1, -1, -1) to (1, 1, 1)");
    assert_contains(text, "cube.obj.0.pgm, 24 x 16 u16, scale 0.25");
}

static void every_defect_survives_the_import(void **state) {
    static const char *const keys[] = {"welded_points",          "dropped_triangles",
                                       "generated_normals",      "border_edges",
                                       "material_edges",         "non_manifold_edges",
                                       "flipped_edges",          "bow_ties",
                                       "zero_area_triangles",    "duplicate_triangles",
                                       "double_sided_triangles", "mirrored_triangles",
                                       "unmapped_triangles",     "overlapping_triangles"};
    tess_source mesh = random_mesh(4, DEFECT_ALL, NULL);
    mesh.normals = NULL;
    const cJSON *json = run_ok("tesskit", "inspect", write_obj("all.obj", &mesh), "--json").json;
    for (size_t i = 0; i < TESS_COUNT(keys); i++)
        require(json_number(json, keys[i]) > 0, "no %s", keys[i]);
}

static void a_t_junction_comes_with_its_position_and_a_warning(void **state) {
    const char *mesh =
        write_scratch_text("t.obj", "v 0 0 7\nv 2 0 7\nv 1 1 7\nv 0.5 0 7\nv 1 -1 7\n"
                                    "f 1 2 3\nf 1 5 4\nf 4 5 2\n");
    const cJSON *json = run_ok("tesskit", "inspect", mesh, "--json").json;
    assert_figure(json, "t_junctions", 1);
    assert_figure(json, "positions.t_junctions.0.0", 0.5);
    assert_figure(json, "charts", 0);
    outcome shown = run_ok("tesskit", "inspect", mesh);
    assert_contains(shown.out, "at (0.5, 0, 7)");
    assert_contains(shown.err, "warning: T-junctions");
}

static void a_missing_height_map_does_not_stop_the_diagnosis(void **state) {
    const char *mesh = write_displaced_cube("lost.obj");
    assert_int_equal(unlink(scratch_path("lost.obj.0.pgm")), 0);
    const cJSON *json = run_ok("tesskit", "inspect", mesh, "--json").json;
    assert_figure(json, "charts", 6);
    assert_contains(json_text(json, "warnings.0"), "lost.obj.0.pgm");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_shows_its_edges_charts_and_map),
        cmocka_unit_test(every_defect_survives_the_import),
        cmocka_unit_test(a_t_junction_comes_with_its_position_and_a_warning),
        cmocka_unit_test(a_missing_height_map_does_not_stop_the_diagnosis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
