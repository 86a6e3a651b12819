#include "formats/import/obj.h"

#include "base/vec.h"
#include "formats/base/text.h"

#include <stdlib.h>

enum {
    WEIGHTED_NUMBERS = 4,
    COLORED_NUMBERS = 6,
    MOST_NUMBERS = 7,
    MOST_DIGITS = 18,
    SHOWN_LENGTH = 40
};
static const char *const KEYWORDS[TESS_OBJ_KINDS] = {"v", "vt", "vn"};
static const float LEAST_BYTE_COLOR = 2; /* a whole number from here on means 0..255 */
static const char ADVICE[] = "the file is cut short or damaged; export it again";

/* How faces refer to the v, vt or vn statements. A face may come first, so this is checked last. */
typedef struct element_use {
    size_t capacity, highest, highest_line;
} element_use;

/* A position that is no number does no harm unless a face uses it. */
typedef struct malformed_position {
    size_t index, line;
    tess_span text;
} malformed_position;

typedef struct parser {
    tess_obj *obj;
    tess_pool *pool;
    tess_error *error;
    size_t line;
    bool line_is_open;    /* it is the last, and has no end */
    bool ends_in_element; /* on such a line */
    uint32_t material, group;
    tess_span object;
    element_use uses[TESS_OBJ_KINDS];
    malformed_position *malformed;
    bool colors_are_bytes;
    size_t painted; /* positions that ZBrush's polypaint comments have coloured */
    size_t color_capacity;
    size_t malformed_count, malformed_capacity, corner_capacity, face_capacity;
} parser;

static bool fail_at(const parser *p, const char *problem, tess_span shown) {
    shown = tess_span_trimmed(shown);
    return tess_fail(p->error, TESS_ERROR_INPUT, "line %zu: %s in '%.*s'; %s", p->line, problem,
                     (int)TESS_MIN(tess_span_length(shown), SHOWN_LENGTH), shown.at, ADVICE);
}

/* As C libraries print them: "nan", "-nan(ind)", "inf", "1.#QNAN0", "-1.#IND00"; or too large. */
static bool spells_non_finite(tess_span word) {
    if (tess_span_is_number(word)) return true;
    word.at += *word.at == '-' || *word.at == '+';
    return !strncasecmp(word.at, "nan", 3) || !strncasecmp(word.at, "inf", 3) ||
           !strncmp(word.at, "1.#", 3);
}

static bool accept_bad_number(parser *p, int kind, tess_span word, tess_span line) {
    if (spells_non_finite(word))
        return kind != TESS_OBJ_POSITION ||
               fail_at(p, "a vertex that is not finite (NaN or infinite)", line);
    if (kind != TESS_OBJ_POSITION) return fail_at(p, "not a number", line);
    p->malformed = tess_pool_reserve(p->pool, p->malformed, &p->malformed_capacity,
                                     p->malformed_count + 1, sizeof *p->malformed);
    if (!p->malformed) return tess_fail_memory(p->error);
    p->malformed[p->malformed_count++] = (malformed_position){p->obj->counts[kind], p->line, line};
    return true;
}

static tess_span take_value(tess_span *rest) {
    tess_span word = tess_take_word(rest);
    return word.at < word.end && *word.at == '#' ? (tess_span){word.at, word.at} : word;
}

/* The colour of a position. Values that the file does not give are NaN. */
static float *color_at(parser *p, size_t position) {
    tess_obj *obj = p->obj;
    obj->colors = tess_pool_reserve(p->pool, obj->colors, &p->color_capacity, position + 1,
                                    sizeof *obj->colors);
    if (!obj->colors) return NULL;
    for (; obj->color_count <= position; obj->color_count++)
        for (int i = 0; i < 4; i++) obj->colors[obj->color_count][i] = NAN;
    return obj->colors[position];
}

static bool read_color(parser *p, const tess_span *words, size_t count) {
    float *color = color_at(p, p->obj->counts[TESS_OBJ_POSITION] - 1);
    if (!color) return tess_fail_memory(p->error);
    for (size_t i = 0; i < TESS_MIN(count, 4); i++) {
        color[i] = tess_span_number(words[i]);
        p->colors_are_bytes |= color[i] >= LEAST_BYTE_COLOR && color[i] == floorf(color[i]);
    }
    return true;
}

/* ZBrush writes its polypaint as "#MRGB" and then MMRRGGBB in hexadecimal for each position. MM is
 * the sculpting mask, which is no part of the surface. */
