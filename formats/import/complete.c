#include "formats/import/complete.h"

#include "base/error.h"
#include "base/vec.h"
#include "formats/import/ply.h"

enum { STL_HEADER = 84, STL_FACET = 50 };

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

static bool skip_tokens(tess_span *text, uint64_t count) {
    for (; count; count--)
        if (!tess_span_length(tess_take_token(text))) return false;
    return true;
}

static bool check_ply(tess_span text, tess_error *error) {
    tess_ply ply;
    if (!tess_ply_open(&ply, text)) return fail_unfinished(error, "'end_header'");
    for (size_t i = 0; ply.understood && i < ply.element_count; i++) {
        const tess_ply_element *element = &ply.elements[i];
        const char *what = tess_span_is(element->name, "vertex") ? "vertices"
                           : tess_span_is(element->name, "face") ? "faces"
                                                                 : "elements";
        uint64_t found = tess_ply_skip_element(&ply, element);
        if (found < element->count) return fail_short(error, what, found, element->count);
    }
    return true;
}

/* Its count of facets ends in a byte that text has not, unless that is UTF-16. */
bool tess_is_binary_stl(tess_bytes file) {
    if (file.size < STL_HEADER) return false;
    uint64_t facets = tess_load_unsigned((const char *)file.data + STL_HEADER - 4, 4, false);
    if (file.size == STL_HEADER + facets * STL_FACET) return true;
    return file.data[STL_HEADER - 1] < '\t' && !tess_text_is_encoded(file.data, file.size);
}

static bool check_stl(tess_span file, tess_error *error) {
    size_t size = tess_span_length(file);
    if (tess_is_binary_stl((tess_bytes){(uint8_t *)file.at, size})) {
        uint64_t promised = tess_load_unsigned(file.at + STL_HEADER - 4, 4, false);
        uint64_t found = (size - STL_HEADER) / STL_FACET;
        return found >= promised || fail_short(error, "triangles", found, promised);
    }
    bool closed = false;
    for (tess_span token; tess_span_length(token = tess_take_token(&file));) {
        if (tess_span_is(token, "endsolid") || tess_span_is(token, "end")) closed = true;
        if (tess_span_is(token, "vertex")) closed = false;
    }
    return closed || fail_unfinished(error, "'endsolid'");
}

static tess_span take_off_line(tess_span *text) {
    while (text->at < text->end) {
        tess_span line = tess_take_any_line(text), rest = line, first = tess_take_token(&rest);
        if (tess_span_length(first) && *first.at != '#') return line;
    }
    return *text;
}

static bool check_off(tess_span text, tess_error *error) {
    tess_span line = take_off_line(&text), rest = line, first = tess_take_token(&rest);
    if (!tess_span_is_number(first)) {
        if (memchr(first.at, 'n', tess_span_length(first))) return true; /* not three-dimensional */
        tess_span after = rest;
        line = tess_span_is_number(tess_take_token(&after)) ? rest : take_off_line(&text);
    }
    uint64_t vertices = tess_count_in(tess_take_token(&line)),
             faces = tess_count_in(tess_take_token(&line));
    for (uint64_t i = 0; i < vertices; i++) {
        line = take_off_line(&text);
        if (!skip_tokens(&line, 3)) return fail_short(error, "vertices", i, vertices);
    }
    for (uint64_t i = 0; i < faces; i++) {
        line = take_off_line(&text);
        tess_span corners = tess_take_token(&line);
        if (!tess_span_length(corners) || !skip_tokens(&line, tess_count_in(corners)))
            return fail_short(error, "faces", i, faces);
    }
    return true;
}

/* Whether the last line that is no comment is `word`. */
static bool closes_with(tess_span text, const char *word) {
    bool closed = false;
    while (text.at < text.end) {
        tess_span line = tess_take_any_line(&text), first = tess_take_token(&line);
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
