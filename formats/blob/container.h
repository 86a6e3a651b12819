/* The container of tesskit-blob(5): a header, a directory and aligned chunks, each one array.
 * It knows nothing of what the chunks mean. */
#ifndef TESS_FORMATS_BLOB_CONTAINER_H
#define TESS_FORMATS_BLOB_CONTAINER_H

#include "formats/base/file.h"
#include "formats/blob/chunk.h"

#include <tesskit/blob.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "blobs are used in place, which needs a little-endian machine"
#endif

#define TESS_BLOB_MAGIC "\x89TESS\r\n\x1a"

enum { TESS_BLOB_VERSION = 1, TESS_BLOB_ALIGNMENT = 64 };

typedef struct tess_blob_header {
    char magic[8];
    uint32_t version;
    uint32_t crc; /* of the rest of the header and the directory */
    uint64_t file_size;
    uint32_t chunk_count, reserved;
} tess_blob_header;

static_assert(sizeof(tess_blob_header) == 32, "no padding");

/* Reading. */

typedef struct tess_container {
    const uint8_t *bytes;
    size_t size;
    tess_chunk *chunks;
    size_t chunk_count;
} tess_container;

/* Checks the header, the directory, the padding and every checksum. The result borrows `bytes`. */
bool tess_container_open(tess_container *container, tess_pool *pool, const void *bytes, size_t size,
                         tess_error *error);

/* A chunk's decoded bytes as a new allocation from `pool`, or NULL. */
void *tess_container_unpack(const tess_container *container, const tess_chunk *chunk,
                            tess_pool *pool, tess_error *error);

static inline bool tess_blob_is_compact(const tess_blob_options *options) {
    return options->extension && options->extension->compact;
}

/* Writing: add the chunks, seal, then put the spans one after another. */

typedef struct tess_builder {
    tess_pool pool;
    tess_chunk *chunks;
    const void **contents;
    size_t chunk_count, chunk_capacity, content_capacity;
    tess_byte_span *spans; /* the file, once sealed */
    size_t span_count, file_size;
} tess_builder;

/* Borrows `records` until the spans are written. `kind` gives the tag, the flags, the record size
 * and the encoding to try. Lack of memory is reported by tess_builder_seal(). */
void tess_builder_add(tess_builder *builder, tess_chunk kind, const void *records, size_t count);
bool tess_builder_seal(tess_builder *builder, const tess_blob_options *options, tess_error *error);

#endif
