/* A compressed chunk: independent zlib streams of a fixed decoded size, each after its length. */
#ifndef TESS_FORMATS_BLOB_BLOCKS_H
#define TESS_FORMATS_BLOB_BLOCKS_H

#include "base/pool.h"
#include "formats/blob/chunk.h"

enum { TESS_MAX_BLOCK_SIZE = 1 << 24 };

/* Compresses `data` as `chunk` asks, and sets its block size; `thorough` spends time to save bytes.
 * The bytes come from `pool`; they are NULL if memory ran out. */
tess_byte_span tess_blocks_deflate(tess_chunk *chunk, const void *data, bool thorough,
                                   uint32_t threads, tess_pool *pool);

/* The chunk's `size` bytes from `pool`, or NULL. Nothing large is allocated for a size that the
 * stored bytes could not yield. */
void *tess_blocks_inflate(const tess_chunk *chunk, const uint8_t *stored, tess_pool *pool,
                          tess_error *error);

#endif
