#include "formats/blob/zlib_stream.h"

#ifndef TESS_ZLIB_ONLY

#include <libdeflate.h>
#include <string.h>

enum { LONGEST_STORED_BLOCK = 65535, STORED_HEADER = 5 };

uint32_t tess_crc32(uint32_t crc, const void *bytes, size_t size) {
    return size ? libdeflate_crc32(crc, bytes, size) : crc;
}

tess_deflater *tess_deflater_new(int level) {
    return (tess_deflater *)libdeflate_alloc_compressor(level);
}

void tess_deflater_free(tess_deflater *deflater) {
    libdeflate_free_compressor((struct libdeflate_compressor *)deflater);
}

tess_inflater *tess_inflater_new(void) {
    return (tess_inflater *)libdeflate_alloc_decompressor();
}

void tess_inflater_free(tess_inflater *inflater) {
    libdeflate_free_decompressor((struct libdeflate_decompressor *)inflater);
}

size_t tess_deflate_bound(size_t size) {
    return libdeflate_zlib_compress_bound(NULL, size) + libdeflate_deflate_compress_bound(NULL, 0) +
           STORED_HEADER * (size / LONGEST_STORED_BLOCK + 1);
}

size_t tess_deflate(tess_deflater *deflater, void *stream, const void *bytes, size_t size) {
    return libdeflate_zlib_compress((struct libdeflate_compressor *)deflater, bytes, size, stream,
                                    tess_deflate_bound(size));
}

/* Stored blocks end on a byte, so another DEFLATE stream can follow them as the last blocks. */
size_t tess_deflate_after(tess_deflater *deflater, void *stream, const void *bytes, size_t size,
                          size_t stored) {
    const uint8_t *input = bytes;
    uint8_t *start = stream, *end = start;
    *end++ = 0x78, *end++ = 0x01; /* DEFLATE with a window of 32 KiB, at the fastest level */
    for (size_t at = 0, length = 0; at < stored; at += length, end += STORED_HEADER + length) {
        length = stored - at < LONGEST_STORED_BLOCK ? stored - at : LONGEST_STORED_BLOCK;
        const uint8_t header[STORED_HEADER] = {0, (uint8_t)length, (uint8_t)(length >> 8),
                                               (uint8_t)~length, (uint8_t)(~length >> 8)};
        memcpy(end, header, STORED_HEADER);
        memcpy(end + STORED_HEADER, input + at, length);
    }
    end += libdeflate_deflate_compress((struct libdeflate_compressor *)deflater, input + stored,
                                       size - stored, end,
                                       libdeflate_deflate_compress_bound(NULL, size - stored));
    uint32_t sum = libdeflate_adler32(1, bytes, size);
    for (int shift = 24; shift >= 0; shift -= 8) *end++ = (uint8_t)(sum >> shift);
    return (size_t)(end - start);
}

bool tess_inflate(tess_inflater *inflater, void *bytes, size_t size, const void *stream,
                  size_t length) {
    size_t used = 0;
    return libdeflate_zlib_decompress_ex((struct libdeflate_decompressor *)inflater, stream, length,
                                         bytes, size, &used, NULL) == LIBDEFLATE_SUCCESS &&
           used == length;
}

#else

#include "base/pool.h"

#define ZLIB_CONST
#include <zlib.h>

/* Both are owners (base/pool.h) of all that zlib allocates for them. */
struct tess_deflater {
    z_stream stream;
};

struct tess_inflater {
    z_stream stream;
};

uint32_t tess_crc32(uint32_t crc, const void *bytes, size_t size) {
    return size ? (uint32_t)crc32_z(crc, bytes, size) : crc;
}

static void *allocate(void *owner, uInt count, uInt size) {
    return tess_pool_alloc(tess_owner_pool(owner), count, size);
}

static void release(void *owner, void *items) {
    tess_pool_release(tess_owner_pool(owner), items);
}

static z_stream *new_stream(void) {
    z_stream *stream = tess_owner_new(sizeof *stream);
    if (stream) *stream = (z_stream){.zalloc = allocate, .zfree = release, .opaque = stream};
    return stream;
}

tess_deflater *tess_deflater_new(int level) {
    z_stream *stream = new_stream();
    if (stream && deflateInit(stream, level) == Z_OK) return (tess_deflater *)stream;
    tess_owner_free(stream);
    return NULL;
}

void tess_deflater_free(tess_deflater *deflater) {
    tess_owner_free(deflater);
}

tess_inflater *tess_inflater_new(void) {
    z_stream *stream = new_stream();
    if (stream && inflateInit(stream) == Z_OK) return (tess_inflater *)stream;
    tess_owner_free(stream);
    return NULL;
}

void tess_inflater_free(tess_inflater *inflater) {
    tess_owner_free(inflater);
}

size_t tess_deflate_bound(size_t size) {
    return compressBound((uLong)size);
}

static z_stream *point(z_stream *stream, void *to, size_t room, const void *from, size_t size) {
    stream->next_out = to;
    stream->avail_out = (uInt)room;
    stream->next_in = from;
    stream->avail_in = (uInt)size;
    return stream;
}

size_t tess_deflate(tess_deflater *deflater, void *stream, const void *bytes, size_t size) {
    deflateReset(&deflater->stream);
    deflate(point(&deflater->stream, stream, tess_deflate_bound(size), bytes, size), Z_FINISH);
    return deflater->stream.total_out;
}

size_t tess_deflate_after(tess_deflater *deflater, void *stream, const void *bytes, size_t size,
                          size_t stored) {
    (void)stored;
    return tess_deflate(deflater, stream, bytes, size);
}

/* A stream that ends within one call needs no window, so nothing is allocated for a sound one. */
bool tess_inflate(tess_inflater *inflater, void *bytes, size_t size, const void *stream,
                  size_t length) {
    z_stream *state = &inflater->stream;
    inflateReset(state);
    return inflate(point(state, bytes, size, stream, length), Z_FINISH) == Z_STREAM_END &&
           state->total_in == length && state->total_out == size;
}

#endif
