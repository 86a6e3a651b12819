/* What a batch finds, where it writes, and how its parts fail alone. */
#include "tests/support/batches.h"

#include <unistd.h>

static void a_tree_gives_the_blobs_that_pack_gives(void **state) {
    write_asset("tree/a", 1, "");
    write_asset("tree/deep/er/b.v2", 2, "");
    write_asset("tree/.hidden/c", 3, "");
    write_scratch_text("tree/._a.obj", "resource fork");
    write_scratch_text("tree/notes.txt", "no mesh");
    outcome result = run_batch(0, "tree", "tree-out/new", "--json", "--scale", "0.5", "--verify");
    assert_string_equal(meshes_with(result, "built"), "a.obj deep/er/b.v2.obj ");
    assert_at_least(json_number(result.json, "assets.1.patches"), 12);
    assert_int_equal(json_number(result.json, "assets.1.cracks"), 0);
    assert_contains(result.err, "/2] built deep/er/b.v2.tess\n");
    assert_contains(result.err, "2 built, 0 skipped, 0 failed");
    assert_null(strpbrk(result.err, "\r\033"));
    run_script("tesskit pack tree/deep/er/b.v2.obj --scale 0.5 -o b.tess\n"
               "cmp b.tess tree-out/new/deep/er/b.v2.tess");
}

static void the_whole_output_is_the_same_whatever_the_jobs_folder_locale_and_time(void **state) {
    write_asset("same/a", 1, "map_Kd gone.png");
    write_asset("same/b/c", 2, "");
    run_script("tesskit batch same -o same-1 -j1\n"
               "cp -r same elsewhere; touch -d 2001-01-01 elsewhere/a.*; cd elsewhere/b\n"
               "LC_ALL=C.UTF-8 TZ=Asia/Tokyo tesskit batch \"$PWD/..\" -o ../../same-2 -j5\n"
               "diff -r ../../same-1 ../../same-2");
}

static void a_bad_asset_fails_alone_and_keeps_its_previous_blob(void **state) {
    write_asset("bad/a", 1, "");
    write_asset("bad/b", 2, "");
    run_batch(0, "bad", "bad-out", "-q");
    run_script("cp bad-out/b.tess before; echo 'f 1 2 99' >bad/b.obj; ln -s gone bad/link.obj");
    write_asset("bad/c", 3, "");
    outcome result = run_batch(1, "bad", "bad-out", "--json", "-q");
    assert_string_equal(meshes_with(result, "failed"), "b.obj link.obj ");
    assert_string_equal(meshes_with(result, "built"), "c.obj ");
    assert_contains(result.err, "failed b.obj: ");
    const char *alone = run_script("cd bad; ! tesskit pack b.obj -o b.tess 2>&1").out;
    assert_contains(alone, json_text(result.json, "assets.1.error"));
    assert_contains(json_text(result.json, "error"), "2 of 4 assets failed");
    assert_null(strstr(result.err, "built"));
    assert_true(same_files(scratch_path("before"), scratch_path("bad-out/b.tess")));
}

static void colliding_outputs_are_reported_and_not_built(void **state) {
    const char *const stems[] = {"a", "Rock", "rock", "É/x", "é/x", "fine"};
    for (size_t i = 0; i < TESS_COUNT(stems); i++)
        write_asset(text_of("clash/%s", stems[i]), i, "");
    run_script("cp clash/a.obj clash/a.OBJ");
    outcome result = run_batch(1, "clash", "clash-out", "--json");
    assert_string_equal(meshes_with(result, "built"), "fine.obj ");
    assert_contains(result.err, "a.obj: its output a.tess collides with that of a.OBJ;");
    assert_contains(result.err, "collides with that of Rock.obj wherever letter case is ignored");
    assert_string_equal(run_script("ls clash-out").out, "fine.tess\n");
}

static void links_are_followed_but_not_in_circles(void **state) {
    write_asset("loop/a/b", 1, "");
    write_asset("outside/c", 2, "");
    run_script("ln -s .. loop/a/up; ln -s ../outside loop/shared; ln -s self loop/self\n"
               "mkfifo loop/pipe.obj");
    outcome result = run_batch(0, "loop", "loop-out", "--json");
    assert_string_equal(meshes_with(result, "built"), "a/b.obj shared/c.obj ");
    assert_contains(json_text(result.json, "warnings.0"), "a/up: not searched");
}

static void the_output_folder_may_lie_in_the_sources(void **state) {
    write_asset("inside/out/a", 1, "");
    const char *const outputs[] = {"inside/out", "inside"};
    for (size_t i = 0; i < TESS_COUNT(outputs); i++) {
        assert_string_equal(meshes_with(run_batch(0, "inside", outputs[i], "--json"), "built"),
                            "out/a.obj ");
        assert_contains(run_batch(0, "inside", outputs[i], "-j1").err, "0 built, 1 skipped");
    }
}

static void paths_in_flags_are_relative_to_the_caller(void **state) {
    write_asset("flags/src/a", 1, "");
    write_height("flags/other.pgm", 9);
    run_script("cd flags; tesskit pack src/a.obj --height other.pgm -o a.tess\n"
               "tesskit batch src -o all --height other.pgm; cmp a.tess all/a.tess\n"
               "tesskit batch src -o one --material-height stone=other.pgm; cmp a.tess one/a.tess");
}

