/* Real Make and real Ninja, driving `pack` and `batch` through their depfiles. */
#include "tests/support/batches.h"

/* Returns the blobs that the build wrote. */
static const char *build_after(const char *folder, const char *tool, const char *change) {
    return run_script(text_of("cd %s; sleep 0.02; %s; rm -f log; touch log; %s >&2\n"
                              "grep -o 'out/.*tess\\|built .*tess\\|[0-9] built' log | sort",
                              folder, change, tool))
        .out;
}

static void check_pack(const char *tool, const char *file, const char *rules) {
    write_asset(text_of("%s/src/a", tool), 1, "map_Kd odd #1 $x (é).pgm");
    write_asset(text_of("%s/src/b", tool), 2, "");
    write_height(text_of("%s/src/odd #1 $x (é).pgm", tool), 3);
    write_scratch_text(text_of("%s/%s", tool, file), rules);
    assert_string_equal(build_after(tool, tool, "mkdir out"), "out/a.tess\nout/b.tess\n");
    assert_string_equal(build_after(tool, tool, ":"), "");
    assert_string_equal(build_after(tool, tool, "touch src/odd*"), "out/a.tess\n");
    assert_string_equal(build_after(tool, tool, "touch src/b.pgm"), "out/b.tess\n");
    assert_string_equal(build_after(tool, tool, "touch src/b.mtl"), "out/b.tess\n");
    assert_string_equal(build_after(tool, tool, "rm src/odd*"), "out/a.tess\n");
    assert_string_equal(build_after(tool, tool, ":"), "");
    /* An old date, as an archive gives, must not hide the map. */
    assert_string_equal(build_after(tool, tool, "mkdir src/textures"), "out/a.tess\n");
    assert_string_equal(build_after(tool, tool, "cp -p src/a.pgm 'src/textures/odd #1 $x (é).pgm'"),
                        "out/a.tess\n");
    assert_string_equal(build_after(tool, tool, "touch src/unrelated"), "");
}

static void make_repacks_exactly_the_asset_whose_texture_was_touched(void **state) {
    check_pack("make", "Makefile",
               "all: out/a.tess out/b.tess\n"
               "out/%.tess: src/%.obj\n"
               "\ttesskit pack $< -o $@ --depfile $@.d && echo $@ >>log\n"
               "-include out/*.d\n");
}

static void ninja_repacks_exactly_the_asset_whose_texture_was_touched(void **state) {
    check_pack("ninja", "build.ninja",
               "rule pack\n"
               "  command = tesskit pack $in -o $out --depfile $out.d && echo $out >>log\n"
               "  depfile = $out.d\n"
               "  deps = gcc\n"
               "build out/a.tess: pack src/a.obj\n"
               "build out/b.tess: pack src/b.obj\n");
}

static void a_udim_tile_that_comes_later_is_noticed_beside_the_blob(void **state) {
    write_asset("tiles/a", 1, "map_Kd a.<UDIM>.pgm");
    write_height("tiles/a.1002.pgm", 2);
    write_scratch_text("tiles/Makefile",
                       "a.tess: a.obj\n\ttesskit pack $< -o $@ --depfile a.d\n-include a.d\n");
    run_script("cd tiles; make; make -q; sleep 0.02; cp a.tess ../without-tile\n"
               "cp -p a.1002.pgm a.1001.pgm; make; make -q; ! cmp a.tess ../without-tile");
}

static void a_missing_map_is_waited_for_though_another_has_its_name(void **state) {
    write_asset("twins/src/a", 1, "map_Kd paint/a.pgm");
    write_scratch_text("twins/Makefile",
                       "a.tess: src/a.obj\n\ttesskit pack $< -o $@ --depfile a.d\n-include a.d\n");
    run_script("cd twins; mkdir src/relief src/paint; mv src/a.pgm src/relief\n"
               "sed -i 's|disp |&relief/|' src/a.mtl; make; make -q; sleep 0.02\n"
               "cp -p src/relief/a.pgm src/paint; ! make -q");
}

static void check_stamp(const char *tool, const char *file, const char *rules) {
    const char *folder = text_of("%s-stamp", tool);
    write_asset(text_of("%s/src/x (y)/a", folder), 1, "");
    write_asset(text_of("%s/src/b", folder), 2, "");
    write_scratch_text(text_of("%s/%s", folder, file), rules);
    assert_contains(build_after(folder, tool, ":"), "2 built");
    assert_string_equal(build_after(folder, tool, ":"), "");
    assert_string_equal(build_after(folder, tool, "cp src/b.pgm src/x*/a.pgm"),
                        "1 built\nbuilt x (y)/a.tess\n");
    assert_string_equal(build_after(folder, tool, "cp src/b.obj src/c.obj"),
                        "1 built\nbuilt c.tess\n");
    assert_string_equal(build_after(folder, tool, ":"), "");
    assert_contains(build_after(folder, tool, "cp src/b.obj src/5%=d.obj"), "1 built");
    assert_contains(build_after(folder, tool, "mv src/5%=d.obj src/d.obj"), "1 built");
    assert_contains(build_after(folder, tool, "sed -i '$a map_Kd ../maps/m.pgm' src/b.mtl"),
                    "3 built");
    assert_contains(build_after(folder, tool, "mkdir maps; cp -p src/b.pgm maps/m.pgm"), "3 built");
    assert_string_equal(build_after(folder, tool, ":"), "");
    run_script(
        text_of("cd %s; sleep 0.02; : >src/c.obj; for _ in 1 2; do if %s; then exit 1; fi; done",
                folder, tool));
}

static void make_runs_a_batch_only_when_a_source_changes_or_appears(void **state) {
    check_stamp("make", "Makefile",
                "stamp:\n\ttesskit batch src -o out --stamp $@ --depfile $@.d 2>log\n"
                "-include stamp.d\n");
}

static void ninja_runs_a_batch_only_when_a_source_changes_or_appears(void **state) {
    check_stamp("ninja", "build.ninja",
                "rule batch\n"
                "  command = tesskit batch src -o out --stamp $out --depfile $out.d 2>log\n"
                "  depfile = $out.d\n"
                "build stamp: batch\n");
}

static void without_a_stamp_each_blob_has_a_rule_even_when_skipped(void **state) {
    write_asset("rules/src/a", 1, "");
    write_scratch_text("rules/src/m.json", "{\"assets\": [\"a.obj\"]}");
    outcome result = run_script("cd rules; tesskit batch src/m.json -o out\n"
                                "tesskit batch src/m.json -o out --depfile d; tr -d '\\\\\\n' <d");
    assert_contains(result.out, "out/a.tess:   src/m.json   src/a.obj   src/a.mtl   src/a.pgm");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(make_repacks_exactly_the_asset_whose_texture_was_touched),
        cmocka_unit_test(ninja_repacks_exactly_the_asset_whose_texture_was_touched),
        cmocka_unit_test(a_udim_tile_that_comes_later_is_noticed_beside_the_blob),
        cmocka_unit_test(a_missing_map_is_waited_for_though_another_has_its_name),
        cmocka_unit_test(make_runs_a_batch_only_when_a_source_changes_or_appears),
        cmocka_unit_test(ninja_runs_a_batch_only_when_a_source_changes_or_appears),
        cmocka_unit_test(without_a_stamp_each_blob_has_a_rule_even_when_skipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
