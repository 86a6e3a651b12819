/* The shared import options, as `tesskit pack` takes them. */
#include "tests/support/imports.h"

static const char *write_two_materials(void) {
    write_scratch_text("two.mtl", "newmtl stone wall\ndisp absent.png\nnewmtl a=b\n");
    return write_scratch_text("two.obj", "mtllib two.mtl\n" SQUARE_VERTICES "usemtl stone wall\n"
                                         "f 1/1 2/2 3/3\nusemtl a=b\nf 1/1 3/3 4/4\n");
}

#define PACK_TWO "tesskit", "pack", write_two_materials(), "-o", scratch_path("two.tess"), "--json"

static void materials_take_their_own_settings(void **state) {
    const char *ramp = write_picture("ramp.png", RAMP), *own = write_picture("x=1.exr", FLOAT_RAMP);
    const char *colors = write_picture("colors.png", COLORS);
    const cJSON *json =
        run_ok(PACK_TWO, "--height", ramp, "--scale", "2", "--wrap", "clamp", "--material-height",
               text_of("stone wall=%s", own), "--material-scale", "a=b=-0.5", "--material-midlevel",
               "stone wall=0.25", "--material-color", text_of("stone wall=%s", colors))
            .json;
    assert_string_equal(json_text(json, "materials.0.height.source"), own);
    assert_string_equal(json_text(json, "materials.0.color.source"), colors);
    assert_string_equal(json_text(json, "materials.1.height.source"), ramp);
    assert_string_equal(json_text(json, "materials.1.height.wrap.0"), "clamp");
    assert_near(json_number(json, "materials.0.scale"), 2, 0);
    assert_near(json_number(json, "materials.0.midlevel"), 0.25, 0);
    assert_near(json_number(json, "materials.1.scale"), -0.5, 0);
    assert_near(json_number(json, "materials.1.midlevel"), 0.5, 0);
}

static void mistakes_are_explained(void **state) {
    assert_contains(run_failing(1, PACK_TWO).err, "--texture-dir");
    assert_contains(run_failing(1, PACK_TWO, "--material-scale", "stone=1").err,
                    "no material 'stone'; its materials are 'stone wall', 'a=b'");
    assert_contains(run_failing(2, PACK_TWO, "--material-scale", "a=big").err, "NAME=NUMBER");
    assert_contains(run_failing(2, PACK_TWO, "--material-height", "a.png").err, "NAME=IMG");
    assert_contains(run_failing(1, PACK_TWO, "--texture-dir", scratch_path("none")).err,
                    "no such folder");
    assert_contains(run_ok(PACK_TWO, "--no-height", "--scale", "3").err, "have no effect");
    write_picture("shelf/old/ABSENT.png", RAMP);
    const cJSON *json = run_ok(PACK_TWO, "--texture-dir", scratch_path("shelf")).json;
    assert_string_equal(json_text(json, "inputs.2"), scratch_path("shelf/old/ABSENT.png"));
}

static void words_choose_roles_nodes_and_units(void **state) {
    const char *normals = write_picture("normals.png", NORMALS),
               *ramp = write_picture("ramp.png", RAMP);
    const cJSON *json =
        run_ok(PACK_TWO, "--height", ramp, "--normal-map", normals, "--normal-role", "detail",
               "--material-normal-role", "a=b=baked", "--material-baked-against", "a=b=facets")
            .json;
    assert_true(cJSON_IsObject(json_at(json, "materials.0.detail_normal")) &&
                cJSON_IsObject(json_at(json, "materials.1.normal")));
    assert_string_equal(json_text(json, "materials.1.baked_against"), "facets");
    assert_contains(run_failing(2, PACK_TWO, "--material-normal-role", "a=bump").err,
                    "NAME=baked|detail");

    const char *mesh = write_scratch_text(
        "parts.obj", "v 0 0 0 1 0 0\nv 200 0 0\nv 0 0 100\nvt 0 0\nvt 1 0\nvt 0 1\n"
                     "o wall\nf 1/1 2/2 3/3\no door\nf 3/3 2/2 1/1\n");
    json = run_ok("tesskit", "inspect", mesh, "--json", "--height", ramp, "--skip-node", "door",
                  "--source-units", "cm", "--source-up-axis", "z", "--units", "m", "--up-axis", "y",
                  "--displacement-mask", "g")
               .json;
    assert_near(json_number(json, "bounds.1.0"), 2, 1e-6);
    assert_near(json_number(json, "bounds.1.1"), 1, 1e-6);
    assert_near(json_number(json, "import.source_units.metres_per_unit"), 0.01, 1e-9);
    assert_string_equal(json_text(json, "import.units.up"), "y");
    assert_string_equal(json_text(json, "import.left_out_nodes.0"), "door");
    assert_string_equal(json_text(json, "import.clamped_maps.0.axes"), "uv");
    assert_string_equal(json_text(json, "import.clamped_maps.0.file"), ramp);
    assert_string_equal(json_text(json, "import.clamped_maps.0.material"), "default");
    assert_string_equal(json_text(json, "materials.0.height.wrap.1"), "clamp");
    assert_true(cJSON_IsTrue(json_at(json, "displacement_mask")) &&
                cJSON_IsFalse(json_at(json, "vertex_colors")));
    assert_near(json_number(json, "polygons") + json_number(json, "quads") +
                    json_number(json, "creases"),
                1, 0);
}

static const char *pack_copy(const char *folder) {
    write_picture(text_of("%s/ramp.png", folder), RAMP);
    const char *mesh = write_square(text_of("%s/mesh", folder), "disp C:\\art\\ramp.png");
    const char *blob = scratch_path(text_of("%s/mesh.tess", folder));
    run_ok("tesskit", "pack", mesh, "-o", blob);
    return blob;
}

static void the_folder_leaves_no_trace(void **state) {
    assert_true(same_files(pack_copy("here"), pack_copy("some where/%20else")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(materials_take_their_own_settings),
        cmocka_unit_test(mistakes_are_explained),
        cmocka_unit_test(words_choose_roles_nodes_and_units),
        cmocka_unit_test(the_folder_leaves_no_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
