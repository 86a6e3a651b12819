#include "formats/export/file_set.h"

#include "base/error.h"
#include "formats/image/codec.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NUMBER_ROOM = 24 };

typedef struct tess_staged_file {
    const char *staged, *target;
} staged_file;

/* Turns the output towards a hidden name of its own. A set may have thousands of files, too many
 * to keep open. */
static bool redirect(tess_file_set *set, tess_output *output) {
    staged_file *files =
        tess_pool_reserve(&set->pool, set->files, &set->capacity, set->count + 1, sizeof *files);
    if (!files) return false;
    set->files = files;
    char *staged = malloc(strlen(output->temporary) + NUMBER_ROOM);
    if (!staged) return false;
    sprintf(staged, "%s.%zu", output->temporary, set->count);
    staged_file file = {tess_pool_text(&set->pool, staged),
                        tess_pool_text(&set->pool, output->target)};
    free(output->target);
    output->target = staged;
    if (set->pool.failed) return false;
    files[set->count++] = file;
    return true;
}

bool tess_file_set_take(tess_file_set *set, tess_output *output, tess_error *error) {
    /* A failed write is committed at once, while errno still tells its cause. */
    if (ferror(output->stream) || !output->temporary || redirect(set, output))
        return tess_output_commit(output, error);
    tess_output_discard(output);
    return tess_fail_memory(error);
}

bool tess_file_set_write(tess_file_set *set, const char *path, const void *data, size_t size,
                         tess_error *error) {
    tess_output output;
    if (!tess_check_not_input(path, set->input, error) || !tess_output_open(&output, path, error))
        return false;
    if (size) fwrite(data, 1, size, output.stream);
    return tess_file_set_take(set, &output, error);
}

bool tess_file_set_write_image(tess_file_set *set, const char *path, const tess_image *image,
                               tess_error *error) {
    tess_pool scratch = {0};
    tess_bytes bytes;
    bool encoded = image->type == TESS_TEXEL_F32 ? tess_exr_encode(&bytes, &scratch, image, error)
                                                 : tess_png_encode(&bytes, &scratch, image, error);
    bool written = encoded ? tess_file_set_write(set, path, bytes.data, bytes.size, error)
                           : tess_fail_in(error, path);
    tess_pool_free(&scratch);
    return written;
}

bool tess_file_set_commit(tess_file_set *set, tess_error *error) {
    for (; set->placed < set->count; set->placed++) {
        const staged_file *file = &set->files[set->placed];
        if (rename(file->staged, file->target) != 0)
            return tess_fail(error, TESS_ERROR_IO, "%s: cannot write: %s", file->target,
                             strerror(errno));
    }
    return true;
}

void tess_file_set_free(tess_file_set *set) {
    for (size_t i = set->placed; i < set->count; i++) unlink(set->files[i].staged);
    tess_pool_free(&set->pool);
}
