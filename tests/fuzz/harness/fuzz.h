/* What every fuzz target includes. tests/fuzz/fuzz.mk tells how targets are run. */
#ifndef TESS_TESTS_FUZZ_H
#define TESS_TESTS_FUZZ_H

#include "base/error.h"
#include "formats/base/file.h"

#include <stdlib.h>
#include <string.h>

/* Each target defines these two. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
void fuzz_seeds(void);

void fuzz_add_seed(const void *data, size_t size);
void fuzz_add_seed_text(const char *text);
void fuzz_add_seed_file(const char *path);

/* For a parser that takes a path: writes `name` in a private folder that goes at exit. The result
 * is valid until the next call. */
const char *fuzz_write_file(const char *name, const void *data, size_t size);

/* Reports a broken promise as a fault. */
#define fuzz_require(condition)                                                                    \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition), abort()))

#endif