static const char *shard_of(int part) {
    return meshes_with(
        run_batch(0, "parts", "parts-out", "--json", "--force", "--shard", text_of("%d/3", part)),
        "built");
}

/* Machines with different versions must agree, so the split itself is frozen here. */
static void shards_are_disjoint_complete_and_stable(void **state) {
    for (int i = 0; i < 8; i++) write_asset(text_of("parts/%c", 'a' + i), (uint64_t)i, "");
    assert_string_equal(text_of("%s| %s| %s", shard_of(1), shard_of(2), shard_of(3)),
                        "e.obj h.obj | b.obj | a.obj c.obj d.obj f.obj g.obj ");
    run_script(
        "tesskit batch parts -o parts-whole; diff -r parts-whole parts-out; rm parts/[ab].*");
    assert_string_equal(text_of("%s| %s| %s", shard_of(1), shard_of(2), shard_of(3)),
                        "e.obj h.obj | | c.obj d.obj f.obj g.obj ");
    const char *const wrong[] = {"0/3", "4/3", "1", "1/", "-1/2", "1/2x", "1/0"};
    for (size_t i = 0; i < TESS_COUNT(wrong); i++)
        assert_contains(run_batch(2, "parts", "parts-out", "--shard", wrong[i]).err, "K from 1");
}

static void the_gate_refuses_a_cracked_asset_whether_new_or_up_to_date(void **state) {
    write_asset("gate/a", 1, "");
    outcome fresh = run_batch(1, "gate", "gate-out", "--layout", "aen9", "--verify", "--json");
    assert_at_least(json_number(fresh.json, "assets.0.cracks"), 1);
    assert_false(file_exists(scratch_path("gate-out/a.tess")));
    run_batch(0, "gate", "gate-out", "--layout", "aen9");
    for (int i = 0; i < 2; i++) {
        outcome kept = run_batch(1, "gate", "gate-out", "--layout", "aen9", "--verify", "--json");
        assert_int_equal(json_number(kept.json, "assets.0.cracks"),
                         json_number(fresh.json, "assets.0.cracks"));
    }
}

static void a_terminal_gets_a_bar_and_no_escape_from_a_name(void **state) {
    write_asset("bar/a", 1, "");
    write_scratch_text("bar/\033[31m.obj", "");
    outcome result = run_script("! TERM=xterm script -qec 'tesskit batch bar -o bar-out -j1' log");
    assert_contains(result.out, "\r\033[K[############............] 1/2 a.obj");
    assert_contains(result.out, "\r\033[K1 built, 0 skipped, 1 failed");
    assert_null(strstr(result.out, "\033[31m"));
}

static void timings_are_given_on_request(void **state) {
    write_asset("timed/a", 1, "");
    outcome result = run_batch(0, "timed", "timed-out", "--json", "--timings");
    assert_true(json_number(result.json, "assets.0.seconds") > 0);
    assert_contains(result.err, "built a.tess: ");
}

static void unusable_operands_and_outputs_are_refused(void **state) {
    write_asset("refuse/a", 1, "");
    run_script("mkdir empty; cp refuse/a.pgm map");
    assert_contains(run_batch(1, "empty", "refuse-out", "-q").err, "empty: no mesh");
    assert_contains(run_batch(1, "absent", "refuse-out", "-q").err, "absent: cannot open");
    assert_contains(run_batch(1, "refuse/a.obj", "refuse-out", "-q").err, "'tesskit pack'");
    assert_contains(run_batch(1, "refuse", "map/out", "-q").err, "map: cannot make the folder");
    const char *const options[] = {"--report", "--depfile", "--stamp"};
    for (size_t i = 0; i < TESS_COUNT(options); i++)
        assert_contains(
            run_batch(1, "refuse", "refuse-out", options[i], scratch_path("refuse/a.pgm")).err,
            "would overwrite the input");
    assert_true(same_files(scratch_path("map"), scratch_path("refuse/a.pgm")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tree_gives_the_blobs_that_pack_gives),
        cmocka_unit_test(the_whole_output_is_the_same_whatever_the_jobs_folder_locale_and_time),
        cmocka_unit_test(a_bad_asset_fails_alone_and_keeps_its_previous_blob),
        cmocka_unit_test(colliding_outputs_are_reported_and_not_built),
        cmocka_unit_test(links_are_followed_but_not_in_circles),
        cmocka_unit_test(the_output_folder_may_lie_in_the_sources),
        cmocka_unit_test(paths_in_flags_are_relative_to_the_caller),
        cmocka_unit_test(shards_are_disjoint_complete_and_stable),
        cmocka_unit_test(the_gate_refuses_a_cracked_asset_whether_new_or_up_to_date),
        cmocka_unit_test(a_terminal_gets_a_bar_and_no_escape_from_a_name),
        cmocka_unit_test(timings_are_given_on_request),
        cmocka_unit_test(unusable_operands_and_outputs_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
