#include "formats/image/png_plain.h"

#include "formats/image/png_filters.h"

#include <endian.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD = 4,
    CHUNK_OVERHEAD = 3 * WORD, /* length, type, CRC */
    MAX_WRITTEN_CHUNK = 1 << 24,
    MAX_TEXEL_BYTES = 8,
    COMPRESSION_LEVEL = 3 /* higher levels take much longer and gain little on maps */
};

static const uint8_t signature[] = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};

static uint32_t load_word(const uint8_t *bytes) {
    uint32_t word = 0;
    memcpy(&word, bytes, WORD);
    return be32toh(word);
}

static uint8_t *store_word(uint8_t *bytes, uint32_t value) {
    uint32_t word = htobe32(value);
    return (uint8_t *)memcpy(bytes, &word, WORD) + WORD;
}

/* Between the machine's byte order and the file's, either way. */
static void copy_row(uint8_t *restrict to, const uint8_t *restrict from, const tess_image *image) {
    size_t size = tess_row_bytes(image);
    if (image->type == TESS_TEXEL_U8 || !TESS_LITTLE_ENDIAN) {
        memcpy(to, from, size);
        return;
    }
    for (size_t i = 0; i + 1 < size; i += 2) {
        to[i] = from[i + 1];
        to[i + 1] = from[i];
    }
}

/* Joins the IDAT chunks. Returns their size, or 0 unless every chunk up to IEND is sound. */
static size_t gather_stream(uint8_t *stream, const uint8_t *data, size_t size) {
    size_t gathered = 0;
    for (size_t at = sizeof signature; size - at >= CHUNK_OVERHEAD;) {
        size_t length = load_word(data + at);
        const uint8_t *type = data + at + WORD, *body = type + WORD;
        if (length > size - at - CHUNK_OVERHEAD ||
            libdeflate_crc32(0, type, WORD + length) != load_word(body + length))
            return 0;
        if (memcmp(type, "IEND", WORD) == 0) return gathered;
        if (memcmp(type, "IDAT", WORD) == 0) {
            memcpy(stream + gathered, body, length);
            gathered += length;
        }
        at += CHUNK_OVERHEAD + length;
    }
    return 0;
}

/* The image's own memory is still free, and is usually large enough for the joined chunks. */
static bool inflate_rows(uint8_t *rows, size_t rows_size, const tess_image *image,
                         const uint8_t *data, size_t size) {
    uint8_t *stream = size <= tess_image_bytes(image) ? image->texels : malloc(size);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    bool inflated = stream && inflater &&
                    libdeflate_zlib_decompress(inflater, stream, gather_stream(stream, data, size),
                                               rows, rows_size, NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    if (stream != image->texels) free(stream);
    return inflated;
}

bool tess_png_decode_plain(const tess_image *image, const uint8_t *data, size_t size) {
    size_t stride = 1 + tess_row_bytes(image);
    uint8_t *rows = calloc(image->height + 1, stride); /* a row of zeros lies above the first */
    bool sound = rows && inflate_rows(rows + stride, image->height * stride, image, data, size) &&
                 tess_png_unfilter(rows, image);
    for (size_t y = 0; sound && y < image->height; y++)
        copy_row(tess_row_from_top(image, y), rows + (y + 1) * stride + 1, image);
    free(rows);
    return sound;
}

/* `lines` is room for two rows, zeroed, each after one texel of padding. */
static void filter_rows(uint8_t *restrict rows, uint8_t *restrict lines, const tess_image *image) {
    size_t size = tess_row_bytes(image), texel = size / image->width;
    for (size_t y = 0; y < image->height; y++, rows += size) {
        uint8_t *line = lines + y % 2 * (texel + size), *above = lines + !(y % 2) * (texel + size);
        copy_row(line + texel, tess_row_from_top(image, y), image);
        *rows++ = TESS_PNG_PAETH;
        for (size_t i = 0; i < size; i++)
            rows[i] = (uint8_t)(line[i + texel] - tess_paeth(line[i], above[i + texel], above[i]));
    }
}

static bool deflate_rows(tess_bytes *stream, tess_pool *pool, const tess_image *image) {
    size_t row_size = tess_row_bytes(image), size = (1 + row_size) * image->height;
    size_t bound = libdeflate_zlib_compress_bound(NULL, size);
    uint8_t *rows = TESS_NEW(pool, uint8_t, size);
    uint8_t *lines = tess_pool_zeroed(pool, 2, MAX_TEXEL_BYTES + row_size);
    *stream = (tess_bytes){TESS_NEW(pool, uint8_t, bound), 0};
    struct libdeflate_compressor *deflater = libdeflate_alloc_compressor(COMPRESSION_LEVEL);
    if (deflater && !pool->failed) {
        filter_rows(rows, lines, image);
        stream->size = libdeflate_zlib_compress(deflater, rows, size, stream->data, bound);
    }
    libdeflate_free_compressor(deflater);
    tess_pool_release(pool, rows);
    return stream->size > 0;
}

static uint8_t *put_chunk(uint8_t *at, const char type[WORD], const void *body, size_t length) {
    at = store_word(at, (uint32_t)length);
    memcpy(at, type, WORD);
    memcpy(at + WORD, body, length);
    return store_word(at + WORD + length, libdeflate_crc32(0, at, WORD + length));
}

static bool assemble(tess_bytes *png, tess_pool *pool, const tess_image *image, tess_bytes stream) {
    enum { HEADER_SIZE = 13, DEPTH = 8, COLOR_TYPE = 9, COLOR = 2, ALPHA = 4 };
    uint8_t header[HEADER_SIZE] = {[DEPTH] = image->type == TESS_TEXEL_U16 ? 16 : 8,
                                   [COLOR_TYPE] = (image->channels > 2 ? COLOR : 0) |
                                                  (image->channels % 2 ? 0 : ALPHA)};
    store_word(store_word(header, image->width), image->height);
    size_t chunks = 2 + (stream.size + MAX_WRITTEN_CHUNK - 1) / MAX_WRITTEN_CHUNK;
    png->size = sizeof signature + sizeof header + stream.size + chunks * CHUNK_OVERHEAD;
    png->data = TESS_NEW(pool, uint8_t, png->size);
    if (!png->data) return false;
    memcpy(png->data, signature, sizeof signature);
    uint8_t *at = put_chunk(png->data + sizeof signature, "IHDR", header, sizeof header);
    for (size_t done = 0; done < stream.size; done += MAX_WRITTEN_CHUNK)
        at = put_chunk(at, "IDAT", stream.data + done,
                       TESS_MIN(stream.size - done, MAX_WRITTEN_CHUNK));
    put_chunk(at, "IEND", "", 0);
    return true;
}

bool tess_png_encode(tess_bytes *png, tess_pool *pool, const tess_image *image, tess_error *error) {
    if (image->type == TESS_TEXEL_F32)
        return tess_fail(error, TESS_ERROR_INPUT, "PNG cannot hold float texels");
    tess_pool scratch = {0};
    tess_bytes stream;
    bool encoded = deflate_rows(&stream, &scratch, image) && assemble(png, pool, image, stream);
    tess_pool_free(&scratch);
    return encoded || tess_fail_memory(error);
}
