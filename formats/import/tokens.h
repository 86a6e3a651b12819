/* Words and numbers in files that mix text with binary data. */
#ifndef TESS_FORMATS_TOKENS_H
#define TESS_FORMATS_TOKENS_H

#include "formats/base/text.h"

#include <stdlib.h>

static inline bool tess_is_space(char letter) {
    return (uint8_t)letter <= ' ';
}

/* Like tess_take_word(), for text that has not been cleaned. */
static inline tess_span tess_take_token(tess_span *text) {
    while (text->at < text->end && tess_is_space(*text->at)) text->at++;
    const char *start = text->at;
    while (text->at < text->end && !tess_is_space(*text->at)) text->at++;
    return (tess_span){start, text->at};
}

static inline tess_span tess_take_any_line(tess_span *text) {
    tess_span line = {text->at, text->at};
    while (line.end < text->end && *line.end != '\n' && *line.end != '\r') line.end++;
    text->at = line.end + (line.end < text->end);
    return line;
}

static inline uint64_t tess_count_in(tess_span token) {
    return tess_span_length(token) ? strtoull(token.at, NULL, 10) : 0;
}

static inline uint64_t tess_load_unsigned(const char *at, size_t size, bool big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | (uint8_t)at[big_endian ? i : size - 1 - i];
    return value;
}

typedef enum tess_number_kind {
    TESS_NUMBER_UNSIGNED,
    TESS_NUMBER_SIGNED,
    TESS_NUMBER_FLOAT
} tess_number_kind;

/* `size` is 1, 2, 4 or 8, and for a float 4 or 8. */
static inline double tess_load_number(const char *at, size_t size, tess_number_kind kind,
                                      bool big_endian) {
    uint64_t bits = tess_load_unsigned(at, size, big_endian);
    if (kind == TESS_NUMBER_UNSIGNED) return (double)bits;
    if (kind == TESS_NUMBER_SIGNED) {
        uint64_t sign = size ? (uint64_t)1 << (8 * size - 1) : 0;
        return (double)(int64_t)((bits ^ sign) - sign);
    }
    float single;
    double wide;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&wide, &bits, sizeof wide);
    return size == sizeof single ? (double)single : wide;
}

#endif
