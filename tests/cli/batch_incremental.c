/* A batch rebuilds exactly what changed, whatever happened to earlier or concurrent runs. */
#include "tests/support/batches.h"

static const char *rebuilt_after(const char *folder, const char *script) {
    run_script(text_of("cd %s; %s", folder, script));
    return meshes_with(run_batch(0, text_of("%s/src", folder), text_of("%s/out", folder), "--json"),
                       "built");
}

static void contents_decide_and_times_do_not(void **state) {
    write_asset("edit/src/a", 1, "");
    write_asset("edit/src/b", 2, "");
    write_height("edit/new.pgm", 3);
    assert_string_equal(rebuilt_after("edit", ":"), "a.obj b.obj ");
    assert_string_equal(rebuilt_after("edit", "touch src/* out/*"), "");
    assert_string_equal(
        rebuilt_after("edit", "touch -r src/b.pgm new.pgm; cp -p new.pgm src/b.pgm"), "b.obj ");
    assert_string_equal(rebuilt_after("edit", "echo 'Kd 1 0 0' >>src/a.mtl"), "a.obj ");
    assert_string_equal(rebuilt_after("edit", "echo '# note' >>src/b.obj"), "b.obj ");
    run_script("mv edit moved");
    assert_string_equal(rebuilt_after("moved", ":"), "");
}

static void a_gltf_follows_its_buffer(void **state) {
    run_script(text_of("mkdir -p gltf/src; cp '%s'/* gltf/src",
                       test_model_path("glTF2/BoxTextured-glTF")));
    assert_string_equal(rebuilt_after("gltf", ":"), "BoxTextured.gltf ");
    assert_string_equal(rebuilt_after("gltf", ":"), "");
    assert_string_equal(rebuilt_after("gltf", "printf pad! >>src/BoxTextured0.bin"),
                        "BoxTextured.gltf ");
}

static void lost_or_damaged_outputs_and_records_are_made_again(void **state) {
    write_asset("harm/src/a", 1, "");
    rebuilt_after("harm", ":");
    run_script("cp -r harm/out whole");
    const char *const harms[] = {
        "rm out/a.tess",
        "printf X | dd of=out/a.tess bs=1 seek=200 conv=notrunc",
        "truncate -s 100 out/.tesskit/*.json",
        "sed -i '/\"version\"/s/[0-9]/0&/' out/.tesskit/*.json",
        "rm -r out/.tesskit",
    };
    for (size_t i = 0; i < TESS_COUNT(harms); i++) {
        assert_string_equal(rebuilt_after("harm", harms[i]), "a.obj ");
        run_script("diff -r whole harm/out");
    }
}

static void only_settings_that_shape_a_blob_rebuild_it(void **state) {
    write_asset("set/a", 1, "");
    const struct {
        const char *option;
        int built;
    } steps[] = {{"-q", 1},
                 {"--threads=3", 0},
                 {"--verify", 0},
                 {"--force", 1},
                 {"--scale=2", 1},
                 {"--scale=2.0", 0},
                 {"--scale=2.001", 1},
                 {"--store", 1},
                 {"--material-scale=stone=1", 1},
                 {"--material-scale=stone=2", 1},
                 {"--layout=aen12", 1},
                 {"-q", 1}};
    for (size_t i = 0; i < TESS_COUNT(steps); i++)
        require(json_number(run_batch(0, "set", "set-out", "--json", steps[i].option).json,
                            "built") == steps[i].built,
                "wrong after %s", steps[i].option);
}

static void a_missing_texture_is_noticed_when_it_appears(void **state) {
    write_asset("late/src/a", 1, "map_Kd Färg.pgm");
    write_asset("late/src/b", 2, "");
    rebuilt_after("late", ":");
    outcome skipped = run_batch(0, "late/src", "late/out", "--json");
    assert_string_equal(json_text(skipped.json, "assets.0.status"), "skipped");
    assert_contains(json_text(skipped.json, "assets.0.warnings.0"), "Färg.pgm");
    const char *const arrivals[] = {"mkdir src/Textures; cp src/b.pgm src/Textures/FÄRG.PGM",
                                    "cp src/b.pgm src/färg.pgm", "cp src/a.pgm src/Färg.pgm"};
    for (size_t i = 0; i < TESS_COUNT(arrivals); i++) {
        assert_string_equal(rebuilt_after("late", arrivals[i]), "a.obj ");
        assert_string_equal(rebuilt_after("late", ":"), "");
    }
    run_script("cd late; rm src/[fF]ärg.pgm; mkdir -p maps/deep; mv src/Textures .\n"
               "again() { tesskit batch src -o out --texture-dir maps 2>&1; }\n"
               "again; mv Textures maps/deep; again | grep '^1 built'; again | grep '^0 built'");
}

