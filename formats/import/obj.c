#include "formats/import/obj.h"

#include "base/vec.h"
#include "formats/import/text.h"

enum { POSITION, UV, NORMAL, KIND_COUNT };
enum { USED = 1, GARBLED = 2 };
enum { MOST_NUMBERS = 4, MOST_DIGITS = 18, LINE_SLACK = 32, SHOWN_LENGTH = 40 };
static const char *const KEYWORDS[KIND_COUNT] = {"v", "vt", "vn"};
static const char WAY_OUT[] = "the file is cut short or damaged; export it again";

/* The v, vt or vn statements, and how faces refer to them. */
typedef struct element_list {
    size_t count;
    size_t highest, highest_line; /* checked at the end, because a face may come first */
    bool ignored;
} element_list;

typedef struct rewriter {
    tess_obj *obj;
    tess_pool *pool;
    tess_error *error;
    char *out;
    size_t capacity, line;
    bool line_is_open; /* it is the last, and has no end */
    element_list lists[KIND_COUNT];
    bool ends_in_element; /* on such a line */
    uint8_t *marks;       /* per position: USED, GARBLED */
    size_t most_positions;
} rewriter;

static bool fail_at(const rewriter *r, const char *problem, tess_span shown) {
    shown = tess_span_trimmed(shown);
    return tess_fail(r->error, TESS_ERROR_INPUT, "line %zu: %s in '%.*s'; %s", r->line, problem,
                     (int)TESS_MIN(tess_span_length(shown), SHOWN_LENGTH), shown.at, WAY_OUT);
}

static bool make_room(rewriter *r, size_t bytes) {
    tess_bytes *text = &r->obj->text;
    text->size = r->out ? (size_t)(r->out - (char *)text->data) : 0;
    if (r->out && text->size + bytes <= r->capacity) return true;
    uint8_t *data = tess_pool_reserve(r->pool, text->data, &r->capacity, text->size + bytes, 1);
    if (!data) return tess_fail_memory(r->error);
    text->data = data;
    r->out = (char *)data + text->size;
    return true;
}

static void put(rewriter *r, tess_span span) {
    r->out = mempcpy(r->out, span.at, tess_span_length(span));
}

static void put_text(rewriter *r, const char *text) {
    r->out = mempcpy(r->out, text, strlen(text));
}

/* Assimp skips a vertex that has a number like ".5", which shifts all later ones. */
static void put_number(rewriter *r, tess_span word) {
    *r->out++ = ' ';
    if (*word.at == '-' || *word.at == '+') *r->out++ = *word.at++;
    if (*word.at == '.' || *word.at == ',') *r->out++ = '0';
    put(r, word);
}

/* As C libraries print them: "nan", "-nan(ind)", "inf", "1.#QNAN0", "-1.#IND00". */
static bool spells_non_finite(tess_span word) {
    word.at += *word.at == '-' || *word.at == '+';
    return !strncasecmp(word.at, "nan", 3) || !strncasecmp(word.at, "inf", 3) ||
           !strncmp(word.at, "1.#", 3);
}

/* A garbled position does no harm unless a face uses it, which the second reading knows. */
static bool replace_number(rewriter *r, int kind, tess_span word, tess_span line) {
    uint8_t *mark = &r->marks[r->lists[POSITION].count];
    if (spells_non_finite(word)) {
        if (kind == POSITION)
            return fail_at(r, "a vertex that is not finite (NaN or infinite)", line);
    } else if (kind != POSITION || *mark & USED) {
        return fail_at(r, "not a number", line);
    } else {
        *mark |= GARBLED;
    }
    put_text(r, " nan");
    return true;
}

static tess_span take_value(tess_span *rest) {
    tess_span word = tess_take_word(rest);
    return word.at < word.end && *word.at == '#' ? (tess_span){word.at, word.at} : word;
}

