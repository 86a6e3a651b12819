/* Taking chunks from a blob, kind by kind. A count is believed only once a chunk of the matching
 * size has been found, so that what is allocated stays in proportion to the file.
 *
 * A call that returns NULL or false has filled `in->error`. Results belong to the asset. */
#ifndef TESS_FORMATS_BLOB_READER_H
#define TESS_FORMATS_BLOB_READER_H

#include "formats/blob/container.h"

enum { TESS_MAX_CHUNK_KINDS = 64 };

typedef struct tess_blob_reader {
    tess_container container;
    tess_pool *pool; /* the asset's */
    bool in_place;   /* the asset keeps the file's bytes and points into them */
    struct tess_chunk_cursor {
        const char *tag;
        size_t next; /* where the search for that tag goes on */
    } cursors[TESS_MAX_CHUNK_KINDS];
    const char *names;
    uint32_t name_bytes;
    tess_error *error;
} tess_blob_reader;

/* The first chunk of its kind that has not been taken. NULL, which is no error, if there is none.
 */
const tess_chunk *tess_blob_peek(tess_blob_reader *in, const tess_chunk_kind *kind);

/* The records of the next chunk of a kind, which must hold exactly `count`. */
const void *tess_blob_take(tess_blob_reader *in, const tess_chunk_kind *kind, size_t count,
                           size_t record_size);

/* The same for a chunk whose own size gives the count, up to `limit`. */
const void *tess_blob_take_list(size_t *count, tess_blob_reader *in, const tess_chunk_kind *kind,
                                size_t limit, size_t record_size);

/* Frees what was taken and is no longer needed. */
void tess_blob_release(tess_blob_reader *in, const void *records);

/* Passes over `count` chunks of a kind, whatever they hold. */
bool tess_blob_skip(tess_blob_reader *in, const tess_chunk_kind *kind, uint32_t count);

/* Sets the texels of an image whose shape has been checked. */
bool tess_blob_take_image(tess_image *image, tess_blob_reader *in, const tess_chunk_kind *kind);

bool tess_blob_take_names(tess_blob_reader *in, const tess_chunk_kind *kind, uint32_t size);
bool tess_blob_take_name(const char **name, const tess_blob_reader *in, uint32_t offset);

bool tess_blob_was_taken(const tess_blob_reader *in, const tess_chunk *chunk);

/* For items that each have a chunk of their own. */
bool tess_blob_has_chunks_for(const tess_blob_reader *in, uint32_t count, const char *what);

/* Zeroed memory. */
void *tess_blob_allocate(tess_blob_reader *in, size_t count, size_t size);

/* The asset's extension, which the first call makes. */
tess_asset_extension *tess_blob_extension(tess_asset *asset, tess_blob_reader *in);

/* The extension of each material, in one array, which the first call makes. */
tess_material_extension *tess_blob_material_extensions(tess_asset *asset, tess_blob_reader *in);

/* Turns the clause that a rule left in `error` into the reader's sentence. Returns false. */
bool tess_blob_fail_damaged(tess_error *error);

#endif
