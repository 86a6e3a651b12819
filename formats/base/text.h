/* Text as editors and exporters really save it, and the words and numbers in it. */
#ifndef TESS_FORMATS_TEXT_H
#define TESS_FORMATS_TEXT_H

#include "formats/base/file.h"

#include <string.h>
#include <strings.h>

/* Whether these first bytes of a file are a byte-order mark. */
bool tess_text_has_mark(const uint8_t *data, size_t size);
/* Whether they are that, or UTF-16 without one. */
bool tess_text_is_encoded(const uint8_t *data, size_t size);

/* Turns UTF-16 and UTF-32 into UTF-8 and drops a byte-order mark. `text` comes from `pool` and
 * has a zero byte after its data, before and after. */
bool tess_text_decode(tess_bytes *text, tess_pool *pool, tess_error *error);

/* Decodes, then leaves '\n' as the only line end and ' ' as the only blank, and joins lines that
 * end in a backslash. Lines keep their numbers. Binary data is an error. */
bool tess_text_clean(tess_bytes *text, tess_pool *pool, tess_error *error);

/* A copy of `name` in composed UTF-8 (NFC), read as Windows-1252 if it is not UTF-8 already. NULL
 * if memory ran out. */
char *tess_text_to_utf8(tess_pool *pool, const char *name);

/* A stretch of cleaned text. */
typedef struct tess_span {
    const char *at, *end;
} tess_span;

static inline size_t tess_span_length(tess_span span) {
    return (size_t)(span.end - span.at);
}

/* In any letter case; `word` is in lower case. */
static inline bool tess_span_is(tess_span span, const char *word) {
    if (tess_span_length(span) != strlen(word)) return false;
    for (; *word; word++, span.at++)
        if ((*span.at >= 'A' && *span.at <= 'Z' ? *span.at - 'A' + 'a' : *span.at) != *word)
            return false;
    return true;
}

static inline tess_span tess_span_trimmed(tess_span span) {
    while (span.at < span.end && *span.at == ' ') span.at++;
    while (span.at < span.end && span.end[-1] == ' ') span.end--;
    return span;
}

/* Takes the first line off `text`, which is not empty. */
static inline tess_span tess_take_line(tess_span *text) {
    const char *end = memchr(text->at, '\n', tess_span_length(*text));
    tess_span line = {text->at, end ? end : text->end};
    text->at = end ? end + 1 : text->end;
    return line;
}

/* Takes the first word off `line`. It is empty when there is none left. */
static inline tess_span tess_take_word(tess_span *line) {
    const char *start = line->at, *end = line->end;
    while (start < end && *start == ' ') start++;
    const char *at = start;
    while (at < end && *at != ' ') at++;
    line->at = at;
    return (tess_span){start, at};
}

char *tess_span_text(tess_pool *pool, tess_span span);
/* Likewise, trimmed and through tess_text_to_utf8(), so that two files agree on a name. */
char *tess_span_name(tess_pool *pool, tess_span span);

/* Takes the first word off `line` if it is a few digits and a point, as most numbers are. Those are
 * exact in a double, so one division rounds them, many times faster than strtof(). */
static inline bool tess_take_plain_number(float *value, tess_span *line) {
    enum { EXACT_DIGITS = 15 };
    const char *at = line->at, *end = line->end;
    while (at < end && *at == ' ') at++;
    bool negative = at < end && *at == '-';
    at += negative;
    uint64_t digits = 0, scale = 1;
    const char *first = at;
    for (; at < end && *at >= '0' && *at <= '9'; at++) digits = digits * 10 + (uint64_t)(*at - '0');
    bool has_point = at < end && *at == '.';
    for (at += has_point; at < end && *at >= '0' && *at <= '9'; at++) {
        digits = digits * 10 + (uint64_t)(*at - '0');
        scale *= 10;
    }
    ptrdiff_t count = at - first - has_point;
    if (count == 0 || count > EXACT_DIGITS || (at < end && *at != ' ')) return false;
    double size = (double)(int64_t)digits / (double)(int64_t)scale;
    *value = (float)(negative ? -size : size);
    line->at = at;
    return true;
}

/* Whether `word` is a decimal number, with a point or a comma. */
bool tess_span_is_number(tess_span word);
/* Its value, or NaN if it is no number or too large for a float. */
float tess_span_number(tess_span word);

#endif