static bool rewrite_element(rewriter *r, int kind, tess_span line, tess_span rest) {
    tess_span words[MOST_NUMBERS + 1];
    size_t count = 0, wanted = kind == UV ? 2 : 3;
    while (count <= MOST_NUMBERS && tess_span_length(words[count] = take_value(&rest))) count++;
    if (count < (kind == UV && !r->line_is_open ? 1 : wanted))
        return fail_at(r, "too few numbers", line);
    if (kind == POSITION && count == MOST_NUMBERS) wanted = count; /* a weight, not a colour */
    put_text(r, KEYWORDS[kind]);
    for (size_t i = 0; i < wanted; i++) {
        if (i >= count) put_text(r, " 0");
        else if (tess_span_is_number(words[i])) put_number(r, words[i]);
        else if (!replace_number(r, kind, words[i], line)) return false;
    }
    r->ends_in_element = r->line_is_open;
    *r->out++ = '\n';
    r->lists[kind].count++;
    return true;
}

/* Checks the index at the start of `corner` and moves past it. */
static bool take_index(rewriter *r, int kind, tess_span *corner) {
    element_list *list = &r->lists[kind];
    bool relative = *corner->at == '-';
    const char *first = corner->at + (relative || *corner->at == '+'), *at = first;
    size_t index = 0;
    /* No bound is needed: a blank, a line's end or the text's zero byte follows every word. */
    for (; *at >= '0' && *at <= '9'; at++) index = index * 10 + (size_t)(*at - '0');
    corner->at = at;
    if (at == first || at - first > MOST_DIGITS || (at < corner->end && *at != '/')) return false;
    if (list->ignored) return true;
    /* Without any vt or vn so far, the end of the file tells whether these count at all. */
    if (kind != POSITION && !list->count) index = relative || !index ? SIZE_MAX : index;
    else if (index == 0 || (relative && index > list->count)) return false;
    else if (relative) index = list->count + 1 - index;
    if (index > list->highest) {
        list->highest = index;
        list->highest_line = r->line;
    }
    if (kind == POSITION && index <= r->most_positions) r->marks[index - 1] |= USED;
    return true;
}

/* Returns a bit for each kind of index that the corner has, or 0 if it is malformed. */
static unsigned rewrite_corner(rewriter *r, tess_span corner) {
    unsigned kinds = 0;
    *r->out++ = ' ';
    for (int kind = POSITION, slashes = 0; kind < KIND_COUNT && corner.at < corner.end; kind++) {
        const char *start = corner.at;
        if (*start != '/' && !take_index(r, kind, &corner)) return 0;
        if (corner.at > start && !r->lists[kind].ignored) {
            for (; slashes < kind; slashes++) *r->out++ = '/';
            put(r, (tess_span){start, corner.at});
        }
        kinds |= (unsigned)(corner.at > start) << kind;
        corner.at += corner.at < corner.end;
    }
    return corner.at == corner.end && (kinds & 1U << POSITION) ? kinds : 0;
}

static bool rewrite_face(rewriter *r, tess_span line, tess_span rest) {
    char *start = r->out;
    *r->out++ = 'f';
    size_t corners = 0;
    unsigned face_kinds = 0;
    for (tess_span corner; tess_span_length(corner = take_value(&rest)); corners++) {
        unsigned kinds = rewrite_corner(r, corner);
        if (!kinds) return fail_at(r, "a bad index", line);
        if (corners && kinds != face_kinds) return fail_at(r, "an incomplete corner", line);
        face_kinds = kinds;
    }
    *r->out++ = '\n';
    if (corners >= 3) {
        r->obj->triangles += corners - 2;
        r->obj->some_faces_lack_uvs |= !(face_kinds & 1U << UV);
        return true;
    }
    r->out = start;
    r->obj->points_and_lines++;
    return !r->line_is_open || fail_at(r, "too few corners", line);
}

static bool use_material(rewriter *r, tess_span name) {
    tess_paths *materials = &r->obj->materials;
    char *text = tess_span_name(r->pool, name);
    if (!text) return tess_fail_memory(r->error);
    size_t place = 0;
    while (*text && place < materials->count && strcmp(materials->items[place], text) != 0) place++;
    if (place == TESS_MAX_MATERIALS)
        return tess_fail(r->error, TESS_ERROR_LIMIT, "it has over %u materials; merge some",
                         TESS_MAX_MATERIALS);
    if (place == materials->count) tess_paths_add(materials, r->pool, text);
    tess_pool_release(r->pool, text);
    r->out += snprintf(r->out, LINE_SLACK, "usemtl %zu\n", place);
    return true;
}