static bool read_polypaint(parser *p, tess_span rest) {
    tess_span digits = tess_take_word(&rest);
    size_t length = strspn(digits.at, "0123456789abcdefABCDEF");
    if (length != tess_span_length(digits) || length % 8) return true;
    for (const char *at = digits.at; at < digits.end; at += 8) {
        float *color = color_at(p, p->painted++);
        if (!color) return tess_fail_memory(p->error);
        char text[7] = "";
        unsigned long rgb = strtoul(memcpy(text, at + 2, 6), NULL, 16);
        for (int i = 0; i < 3; i++) color[i] = (float)(rgb >> (16 - 8 * i) & UINT8_MAX) / UINT8_MAX;
    }
    return true;
}

static void finish_colors(const parser *p) {
    float unit = p->colors_are_bytes ? UINT8_MAX : 1;
    for (size_t i = 0; i < p->obj->color_count; i++)
        for (float *value = p->obj->colors[i]; value < p->obj->colors[i] + 4; value++)
            *value = isnan(*value) ? 1 : *value / unit;
}

/* NULL for lack of memory. */
static float *add_element(parser *p, int kind) {
    tess_obj *obj = p->obj;
    if (obj->counts[kind] == p->uses[kind].capacity)
        obj->values[kind] = tess_pool_reserve(p->pool, obj->values[kind], &p->uses[kind].capacity,
                                              obj->counts[kind] + 1, sizeof *obj->values[kind]);
    p->ends_in_element = p->line_is_open;
    return obj->values[kind] ? obj->values[kind][obj->counts[kind]++] : NULL;
}

static bool read_any_element(parser *p, int kind, tess_span line, tess_span rest) {
    tess_span words[MOST_NUMBERS + 1];
    size_t count = 0, wanted = kind == TESS_OBJ_UV ? 2 : 3;
    while (count <= MOST_NUMBERS && tess_span_length(words[count] = take_value(&rest))) count++;
    if (count < (kind == TESS_OBJ_UV && !p->line_is_open ? 1 : wanted))
        return fail_at(p, "too few numbers", line);
    if (kind == TESS_OBJ_POSITION && count == WEIGHTED_NUMBERS)
        wanted = count; /* a weight, not a colour */
    float values[WEIGHTED_NUMBERS] = {0, 0, 0, 1};
    for (size_t i = 0; i < TESS_MIN(wanted, count); i++)
        if (isnan(values[i] = tess_span_number(words[i])) &&
            !accept_bad_number(p, kind, words[i], line))
            return false;
    float *stored = add_element(p, kind);
    if (!stored) return tess_fail_memory(p->error);
    for (int i = 0; i < 3; i++) {
        stored[i] = values[i] / values[3];
        if (!isfinite(stored[i]) && !isnan(values[i] + values[3]))
            return fail_at(p, "a weight that makes a vertex infinite", line);
    }
    return kind != TESS_OBJ_POSITION || count < COLORED_NUMBERS ||
           read_color(p, words + 3, count - 3);
}

/* Nearly all lines hold just their plain numbers, which are read in one pass. */
static bool read_element(parser *p, int kind, tess_span line, tess_span rest) {
    float values[3] = {0};
    tess_span left = rest;
    size_t count = 0;
    while (count < 3 && tess_take_plain_number(&values[count], &left)) count++;
    if (count < (kind == TESS_OBJ_UV ? 2U : 3U) || left.at != left.end)
        return read_any_element(p, kind, line, rest);
    float *stored = add_element(p, kind);
    if (stored)
        memcpy(stored, (float[]){values[0], values[1], kind == TESS_OBJ_UV ? 0 : values[2]},
               sizeof values);
    return stored || tess_fail_memory(p->error);
}

static bool ends_word(tess_span text) {
    return text.at == text.end || *text.at == ' ';
}

/* Returns the index at the start of `corner`, or 0 for a bad one, and moves past it. */
static uint32_t take_index(parser *p, int kind, tess_span *corner) {
    bool relative = *corner->at == '-';
    const char *first = corner->at + (relative || *corner->at == '+'), *at = first;
    size_t index = 0, count = p->obj->counts[kind];
    /* No bound is needed: a blank, a line's end or the text's zero byte follows every word. */
    for (; *at >= '0' && *at <= '9'; at++) index = index * 10 + (size_t)(*at - '0');
    corner->at = at;
    if (at == first || at - first > MOST_DIGITS || (at < corner->end && *at != '/' && *at != ' '))
        return 0;
    /* Without any vt or vn so far, the end of the file tells whether these count at all. */
    if (kind != TESS_OBJ_POSITION && !count) index = relative || !index ? SIZE_MAX : index;
    else if (index == 0 || (relative && index > count)) return 0;
    else if (relative) index = count + 1 - index;
    if (index > p->uses[kind].highest) {
        p->uses[kind].highest = index;
        p->uses[kind].highest_line = p->line;
    }
    return (uint32_t)TESS_MIN(index, UINT32_MAX);
}

