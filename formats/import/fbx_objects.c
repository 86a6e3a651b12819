#include "formats/import/fbx_objects.h"

#include "formats/import/tokens.h"

#include <ctype.h>

enum { OLDEST_VERSION = 7100, BINARY_VERSION_AT = 23, OLD_TIME_CODES = 127 };
static const double OLD_TICKS_PER_SECOND = 46186158000.0, NEW_TICKS_PER_SECOND = 141120000.0;

typedef struct directory {
    tess_fbx *fbx;
    tess_fbx_object **by_id;
} directory;

static bool spans_equal(tess_span a, tess_span b) {
    return tess_span_length(a) == tess_span_length(b) &&
           memcmp(a.at, b.at, tess_span_length(a)) == 0;
}

/* Binary files write "name", a zero byte and the class; text files "Class::name". */
static const char *name_of(const tess_fbx *fbx, tess_pool *pool, const tess_fbx_record *record) {
    const char *name = tess_span_text(pool, tess_fbx_string(record, 1)), *at = name;
    if (!name || fbx->is_binary) return name;
    while (isalpha((uint8_t)*at)) at++;
    return strncmp(at, "::", 2) == 0 ? at + 2 : name;
}

static const tess_fbx_record *defaults_for(const tess_fbx_record *definitions, tess_span kind) {
    for (const tess_fbx_record *type = definitions ? definitions->first_child : NULL; type;
         type = type->next)
        if (spans_equal(tess_fbx_string(type, 0), kind))
            return tess_fbx_child(tess_fbx_child(type, "propertytemplate"), "properties70");
    return NULL;
}

static bool list_objects(tess_fbx *fbx, tess_pool *pool) {
    const tess_fbx_record *list = tess_fbx_child(&fbx->root, "objects");
    const tess_fbx_record *definitions = tess_fbx_child(&fbx->root, "definitions");
    size_t capacity = 0;
    for (const tess_fbx_record *record = list ? list->first_child : NULL; record;
         record = record->next) {
        if (!record->value_count) continue;
        fbx->objects = tess_pool_reserve(pool, fbx->objects, &capacity, fbx->object_count + 1,
                                         sizeof *fbx->objects);
        if (!fbx->objects) return false;
        fbx->objects[fbx->object_count++] =
            (tess_fbx_object){record->values->integer, name_of(fbx, pool, record), record,
                              tess_fbx_child(record, "properties70"),
                              .defaults = defaults_for(definitions, record->name)};
    }
    return !pool->failed;
}

static int compare_ids(const void *a, const void *b) {
    const tess_fbx_object *x = *(tess_fbx_object *const *)a, *y = *(tess_fbx_object *const *)b;
    return x->id != y->id ? (x->id > y->id) - (x->id < y->id) : (x > y) - (x < y);
}

/* Of objects with one number the last counts, as in Assimp. */
static tess_fbx_object *find_object(const directory *d, int64_t id) {
    if (id == 0) return &d->fbx->scene;
    size_t low = 0, high = d->fbx->object_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (d->by_id[middle]->id <= id) low = middle + 1;
        else high = middle;
    }
    return low && d->by_id[low - 1]->id == id ? d->by_id[low - 1] : NULL;
}

/* Counts each object's links, and stores them where there is room for them. */
static void visit_connections(const directory *d) {
    const tess_fbx_record *list = tess_fbx_child(&d->fbx->root, "connections");
    for (const tess_fbx_record *c = list ? list->first_child : NULL; c; c = c->next) {
        tess_span type = tess_fbx_string(c, 0);
        if (c->value_count < 3 || !(tess_span_is(type, "oo") || tess_span_is(type, "op"))) continue;
        tess_fbx_object *from = find_object(d, c->values[1].integer),
                        *to = find_object(d, c->values[2].integer);
        if (!from || !from->record || !to) continue;
        if (to->links) to->links[to->link_count] = (tess_fbx_link){from, tess_fbx_string(c, 3)};
        to->link_count++;
    }
}

