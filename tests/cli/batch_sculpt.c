/* A sculpt is an input of its cage's asset. */
#include "tests/support/batches.h"
#include "tests/support/meshes.h"

static void write_pair(const char *folder) {
    run_ok("mkdir", "-p", scratch_path(folder));
    const tess_source cage = sphere_mesh(8, 4), sculpt = sphere_mesh(32, 16);
    write_obj(text_of("%s/cage.obj", folder), &cage);
    write_obj(text_of("%s/high.obj", folder), &sculpt);
}

#define BATCH_FOLDER                                                                               \
    "tesskit batch one -o one-out --sculpt one/high.obj --map-size 32 --json --report r.html"

static void a_folder_s_sculpt_is_no_asset_and_its_distance_is_reported(void **state) {
    write_pair("one");
    outcome packed = run_script("tesskit pack one/cage.obj --sculpt one/high.obj --map-size 32 "
                                "-o cage.tess --json");
    assert_string_equal(meshes_with(run_script(BATCH_FOLDER), "built"), "cage.obj ");
    assert_true(same_files(scratch_path("cage.tess"), scratch_path("one-out/cage.tess")));
    outcome skipped = run_script(BATCH_FOLDER);
    assert_string_equal(meshes_with(skipped, "skipped"), "cage.obj ");
    double mean = json_number(packed.json, "sculpt.mean");
    assert_true(mean > 0 && json_number(skipped.json, "assets.0.sculpt.mean") == mean);
    assert_contains((const char *)read_file(scratch_path("r.html")).data,
                    text_of("Distance to the sculpt</dt><dd>%.3g / ",
                            1000 * mean / json_number(packed.json, "sculpt.diagonal")));
    assert_string_equal(meshes_with(run_script("echo >>one/high.obj; " BATCH_FOLDER), "built"),
                        "cage.obj ");
}

static void shared_settings_apply_only_to_the_assets_that_they_suit(void **state) {
    write_pair("mixed/a");
    write_pair("mixed/b");
    write_asset("mixed/wall", 1, "");
    write_scratch_text(
        "mixed/m.json",
        "{\"defaults\": {\"scale\": 0.1, \"map_size\": 32, \"save-maps\": \"maps\"},"
        " \"assets\": [\"wall.obj\","
        " {\"mesh\": \"a/cage.obj\", \"sculpt\": \"a/high.obj\"},"
        " {\"mesh\": \"b/cage.obj\", \"sculpt\": \"b/high.obj\", \"tolerance\": 0.1}]}");
    assert_string_equal(meshes_with(run_batch(0, "mixed/m.json", "mixed-out", "--json"), "built"),
                        "wall.obj a/cage.obj b/cage.obj ");
    run_script("rm mixed/maps/a/cage/cage_height.png; [ -s mixed/maps/b/cage/cage_height.png ]");
    assert_string_equal(meshes_with(run_batch(0, "mixed/m.json", "mixed-out", "--json"), "built"),
                        "a/cage.obj ");
    write_scratch_text("mixed/m.json", "{\"assets\": [{\"mesh\": \"wall.obj\", \"reach\": 1}]}");
    assert_contains(run_batch(1, "mixed/m.json", "mixed-out", "-q").err, "--reach needs --sculpt");
}

static void a_material_s_base_is_checked_as_a_word(void **state) {
    write_asset("words/a", 1, "");
    const char *const bases[] = {"facets", "marble"};
    for (int i = 0; i < 2; i++) {
        write_scratch_text("words/m.json",
                           text_of("{\"assets\": [{\"mesh\": \"a.obj\", \"materials\": "
                                   "{\"stone\": {\"baked-against\": \"%s\"}}}]}",
                                   bases[i]));
        outcome result = run_batch(i, "words/m.json", "words-out", "-q");
        if (i) assert_contains(result.err, "\"baked-against\" takes auto|");
    }
    run_script("tesskit pack words/a.obj --material-baked-against stone=facets -o a.tess\n"
               "cmp a.tess words-out/a.tess");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_folder_s_sculpt_is_no_asset_and_its_distance_is_reported),
        cmocka_unit_test(shared_settings_apply_only_to_the_assets_that_they_suit),
        cmocka_unit_test(a_material_s_base_is_checked_as_a_word),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
