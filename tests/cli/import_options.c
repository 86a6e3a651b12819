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
        cmocka_unit_test(the_folder_leaves_no_trace),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
