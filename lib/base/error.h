/* Filling a tess_error. Each call returns false, so that `return tess_fail(...)` reads well. */
#ifndef TESS_BASE_ERROR_H
#define TESS_BASE_ERROR_H

#include "base/compiler.h"

#include <tesskit/base.h>

void tess_error_set(tess_error *error, tess_status status, const char *format, ...)
    TESS_PRINTF(3, 4);
void tess_error_prefix(tess_error *error, const char *subject);

/* Macros, so that compilers and analysers see the false. */
#define tess_fail(error, ...) (tess_error_set(error, __VA_ARGS__), false)

static inline bool tess_fail_memory(tess_error *error) {
    return tess_fail(error, TESS_ERROR_MEMORY, "out of memory");
}

/* Puts "subject: " before the text that `error` holds. */
static inline bool tess_fail_in(tess_error *error, const char *subject) {
    tess_error_prefix(error, subject);
    return false;
}

#endif
