/* Files that belong together. None is put in place until all are written, so a full disk leaves
 * the earlier set whole. */
#ifndef TESS_FORMATS_EXPORT_FILE_SET_H
#define TESS_FORMATS_EXPORT_FILE_SET_H

#include "formats/base/file.h"

#include <tesskit/image.h>

typedef struct tess_file_set {
    const char *input; /* a file that no member may replace, or NULL */
    tess_output *files;
    size_t count, capacity, placed;
    tess_pool pool;
} tess_file_set;

/* Closes `output`, whether or not that succeeds. */
bool tess_file_set_take(tess_file_set *set, tess_output *output, tess_error *error);
bool tess_file_set_write(tess_file_set *set, const char *path, const void *data, size_t size,
                         tess_error *error);
/* As PNG, or as OpenEXR if its texels are floats. */
bool tess_file_set_write_image(tess_file_set *set, const char *path, const tess_image *image,
                               tess_error *error);

/* Puts the files in place, in the order they came. */
bool tess_file_set_commit(tess_file_set *set, tess_error *error);
/* Removes those that are not in place. */
void tess_file_set_free(tess_file_set *set);

#endif
