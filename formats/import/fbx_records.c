#include "formats/import/fbx_records.h"

#include "base/vec.h"
#include "formats/import/tokens.h"

#include <libdeflate.h>
#include <stdlib.h>

enum { MOST_DEPTH = 64, HEADER_BYTES = 27, FIRST_WIDE_VERSION = 7500, MOST_DEFLATE_RATIO = 1032 };
static const char MAGIC[] = "Kaydara FBX Binary";

typedef struct parser {
    tess_pool *pool;
    tess_span rest;
    size_t depth;
    tess_fbx_record **tails[MOST_DEPTH]; /* per open record: where its next child goes */
    const char *ends[MOST_DEPTH];        /* likewise, in a binary file: where it ends */
} parser;

static tess_fbx_record *add_record(parser *p, tess_span name) {
    tess_fbx_record *record = TESS_ZEROED(p->pool, tess_fbx_record, 1);
    if (!record) return NULL;
    record->name = name;
    *p->tails[p->depth] = record;
    p->tails[p->depth] = &record->next;
    return record;
}

static bool open_record(parser *p, tess_fbx_record *record, const char *end) {
    if (!record || record->first_child || p->depth + 1 == MOST_DEPTH) return false;
    p->tails[++p->depth] = &record->first_child;
    p->ends[p->depth] = end;
    return true;
}

static bool take_bytes(tess_span *rest, tess_span *bytes, uint64_t size) {
    if (size > tess_span_length(*rest)) return false;
    *bytes = (tess_span){rest->at, rest->at + size};
    rest->at += size;
    return true;
}

static bool take_unsigned(tess_span *rest, uint64_t *value, size_t size) {
    tess_span bytes;
    if (!take_bytes(rest, &bytes, size)) return false;
    *value = tess_load_unsigned(bytes.at, size, false);
    return true;
}

/* Of a number or an array's element, by its letter; 0 for other letters. */
static size_t size_of_type(char letter) {
    switch (letter | 0x20) {
    case 'b':
    case 'c': return 1;
    case 'y': return 2;
    case 'i':
    case 'f': return 4;
    case 'l':
    case 'd': return 8;
    default: return 0;
    }
}

static double load_number(const char *at, char letter) {
    size_t size = size_of_type(letter);
    bool is_float = (letter | 0x20) == 'f' || (letter | 0x20) == 'd';
    return tess_load_number(at, size, is_float ? TESS_NUMBER_FLOAT : TESS_NUMBER_SIGNED, false);
}

static bool read_binary_value(tess_fbx_value *value, tess_span *rest) {
    uint64_t letter = 0, size = 0, count = 0, encoding = 0;
    if (!take_unsigned(rest, &letter, 1)) return false;
    if (letter == 'S' || letter == 'R') {
        value->type = TESS_FBX_STRING;
        return take_unsigned(rest, &size, 4) && take_bytes(rest, &value->bytes, size);
    }
    size = size_of_type((char)letter);
    if (!size) return false;
    if (letter < 'a') {
        if (!take_bytes(rest, &value->bytes, size)) return false;
        value->number = load_number(value->bytes.at, (char)letter);
        value->integer = (int64_t)tess_load_unsigned(value->bytes.at, size, false);
        return true;
    }
    if (!take_unsigned(rest, &count, 4) || !take_unsigned(rest, &encoding, 4) ||
        !take_unsigned(rest, &size, 4))
        return false;
    *value = (tess_fbx_value){TESS_FBX_BINARY_ARRAY, (char)letter, encoding != 0,
                              .integer = (int64_t)count};
    return take_bytes(rest, &value->bytes, size);
}

static bool read_binary_values(parser *p, tess_fbx_record *record, uint64_t count, uint64_t size) {
    tess_span values;
    if (count > size || !take_bytes(&p->rest, &values, size)) return false;
    record->values = TESS_ZEROED(p->pool, tess_fbx_value, count);
    for (; record->values && record->value_count < count; record->value_count++)
        if (!read_binary_value(&record->values[record->value_count], &values)) return false;
    return record->values != NULL;
}

