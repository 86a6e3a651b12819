/* Setting each reserved word of a struct in turn. */
#ifndef TESS_TESTS_RESERVED_H
#define TESS_TESTS_RESERVED_H

#include "tests/support/support.h"

typedef bool reserved_attempt(tess_error *error);

/* `attempt` hands `item` to the library. It must fail for each reserved word that is set, and for
 * an extension pointer that is no address, and succeed without. */
#define assert_refuses_reserved(item, attempt)                                                     \
    check_reserved((uint8_t *)(item).reserved, sizeof *(item).reserved, sizeof(item).reserved,     \
                   (const uint8_t *)(&(item) + 1), attempt, #item " in " #attempt)

void check_reserved(uint8_t *words, size_t word_size, size_t size, const uint8_t *struct_end,
                    reserved_attempt *attempt, const char *what);

/* Frees a call's result, and tells whether there was one. */
#define MADE(type, result, release)                                                                \
    type *made = result;                                                                           \
    release(made);                                                                                 \
    return made != NULL

#endif
