#include "formats/base/text.h"

#include "base/error.h"
#include "formats/base/json.h"

#include <iconv.h>
#include <math.h>
#include <stdlib.h>
#include <utf8proc.h>

enum { UTF8_GROWTH = 3, DOS_END_OF_FILE = 0x1a };
static const char UTF8_MARK[] = "\xef\xbb\xbf";

static bool starts_with(const uint8_t *data, size_t size, const char *mark, size_t length) {
    return size >= length && memcmp(data, mark, length) == 0;
}

/* The name for iconv, or NULL for text of single bytes. */
static const char *wide_encoding(const uint8_t *data, size_t size) {
    if (starts_with(data, size, "\xff\xfe\0\0", 4)) return "UTF-32LE";
    if (starts_with(data, size, "\0\0\xfe\xff", 4)) return "UTF-32BE";
    if (starts_with(data, size, "\xff\xfe", 2)) return "UTF-16LE";
    if (starts_with(data, size, "\xfe\xff", 2)) return "UTF-16BE";
    if (size >= 4 && data[0] && !data[1] && data[2] && !data[3]) return "UTF-16LE";
    if (size >= 4 && !data[0] && data[1] && !data[2] && data[3]) return "UTF-16BE";
    return NULL;
}

bool tess_text_has_mark(const uint8_t *data, size_t size) {
    return starts_with(data, size, "\xff\xfe", 2) || starts_with(data, size, "\xfe\xff", 2) ||
           starts_with(data, size, UTF8_MARK, strlen(UTF8_MARK));
}

bool tess_text_is_encoded(const uint8_t *data, size_t size) {
    return wide_encoding(data, size) || tess_text_has_mark(data, size);
}

/* Replaces `text`, which comes from `pool`, by its UTF-8. On failure it stays as it is. */
static bool convert(tess_bytes *text, tess_pool *pool, const char *encoding) {
    size_t room = text->size * UTF8_GROWTH, left = text->size;
    char *converted = TESS_NEW(pool, char, room + 1), *in = (char *)text->data, *out = converted;
    if (!converted) return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) return false;
    bool done = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (!done) return false;
    *out = 0;
    tess_pool_release(pool, text->data);
    *text = (tess_bytes){(uint8_t *)converted, (size_t)(out - converted)};
    return true;
}

bool tess_text_decode(tess_bytes *text, tess_pool *pool, tess_error *error) {
    const char *encoding = wide_encoding(text->data, text->size);
    if (encoding && !convert(text, pool, encoding)) {
        if (pool->failed) return tess_fail_memory(error);
        return tess_fail(error, TESS_ERROR_INPUT,
                         "its %s text is cut short or damaged; export it again", encoding);
    }
    size_t marks = 0, length = strlen(UTF8_MARK);
    while (starts_with(text->data + marks, text->size - marks, UTF8_MARK, length)) marks += length;
    text->size -= marks;
    if (marks) memmove(text->data, text->data + marks, text->size + 1);
    return true;
}

/* The length of the blank at `at`, or 0. Pasted text brings no-break spaces, and files that were
 * joined bring byte-order marks. */
static size_t blank_length(const uint8_t *at) {
    if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') return 1;
    if (at[0] == 0xc2 && at[1] == 0xa0) return 2;
    return at[0] == 0xef && at[1] == 0xbb && at[2] == 0xbf ? 3 : 0;
}

static size_t line_end_length(const uint8_t *at) {
    size_t returns = at[0] != '\r' ? 0 : at[1] != '\r' ? 1 : 2; /* CRLF converted twice has two */
    return at[returns] == '\n' ? returns + 1 : returns > 0;
}

/* Blanks the backslash that continues a statement. That of a comment ends a Windows folder. */
static bool remove_continuation(const uint8_t *statement, uint8_t *end) {
    tess_span span = tess_span_trimmed((tess_span){(const char *)statement, (const char *)end});
    if (span.at == span.end || *span.at == '#' || span.end[-1] != '\\') return false;
    end[span.end - 1 - (const char *)end] = ' ';
    return true;
}