/* A record is its end's offset, its values' count and size, its name, its values, its children.
 * A record of zeros closes a list. */
static bool parse_binary(parser *p) {
    const char *start = p->rest.at;
    size_t file_size = tess_span_length(p->rest);
    if (file_size < HEADER_BYTES) return false;
    size_t width =
        tess_load_unsigned(start + HEADER_BYTES - 4, 4, false) < FIRST_WIDE_VERSION ? 4 : 8;
    p->rest.at += HEADER_BYTES;
    for (p->ends[0] = p->rest.end; p->depth || p->rest.at < p->rest.end;) {
        if (p->rest.at >= p->ends[p->depth]) {
            p->rest.at = p->ends[p->depth--];
            continue;
        }
        uint64_t end = 0, count = 0, size = 0, length = 0;
        tess_span name;
        if (!take_unsigned(&p->rest, &end, width)) return false;
        if (!end && !p->depth) return true;
        if (!end) {
            p->rest.at = p->ends[p->depth];
            continue;
        }
        if (end > file_size || start + end > p->ends[p->depth] ||
            !take_unsigned(&p->rest, &count, width) || !take_unsigned(&p->rest, &size, width) ||
            !take_unsigned(&p->rest, &length, 1) || !take_bytes(&p->rest, &name, length))
            return false;
        tess_fbx_record *record = add_record(p, name);
        if (!record || !read_binary_values(p, record, count, size) || p->rest.at > start + end ||
            !open_record(p, record, start + end))
            return false;
    }
    return true;
}

static void skip_separators(tess_span *rest) {
    while (rest->at < rest->end) {
        if (*rest->at == ';') tess_take_any_line(rest);
        else if (tess_is_space(*rest->at) || *rest->at == ',') rest->at++;
        else break;
    }
}

/* Takes all up to `closer`, and then that. */
static bool take_until(tess_span *rest, tess_span *taken, char closer) {
    const char *end = memchr(rest->at, closer, tess_span_length(*rest));
    if (!end) return false;
    *taken = (tess_span){rest->at, end};
    rest->at = end + 1;
    return true;
}

/* An array is written "*3 { a: 1,2,3 }". */
static bool read_text_value(tess_fbx_value *value, tess_span *rest, size_t word_length) {
    const char *start = rest->at;
    if (*start == '"') {
        value->type = TESS_FBX_STRING;
        rest->at++;
        return take_until(rest, &value->bytes, '"');
    }
    if (*start == '*') {
        *value = (tess_fbx_value){TESS_FBX_TEXT_ARRAY, .integer = strtoll(start + 1, NULL, 10)};
        tess_span head;
        if (!take_until(rest, &value->bytes, '}')) return false;
        if (!take_until(&value->bytes, &head, ':')) value->integer = 0;
        return true;
    }
    char *end = NULL;
    value->number = strtod(start, &end);
    value->integer = *start == '-' ? strtoll(start, NULL, 10) : (int64_t)strtoull(start, NULL, 10);
    if (end == start) value->type = TESS_FBX_STRING;
    return word_length && take_bytes(rest, &value->bytes, word_length);
}

static bool add_text_value(parser *p, tess_fbx_record *record, size_t *capacity,
                           size_t word_length) {
    if (!record) return false;
    tess_fbx_value value = {0}, *values = tess_pool_reserve(p->pool, record->values, capacity,
                                                            record->value_count + 1, sizeof value);
    if (!values) return false;
    record->values = values;
    if (!read_text_value(&value, &p->rest, word_length)) return false;
    values[record->value_count++] = value;
    return true;
}

static bool parse_text(parser *p) {
    tess_fbx_record *record = NULL;
    size_t capacity = 0;
    for (skip_separators(&p->rest); p->rest.at < p->rest.end; skip_separators(&p->rest)) {
        const char *word = p->rest.at;
        size_t length = *word == '"' ? 0 : strcspn(word, " \t\r\n,:{};");
        const char *after = word + length + strspn(word + length, " \t");
        if (*word == '{' || *word == '}') {
            if (*word == '{' ? !open_record(p, record, NULL) : !p->depth--) return false;
            record = NULL;
            p->rest.at++;
        } else if (*after == ':') {
            record = add_record(p, (tess_span){word, word + length});
            if (!record) return false;
            capacity = 0;
            p->rest.at = after + 1;
        } else if (!add_text_value(p, record, &capacity, length)) {
            return false;
        }
    }
    return p->depth == 0;
}

