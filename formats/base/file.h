/* Whole-file reads, and writes that never leave half a file. Errors name the path. */
#ifndef TESS_FORMATS_FILE_H
#define TESS_FORMATS_FILE_H

#include "base/pool.h"

#include <stdio.h>

typedef struct tess_bytes {
    uint8_t *data;
    size_t size;
} tess_bytes;

/* A zero byte follows the data, so that text can be parsed in place. */
bool tess_file_read(tess_bytes *bytes, tess_pool *pool, const char *path, tess_error *error);

/* An output under construction. Write to `stream`; tess_output_commit() notices any failure. */
typedef struct tess_output {
    FILE *stream;
    const char *path;
    char *target,
        *temporary; /* NULL when `path` is a device or a pipe, which is written directly */
} tess_output;

bool tess_output_open(tess_output *output, const char *path, tess_error *error);
/* Closes the stream and puts the file in place, or on failure removes it. */
bool tess_output_commit(tess_output *output, tess_error *error);
/* Closes the stream and removes the file, leaving any earlier one as it was. */
void tess_output_discard(tess_output *output);

bool tess_file_write(const char *path, const void *data, size_t size, tess_error *error);

/* Makes a folder and its missing parents, as `mkdir -p` does. */
bool tess_make_folders(const char *path, tess_error *error);

/* Fails if `output` and `input` are one file, under any names. `input` may be NULL. */
bool tess_check_not_input(const char *output, const char *input, tess_error *error);

/* Whether `path` ends in `extension` (".png"), in any letter case. */
bool tess_has_extension(const char *path, const char *extension);

#endif
