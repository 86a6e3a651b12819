/* What a command says on stderr. */
#include "cli/command.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <unistd.h>

/* Commands under `make -j` share one log. A pipe in packet mode keeps the writes apart. */
static void a_message_and_its_newline_are_one_write(void **state) {
    int ends[2], saved = dup(STDERR_FILENO);
    assert_int_equal(pipe2(ends, O_DIRECT), 0);
    dup2(ends[1], STDERR_FILENO);
    cli_say(&(cli_run){0}, "%d built, %s", 3, "100% done");
    dup2(saved, STDERR_FILENO);
    char first[64] = "";
    assert_true(read(ends[0], first, sizeof first - 1) > 0);
    assert_string_equal(first, "3 built, 100% done\n");
    close(ends[0]);
    close(ends[1]);
    close(saved);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_message_and_its_newline_are_one_write)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
