/* libtiff on a file in memory, with its messages kept rather than printed. */
#ifndef TESS_FORMATS_IMAGE_TIFF_FILE_H
#define TESS_FORMATS_IMAGE_TIFF_FILE_H

#include "formats/image/codec.h"

#include <tiffio.h>

typedef struct tess_tiff_file {
    const uint8_t *data;      /* to read */
    FILE *stream;             /* to read instead */
    tess_memory_file *memory; /* or to write */
    uint64_t size, at;
    bool overrun;      /* a read went past the end */
    char message[256]; /* the first error */
    char warning[256]; /* the first warning that is not known to be harmless */
} tess_tiff_file;

/* `file` must outlive the result, which is NULL on failure. */
TIFF *tess_tiff_open(tess_tiff_file *file, const char *mode);

#endif
