/* Radiance pictures: Ward, "Real Pixels", Graphics Gems II. stb_image stops short of 16384 x 16384
 * and reads only one row order. */
#include "formats/image/codec.h"

#include <stdlib.h>
#include <string.h>

enum {
    RGBE = 4,
    EXPONENT_BIAS = 128 + 8,
    RUN = 128, /* a count above this repeats one byte */
    MAX_TEXELS_PER_BYTE = RUN / (2 * RGBE),
    MIN_PACKED_WIDTH = 8,
    MAX_PACKED_WIDTH = 0x7fff,
    LINE_SIZE = 64
};

typedef struct hdr_reader {
    tess_decoding *file;
    const uint8_t *at, *end;
    bool top_down, mirrored;
} hdr_reader;

/* Keeps the start of the line, which is all that matters. */
static bool read_line(char line[LINE_SIZE], hdr_reader *reader) {
    const uint8_t *newline = memchr(reader->at, '\n', (size_t)(reader->end - reader->at));
    if (!newline) return tess_fail_truncated(reader->file);
    size_t length = TESS_MIN((size_t)(newline - reader->at), LINE_SIZE - 1);
    if (length && reader->at[length - 1] == '\r') length--;
    memcpy(line, reader->at, length);
    line[length] = 0;
    reader->at = newline + 1;
    return true;
}

/* Reads "-Y 512" and moves past it. */
static bool read_axis(uint32_t *size, bool *descending, char **text, char axis) {
    char *at = *text + strspn(*text, " ");
    if ((at[0] != '-' && at[0] != '+') || at[1] != axis) return false;
    *descending = at[0] == '-';
    unsigned long value = strtoul(at + 2, text, 10);
    *size = (uint32_t)TESS_MIN(value, UINT32_MAX);
    return true;
}

static bool read_header(hdr_reader *reader) {
    char line[LINE_SIZE], *text = line;
    do {
        if (!read_line(line, reader)) return false;
        if (strstr(line, "FORMAT=32-bit_rle_xyze") == line)
            return tess_fail(reader->file->error, TESS_ERROR_INPUT,
                             "an HDR file in XYZ colours cannot be read; save it as RGB");
    } while (line[0]);
    if (!read_line(line, reader)) return false;
    tess_image shape = {.channels = 3, .type = TESS_TEXEL_F32};
    if (!read_axis(&shape.height, &reader->top_down, &text, 'Y') ||
        !read_axis(&shape.width, &reader->mirrored, &text, 'X'))
        return tess_fail_damaged(reader->file, "its size is not given as rows by columns");
    return tess_decoding_allocate(reader->file, shape, MAX_TEXELS_PER_BYTE);
}

static bool unpack_component(uint8_t *values, hdr_reader *reader, size_t width) {
    for (size_t x = 0; x < width;) {
        if (reader->at == reader->end) return tess_fail_truncated(reader->file);
        size_t count = *reader->at++;
        bool run = count > RUN;
        if (run) count -= RUN;
        if (count == 0 || count > width - x)
            return tess_fail_damaged(reader->file, "a run does not fit its row");
        size_t stored = run ? 1 : count;
        if (stored > (size_t)(reader->end - reader->at)) return tess_fail_truncated(reader->file);
        for (size_t i = 0; i < count; i++) values[RGBE * x++] = reader->at[run ? 0 : i];
        reader->at += stored;
    }
    return true;
}

static bool read_row(uint8_t *rgbe, hdr_reader *reader, size_t width) {
    const uint8_t *start = reader->at;
    size_t left = (size_t)(reader->end - start);
    bool packed = width >= MIN_PACKED_WIDTH && width <= MAX_PACKED_WIDTH && left >= RGBE &&
                  start[0] == 2 && start[1] == 2 && start[2] < RUN;
    if (!packed) {
        if (left < RGBE * width) return tess_fail_truncated(reader->file);
        memcpy(rgbe, start, RGBE * width);
        reader->at += RGBE * width;
        return true;
    }
    if ((size_t)(start[2] << 8 | start[3]) != width)
        return tess_fail_damaged(reader->file, "a row has the wrong length");
    reader->at += RGBE;
    for (size_t c = 0; c < RGBE; c++)
        if (!unpack_component(rgbe + c, reader, width)) return false;
    return true;
}

bool tess_decode_hdr(tess_decoding *file) {
    hdr_reader reader = {.file = file, .at = file->data, .end = file->data + file->size};
    if (!read_header(&reader)) return false;
    size_t width = file->image.width, height = file->image.height;
    uint8_t *rgbe = tess_pool_alloc(&file->pool, width, RGBE);
    if (!rgbe) return tess_fail_memory(file->error);
    for (size_t y = 0; y < height; y++) {
        if (!read_row(rgbe, &reader, width)) return false;
        float *row = tess_row_from_top(&file->image, reader.top_down ? y : height - 1 - y);
        for (size_t x = 0; x < width; x++) {
            const uint8_t *texel = rgbe + RGBE * (reader.mirrored ? width - 1 - x : x);
            float unit = texel[3] ? ldexpf(1, texel[3] - EXPONENT_BIAS) : 0;
            for (size_t c = 0; c < 3; c++) row[3 * x + c] = (float)texel[c] * unit;
        }
    }
    return true;
}