bool tess_fbx_is_binary(tess_bytes file) {
    return file.size >= strlen(MAGIC) && memcmp(file.data, MAGIC, strlen(MAGIC)) == 0;
}

bool tess_fbx_parse(tess_fbx_record *root, tess_pool *pool, tess_bytes file, tess_error *error) {
    const char *start = (const char *)file.data;
    *root = (tess_fbx_record){0};
    parser p = {pool, {start, start + file.size}, .tails = {&root->first_child}};
    if (tess_fbx_is_binary(file) ? parse_binary(&p) : parse_text(&p)) return true;
    if (pool->failed) return tess_fail_memory(error);
    return tess_fail(error, TESS_ERROR_INPUT,
                     "its FBX records break off at byte %zu, so it is cut short or damaged; export "
                     "or copy it again",
                     (size_t)(p.rest.at - start));
}

const tess_fbx_record *tess_fbx_child(const tess_fbx_record *record, const char *name) {
    const tess_fbx_record *child = record ? record->first_child : NULL;
    while (child && !tess_span_is(child->name, name)) child = child->next;
    return child;
}

double tess_fbx_number(const tess_fbx_record *record, size_t place, double fallback) {
    if (!record || place >= record->value_count) return fallback;
    const tess_fbx_value *value = &record->values[place];
    return value->type == TESS_FBX_NUMBER && fabs(value->number) <= (double)FLT_MAX ? value->number
                                                                                    : fallback;
}

tess_span tess_fbx_string(const tess_fbx_record *record, size_t place) {
    static const char none[] = "";
    bool is_string =
        record && place < record->value_count && record->values[place].type == TESS_FBX_STRING;
    return is_string ? record->values[place].bytes : (tess_span){none, none};
}

static bool decode_text(double *items, size_t count, tess_span text) {
    for (size_t i = 0; i < count; i++) {
        skip_separators(&text);
        char *end = NULL;
        items[i] = strtod(text.at, &end);
        if (end == text.at || end > text.end) return false;
        text.at = end;
    }
    return true;
}

static bool decode_binary(double *items, size_t count, const tess_fbx_value *value) {
    size_t size = size_of_type(value->element), stored = tess_span_length(value->bytes);
    const char *bytes = value->bytes.at;
    if (value->compressed) {
        struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
        bool done =
            inflater && libdeflate_zlib_decompress(inflater, bytes, stored, items, count * size,
                                                   NULL) == LIBDEFLATE_SUCCESS;
        libdeflate_free_decompressor(inflater);
        if (!done) return false;
        bytes = (const char *)items;
    } else if (count * size != stored) {
        return false;
    }
    /* Backwards, since inflated elements are widened in place. */
    for (size_t i = count; i-- > 0;) items[i] = load_number(bytes + i * size, value->element);
    return true;
}

tess_fbx_array tess_fbx_array_in(tess_pool *pool, const tess_fbx_record *record, const char *name) {
    const tess_fbx_record *child = tess_fbx_child(record, name);
    const tess_fbx_value *value = child && child->value_count ? child->values : NULL;
    if (!value || value->type < TESS_FBX_TEXT_ARRAY) return (tess_fbx_array){0};
    size_t count = (size_t)value->integer;
    if (count > tess_span_length(value->bytes) * (value->compressed ? MOST_DEFLATE_RATIO : 1))
        return (tess_fbx_array){0};
    double *items = TESS_NEW(pool, double, count);
    if (items && (value->type == TESS_FBX_TEXT_ARRAY ? decode_text(items, count, value->bytes)
                                                     : decode_binary(items, count, value)))
        return (tess_fbx_array){items, count};
    tess_pool_release(pool, items);
    return (tess_fbx_array){0};
}
