/* What every test includes: cmocka, files, running the programs, and seeded randomness.
 * Tests run from the project's root. What these helpers return lives until the process ends. */
#ifndef TESS_TESTS_SUPPORT_H
#define TESS_TESTS_SUPPORT_H

#include "base/error.h"
#include "base/vec.h"
#include "formats/base/file.h"

#include <cJSON.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka's failures do not return, which analysers cannot see without the abort(). */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)
#define assert_ok(result, error) require(result, "%s", (error).text)

#define assert_near(value, expected, margin)                                                       \
    check_range(value, (expected) - (margin), (expected) + (margin), #value, __FILE__, __LINE__)
#define assert_at_most(value, limit)                                                               \
    check_range(value, -INFINITY, limit, #value, __FILE__, __LINE__)
#define assert_at_least(value, limit)                                                              \
    check_range(value, limit, INFINITY, #value, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_range(double value, double low, double high, const char *what, const char *file,
                 int line);
void check_contains(const char *text, const char *part, const char *file, int line);

tess_pool *test_pool(void);
const char *text_of(const char *format, ...) TESS_PRINTF(1, 2);
const char *environment_or(const char *name, const char *fallback);

const char *scratch_path(const char *name);    /* in this program's own empty folder */
const char *corpus_path(const char *name);     /* skips the test unless CORPUS is set */
const char *test_model_path(const char *name); /* within the package assimp-testmodels */
const char *write_scratch(const char *name, const void *data, size_t size); /* returns the path */
const char *write_scratch_text(const char *name, const char *text);
tess_bytes read_file(const char *path);
bool file_exists(const char *path);
bool same_files(const char *a, const char *b);

typedef struct outcome {
    int status; /* the exit status, or 128 + the signal */
    const char *out, *err;
    const cJSON *json; /* `out` parsed, or NULL */
} outcome;

/* "tesskit" and "tesskit-view" are the programs just built; other names are found on PATH. */
outcome run_argv(const char *const *argv);
outcome run_expecting(int status, const char *const *argv); /* else fails, showing stderr */
#define run(...) run_argv((const char *const[]){__VA_ARGS__, NULL})
#define run_ok(...) run_expecting(0, (const char *const[]){__VA_ARGS__, NULL})
#define run_failing(status, ...) run_expecting(status, (const char *const[]){__VA_ARGS__, NULL})

/* `path` is keys and array positions joined by dots: "materials.0.scale". It must exist. */
const cJSON *json_at(const cJSON *json, const char *path);
double json_number(const cJSON *json, const char *path);
const char *json_text(const cJSON *json, const char *path);

/* Calls `attempt` with its first allocation failing, then its second, and so on, until a call
 * gets through without one. A failed attempt must report TESS_ERROR_MEMORY; ASan finds leaks. */
void fail_each_allocation(bool (*attempt)(void *context, tess_error *error), void *context);
/* Rises by one with each of the project's own calls of malloc, calloc and realloc. */
long allocations_so_far(void);

uint32_t random_bits(uint64_t *seed);
uint32_t random_below(uint64_t *seed, uint32_t limit);
float random_between(uint64_t *seed, float low, float high);

#endif