/* A pipe in an output's place holds its worker at the last step, for as long as a test needs. */
#define HOLD_B                                                                                     \
    "mkdir out; mkfifo out/b.tess\n"                                                               \
    "tesskit batch src -o out -j1 >log 2>&1 & batch=$!\n"                                          \
    "children() { grep -lsx PPid:.$batch /proc/[0-9]*/status | cut -d/ -f3; }\n"                   \
    "until grep -q 'built a' log && worker=$(children) && [ -n \"$worker\" ]; do sleep 0.01; "     \
    "done\n"

static void write_three(const char *folder) {
    for (int i = 0; i < 3; i++) write_asset(text_of("%s/src/%c", folder, 'a' + i), (uint64_t)i, "");
}

static void a_crashing_worker_fails_alone(void **state) {
    write_three("crash");
    const char *log = run_script("cd crash; ulimit -c 0\n" HOLD_B
                                 "kill -ILL $worker; wait $batch || echo status $?; cat log")
                          .out;
    assert_contains(log, "status 1\n");
    assert_contains(log, "failed b.obj: its worker crashed (Illegal instruction)");
    assert_contains(log, "2 built, 0 skipped, 1 failed");
}

static void after_a_kill_the_next_run_finishes_and_tidies_up(void **state) {
    write_three("kill");
    run_script("cd kill\n" HOLD_B "kill -KILL $batch; wait $batch || true\n"
               "timeout 60 sh -c \"while [ -e /proc/$worker/exe ]; do sleep 0.01; done\"\n"
               "rm out/b.tess\n"
               "touch out/.tesskit-$batch-0.tmp out/.tesskit/.tesskit-$batch-1.tmp\n"
               "touch out/.tesskit-$$-0.tmp\n"
               "tesskit batch src -o out 2>&1 | grep '2 built, 1 skipped'\n"
               "rm out/.tesskit-$$-0.tmp # its writer lives, so it must still be there\n"
               "tesskit batch src -o clean; diff -r clean out");
}

static void an_input_saved_during_the_build_is_not_taken_for_built(void **state) {
    write_three("race");
    write_height("race/new.pgm", 7);
    /* The blob is larger than the pipe holds, so its writer waits while the map is replaced. */
    run_script(
        "cd race; { printf 'P5 300 300 255 '; head -c 90000 /dev/urandom; } >src/b.pgm\n" HOLD_B
        "{ cp new.pgm src/b.pgm; rm out/b.tess; cat >/dev/null; } <out/b.tess\n"
        "wait $batch; tesskit pack src/b.obj -o b.tess; cmp b.tess out/b.tess");
}

static void concurrent_runs_build_each_asset_once(void **state) {
    for (int i = 0; i < 12; i++) write_asset(text_of("both/src/%d/a", i), (uint64_t)i, "");
    outcome result =
        run_script("cd both; runs=\n"
                   "for shard in 1/1 1/1 1/2 2/2; do\n"
                   "  tesskit batch src -o out -j2 --shard $shard 2>>log & runs+=\" $!\"\n"
                   "done; for run in $runs; do wait $run; done\n"
                   "tesskit batch src -o clean; diff -r clean out; grep -c '] built' log");
    assert_string_equal(result.out, "12\n");
}

static void a_full_disk_fails_the_asset_and_leaves_nothing(void **state) {
    write_asset("full/src/a", 1, "");
    /* Under `make coverage`, the limit would cut the counters' files short too. */
    outcome result = run_script("export GCOV_PREFIX=/dev/null GCOV_ERROR_FILE=/dev/null\n"
                                "cd full; (ulimit -f 2; ! tesskit batch src -o out) 2>&1 | cat\n"
                                "find out -type f");
    assert_contains(result.out, "a.tess: cannot write: File too large");
    assert_contains(result.out, "assets failed\nout/.tesskit/lock\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(contents_decide_and_times_do_not),
        cmocka_unit_test(a_gltf_follows_its_buffer),
        cmocka_unit_test(lost_or_damaged_outputs_and_records_are_made_again),
        cmocka_unit_test(only_settings_that_shape_a_blob_rebuild_it),
        cmocka_unit_test(a_missing_texture_is_noticed_when_it_appears),
        cmocka_unit_test(a_crashing_worker_fails_alone),
        cmocka_unit_test(after_a_kill_the_next_run_finishes_and_tidies_up),
        cmocka_unit_test(an_input_saved_during_the_build_is_not_taken_for_built),
        cmocka_unit_test(concurrent_runs_build_each_asset_once),
        cmocka_unit_test(a_full_disk_fails_the_asset_and_leaves_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
