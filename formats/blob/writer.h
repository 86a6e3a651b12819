/* Adding chunks to a blob. No call fails: lack of memory, also in `builder.pool`, is reported when
 * the blob is sealed. */
#ifndef TESS_FORMATS_BLOB_WRITER_H
#define TESS_FORMATS_BLOB_WRITER_H

#include "formats/blob/container.h"

typedef struct tess_blob_writer {
    tess_builder builder;
    bool compact;
    uint32_t threads;
    char *names;
    size_t names_size, names_capacity;
    uint32_t *name_bytes; /* the field that receives their final size */
} tess_blob_writer;

/* Borrows `records` until the blob is written. Make new ones in `out->builder.pool`. */
void tess_blob_add(tess_blob_writer *out, const tess_chunk_kind *kind, const void *records,
                   size_t count, size_t record_size);

/* A chunk of one record, which is copied. */
void tess_blob_add_record(tess_blob_writer *out, const tess_chunk_kind *kind, const void *record,
                          size_t size);

void tess_blob_add_image(tess_blob_writer *out, const tess_chunk_kind *kind,
                         const tess_image *image);

/* Returns the offset that a record holds. NULL stands for the empty name. */
uint32_t tess_blob_add_name(tess_blob_writer *out, const char *name);

#endif
