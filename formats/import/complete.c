#include "formats/import/complete.h"

#include "base/error.h"
#include "base/vec.h"
#include "formats/base/text.h"

#include <stdlib.h>

enum { PLY_MOST_ELEMENTS = 32, PLY_MOST_PROPERTIES = 256, STL_HEADER = 84, STL_FACET = 50 };

static bool fail_short(tess_error *error, const char *what, uint64_t found, uint64_t promised) {
    return tess_fail(error, TESS_ERROR_INPUT,
                     "it holds %llu of the %llu %s that its header promises, so it is cut short "
                     "or damaged; export or copy it again",
                     (unsigned long long)found, (unsigned long long)promised, what);
}

static bool fail_unfinished(tess_error *error, const char *ending) {
    return tess_fail(error, TESS_ERROR_INPUT,
                     "it ends before %s, so it is cut short; export or copy it again", ending);
}

static bool is_space(char letter) {
    return (uint8_t)letter <= ' ';
}

/* Like tess_take_word(), for text that has not been cleaned. */
static tess_span take_token(tess_span *text) {
    while (text->at < text->end && is_space(*text->at)) text->at++;
    const char *start = text->at;
    while (text->at < text->end && !is_space(*text->at)) text->at++;
    return (tess_span){start, text->at};
}

static tess_span take_any_line(tess_span *text) {
    tess_span line = {text->at, text->at};
    while (line.end < text->end && *line.end != '\n' && *line.end != '\r') line.end++;
    text->at = line.end + (line.end < text->end);
    return line;
}

static uint64_t count_in(tess_span token) {
    return tess_span_length(token) ? strtoull(token.at, NULL, 10) : 0;
}

static uint64_t load_unsigned(const char *at, size_t size, bool big_endian) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | (uint8_t)at[big_endian ? i : size - 1 - i];
    return value;
}

typedef struct ply_element {
    tess_span name;
    uint64_t count;
    size_t property_count;
    struct {
        uint8_t length_size, value_size; /* the first is 0 unless it is a list */
    } properties[PLY_MOST_PROPERTIES];
} ply_element;

typedef struct ply_header {
    bool is_text, big_endian;
    bool understood; /* otherwise the judgement is left to the importer */
    size_t element_count;
    ply_element elements[PLY_MOST_ELEMENTS];
} ply_header;

static uint8_t ply_type_size(ply_header *header, tess_span type) {
    static const char *const names[][6] = {{"char", "uchar", "int8", "uint8"},
                                           {"short", "ushort", "int16", "uint16"},
                                           {"int", "uint", "int32", "uint32", "float", "float32"},
                                           {"double", "float64"}};
    for (size_t row = 0; row < TESS_COUNT(names); row++)
        for (size_t i = 0; i < TESS_COUNT(*names) && names[row][i]; i++)
            if (tess_span_is(type, names[row][i])) return (uint8_t)(1 << row);
    header->understood = false;
    return 1;
}

static void read_ply_property(ply_header *header, tess_span line) {
    ply_element *element = &header->elements[TESS_MAX(header->element_count, 1) - 1];
    header->understood &= header->element_count && element->property_count < PLY_MOST_PROPERTIES;
    if (!header->understood) return;
    tess_span type = take_token(&line);
    if (tess_span_is(type, "list")) {
        element->properties[element->property_count].length_size =
            ply_type_size(header, take_token(&line));
        type = take_token(&line);
    }
    element->properties[element->property_count++].value_size = ply_type_size(header, type);
}

/* Returns whether the header has an end. */
static bool read_ply_header(ply_header *header, tess_span *text) {
    for (bool crlf = false; text->at < text->end;) {
        tess_span line = take_any_line(text), keyword = take_token(&line);
        bool ends_in_crlf = text->at < text->end && *line.end == '\r' && *text->at == '\n';
        text->at += ends_in_crlf && (crlf || !tess_span_is(keyword, "end_header"));
        crlf = ends_in_crlf;
        if (tess_span_is(keyword, "end_header")) return true;
        if (tess_span_is(keyword, "property")) read_ply_property(header, line);
        tess_span word = take_token(&line);
        if (tess_span_is(keyword, "format")) {
            header->is_text = tess_span_is(word, "ascii");
            header->big_endian = tess_span_is(word, "binary_big_endian");
        } else if (tess_span_is(keyword, "element")) {
            header->understood &= header->element_count < PLY_MOST_ELEMENTS;
            if (header->understood)
                header->elements[header->element_count++] =
                    (ply_element){.name = word, .count = count_in(take_token(&line))};
        }
    }
    return false;
}

static bool skip_tokens(tess_span *text, uint64_t count) {
    for (; count; count--)
        if (!tess_span_length(take_token(text))) return false;
    return true;
}

