/* Deutsch and Gailly, "ZLIB Compressed Data Format Specification" (RFC 1950). */
#include "formats/blob/blocks.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/vec.h"
#include "formats/blob/planes.h"
#include "formats/blob/zlib_stream.h"

#include <string.h>

enum {
    BLOCK_TARGET = 1 << 20,
    THOROUGH_LEVEL = 6,
    LEVEL = 1,             /* higher levels take several times as long to save a few per cent */
    BATCH_PER_THREAD = 16, /* blocks compressed between two appends; bounds the scratch memory */
    MAX_RATIO = 1032,      /* DEFLATE spends at least two bits on a run of 258 bytes */
    TRIAL_BYTES = 1 << 15,
    LENGTH_SIZE = sizeof(uint32_t)
};

static size_t block_count(const tess_chunk *chunk) {
    return chunk->size / chunk->block_size + (chunk->size % chunk->block_size != 0);
}

static size_t block_bytes(const tess_chunk *chunk, size_t block) {
    return TESS_MIN(chunk->block_size, chunk->size - block * chunk->block_size);
}

static uint32_t length_at(const uint8_t *at) {
    uint32_t length;
    memcpy(&length, at, sizeof length);
    return length;
}

typedef struct deflation {
    const tess_chunk *chunk;
    const uint8_t *data;
    tess_deflater *compressors[TESS_MAX_THREADS];
    uint32_t threads;
    bool thorough;
    uint8_t *planes; /* a block per thread */
    uint8_t *slots;  /* per block of a batch: its length and its stream */
    size_t slot_size, first_block;
} deflation;

/* The low bytes of rough heights are noise, on which DEFLATE is at its slowest and gains nothing.
 * Such a plane has all values about equally often, and a piece of it does not shrink. `scratch` has
 * room for a block's stream. */
static bool is_noise(const uint8_t *plane, size_t size, tess_deflater *deflater, uint8_t *scratch) {
    if (size < (size_t)8 * TRIAL_BYTES) return false;
    size_t counts[UINT8_MAX + 1] = {0}, samples = 0, equal_pairs = 0;
    for (size_t i = 0; i < size; i += 61, samples++) equal_pairs += counts[plane[i]]++;
    return equal_pairs < samples * samples / 2 / 245 &&
           tess_deflate(deflater, scratch, plane, TRIAL_BYTES) > TRIAL_BYTES - TRIAL_BYTES / 100;
}

static void deflate_block(void *context, size_t slot, size_t end, uint32_t worker) {
    (void)end;
    const deflation *job = context;
    const tess_chunk *chunk = job->chunk;
    size_t block = job->first_block + slot, size = block_bytes(chunk, block);
    const uint8_t *input = job->data + block * chunk->block_size;
    tess_deflater *deflater = job->compressors[worker];
    uint8_t *output = job->slots + slot * job->slot_size, *stream = output + LENGTH_SIZE;
    size_t noise = 0;
    if (chunk->encoding == TESS_ENCODING_ZLIB_PLANES) {
        uint8_t *planes = job->planes + (size_t)worker * chunk->block_size;
        tess_split_planes(planes, input, size, chunk->record_size);
        input = planes;
        size_t first_plane = size / chunk->record_size;
        if (!job->thorough && is_noise(planes, first_plane, deflater, stream)) noise = first_plane;
    }
    uint32_t length = (uint32_t)(noise ? tess_deflate_after(deflater, stream, input, size, noise)
                                       : tess_deflate(deflater, stream, input, size));
    memcpy(output, &length, LENGTH_SIZE);
}

static tess_byte_span deflate_batches(deflation *job, size_t batch, tess_pool *pool) {
    uint8_t *stored = NULL;
    size_t size = 0, capacity = 0, count = block_count(job->chunk);
    for (; job->first_block < count; job->first_block += batch) {
        size_t slots = TESS_MIN(batch, count - job->first_block);
        stored = tess_pool_reserve(pool, stored, &capacity, size + slots * job->slot_size, 1);
        if (!stored) return (tess_byte_span){0};
        job->slots = stored + size;
        tess_parallel_for(job->threads, slots, 1, deflate_block, job);
        for (size_t slot = 0; slot < slots; slot++) {
            const uint8_t *block = job->slots + slot * job->slot_size;
            size_t length = LENGTH_SIZE + length_at(block);
            memmove(stored + size, block, length);
            size += length;
        }
    }
    return (tess_byte_span){tess_pool_resize(pool, stored, size, 1), size};
}