/* Takes a corner off `text`. Returns a bit for each kind of index in it, or 0 if it is malformed.
 */
static unsigned take_corner(parser *p, tess_obj_corner *corner, tess_span *text) {
    *corner = (tess_obj_corner){{0}};
    unsigned kinds = 0;
    for (int kind = 0; kind < TESS_OBJ_KINDS && !ends_word(*text); kind++) {
        if (*text->at != '/') {
            corner->of[kind] = take_index(p, kind, text);
            if (!corner->of[kind]) return 0;
            kinds |= 1U << kind;
        }
        text->at += !ends_word(*text);
    }
    return ends_word(*text) && corner->of[TESS_OBJ_POSITION] ? kinds : 0;
}

/* Skips blanks, and tells whether anything but a comment follows them. */
static bool has_more(tess_span *text) {
    while (text->at < text->end && *text->at == ' ') text->at++;
    return text->at < text->end && *text->at != '#';
}

static bool read_face(parser *p, tess_span line, tess_span rest) {
    tess_obj *obj = p->obj;
    size_t most = obj->corner_count + tess_span_length(rest) / 2 + 1, count = 0;
    obj->corners =
        tess_pool_reserve(p->pool, obj->corners, &p->corner_capacity, most, sizeof *obj->corners);
    obj->faces = tess_pool_reserve(p->pool, obj->faces, &p->face_capacity, obj->face_count + 1,
                                   sizeof *obj->faces);
    if (!obj->corners || !obj->faces) return tess_fail_memory(p->error);
    unsigned face_kinds = 0;
    for (; has_more(&rest); count++) {
        unsigned kinds = take_corner(p, &obj->corners[obj->corner_count + count], &rest);
        if (!kinds) return fail_at(p, "a bad index", line);
        if (count && kinds != face_kinds) return fail_at(p, "an incomplete corner", line);
        face_kinds = kinds;
    }
    if (count < 3) {
        obj->points_and_lines++;
        return !p->line_is_open || fail_at(p, "too few corners", line);
    }
    obj->faces[obj->face_count++] = (tess_obj_face){(uint32_t)count, p->material, p->group};
    obj->corner_count += count;
    obj->triangles += count - 2;
    return true;
}

static bool use_material(parser *p, tess_span name) {
    tess_paths *materials = &p->obj->materials;
    char *text = tess_span_name(p->pool, name);
    if (!text) return tess_fail_memory(p->error);
    size_t place = tess_paths_add(materials, p->pool, text);
    if (place == TESS_NOT_IN_SET) return tess_fail_memory(p->error);
    if (place == TESS_MAX_MATERIALS)
        return tess_fail(p->error, TESS_ERROR_LIMIT, "it has over %u materials; merge some",
                         TESS_MAX_MATERIALS);

    tess_pool_release(p->pool, text);
    p->material = (uint32_t)place;
    return true;
}

static uint32_t take_tag_vertex(tess_span *rest) {
    tess_span word = tess_take_word(rest);
    bool is_index =
        tess_span_length(word) && strspn(word.at, "0123456789") == tess_span_length(word);
    unsigned long long index = is_index ? strtoull(word.at, NULL, 10) : UINT32_MAX;
    return (uint32_t)TESS_MIN(index, UINT32_MAX);
}

/* OpenSubdiv's tags: "t crease 2/1/0 A B SHARPNESS" and "t corner 1/1/0 A SHARPNESS", with
 * positions counted from 0. A longer crease lists pairs or, with an odd count, a chain. The last
 * sharpness holds for the remaining edges. */
static bool read_tag(parser *p, tess_span line, tess_span rest) {
    tess_obj *obj = p->obj;
    tess_span name = tess_take_word(&rest), counts = tess_take_word(&rest);
    bool is_corner = tess_span_is(name, "corner");
    if (!is_corner && !tess_span_is(name, "crease")) {
        obj->has_other_tags = true;
        return true;
    }
    size_t vertices = tess_span_length(counts) ? strtoul(counts.at, NULL, 10) : 0;
    if (vertices < (is_corner ? 1U : 2U) || vertices > tess_span_length(rest))
        return fail_at(p, "a bad count of vertices", line);
    tess_span values = rest;
    for (size_t i = 0; i < vertices; i++) tess_take_word(&values);
    float sharpness = NAN;
    uint32_t last = 0;
    for (size_t i = 0; i < vertices; i++) {
        uint32_t vertex = take_tag_vertex(&rest), first = is_corner ? vertex : last;
        last = vertex;
        if (!is_corner && (vertices % 2 ? i == 0 : i % 2 == 0)) continue;
        tess_span value = take_value(&values);
        if (tess_span_length(value)) sharpness = tess_span_number(value);
        if (isnan(sharpness)) return fail_at(p, "no sharpness", line);
        tess_add_crease(&obj->creases, p->pool, first, vertex, sharpness);
    }
    return true;
}

