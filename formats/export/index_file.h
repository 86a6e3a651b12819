/* A cage and its patch indices as a JSON or a binary file. tesskit-index(1) specifies both. */
#ifndef TESS_FORMATS_INDEX_FILE_H
#define TESS_FORMATS_INDEX_FILE_H

#include "mesh/cage.h"

typedef struct tess_index_file {
    bool binary;
    tess_layout layout;
    const char *layout_name;
    uint32_t index_size; /* 2 or 4 bytes */
    const tess_cage *cage;
    const tess_source *source; /* gives the materials' names */
} tess_index_file;

bool tess_index_file_write(const char *path, const tess_index_file *file, tess_error *error);

#endif
