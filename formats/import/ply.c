#include "formats/import/ply.h"

#include "base/vec.h"

static tess_ply_type type_named(tess_ply *ply, tess_span name) {
    static const struct {
        const char *name, *other_name;
        tess_ply_type type;
    } types[] = {{"char", "int8", {1, TESS_NUMBER_SIGNED}},
                 {"uchar", "uint8", {1, TESS_NUMBER_UNSIGNED}},
                 {"short", "int16", {2, TESS_NUMBER_SIGNED}},
                 {"ushort", "uint16", {2, TESS_NUMBER_UNSIGNED}},
                 {"int", "int32", {4, TESS_NUMBER_SIGNED}},
                 {"uint", "uint32", {4, TESS_NUMBER_UNSIGNED}},
                 {"float", "float32", {4, TESS_NUMBER_FLOAT}},
                 {"double", "float64", {8, TESS_NUMBER_FLOAT}}};
    for (size_t i = 0; i < TESS_COUNT(types); i++)
        if (tess_span_is(name, types[i].name) || tess_span_is(name, types[i].other_name))
            return types[i].type;
    ply->understood = false;
    return types[0].type;
}

static void read_property(tess_ply *ply, tess_span line) {
    ply->understood &= ply->element_count && ply->property_count < TESS_PLY_MOST_PROPERTIES;
    if (!ply->understood) return;
    tess_ply_property *property = &ply->properties[ply->property_count++];
    ply->elements[ply->element_count - 1].property_count++;
    tess_span type = tess_take_token(&line);
    if (tess_span_is(type, "list")) {
        property->length = type_named(ply, tess_take_token(&line));
        type = tess_take_token(&line);
    }
    property->value = type_named(ply, type);
    property->name = tess_take_token(&line);
}

bool tess_ply_open(tess_ply *ply, tess_span file) {
    *ply = (tess_ply){.understood = true, .body = file};
    tess_span *text = &ply->body;
    for (bool crlf = false; text->at < text->end;) {
        tess_span line = tess_take_any_line(text), keyword = tess_take_token(&line);
        bool ends_in_crlf = text->at < text->end && *line.end == '\r' && *text->at == '\n';
        text->at += ends_in_crlf && (crlf || !tess_span_is(keyword, "end_header"));
        crlf = ends_in_crlf;
        ply->header = (tess_span){file.at, text->at};
        if (tess_span_is(keyword, "end_header")) return true;
        if (tess_span_is(keyword, "property")) read_property(ply, line);
        tess_span word = tess_take_token(&line);
        if (tess_span_is(keyword, "format")) {
            ply->is_text = tess_span_is(word, "ascii");
            ply->big_endian = tess_span_is(word, "binary_big_endian");
        } else if (tess_span_is(keyword, "element")) {
            ply->understood &= ply->element_count < TESS_PLY_MOST_ELEMENTS;
            if (ply->understood)
                ply->elements[ply->element_count++] =
                    (tess_ply_element){word, tess_count_in(tess_take_token(&line)),
                                       .first_property = ply->property_count};
        }
    }
    return false;
}

/* Replaces `length` bytes at `offset` by `text`. */
static bool splice(tess_bytes *file, tess_pool *pool, size_t offset, size_t length,
                   const char *text) {
    size_t added = strlen(text);
    uint8_t *data = tess_pool_resize(pool, file->data, file->size + added + 1, 1);
    if (!data) return false;
    memmove(data + offset + added, data + offset + length, file->size - offset - length + 1);
    for (size_t i = 0; i < added; i++) data[offset + i] = (uint8_t)text[i];
    *file = (tess_bytes){data, file->size + added - length};
    return true;
}

/* Edits go from the back to the front, so that the offsets hold. */
bool tess_ply_prepare(tess_bytes *file, tess_pool *pool) {
    const char *start = (const char *)file->data;
    tess_ply ply;
    if (!tess_ply_open(&ply, (tess_span){start, start + file->size}) || !ply.element_count)
        return true;
    size_t offsets[TESS_PLY_MOST_ELEMENTS] = {0}, unknown_lengths[TESS_PLY_MOST_ELEMENTS] = {0};
    for (size_t i = 0; i < ply.element_count; i++) {
        tess_span name = ply.elements[i].name;
        offsets[i] = (size_t)(name.at - start);
        if (!tess_span_is(name, "vertex") && !tess_span_is(name, "face") &&
            !tess_span_is(name, "tristrips") && !tess_span_is(name, "material"))
            unknown_lengths[i] = tess_span_length(name);
    }
    bool pads = !ply.is_text && *ply.body.at == '\n';
    if (pads && !splice(file, pool, (size_t)(ply.body.at - start), 0, "x")) return false;
    for (size_t i = ply.element_count; i-- > 0;)
        if (unknown_lengths[i] && !splice(file, pool, offsets[i], unknown_lengths[i], "edge"))
            return false;
    return !pads || splice(file, pool, offsets[0], 0, "edge 1\nproperty uchar padding\nelement ");
}

bool tess_ply_take(tess_ply *ply, double *value, tess_ply_type type) {
    if (ply->is_text) {
        tess_span token = tess_take_token(&ply->body);
        if (!tess_span_length(token)) return false;
        *value = type.kind == TESS_NUMBER_FLOAT ? (double)tess_span_number(token)
                                                : (double)strtoll(token.at, NULL, 10);
        return true;
    }
    if (tess_span_length(ply->body) < type.size) return false;
    *value = tess_load_number(ply->body.at, type.size, type.kind, ply->big_endian);
    ply->body.at += type.size;
    return true;
}

bool tess_ply_skip_property(tess_ply *ply, const tess_ply_property *property) {
    double length = 1;
    if (property->length.size && !tess_ply_take(ply, &length, property->length)) return false;
    if (!(length >= 0 && length <= (double)tess_span_length(ply->body))) return false;
    size_t count = (size_t)length;
    if (ply->is_text) {
        while (count && tess_span_length(tess_take_token(&ply->body))) count--;
        return count == 0;
    }
    if (count * property->value.size > tess_span_length(ply->body)) return false;
    ply->body.at += count * property->value.size;
    return true;
}

uint64_t tess_ply_skip_element(tess_ply *ply, const tess_ply_element *element) {
    const tess_ply_property *properties = ply->properties + element->first_property;
    for (uint64_t item = 0; element->property_count && item < element->count; item++)
        for (size_t i = 0; i < element->property_count; i++)
            if (!tess_ply_skip_property(ply, &properties[i])) return item;
    return element->count;
}