tess_byte_span tess_blocks_deflate(tess_chunk *chunk, const void *data, bool thorough,
                                   uint32_t threads, tess_pool *pool) {
    size_t whole_records = (size_t)(BLOCK_TARGET / chunk->record_size) * chunk->record_size;
    chunk->block_size = (uint32_t)TESS_MIN(whole_records, chunk->size);
    deflation job = {.chunk = chunk, .data = data, .thorough = thorough};
    job.threads = (uint32_t)TESS_MIN(tess_thread_count(threads), block_count(chunk));
    job.slot_size = LENGTH_SIZE + tess_deflate_bound(chunk->block_size);
    job.planes = tess_pool_alloc(pool, job.threads, chunk->block_size);
    bool ready = job.planes != NULL;
    for (uint32_t i = 0; ready && i < job.threads; i++) {
        job.compressors[i] = tess_deflater_new(thorough ? THOROUGH_LEVEL : LEVEL);
        ready = job.compressors[i] != NULL;
    }
    tess_byte_span stored = {0};
    if (ready) stored = deflate_batches(&job, (size_t)job.threads * BATCH_PER_THREAD, pool);
    for (uint32_t i = 0; i < job.threads; i++) tess_deflater_free(job.compressors[i]);
    tess_pool_release(pool, job.planes);
    return stored;
}

typedef struct inflation {
    const tess_chunk *chunk;
    tess_byte_span *streams;
    tess_inflater *decompressors[TESS_MAX_THREADS];
    uint8_t *planes, *data;
    bool failed[TESS_MAX_THREADS];
} inflation;

static void inflate_block(void *context, size_t block, size_t end, uint32_t worker) {
    (void)end;
    inflation *job = context;
    const tess_chunk *chunk = job->chunk;
    bool split = chunk->encoding == TESS_ENCODING_ZLIB_PLANES;
    uint8_t *records = job->data + block * chunk->block_size;
    uint8_t *output = split ? job->planes + (size_t)worker * block_bytes(chunk, 0) : records;
    tess_byte_span stream = job->streams[block];
    size_t size = block_bytes(chunk, block);
    if (!tess_inflate(job->decompressors[worker], output, size, stream.data, stream.size))
        job->failed[worker] = true;
    else if (split) tess_join_planes(records, output, size, chunk->record_size);
}

/* Whether the lengths fill the chunk exactly, each with room for its block. */
static bool find_streams(tess_byte_span *streams, const tess_chunk *chunk, const uint8_t *stored) {
    size_t at = 0;
    for (size_t block = 0; block < block_count(chunk); block++) {
        if (chunk->stored_size - at < LENGTH_SIZE) return false;
        size_t length = length_at(stored + at);
        at += LENGTH_SIZE;
        if (length > chunk->stored_size - at || length * MAX_RATIO < block_bytes(chunk, block))
            return false;
        streams[block] = (tess_byte_span){stored + at, length};
        at += length;
    }
    return at == chunk->stored_size;
}

static bool inflate_streams(inflation *job, tess_pool *pool, tess_error *error) {
    const tess_chunk *chunk = job->chunk;
    size_t count = block_count(chunk);
    uint32_t threads = chunk->size > BLOCK_TARGET ? tess_thread_count(0) : 1;
    threads = (uint32_t)TESS_MIN(threads, count);
    job->data = tess_pool_alloc(pool, chunk->size, 1);
    job->planes = tess_pool_alloc(pool, threads, block_bytes(chunk, 0));
    bool ready = job->data && job->planes;
    for (uint32_t i = 0; ready && i < threads; i++) {
        job->decompressors[i] = tess_inflater_new();
        ready = job->decompressors[i] != NULL;
    }
    if (ready) tess_parallel_for(threads, count, 1, inflate_block, job);
    for (uint32_t i = 0; i < threads; i++) tess_inflater_free(job->decompressors[i]);
    tess_pool_release(pool, job->planes);
    if (!ready) return tess_fail_memory(error);
    for (uint32_t i = 0; i < threads; i++)
        if (job->failed[i])
            return tess_fail_damaged(error, "chunk %.4s does not inflate", chunk->tag);
    return true;
}

static bool fail_claim(const tess_chunk *chunk, tess_error *error) {
    return tess_fail_damaged(error, "the %zu stored bytes of chunk %.4s cannot hold its %zu bytes",
                             (size_t)chunk->stored_size, chunk->tag, (size_t)chunk->size);
}

void *tess_blocks_inflate(const tess_chunk *chunk, const uint8_t *stored, tess_pool *pool,
                          tess_error *error) {
    if (block_count(chunk) > chunk->stored_size / LENGTH_SIZE) {
        fail_claim(chunk, error);
        return NULL;
    }
    inflation job = {.chunk = chunk, .streams = TESS_NEW(pool, tess_byte_span, block_count(chunk))};
    bool done = (job.streams || tess_fail_memory(error)) &&
                (find_streams(job.streams, chunk, stored) || fail_claim(chunk, error)) &&
                inflate_streams(&job, pool, error);
    tess_pool_release(pool, job.streams);
    return done ? job.data : NULL;
}
