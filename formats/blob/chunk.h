/* A chunk of tesskit-blob(5): one array of equal records, and its entry in the directory. */
#ifndef TESS_FORMATS_BLOB_CHUNK_H
#define TESS_FORMATS_BLOB_CHUNK_H

#include "base/error.h"

#include <assert.h>

enum { TESS_TAG_SIZE = 4 };

typedef enum tess_encoding {
    TESS_ENCODING_STORED,
    TESS_ENCODING_ZLIB,
    TESS_ENCODING_ZLIB_PLANES /* each block's records are split into byte planes of differences */
} tess_encoding;

/* A reader that does not know a chunk's tag skips it, or if it is required refuses the file. */
enum { TESS_CHUNK_OPTIONAL, TESS_CHUNK_REQUIRED };

/* A directory entry. */
typedef struct tess_chunk {
    char tag[TESS_TAG_SIZE];
    uint16_t flags, encoding;
    uint64_t offset, stored_size;
    uint64_t size; /* once decoded */
    uint32_t record_size;
    uint32_t block_size; /* decoded bytes per block; 0 when stored */
    uint32_t crc;        /* of the stored bytes */
    uint32_t reserved;
} tess_chunk;

static_assert(sizeof(tess_chunk) == 48, "no padding");

typedef struct tess_chunk_kind {
    char tag[TESS_TAG_SIZE + 1];
    uint16_t flags;
    uint16_t encoding; /* the one that suits the data */
} tess_chunk_kind;

typedef struct tess_byte_span {
    const void *data;
    size_t size;
} tess_byte_span;

#define tess_fail_damaged(error, format, ...)                                                      \
    tess_fail(error, TESS_ERROR_INPUT, "damaged blob: " format "; copy or pack it again",          \
              __VA_ARGS__)

#endif
