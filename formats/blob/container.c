#include "formats/blob/container.h"

#include "base/error.h"
#include "base/vec.h"
#include "formats/blob/blocks.h"
#include "formats/blob/zlib_stream.h"

#include <string.h>

enum {
    CRC_START = offsetof(tess_blob_header, file_size),
    SMALLEST_COMPRESSED = 2 * TESS_BLOB_ALIGNMENT /* padding would eat what less could save */
};

static bool check_header(tess_blob_header *header, const uint8_t *bytes, size_t size,
                         tess_error *error) {
    if (size == 0) return tess_fail(error, TESS_ERROR_INPUT, "the blob is empty; pack it again");
    if (memcmp(bytes, TESS_BLOB_MAGIC, TESS_MIN(size, sizeof header->magic)) != 0)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "not a tesskit blob; 'tesskit pack' makes one from a mesh");
    if (size < sizeof *header) return tess_fail_damaged(error, "truncated to %zu bytes", size);
    memcpy(header, bytes, sizeof *header);
    if (header->version != TESS_BLOB_VERSION)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the blob has format version %u and this tesskit reads version %d; "
                         "update tesskit or pack it again",
                         header->version, TESS_BLOB_VERSION);
    if (header->file_size > size)
        return tess_fail_damaged(error, "truncated to %zu of %zu bytes", size,
                                 (size_t)header->file_size);
    if (header->file_size < size)
        return tess_fail_damaged(error, "%zu bytes follow its end",
                                 size - (size_t)header->file_size);
    if (header->chunk_count > (size - sizeof *header) / sizeof(tess_chunk))
        return tess_fail_damaged(error, "%zu bytes cannot hold %u chunks", size,
                                 header->chunk_count);
    size_t end = sizeof *header + header->chunk_count * sizeof(tess_chunk);
    return tess_crc32(0, bytes + CRC_START, end - CRC_START) == header->crc ||
           tess_fail_damaged(error, "%s fails its checksum", "the directory");
}

static bool is_tag(const char tag[TESS_TAG_SIZE]) {
    for (size_t i = 0; i < TESS_TAG_SIZE; i++)
        if (tag[i] <= ' ' || tag[i] > '~') return false;
    return true;
}

/* `end` is where the previous chunk ended, and moves on. Chunks never overlap, so a blob cannot
 * make the reader go over the same bytes again and again. */
static bool check_chunk(const tess_container *container, const tess_chunk *chunk, size_t *end,
                        tess_error *error) {
    if (!is_tag(chunk->tag))
        return tess_fail_damaged(error, "chunk %td has no tag", chunk - container->chunks);
    if (chunk->offset % TESS_BLOB_ALIGNMENT || chunk->offset < *end ||
        chunk->offset > container->size || chunk->stored_size > container->size - chunk->offset)
        return tess_fail_damaged(error, "chunk %.4s is out of place", chunk->tag);
    for (size_t at = *end; at < chunk->offset; at++)
        if (container->bytes[at])
            return tess_fail_damaged(error, "the padding before chunk %.4s is not zero",
                                     chunk->tag);
    *end = chunk->offset + chunk->stored_size;
    return tess_crc32(0, container->bytes + chunk->offset, chunk->stored_size) == chunk->crc ||
           tess_fail_damaged(error, "chunk %.4s fails its checksum", chunk->tag);
}

bool tess_container_open(tess_container *container, tess_pool *pool, const void *bytes, size_t size,
                         tess_error *error) {
    tess_blob_header header;
    if (!check_header(&header, bytes, size, error)) return false;
    *container = (tess_container){.bytes = bytes, .size = size, .chunk_count = header.chunk_count};
    container->chunks = tess_pool_copy(pool, container->bytes + sizeof header, header.chunk_count,
                                       sizeof(tess_chunk));
    if (!container->chunks) return tess_fail_memory(error);
    size_t end = sizeof header + header.chunk_count * sizeof(tess_chunk);
    for (size_t i = 0; i < header.chunk_count; i++)
        if (!check_chunk(container, &container->chunks[i], &end, error)) return false;
    return end == size || tess_fail_damaged(error, "%zu bytes belong to no chunk", size - end);
}

