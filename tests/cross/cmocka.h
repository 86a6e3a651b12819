/* The part of cmocka that the core's tests use, for platforms that Debian has no cmocka for. */
#ifndef TESS_TESTS_CROSS_CMOCKA_H
#define TESS_TESTS_CROSS_CMOCKA_H

#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*function)(void **state);
};

typedef int fixture(void **state);

/* Either fixture may be NULL. */
int run_unit_tests(const struct CMUnitTest *tests, size_t count, fixture *setup, fixture *teardown);
/* Both leave the test. */
void skip(void);
void check_that(int holds, const char *what, const char *file, int line);

#define cmocka_unit_test(test)                                                                     \
    { #test, test }
#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    run_unit_tests(tests, sizeof(tests) / sizeof *(tests), setup, teardown)

#define print_message printf
#define print_error printf
#define fail_msg(...) (printf(__VA_ARGS__), check_that(0, "", __FILE__, __LINE__))
#define assert_true(value) check_that(!!(value), #value, __FILE__, __LINE__)
#define assert_false(value) assert_true(!(value))
#define assert_null(value) assert_true(!(value))
#define assert_non_null(value) assert_true(value)
#define assert_ptr_equal(a, b) assert_true((const void *)(a) == (const void *)(b))
#define assert_ptr_not_equal(a, b) assert_true((const void *)(a) != (const void *)(b))
#define assert_int_equal(a, b) assert_true((uint64_t)(a) == (uint64_t)(b))
#define assert_int_not_equal(a, b) assert_true((uint64_t)(a) != (uint64_t)(b))
#define assert_in_range(a, low, high) assert_true((uint64_t)(a) - (low) <= (uint64_t)(high) - (low))
#define assert_string_equal(a, b) assert_true(strcmp((const char *)(a), (const char *)(b)) == 0)
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)
#define assert_memory_not_equal(a, b, size) assert_true(memcmp(a, b, size) != 0)

#endif
