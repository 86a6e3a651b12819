/* Whole-file reads, and writes that never leave half a file. Errors name the path.
 * Reading is in file.c, which the loader links. Writing is in output.c, and needs POSIX. */
#ifndef TESS_FORMATS_FILE_H
#define TESS_FORMATS_FILE_H

#include "base/error.h"
#include "base/pool.h"

#include <stdio.h>

typedef struct tess_bytes {
    uint8_t *data;
    size_t size;
} tess_bytes;

/* "PATH: cannot ACTION: ", the errno value `code` in words, and the way out. */
void tess_error_set_io(tess_error *error, const char *path, const char *action, int code);
#define tess_fail_io(error, path, action, code)                                                    \
    (tess_error_set_io(error, path, action, code), false)

/* A zero byte follows the data, so that text can be parsed in place. */
bool tess_file_read(tess_bytes *bytes, tess_pool *pool, const char *path, tess_error *error);

/* An output under construction. Write to `stream`; tess_output_commit() notices any failure. */
typedef struct tess_output {
    FILE *stream;
    const char *path;
    /* These are NULL when `path` is a device or a pipe, which is written directly. */
    char *target, *temporary;
    struct tess_temporary *entry;
} tess_output;

/* Fails as writing `path` later would, and removes what killed writers left in its folder. */
bool tess_output_prepare(const char *path, tess_error *error);
/* The same for a folder that tess_make_folders() will make. */
bool tess_output_prepare_folder(const char *path, tess_error *error);

/* A file that is replaced keeps its permissions, and a link to it stays a link. */
bool tess_output_open(tess_output *output, const char *path, tess_error *error);
/* Syncs and closes the stream, for a file that is to be committed later. A failure discards it. */
bool tess_output_close(tess_output *output, tess_error *error);
/* Closes the stream if it is open and puts the file in place, or on failure removes it. */
bool tess_output_commit(tess_output *output, tess_error *error);
/* Closes the stream and removes the file, leaving any earlier one as it was. */
void tess_output_discard(tess_output *output);

bool tess_file_write(const char *path, const void *data, size_t size, tess_error *error);

/* For a process that is about to end. A signal handler may call it. */
void tess_remove_own_temporaries(void);
void tess_remove_abandoned_temporaries(const char *folder);

/* Makes a folder and its missing parents, as `mkdir -p` does. */
bool tess_make_folders(const char *path, tess_error *error);

/* Fails if `output` and `input` are one file, under any names. `input` may be NULL. */
bool tess_check_not_input(const char *output, const char *input, tess_error *error);

/* Whether `path` ends in `extension` (".png"), in any letter case. */
bool tess_has_extension(const char *path, const char *extension);

#endif
