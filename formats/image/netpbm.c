/* PGM and PPM, binary and plain, and PFM. stb_image ignores their byte order and maximum value. */
#include "formats/image/codec.h"

#include <string.h>

typedef struct cursor {
    const uint8_t *at, *end;
} cursor;

static bool is_space(uint8_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static void skip_comment(cursor *text) {
    if (text->at == text->end || *text->at != '#') return;
    while (text->at < text->end && *text->at != '\n' && *text->at != '\r') text->at++;
}

/* Reads a number and the one space after it, without which it may have been cut short. */
static bool read_number(uint32_t *number, cursor *text, const tess_decoding *file) {
    for (skip_comment(text); text->at < text->end && is_space(*text->at); skip_comment(text))
        text->at++;
    uint64_t value = 0;
    for (; text->at < text->end && *text->at >= '0' && *text->at <= '9'; text->at++)
        value = TESS_MIN(value * 10 + (uint64_t)(*text->at - '0'), UINT32_MAX);
    skip_comment(text);
    if (text->at == text->end) return tess_fail_truncated(file);
    *number = (uint32_t)value;
    return is_space(*text->at++) || tess_fail_damaged(file, "a number is expected");
}

static bool read_samples(tess_decoding *file, cursor text, bool plain, uint32_t maximum) {
    const tess_image *image = &file->image;
    size_t count = (size_t)image->width * image->channels;
    for (uint32_t y = 0; y < image->height; y++) {
        void *row = tess_row_from_top(image, y);
        for (size_t x = 0; x < count; x++) {
            uint32_t value = 0;
            if (!plain) {
                value = *text.at++;
                if (maximum > UINT8_MAX) value = value << 8 | *text.at++;
            } else if (!read_number(&value, &text, file)) return false;
            if (value > maximum) return tess_fail_damaged(file, "a sample is above its maximum");
            if (image->type == TESS_TEXEL_U8) ((uint8_t *)row)[x] = (uint8_t)value;
            else ((uint16_t *)row)[x] = (uint16_t)((value * UINT16_MAX + maximum / 2) / maximum);
        }
    }
    return true;
}

bool tess_decode_netpbm(tess_decoding *file) {
    uint8_t kind = file->data[1];
    bool plain = kind == '2' || kind == '3';
    cursor text = {file->data + 2, file->data + file->size};
    tess_image shape = {.channels = kind == '2' || kind == '5' ? 1 : 3};
    uint32_t maximum = 0;
    if (!read_number(&shape.width, &text, file) || !read_number(&shape.height, &text, file) ||
        !read_number(&maximum, &text, file))
        return false;
    if (maximum == 0 || maximum > UINT16_MAX)
        return tess_fail_damaged(file, "its maximum value is not from 1 to 65535");
    shape.type = maximum == UINT8_MAX ? TESS_TEXEL_U8 : TESS_TEXEL_U16;
    size_t least_bytes = shape.channels * (plain || maximum > UINT8_MAX ? 2 : 1);
    if (!tess_decoding_allocate(file, shape, 1 / (double)least_bytes)) return false;

    size_t needed = least_bytes * shape.width * shape.height, left = (size_t)(text.end - text.at);
    if (left < needed) return tess_fail_truncated(file);
    /* A header written in text mode on Windows ends in two bytes. */
    if (left == needed + 1 && text.at[-1] == '\r' && text.at[0] == '\n') text.at++;
    return read_samples(file, text, plain, maximum);
}

/* Only the sign of the scale is used, which gives the byte order. Writers disagree on its size. */
static bool read_scale(bool *little_endian, cursor *text, const tess_decoding *file) {
    while (text->at < text->end && is_space(*text->at)) text->at++;
    const uint8_t *start = text->at;
    while (text->at < text->end && *text->at && strchr("+-.0123456789eE", *text->at)) text->at++;
    if (text->at == text->end) return tess_fail_truncated(file);
    *little_endian = *start == '-';
    return (text->at > start && is_space(*text->at++)) ||
           tess_fail_damaged(file, "its scale is not a number");
}

bool tess_decode_pfm(tess_decoding *file) {
    cursor text = {file->data + 2, file->data + file->size};
    tess_image shape = {.channels = file->data[1] == 'f' ? 1 : 3, .type = TESS_TEXEL_F32};
    bool little_endian = false;
    if (!read_number(&shape.width, &text, file) || !read_number(&shape.height, &text, file) ||
        !read_scale(&little_endian, &text, file) ||
        !tess_decoding_allocate(file, shape, 1.0 / sizeof(float) / shape.channels))
        return false;
    size_t needed = tess_image_bytes(&shape), left = (size_t)(text.end - text.at);
    if (left < needed) return tess_fail_truncated(file);
    if (left == needed + 1 && text.at[-1] == '\r' && text.at[0] == '\n') text.at++;
    uint32_t *words = file->image.texels; /* the bottom row comes first, as it does here */
    for (size_t i = 0; i < needed / sizeof *words; i++)
        words[i] = tess_load_sample(text.at + i * sizeof *words, sizeof *words, !little_endian);
    return true;
}
