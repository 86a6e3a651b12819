/* What the tools need of blobs beyond <tesskit/blob.h>. */
#ifndef TESS_FORMATS_BLOB_BLOB_H
#define TESS_FORMATS_BLOB_BLOB_H

#include "formats/blob/sections.h"

/* Writes the bytes of tess_blob_encode() without joining them in memory. `size` may be NULL. */
bool tess_blob_save(const char *path, const tess_asset *asset, const tess_blob_options *options,
                    size_t *size, tess_error *error);

typedef struct tess_blob_listing {
    size_t file_size, chunk_count;
    const tess_chunk *chunks; /* unknown ones too; they live as long as the asset */
} tess_blob_listing;

/* tess_blob_load(), which also gives the directory. */
tess_asset *tess_blob_load_listed(tess_blob_listing *listing, const char *path, tess_error *error);

/* Whether `path` is a regular file that starts as a blob does. */
bool tess_is_blob_file(const char *path);

#endif