static bool check_encoding(const tess_chunk *chunk, tess_error *error) {
    if (chunk->encoding > TESS_ENCODING_ZLIB_PLANES)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "chunk %.4s has the unknown encoding %u; update tesskit or pack it again",
                         chunk->tag, chunk->encoding);
    bool consistent = chunk->encoding == TESS_ENCODING_STORED
                          ? chunk->size == chunk->stored_size
                          : chunk->record_size && chunk->size % chunk->record_size == 0 &&
                                chunk->block_size && chunk->block_size <= TESS_MAX_BLOCK_SIZE &&
                                chunk->block_size % chunk->record_size == 0;
    return consistent || tess_fail_damaged(error, "the sizes of chunk %.4s disagree", chunk->tag);
}

void *tess_container_unpack(const tess_container *container, const tess_chunk *chunk,
                            tess_pool *pool, tess_error *error) {
    if (!check_encoding(chunk, error)) return NULL;
    const uint8_t *stored = container->bytes + chunk->offset;
    if (chunk->encoding != TESS_ENCODING_STORED)
        return tess_blocks_inflate(chunk, stored, pool, error);
    void *copy = tess_pool_copy(pool, stored, chunk->size, 1);
    if (!copy) tess_fail_memory(error);
    return copy;
}

void tess_builder_add(tess_builder *builder, tess_chunk kind, const void *records, size_t count) {
    size_t at = builder->chunk_count;
    builder->chunks = tess_pool_reserve(&builder->pool, builder->chunks, &builder->chunk_capacity,
                                        at + 1, sizeof *builder->chunks);
    builder->contents =
        tess_pool_reserve(&builder->pool, builder->contents, &builder->content_capacity, at + 1,
                          sizeof *builder->contents);
    if (builder->pool.failed) return;
    kind.size = count * kind.record_size;
    builder->chunks[at] = kind;
    builder->contents[at] = records;
    builder->chunk_count++;
}

/* The bytes that go into the file: compressed where that is wanted and makes them fewer. */
static bool encode_chunk(tess_byte_span *stored, tess_chunk *chunk, const void *data,
                         const tess_blob_options *options, tess_pool *pool) {
    if (!options->store && chunk->encoding != TESS_ENCODING_STORED &&
        chunk->size >= SMALLEST_COMPRESSED) {
        *stored =
            tess_blocks_deflate(chunk, data, tess_blob_is_compact(options), options->threads, pool);
        if (!stored->data) return false;
        if (stored->size < chunk->size) return true;
        tess_pool_release(pool, (void *)stored->data);
    }
    chunk->encoding = TESS_ENCODING_STORED;
    chunk->block_size = 0;
    *stored = (tess_byte_span){data, chunk->size};
    return true;
}

static void append(tess_builder *builder, const void *data, size_t size) {
    if (size) builder->spans[builder->span_count++] = (tess_byte_span){data, size};
    builder->file_size += size;
}

bool tess_builder_seal(tess_builder *builder, const tess_blob_options *options, tess_error *error) {
    static const uint8_t zeros[TESS_BLOB_ALIGNMENT];
    size_t count = builder->chunk_count, directory_size = count * sizeof(tess_chunk);
    tess_blob_header *header = TESS_ZEROED(&builder->pool, tess_blob_header, 1);
    builder->spans = TESS_NEW(&builder->pool, tess_byte_span, 2 + 2 * count);
    if (builder->pool.failed) return tess_fail_memory(error);
    append(builder, header, sizeof *header);
    append(builder, builder->chunks, directory_size);
    for (size_t i = 0; i < count; i++) {
        tess_chunk *chunk = &builder->chunks[i];
        tess_byte_span stored;
        if (!encode_chunk(&stored, chunk, builder->contents[i], options, &builder->pool))
            return tess_fail_memory(error);
        append(builder, zeros, -builder->file_size % TESS_BLOB_ALIGNMENT);
        chunk->offset = builder->file_size;
        chunk->stored_size = stored.size;
        chunk->crc = tess_crc32(0, stored.data, stored.size);
        append(builder, stored.data, stored.size);
    }
    memcpy(header->magic, TESS_BLOB_MAGIC, sizeof header->magic);
    header->version = TESS_BLOB_VERSION;
    header->file_size = builder->file_size;
    header->chunk_count = (uint32_t)count;
    uint32_t crc = tess_crc32(0, (uint8_t *)header + CRC_START, sizeof *header - CRC_START);
    header->crc = tess_crc32(crc, builder->chunks, directory_size);
    return true;
}
