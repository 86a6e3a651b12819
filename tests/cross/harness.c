/* What the core's tests need where only the core is built. A test that reaches for the importer,
 * meshoptimizer or another program is skipped. */
#include "formats/blob/blob.h"
#include "formats/import/import.h"
#include "tests/support/support.h"

#include <errno.h>

enum { PASSED, FAILED, SKIPPED };

static jmp_buf leave;

void skip(void) {
    longjmp(leave, SKIPPED);
}

void check_that(int holds, const char *what, const char *file, int line) {
    if (holds) return;
    printf("\n# %s:%d: %s\n", file, line, what);
    longjmp(leave, FAILED);
}

static int outcome_of(const struct CMUnitTest *test) {
    switch (setjmp(leave)) {
    case FAILED: return FAILED;
    case SKIPPED: return SKIPPED;
    default: test->function(&(void *){NULL}); return PASSED;
    }
}

int run_unit_tests(const struct CMUnitTest *tests, size_t count, fixture *setup,
                   fixture *teardown) {
    if (setup && setup(NULL) != 0) return 1;
    int failures = 0;
    for (size_t i = 0; i < count; i++) {
        int result = outcome_of(&tests[i]);
        printf("%sok %zu - %s%s\n", result == FAILED ? "not " : "", i + 1, tests[i].name,
               result == SKIPPED ? " # SKIP" : "");
        fflush(stdout);
        failures += result == FAILED;
    }
    return (teardown && teardown(NULL) != 0) || failures > 0;
}

const char *scratch_path(const char *name) {
    return text_of("%s/%s", environment_or("SCRATCH", "."), name);
}

bool tess_file_write(const char *path, const void *data, size_t size, tess_error *error) {
    FILE *stream = fopen(path, "wb");
    bool written = stream && fwrite(data, 1, size, stream) == size;
    return (stream && fclose(stream) == 0 && written) || tess_fail_io(error, path, "write", errno);
}

bool tess_blob_save(const char *path, const tess_asset *asset, const tess_blob_options *options,
                    size_t *size, tess_error *error) {
    tess_blob *blob = tess_blob_encode(asset, options, error);
    bool saved = blob && tess_file_write(path, blob->bytes, blob->size, error);
    if (saved && size) *size = blob->size;
    tess_blob_free(blob);
    return saved;
}

tess_import *tess_import_mesh(const char *path, const tess_import_options *options,
                              tess_notes *notes, tess_error *error) {
    skip();
    return NULL;
}

void tess_import_free(tess_import *import) {
}

void meshopt_generateTessellationIndexBuffer(unsigned *destination, const unsigned *indices,
                                             size_t index_count, const float *vertex_positions,
                                             size_t vertex_count, size_t vertex_positions_stride) {
    skip();
}

outcome run_expecting(int status, const char *const *argv) {
    skip();
    return (outcome){0};
}
