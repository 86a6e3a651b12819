/* Image files of every format and variant, written without the project's own writers. It does not
 * use cmocka, so that the fuzz targets can take their seeds from it. */
#ifndef TESS_TESTS_IMAGE_FILES_H
#define TESS_TESTS_IMAGE_FILES_H

#include "formats/image/image.h"

/* Odd sizes, so that rows need padding and tiles overhang. */
enum { PICTURE_WIDTH = 37, PICTURE_HEIGHT = 19 };

typedef struct image_file {
    const char *name;
    tess_bytes bytes;
    tess_image expected; /* what reading it must give */
    float tolerance;     /* 0 unless the format is lossy */
} image_file;

/* Calls `visit` on each file. `scratch` is a path to write to, for libraries that need one. */
void each_image_file(void (*visit)(const image_file *file), const char *scratch);

/* Has no symmetry, and fills the low bits of its type. Floats are also negative and above 1. */
tess_image test_picture(tess_pool *pool, uint32_t channels, tess_texel type);

#endif
