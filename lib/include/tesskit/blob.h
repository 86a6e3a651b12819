/* Runtime assets as bytes: the .tess format of tesskit-blob(5).
 *
 *     tess_asset *asset = tess_blob_load("frog.tess", &error);
 *
 * The reader checks every checksum, size, offset and index, so the asset it returns is safe to
 * draw whatever the bytes were. Nothing here needs an importer, an image library or OpenGL.
 */
#ifndef TESSKIT_BLOB_H
#define TESSKIT_BLOB_H

#include "asset.h"

typedef struct tess_blob_options_extension {
    /* A smaller blob that loads as the very same asset, more slowly. Readers of the first release
     * refuse it. Not together with `store`. */
    bool compact;
    uint64_t reserved[8];
} tess_blob_options_extension;

typedef struct tess_blob_options {
    bool store;       /* no compression: the chunks can be uploaded straight from the file */
    uint32_t threads; /* default: one per core */
    uint64_t reserved[3];
    TESS_POINTER(const tess_blob_options_extension, extension);
} tess_blob_options;

typedef struct tess_blob {
    const void *bytes;
    size_t size;
} tess_blob;

/* The same asset always gives the same bytes. One that the reader would refuse is an error. */
TESS_API tess_blob *tess_blob_encode(const tess_asset *asset, const tess_blob_options *options,
                                     tess_error *error);
TESS_API void tess_blob_free(tess_blob *blob);

/* The asset keeps no pointer into `bytes`. Free it with tess_asset_free(). Compressed chunks of
 * more than a megabyte are inflated on all cores; a stored blob is read by the calling thread. */
TESS_API tess_asset *tess_blob_decode(const void *bytes, size_t size, tess_error *error);
TESS_API tess_asset *tess_blob_load(const char *path, tess_error *error);

#endif