static bool use_group(parser *p, tess_span object, tess_span groups) {
    p->object = object = tess_span_trimmed(object);
    groups = tess_span_trimmed(groups);
    char *key = tess_pool_format(p->pool, "%.*s\n%.*s", (int)tess_span_length(object), object.at,
                                 (int)tess_span_length(groups), groups.at);
    size_t place = key ? tess_paths_add(&p->obj->groups, p->pool, key) : TESS_NOT_IN_SET;
    tess_pool_release(p->pool, key);
    p->group = (uint32_t)place;
    return place != TESS_NOT_IN_SET || tess_fail_memory(p->error);
}

static bool read_line(parser *p, tess_span line) {
    tess_span rest = line, keyword = tess_take_word(&rest);
    if (tess_span_is(keyword, "f")) return read_face(p, line, rest);
    if (tess_span_is(keyword, "v")) return read_element(p, TESS_OBJ_POSITION, line, rest);
    if (tess_span_is(keyword, "vt")) return read_element(p, TESS_OBJ_UV, line, rest);
    if (tess_span_is(keyword, "vn")) return read_element(p, TESS_OBJ_NORMAL, line, rest);
    if (tess_span_is(keyword, "usemtl")) return use_material(p, rest);
    if (tess_span_is(keyword, "o")) return use_group(p, rest, (tess_span){rest.at, rest.at});
    if (tess_span_is(keyword, "g")) return use_group(p, p->object, rest);
    if (tess_span_is(keyword, "t")) return read_tag(p, line, rest);
    if (tess_span_is(keyword, "#mrgb")) return read_polypaint(p, rest);
    if (tess_span_is(keyword, "mtllib")) {
        const char *names = tess_span_text(p->pool, tess_span_trimmed(rest));
        if (names && *names) tess_paths_add(&p->obj->libraries, p->pool, names);
    }
    p->obj->points_and_lines += tess_span_is(keyword, "p") || tess_span_is(keyword, "l");
    p->obj->surfaces += tess_span_is(keyword, "surf");
    return true;
}

/* Tools strip the vt or vn lines and leave their numbers in the faces, which is no damage. */
static bool check_indices(const parser *p) {
    const size_t *counts = p->obj->counts;
    for (int kind = 0; kind < TESS_OBJ_KINDS; kind++)
        if (p->uses[kind].highest > counts[kind] && (counts[kind] || kind == TESS_OBJ_POSITION))
            return tess_fail(p->error, TESS_ERROR_INPUT,
                             "line %zu: a face's index lies outside the %zu '%s' lines; %s",
                             p->uses[kind].highest_line, counts[kind], KEYWORDS[kind], ADVICE);
    p->obj->has_dangling_uvs = p->uses[TESS_OBJ_UV].highest && !counts[TESS_OBJ_UV];
    return true;
}

/* A cut between two lines, or within the last index, leaves a file that is valid as it stands. */
static bool check_positions(parser *p) {
    tess_obj *obj = p->obj;
    bool *used = TESS_ZEROED(p->pool, bool, obj->counts[TESS_OBJ_POSITION]);
    if (!used) return tess_fail_memory(p->error);
    for (size_t i = 0; i < obj->corner_count; i++)
        used[obj->corners[i].of[TESS_OBJ_POSITION] - 1] = true;
    for (size_t i = 0; i < p->malformed_count; i++) {
        if (!used[p->malformed[i].index]) continue;
        p->line = p->malformed[i].line;
        return fail_at(p, "not a number", p->malformed[i].text);
    }
    obj->may_be_cut_short = p->line_is_open && memchr(used, false, obj->counts[TESS_OBJ_POSITION]);
    if (!obj->may_be_cut_short || !p->ends_in_element) return true;
    return tess_fail(p->error, TESS_ERROR_INPUT,
                     "line %zu: it ends among vertices without faces; %s", p->line, ADVICE);
}

bool tess_obj_read(tess_obj *obj, tess_pool *pool, tess_bytes text, tess_error *error) {
    *obj = (tess_obj){0};
    parser p = {.obj = obj, .pool = pool, .error = error};
    tess_span rest = {(const char *)text.data, (const char *)text.data + text.size};
    tess_span none = {rest.at, rest.at};
    if (!use_material(&p, none) || !use_group(&p, none, none)) return false;
    while (rest.at < rest.end) {
        tess_span line = tess_take_line(&rest);
        p.line++;
        p.line_is_open = line.end == rest.end;
        if (!read_line(&p, line)) return false;
    }
    finish_colors(&p);
    return pool->failed ? tess_fail_memory(error) : check_indices(&p) && check_positions(&p);
}
