#include "formats/export/file_set.h"

#include "base/error.h"
#include "formats/image/codec.h"

/* A set may have thousands of files, too many to keep open. */
bool tess_file_set_take(tess_file_set *set, tess_output *output, tess_error *error) {
    if (!tess_output_close(output, error)) return false;
    tess_output *files =
        tess_pool_reserve(&set->pool, set->files, &set->capacity, set->count + 1, sizeof *files);
    if (files) set->files = files;
    const char *path = files ? tess_pool_text(&set->pool, output->path) : NULL;
    if (!path) {
        tess_output_discard(output);
        return tess_fail_memory(error);
    }
    files[set->count] = *output;
    files[set->count++].path = path;
    *output = (tess_output){0};
    return true;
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
    while (set->placed < set->count)
        if (!tess_output_commit(&set->files[set->placed++], error)) return false;
    return true;
}

void tess_file_set_free(tess_file_set *set) {
    for (size_t i = set->placed; i < set->count; i++) tess_output_discard(&set->files[i]);
    tess_pool_free(&set->pool);
}