/* Groups and objects are left out: they change nothing here, and Assimp misplaces faces by them. */
static bool rewrite_line(rewriter *r, tess_span line) {
    tess_span rest = line, keyword = tess_take_word(&rest);
    if (tess_span_is(keyword, "f")) return rewrite_face(r, line, rest);
    if (tess_span_is(keyword, "v")) return rewrite_element(r, POSITION, line, rest);
    if (tess_span_is(keyword, "vt")) return rewrite_element(r, UV, line, rest);
    if (tess_span_is(keyword, "vn")) return rewrite_element(r, NORMAL, line, rest);
    if (tess_span_is(keyword, "usemtl")) return use_material(r, rest);
    if (tess_span_is(keyword, "mtllib")) {
        const char *names = tess_span_text(r->pool, tess_span_trimmed(rest));
        if (names && *names) tess_paths_add(&r->obj->libraries, r->pool, names);
    }
    r->obj->points_and_lines += tess_span_is(keyword, "p") || tess_span_is(keyword, "l");
    r->obj->surfaces += tess_span_is(keyword, "surf");
    return true;
}

static bool rewrite(rewriter *r, tess_bytes text) {
    tess_span rest = {(const char *)text.data, (const char *)text.data + text.size};
    if (!make_room(r, text.size + text.size / 16 + 2 * LINE_SLACK)) return false;
    put_text(r, "o mesh\n");
    if (!use_material(r, (tess_span){rest.at, rest.at})) return false;
    while (rest.at < rest.end) {
        tess_span line = tess_take_line(&rest);
        r->line++;
        r->line_is_open = line.end == rest.end;
        if (!make_room(r, tess_span_length(line) + LINE_SLACK) || !rewrite_line(r, line))
            return false;
    }
    return make_room(r, 0);
}

static bool check_indices(const rewriter *r) {
    for (int kind = POSITION; kind < KIND_COUNT; kind++) {
        const element_list *list = &r->lists[kind];
        if (list->highest > list->count)
            return tess_fail(r->error, TESS_ERROR_INPUT,
                             "line %zu: a face's index lies outside the %zu '%s' lines; %s",
                             list->highest_line, list->count, KEYWORDS[kind], WAY_OUT);
    }
    return true;
}

static bool dangles(const element_list *list) {
    return list->highest && !list->count;
}

/* A cut between two lines, or within the last index, leaves a file that is valid as it stands. */
static bool check_end(const rewriter *r) {
    bool suspect = r->line_is_open && memchr(r->marks, 0, r->lists[POSITION].count);
    r->obj->may_be_cut_short = suspect;
    if (!suspect || !r->ends_in_element) return true;
    return tess_fail(r->error, TESS_ERROR_INPUT,
                     "line %zu: it ends among vertices without faces; %s", r->line, WAY_OUT);
}

bool tess_obj_prepare(tess_obj *obj, tess_pool *pool, tess_bytes text, tess_error *error) {
    *obj = (tess_obj){0};
    size_t most_positions = text.size / strlen("v 0 0 0") + 1;
    rewriter fresh = {obj, pool, error, .marks = TESS_ZEROED(pool, uint8_t, most_positions),
                      .most_positions = most_positions};
    if (!fresh.marks) return tess_fail_memory(error);
    rewriter r = fresh;
    if (!rewrite(&r, text)) return false;
    /* Tools strip the vt or vn lines and leave their numbers in the faces. */
    for (int kind = UV; kind <= NORMAL; kind++) fresh.lists[kind].ignored = dangles(&r.lists[kind]);
    if (fresh.lists[UV].ignored || fresh.lists[NORMAL].ignored ||
        memchr(r.marks, USED | GARBLED, r.lists[POSITION].count)) {
        tess_pool_release(pool, obj->text.data);
        *obj = (tess_obj){.has_dangling_uvs = fresh.lists[UV].ignored};
        r = fresh;
        if (!rewrite(&r, text)) return false;
    }
    return pool->failed ? tess_fail_memory(error) : check_indices(&r) && check_end(&r);
}
