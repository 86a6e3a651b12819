/* The linker's --wrap sends the project's own malloc, calloc and realloc calls here. */
#include "tests/support/support.h"

#include <errno.h>
#include <stdatomic.h>

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *items, size_t size) __asm__("__real_realloc");
void *failing_malloc(size_t size) __asm__("__wrap_malloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *items, size_t size) __asm__("__wrap_realloc");

static atomic_long countdown; /* the allocation that takes it from 1 to 0 fails */

static bool fails_now(void) {
    if (atomic_fetch_sub(&countdown, 1) != 1) return false;
    errno = ENOMEM;
    return true;
}

void *failing_malloc(size_t size) {
    return fails_now() ? NULL : real_malloc(size);
}

void *failing_calloc(size_t count, size_t size) {
    return fails_now() ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *items, size_t size) {
    return fails_now() ? NULL : real_realloc(items, size);
}

long allocations_so_far(void) {
    return -countdown;
}

void fail_each_allocation(bool (*attempt)(void *context, tess_error *error), void *context) {
    for (long turn = 1;; turn++) {
        tess_error error = {0};
        countdown = turn;
        bool done = attempt(context, &error);
        if (atomic_exchange(&countdown, 0) > 0) {
            require(done && turn > 1, "with no failure injected: %s", error.text);
            return;
        }
        require(done || error.status == TESS_ERROR_MEMORY, "allocation %ld: %s", turn, error.text);
    }
}