static void clean_lines(tess_bytes *text) {
    uint8_t *out = text->data, *statement = out;
    size_t owed_line_ends = 0;
    for (const uint8_t *in = text->data; *in;) {
        while (*in >= ' ' && *in < 0x80) *out++ = *in++;
        size_t line_end = line_end_length(in), blank = blank_length(in);
        if (line_end) {
            in += line_end;
            owed_line_ends++;
            if (remove_continuation(statement, out)) continue;
            for (; owed_line_ends; owed_line_ends--) *out++ = '\n';
            statement = out;
        } else if (*in) {
            *out++ = blank ? ' ' : *in;
            in += blank ? blank : 1;
        }
    }
    *out = 0;
    text->size = (size_t)(out - text->data);
}

bool tess_text_clean(tess_bytes *text, tess_pool *pool, tess_error *error) {
    if (!tess_text_decode(text, pool, error)) return false;
    /* One terminator is an exporter's habit, and ZBrush puts a line end after it. More are what a
     * crash leaves of a file. */
    size_t end = text->size;
    while (end && (text->data[end - 1] == '\n' || text->data[end - 1] == '\r')) end--;
    if (end && (text->data[end - 1] == 0 || text->data[end - 1] == DOS_END_OF_FILE)) {
        memmove(text->data + end - 1, text->data + end, text->size - end + 1);
        text->size--;
    }
    size_t length = strlen((const char *)text->data);
    if (length < text->size)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "byte %zu is zero, so it is damaged or not text; export it again", length);
    if (strpbrk((const char *)text->data, "\r\t\f\v\\\xc2\xef")) clean_lines(text);
    return true;
}

char *tess_text_to_utf8(tess_pool *pool, const char *name) {
    tess_bytes text = {(uint8_t *)tess_pool_text(pool, name), strlen(name)};
    while (*name && (uint8_t)*name < 0x80) name++;
    if (!*name || !text.data) return (char *)text.data;
    while (*name && tess_utf8_length(name)) name += tess_utf8_length(name);
    if (*name && !convert(&text, pool, "CP1252")) convert(&text, pool, "ISO-8859-1");
    utf8proc_uint8_t *composed = utf8proc_NFC(text.data);
    if (!composed) return (char *)text.data;
    tess_pool_release(pool, text.data);
    char *kept = tess_pool_text(pool, (const char *)composed);
    free(composed);
    return kept;
}

char *tess_span_text(tess_pool *pool, tess_span span) {
    char *text = tess_pool_zeroed(pool, tess_span_length(span) + 1, 1);
    if (text) memcpy(text, span.at, tess_span_length(span));
    return text;
}

char *tess_span_name(tess_pool *pool, tess_span span) {
    char *text = tess_span_text(pool, tess_span_trimmed(span));
    char *name = text ? tess_text_to_utf8(pool, text) : NULL;
    tess_pool_release(pool, text);
    return name;
}

static size_t skip_digits(tess_span *word) {
    const char *start = word->at;
    while (word->at < word->end && *word->at >= '0' && *word->at <= '9') word->at++;
    return (size_t)(word->at - start);
}

static bool skip_either(tess_span *word, char one, char other) {
    bool there = word->at < word->end && (*word->at == one || *word->at == other);
    word->at += there;
    return there;
}

bool tess_span_is_number(tess_span word) {
    skip_either(&word, '-', '+');
    size_t digits = skip_digits(&word);
    if (skip_either(&word, '.', ',')) digits += skip_digits(&word);
    if (skip_either(&word, 'e', 'E')) {
        skip_either(&word, '-', '+');
        if (!skip_digits(&word)) return false;
    }
    return digits && word.at == word.end;
}

float tess_span_number(tess_span word) {
    float value;
    tess_span rest = word;
    if (tess_take_plain_number(&value, &rest) && rest.at == rest.end) return value;
    char text[512]; /* "%f" of the largest double has 316 characters */
    if (tess_span_length(word) >= sizeof text || !tess_span_is_number(word)) return NAN;
    *(char *)mempcpy(text, word.at, tess_span_length(word)) = 0;
    char *comma = strchr(text, ',');
    if (comma) *comma = '.';
    value = strtof(text, NULL);
    return isfinite(value) ? value : NAN;
}