static bool connect_objects(tess_fbx *fbx, tess_pool *pool) {
    directory d = {fbx, TESS_NEW(pool, tess_fbx_object *, fbx->object_count)};
    if (!d.by_id) return false;
    for (size_t i = 0; i < fbx->object_count; i++) d.by_id[i] = &fbx->objects[i];
    qsort(d.by_id, fbx->object_count, sizeof(tess_fbx_object *), compare_ids);
    visit_connections(&d);
    for (size_t i = 0; i <= fbx->object_count; i++) {
        tess_fbx_object *object = i < fbx->object_count ? &fbx->objects[i] : &fbx->scene;
        object->links = TESS_NEW(pool, tess_fbx_link, object->link_count);
        object->link_count = 0;
    }
    if (pool->failed) return false;
    visit_connections(&d);
    return true;
}

static bool check_version(const tess_fbx *fbx, const tess_fbx_record *header, tess_bytes file,
                          tess_error *error) {
    double version = tess_fbx_number(tess_fbx_child(header, "fbxversion"), 0, 0);
    if (version == 0 && fbx->is_binary && file.size >= BINARY_VERSION_AT + 4)
        version = (double)tess_load_unsigned((const char *)file.data + BINARY_VERSION_AT, 4, false);
    if (version <= 0 || version >= OLDEST_VERSION) return true;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "it is FBX %.1f, and only 7.1 (of 2011) and later are read; export it again "
                     "with a newer FBX version, or as glTF",
                     version / 1000);
}

bool tess_fbx_open(tess_fbx *fbx, tess_pool *pool, tess_bytes file, tess_error *error) {
    *fbx = (tess_fbx){.is_binary = tess_fbx_is_binary(file)};
    bool parsed = tess_fbx_parse(&fbx->root, pool, file, error);
    const tess_fbx_record *header = tess_fbx_child(&fbx->root, "fbxheaderextension");
    if (!check_version(fbx, header, file, error) || !parsed) return false;
    tess_span creator = tess_fbx_string(tess_fbx_child(header, "creator"), 0);
    fbx->from_blender = tess_span_is(tess_take_word(&creator), "blender");
    const tess_fbx_record *time_codes =
        tess_fbx_child(tess_fbx_child(header, "otherflags"), "tcdefinition");
    fbx->ticks_per_second = tess_fbx_number(time_codes, 0, OLD_TIME_CODES) == OLD_TIME_CODES
                                ? OLD_TICKS_PER_SECOND
                                : NEW_TICKS_PER_SECOND;
    fbx->settings.properties =
        tess_fbx_child(tess_fbx_child(&fbx->root, "globalsettings"), "properties70");
    return (list_objects(fbx, pool) && connect_objects(fbx, pool)) || tess_fail_memory(error);
}

bool tess_fbx_is(const tess_fbx_object *object, const char *kind, const char *subclass) {
    return object && object->record && tess_span_is(object->record->name, kind) &&
           (!subclass || tess_span_is(tess_fbx_string(object->record, 2), subclass));
}

tess_fbx_object *tess_fbx_next(const tess_fbx_object *object, size_t *cursor, const char *kind,
                               const char *subclass) {
    while (object && *cursor < object->link_count) {
        const tess_fbx_link *link = &object->links[(*cursor)++];
        if (!tess_span_length(link->property) && tess_fbx_is(link->source, kind, subclass))
            return link->source;
    }
    return NULL;
}

tess_fbx_object *tess_fbx_first(const tess_fbx_object *object, const char *kind,
                                const char *subclass) {
    return tess_fbx_next(object, &(size_t){0}, kind, subclass);
}

const tess_fbx_record *tess_fbx_property(const tess_fbx_object *object, const char *name) {
    const tess_fbx_record *lists[] = {object->properties, object->defaults};
    for (int i = 0; i < 2; i++)
        for (const tess_fbx_record *p = lists[i] ? lists[i]->first_child : NULL; p; p = p->next)
            if (tess_span_is(tess_fbx_string(p, 0), name)) return p;
    return NULL;
}

double tess_fbx_scalar(const tess_fbx_object *object, const char *name, double fallback) {
    return tess_fbx_number(tess_fbx_property(object, name), TESS_FBX_FIRST_VALUE, fallback);
}

void tess_fbx_vector(double out[3], const tess_fbx_object *object, const char *name,
                     double fallback) {
    const tess_fbx_record *property = tess_fbx_property(object, name);
    for (size_t i = 0; i < 3; i++)
        out[i] = tess_fbx_number(property, TESS_FBX_FIRST_VALUE + i, fallback);
}
