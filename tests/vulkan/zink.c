/* Linked into a program of tests/gl, this runs only its tests of cracks, and only on zink. Mesa
 * would fall back to llvmpipe without a word. */
#include "tests/support/gl/drawing.h"

#include <epoxy/gl.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses these names */
typedef int group_runner(const char *name, const struct CMUnitTest *tests, size_t count,
                         CMFixtureFunction set_up, CMFixtureFunction tear_down);
group_runner __real__cmocka_run_group_tests, __wrap__cmocka_run_group_tests;

static void the_renderer_is_zink(void **state) {
    assert_contains((const char *)glGetString(GL_RENDERER), "zink");
}

static bool is_about_cracks(const char *name) {
    static const char *const words[] = {"crack", "close", "meet", "remedy"};
    for (size_t i = 0; i < TESS_COUNT(words); i++)
        if (strstr(name, words[i])) return true;
    return false;
}

int __wrap__cmocka_run_group_tests(const char *name, const struct CMUnitTest *tests, size_t count,
                                   CMFixtureFunction set_up, CMFixtureFunction tear_down) {
    struct CMUnitTest *chosen = TESS_NEW(test_pool(), struct CMUnitTest, count + 1);
    size_t kept = 0;
    chosen[kept++] = (struct CMUnitTest)cmocka_unit_test(the_renderer_is_zink);
    for (size_t i = 0; i < count; i++)
        if (is_about_cracks(tests[i].name)) chosen[kept++] = tests[i];
    return kept > 1 ? __real__cmocka_run_group_tests(name, chosen, kept, set_up, tear_down) : 1;
}
/* NOLINTEND(bugprone-reserved-identifier) */