static bool skip_ply_item(const ply_header *header, const ply_element *element, tess_span *body) {
    for (size_t i = 0; i < element->property_count; i++) {
        size_t length_size = element->properties[i].length_size;
        size_t value_size = element->properties[i].value_size;
        if (header->is_text) {
            tess_span first = take_token(body);
            if (!tess_span_length(first) || !skip_tokens(body, length_size ? count_in(first) : 0))
                return false;
            continue;
        }
        if (tess_span_length(*body) < length_size) return false;
        uint64_t values =
            length_size ? load_unsigned(body->at, length_size, header->big_endian) : 1;
        if (values > (tess_span_length(*body) - length_size) / value_size) return false;
        body->at += length_size + values * value_size;
    }
    return true;
}

static bool check_ply(tess_span text, tess_error *error) {
    ply_header header = {.understood = true};
    if (!read_ply_header(&header, &text)) return fail_unfinished(error, "'end_header'");
    for (size_t i = 0; header.understood && i < header.element_count; i++) {
        const ply_element *element = &header.elements[i];
        const char *what = tess_span_is(element->name, "vertex") ? "vertices"
                           : tess_span_is(element->name, "face") ? "faces"
                                                                 : "elements";
        for (uint64_t item = 0; element->property_count && item < element->count; item++)
            if (!skip_ply_item(&header, element, &text))
                return fail_short(error, what, item, element->count);
    }
    return true;
}

/* Its count of facets ends in a byte that text has not, unless that is UTF-16. */
bool tess_is_binary_stl(tess_bytes file) {
    if (file.size < STL_HEADER) return false;
    uint64_t facets = load_unsigned((const char *)file.data + STL_HEADER - 4, 4, false);
    if (file.size == STL_HEADER + facets * STL_FACET) return true;
    return file.data[STL_HEADER - 1] < '\t' && !tess_text_is_encoded(file.data, file.size);
}

static bool check_stl(tess_span file, tess_error *error) {
    size_t size = tess_span_length(file);
    if (tess_is_binary_stl((tess_bytes){(uint8_t *)file.at, size})) {
        uint64_t promised = load_unsigned(file.at + STL_HEADER - 4, 4, false);
        uint64_t found = (size - STL_HEADER) / STL_FACET;
        return found >= promised || fail_short(error, "triangles", found, promised);
    }
    bool closed = false;
    for (tess_span token; tess_span_length(token = take_token(&file));) {
        if (tess_span_is(token, "endsolid") || tess_span_is(token, "end")) closed = true;
        if (tess_span_is(token, "vertex")) closed = false;
    }
    return closed || fail_unfinished(error, "'endsolid'");
}

static tess_span take_off_line(tess_span *text) {
    while (text->at < text->end) {
        tess_span line = take_any_line(text), rest = line, first = take_token(&rest);
        if (tess_span_length(first) && *first.at != '#') return line;
    }
    return *text;
}

static bool check_off(tess_span text, tess_error *error) {
    tess_span line = take_off_line(&text), rest = line, first = take_token(&rest);
    if (!tess_span_is_number(first)) {
        if (memchr(first.at, 'n', tess_span_length(first))) return true; /* not three-dimensional */
        tess_span after = rest;
        line = tess_span_is_number(take_token(&after)) ? rest : take_off_line(&text);
    }
    uint64_t vertices = count_in(take_token(&line)), faces = count_in(take_token(&line));
    for (uint64_t i = 0; i < vertices; i++) {
        line = take_off_line(&text);
        if (!skip_tokens(&line, 3)) return fail_short(error, "vertices", i, vertices);
    }
    for (uint64_t i = 0; i < faces; i++) {
        line = take_off_line(&text);
        tess_span corners = take_token(&line);
        if (!tess_span_length(corners) || !skip_tokens(&line, count_in(corners)))
            return fail_short(error, "faces", i, faces);
    }
    return true;
}

/* Whether the last line that is no comment is `word`. */
static bool closes_with(tess_span text, const char *word) {
    bool closed = false;
    while (text.at < text.end) {
        tess_span line = take_any_line(&text), first = take_token(&line);
        if (tess_span_length(first) && *first.at != '/') closed = tess_span_is(first, word);
    }
    return closed;
}

static bool check_dxf(tess_span text, tess_error *error) {
    bool binary = memchr(text.at, 0, tess_span_length(text));
    return binary || closes_with(text, "eof") || fail_unfinished(error, "'EOF'");
}

static bool check_smd(tess_span text, tess_error *error) {
    return closes_with(text, "end") || fail_unfinished(error, "its last 'end'");
}

typedef bool checker(tess_span file, tess_error *error);

static checker *checker_for(const char *path) {
    static const struct {
        const char *extension;
        checker *check;
    } formats[] = {{".ply", check_ply},
                   {".stl", check_stl},
                   {".off", check_off},
                   {".dxf", check_dxf},
                   {".smd", check_smd}};
    for (size_t i = 0; i < TESS_COUNT(formats); i++)
        if (tess_has_extension(path, formats[i].extension)) return formats[i].check;
    return NULL;
}

bool tess_can_check_complete(const char *path) {
    return checker_for(path) != NULL;
}

bool tess_check_complete(tess_bytes file, const char *path, tess_error *error) {
    checker *check = checker_for(path);
    const char *start = (const char *)file.data;
    return !check || check((tess_span){start, start + file.size}, error);
}
