/* Outputs appear whole or not at all. */
#include "tests/support/support.h"

#include <signal.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *folder_listing(const char *folder) {
    return run_ok("ls", "-A", scratch_path(folder)).out;
}

static void a_discarded_output_leaves_the_previous_file(void **state) {
    run_ok("mkdir", scratch_path("discard"));
    const char *path = write_scratch_text("discard/out", "old");
    tess_output output;
    assert_true(tess_output_open(&output, path, NULL));
    fputs("new", output.stream);
    fflush(output.stream);
    assert_string_equal(read_file(path).data, "old");
    tess_output_discard(&output);
    assert_string_equal(read_file(path).data, "old");
    assert_string_equal(folder_listing("discard"), "out\n");
}

static void a_write_that_runs_out_of_room_leaves_the_previous_file(void **state) {
    run_ok("mkdir", scratch_path("full"));
    const char *path = write_scratch_text("full/out", "old");
    static const char large[1 << 20];
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max});
    tess_error error;
    bool written = tess_file_write(path, large, sizeof large, &error);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_false(written);
    assert_contains(error.text, "full/out: cannot write: File too large");
    assert_string_equal(read_file(path).data, "old");
    assert_string_equal(folder_listing("full"), "out\n");
}

static void a_link_to_an_input_is_refused_and_another_is_written_through(void **state) {
    const char *target = write_scratch_text("target", "old"), *link = scratch_path("link");
    assert_int_equal(symlink(target, link), 0);
    tess_error error;
    assert_false(tess_check_not_input(link, target, &error));
    assert_contains(error.text, "would overwrite the input");
    assert_true(tess_check_not_input(link, write_scratch_text("other", ""), NULL));
    assert_true(tess_file_write(link, "new", 3, NULL));
    assert_string_equal(read_file(target).data, "new");
}

static void a_replaced_file_keeps_its_mode_and_a_dangling_link_stays(void **state) {
    const char *path = write_scratch_text("private", "old"), *link = scratch_path("dangling");
    assert_int_equal(chmod(path, 0640), 0);
    assert_true(tess_file_write(path, "new", 3, NULL));
    assert_string_equal(run_ok("stat", "-c%a", path).out, "640\n");
    assert_int_equal(symlink("to-come", link), 0);
    assert_true(tess_file_write(link, "new", 3, NULL));
    assert_string_equal(run_ok("readlink", link).out, "to-come\n");
    assert_string_equal(read_file(scratch_path("to-come")).data, "new");
}

static void what_a_killed_writer_left_goes_unless_it_is_locked(void **state) {
    run_ok("mkdir", scratch_path("killed"));
    const char *path = scratch_path("killed/out");
    pid_t writer = fork();
    if (writer == 0 && tess_output_open(&(tess_output){0}, path, NULL)) raise(SIGKILL);
    if (writer == 0) _exit(1);
    waitpid(writer, NULL, 0);
    const char *name = folder_listing("killed");
    assert_contains(name, ".tmp\n");
    FILE *holder = fopen(scratch_path(text_of("killed/%.*s", (int)strlen(name) - 1, name)), "r");
    assert_int_equal(flock(fileno(holder), LOCK_EX), 0);
    assert_true(tess_output_prepare(path, NULL));
    assert_string_equal(folder_listing("killed"), name);
    fclose(holder);
    assert_true(tess_output_prepare(path, NULL));
    assert_string_equal(folder_listing("killed"), "");
}

static bool copy_a_file(void *path, tess_error *error) {
    tess_pool pool = {0};
    tess_bytes bytes;
    bool done = tess_file_read(&bytes, &pool, "Makefile", error) &&
                tess_file_write(path, bytes.data, bytes.size, error);
    tess_pool_free(&pool);
    return done;
}

static void files_survive_failed_allocations(void **state) {
    fail_each_allocation(copy_a_file, (void *)scratch_path("copy"));
    assert_true(same_files("Makefile", scratch_path("copy")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_discarded_output_leaves_the_previous_file),
        cmocka_unit_test(a_write_that_runs_out_of_room_leaves_the_previous_file),
        cmocka_unit_test(a_link_to_an_input_is_refused_and_another_is_written_through),
        cmocka_unit_test(a_replaced_file_keeps_its_mode_and_a_dangling_link_stays),
        cmocka_unit_test(what_a_killed_writer_left_goes_unless_it_is_locked),
        cmocka_unit_test(files_survive_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
