/* Real Make and real Ninja read the names in a depfile as they were meant. */
#include "formats/batch/depfile.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const char *const common_names[] = {
    "plain",    "two  words", "hash#1",      "cost$5",       "$(shell x)", "c:d",   "é 岩",
    "copy (1)", "v[2]",       "back\\slash", "back\\ space", "{a,b}",      "a+@!~", "-dash",
};
static const char *const make_only_names[] = {"artist's", "r&d",     "a\"b",    "a;b",
                                              "a|b",      "a*?<>^`", "a|b%c=d", "a;b=c#$"};

static void enter_new_folder(void) {
    static int count;
    const char *folder = scratch_path(text_of("case%d", count++));
    assert_int_equal(mkdir(folder, 0700), 0);
    assert_int_equal(chdir(folder), 0);
}

static void write_text(const char *path, const char *text) {
    assert_true(tess_file_write(path, text, strlen(text), NULL));
}

static void write_aged(const char *path, int seconds_old) {
    write_text(path, "");
    struct timespec then = {.tv_sec = time(NULL) - seconds_old};
    assert_int_equal(utimensat(AT_FDCWD, path, (struct timespec[]){then, then}, 0), 0);
}

/* Returns the number of warnings. */
static size_t write_rule(const char *target, const char *input) {
    tess_notes notes = {0};
    tess_error error;
    const tess_depfile_rule rule = {target, &input, 1};
    assert_ok(tess_depfile_write("deps", &rule, 1, &notes, &error), error);
    size_t warnings = notes.count;
    tess_notes_free(&notes);
    return warnings;
}

/* The depfile's target is the default goal, unless it holds a percent sign. */
static bool make_rebuilds(void) {
    write_text("Makefile",
               "include deps\n%.tess:\n\t@echo rebuilt\nfallback: $(wildcard *%*.tess)\n");
    return strstr(run_ok("make", "-r").out, "rebuilt");
}

static void check_make(const char *target, const char *input) {
    write_aged(input, 300);
    write_aged(target, 200);
    require(!make_rebuilds(), "make rebuilds %s with %s unchanged", target, input);
    write_aged(input, 100);
    require(make_rebuilds(), "make misses a change to %s", input);
}

static bool ninja_rebuilds(void) {
    return !strstr(run_ok("ninja").out, "no work to do");
}

static void start_ninja(const char *target, const char *input) {
    const char *escaped = "";
    for (const char *at = target; *at; at++)
        escaped = text_of("%s%s%c", escaped, strchr(" :$", *at) ? "$" : "", *at);
    write_text("build.ninja",
               text_of("rule r\n command = touch ./$out\n depfile = deps\nbuild %s: r\n", escaped));
    write_aged(input, 300);
    assert_true(ninja_rebuilds());
}

static void check_ninja(const char *target, const char *input) {
    start_ninja(target, input);
    require(!ninja_rebuilds(), "ninja rebuilds %s with %s unchanged", target, input);
    write_aged(input, -100);
    require(ninja_rebuilds(), "ninja misses a change to %s", input);
}

static void both_tools_follow_odd_names(void **state) {
    for (size_t i = 0; i < TESS_COUNT(common_names); i++) {
        const char *target = text_of("%s.tess", common_names[i]);
        const char *input = text_of("%s.png", common_names[i]);
        enter_new_folder();
        assert_int_equal(write_rule(target, input), 0);
        check_make(target, input);
        check_ninja(target, input);
        unlink(input);
        require(make_rebuilds() && ninja_rebuilds(), "the deletion of %s goes unnoticed", input);
    }
}

static void check_renaming(const char *input) {
    assert_int_equal(rename(input, "renamed"), 0);
    require(make_rebuilds() && ninja_rebuilds(), "the renaming of %s goes unnoticed", input);
}

static void percent_and_equals_signs_are_no_patterns_or_assignments(void **state) {
    const char *const inputs[] = {"my%20map.png", "os=linux.png", "1%a=b%c.png", "a = b.png",
                                  "=.png"};
    for (size_t i = 0; i < TESS_COUNT(inputs); i++) {
        enter_new_folder();
        assert_int_equal(write_rule("out.tess", inputs[i]), 0);
        check_make("out.tess", inputs[i]);
        check_ninja("out.tess", inputs[i]);
        check_renaming(inputs[i]);
        const char *target = text_of("%s.tess", inputs[i]);
        assert_int_equal(write_rule(target, inputs[i]), 1);
        check_make(target, inputs[i]);
    }
    enter_new_folder();
    const char *absolute = scratch_path("x=y.png");
    assert_int_equal(write_rule("out.tess", absolute), 0);
    check_make("out.tess", absolute);
    check_ninja("out.tess", absolute);
    check_renaming(absolute);
}

static void check_make_only(const char *input) {
    assert_int_equal(write_rule("out.tess", input), 1);
    check_make("out.tess", input);
    start_ninja("out.tess", input);
    write_aged(input, -100);
    require(ninja_rebuilds(), "ninja misses a change to %s", input);
    check_renaming(input);
}

static void names_that_only_make_can_read_are_warned_of_and_never_stale(void **state) {
    for (size_t i = 0; i < TESS_COUNT(make_only_names); i++) {
        enter_new_folder();
        check_make_only(text_of("%s.png", make_only_names[i]));
    }
    enter_new_folder();
    write_aged("rock1.png", 300);
    check_make_only("rock[1].png");
}

static void names_that_would_break_the_build_are_refused(void **state) {
    enter_new_folder();
    write_text("deps", "old");
    const char *const names[] = {"two\nlines.png", "tab\t.png", "end\\", "lib(member)", "deps"};
    for (size_t i = 0; i < TESS_COUNT(names); i++) {
        tess_error error;
        const tess_depfile_rule rule = {"out.tess", &names[i], 1};
        assert_false(tess_depfile_write("deps", &rule, 1, NULL, &error));
        assert_contains(error.text, names[i]);
        assert_string_equal(read_file("deps").data, "old");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_tools_follow_odd_names),
        cmocka_unit_test(percent_and_equals_signs_are_no_patterns_or_assignments),
        cmocka_unit_test(names_that_only_make_can_read_are_warned_of_and_never_stale),
        cmocka_unit_test(names_that_would_break_the_build_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
