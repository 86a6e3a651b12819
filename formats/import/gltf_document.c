#include "formats/import/gltf_document.h"

#include "base/vec.h"
#include "formats/import/base64.h"
#include "formats/import/tokens.h"

#include <ctype.h>
#include <meshoptimizer.h>

enum { GLB_HEADER = 12, CHUNK_HEADER = 8, MOST_STRIDE = 256, MOST_CHECKED_DEPTH = 8 };
static const size_t BAD_SIZE = SIZE_MAX / 4;
static const char *const KIND_NAMES[TESS_GLTF_KIND_COUNT] = {
    "accessors", "buffers",  "bufferViews", "images", "materials", "meshes",
    "nodes",     "samplers", "scenes",      "skins",  "textures"};

static bool fail_cut(tess_reader *reader, const char *what) {
    return tess_fail(&reader->error, TESS_ERROR_INPUT,
                     "%s ends too soon, so it is cut short or damaged; export or copy it again",
                     what);
}

static bool split_chunks(tess_gltf *gltf, tess_bytes *json, tess_bytes file) {
    size_t stated = tess_load_unsigned((const char *)file.data + 8, 4, false);
    size_t end = TESS_MIN(stated, file.size);
    *json = (tess_bytes){0};
    for (size_t at = GLB_HEADER; at + CHUNK_HEADER <= end;) {
        const char *header = (const char *)file.data + at;
        tess_bytes chunk = {file.data + at + CHUNK_HEADER, tess_load_unsigned(header, 4, false)};
        if (chunk.size > file.size - at - CHUNK_HEADER) return fail_cut(gltf->reader, "a chunk");
        if (memcmp(header + 4, "JSON", 4) == 0 && !json->data) *json = chunk;
        if (memcmp(header + 4, "BIN", 4) == 0 && !gltf->binary_chunk.data)
            gltf->binary_chunk = chunk;
        at += CHUNK_HEADER + (chunk.size + 3) / 4 * 4;
    }
    return json->data || fail_cut(gltf->reader, "its header");
}

/* The types that a member may have, where a wrong one would be taken for a missing member.
 * A rule with a capital is for the end of a name. */
static int allowed_types(const cJSON *member, const cJSON *parent) {
    static const struct {
        const char *ending;
        int types;
    } rules[] = {{"Texture", cJSON_Object},
                 {"pbrMetallicRoughness", cJSON_Object},
                 {"Factor", cJSON_Number | cJSON_Array},
                 {"scale", cJSON_Number | cJSON_Array},
                 {"primitives", cJSON_Array},
                 {"children", cJSON_Array},
                 {"targets", cJSON_Array},
                 {"name", cJSON_String | cJSON_NULL},
                 {"uri", cJSON_String}};
    size_t length = member->string ? strlen(member->string) : 0;
    if (parent->string && strcmp(parent->string, "extensions") == 0) return cJSON_Object;
    for (size_t i = 0; i < TESS_COUNT(rules); i++) {
        size_t ending = strlen(rules[i].ending);
        bool is_suffix = isupper((uint8_t)*rules[i].ending);
        if ((is_suffix ? length > ending : length == ending) &&
            strcmp(member->string + length - ending, rules[i].ending) == 0)
            return rules[i].types;
    }
    return ~0;
}

/* What is within "extras" and within extensions is their owners' business. */
static bool check_types(const tess_gltf *gltf) {
    const cJSON *path[MOST_CHECKED_DEPTH] = {gltf->json}, *item = gltf->json->child;
    for (size_t depth = 0; item || depth;) {
        if (!item) {
            item = path[depth--]->next;
            continue;
        }
        const cJSON *parent = path[depth];
        if (!(item->type & allowed_types(item, parent)))
            return tess_fail(&gltf->reader->error, TESS_ERROR_INPUT,
                             "its \"%.64s\" has the wrong type, so it is damaged; export it again",
                             item->string ? item->string : "extensions");
        bool is_foreign = (item->string && strcmp(item->string, "extras") == 0) ||
                          (parent->string && strcmp(parent->string, "extensions") == 0);
        bool descends = item->child && !is_foreign && depth + 1 < MOST_CHECKED_DEPTH;
        if (descends) path[++depth] = item;
        item = descends ? item->child : item->next;
    }
    return true;
}

static bool index_items(tess_gltf *gltf) {
    tess_pool *pool = &gltf->reader->pool;
    for (int kind = 0; kind < TESS_GLTF_KIND_COUNT; kind++) {
        const cJSON *list = tess_gltf_member(gltf->json, KIND_NAMES[kind]);
        gltf->items[kind] = TESS_NEW(pool, const cJSON *, (size_t)cJSON_GetArraySize(list));
        for (const cJSON *item = list && gltf->items[kind] ? list->child : NULL; item;
             item = item->next)
            gltf->items[kind][gltf->counts[kind]++] = item;
    }
    gltf->buffers = TESS_ZEROED(pool, tess_bytes, gltf->counts[TESS_GLTF_BUFFERS]);
    gltf->views = TESS_ZEROED(pool, tess_bytes, gltf->counts[TESS_GLTF_BUFFER_VIEWS]);
    return !pool->failed || tess_fail_memory(&gltf->reader->error);
}

bool tess_gltf_open(tess_gltf *gltf, tess_reader *reader, tess_bytes file) {
    *gltf = (tess_gltf){.reader = reader};
    tess_bytes text = file;
    if (file.size >= 4 && memcmp(file.data, "glTF", 4) == 0) {
        if (file.size < GLB_HEADER) return fail_cut(reader, "its header");
        if (file.data[4] == 1) return true;
        if (!split_chunks(gltf, &text, file)) return false;
    }
    const char *end = (const char *)text.data;
    gltf->json = cJSON_ParseWithLengthOpts(end, text.size, &end, false);
    if (!gltf->json)
        return tess_fail(&reader->error, TESS_ERROR_INPUT,
                         "its JSON breaks off at byte %zu, so it is cut short or damaged; export "
                         "or copy it again",
                         (size_t)(end - (const char *)file.data));
    const cJSON *asset = tess_gltf_member(gltf->json, "asset");
    const char *version = tess_gltf_text(asset, "version");
    if (*version > '2' && *version <= '9')
        return tess_fail(&reader->error, TESS_ERROR_INPUT, "it is glTF %.8s; export it as glTF 2.0",
                         version);
    if (*version == '2' || tess_gltf_number(asset, "version", 0) == 2)
        return check_types(gltf) && index_items(gltf);
    tess_gltf_close(gltf);
    return true;
}

void tess_gltf_close(tess_gltf *gltf) {
    cJSON_Delete(gltf->json);
    gltf->json = NULL;
}

static float float_of(const cJSON *item, float fallback) {
    return cJSON_IsNumber(item) && fabs(item->valuedouble) <= (double)FLT_MAX
               ? (float)item->valuedouble
               : fallback;
}

float tess_gltf_number(const cJSON *object, const char *key, float fallback) {
    return float_of(tess_gltf_member(object, key), fallback);
}

void tess_gltf_numbers(float *values, size_t count, const cJSON *object, const char *key) {
    const cJSON *item = tess_gltf_first(object, key);
    for (size_t i = 0; item && i < count; i++, item = item->next)
        values[i] = float_of(item, values[i]);
}

static size_t size_of(const cJSON *item) {
    double value = cJSON_IsNumber(item) ? item->valuedouble : -1;
    return value >= 0 && value < (double)BAD_SIZE && value == floor(value) ? (size_t)value
                                                                           : BAD_SIZE;
}

size_t tess_gltf_size(const cJSON *object, const char *key, size_t fallback) {
    const cJSON *item = tess_gltf_member(object, key);
    return item ? size_of(item) : fallback;
}

bool tess_gltf_place(size_t *place, const tess_gltf *gltf, tess_gltf_kind kind,
                     const cJSON *index) {
    *place = size_of(index);
    return *place < gltf->counts[kind] ||
           tess_fail(&gltf->reader->error, TESS_ERROR_INPUT,
                     "an index lies outside its %zu %s, so it is damaged; export it again",
                     gltf->counts[kind], KIND_NAMES[kind]);
}

tess_bytes tess_gltf_data_uri(tess_pool *pool, const char *uri) {
    const char *comma = strncmp(uri, "data:", strlen("data:")) == 0 ? strchr(uri, ',') : NULL;
    if (!comma) return (tess_bytes){0};
    return tess_base64_decode(pool, (tess_span){comma + 1, comma + strlen(comma)});
}

static bool load_buffer(tess_gltf *gltf, size_t place) {
    tess_reader *reader = gltf->reader;
    tess_bytes *buffer = &gltf->buffers[place];
    const char *uri = tess_gltf_text(gltf->items[TESS_GLTF_BUFFERS][place], "uri");
    if (!*uri) {
        if (place == 0) *buffer = gltf->binary_chunk;
        return buffer->data || fail_cut(reader, "a buffer");
    }
    *buffer = tess_gltf_data_uri(&reader->pool, uri);
    if (buffer->data) return true;
    const char *path = tess_find_sidecar(reader, uri);
    if (reader->pool.failed) return tess_fail_memory(&reader->error);
    if (!path)
        return tess_fail(&reader->error, TESS_ERROR_IO, "it needs the file %s; put that beside it",
                         tess_base_name(uri));
    return tess_file_read(buffer, &reader->pool, path, &reader->error);
}

/* `range` has the members buffer, byteOffset and byteLength. */
static bool slice_buffer(tess_bytes *bytes, tess_gltf *gltf, const cJSON *range) {
    size_t place, offset = tess_gltf_size(range, "byteOffset", 0),
                  length = tess_gltf_size(range, "byteLength", 0);
    if (!tess_gltf_place(&place, gltf, TESS_GLTF_BUFFERS, tess_gltf_member(range, "buffer")) ||
        (!gltf->buffers[place].data && !load_buffer(gltf, place)))
        return false;
    if (offset + length > gltf->buffers[place].size) return fail_cut(gltf->reader, "a buffer");
    *bytes = (tess_bytes){gltf->buffers[place].data + offset, length};
    return true;
}

/* meshoptimizer asserts that its arguments are as the extension demands. */
static bool decode_meshopt(void *out, size_t count, size_t stride, const cJSON *extension,
                           tess_bytes in) {
    const char *mode = tess_gltf_text(extension, "mode"),
               *filter = tess_gltf_text(extension, "filter");
    bool is_index = stride == 2 || stride == 4;
    if (strcmp(mode, "TRIANGLES") == 0)
        return is_index && count % 3 == 0 &&
               !meshopt_decodeIndexBuffer(out, count, stride, in.data, in.size);
    if (strcmp(mode, "INDICES") == 0)
        return is_index && !meshopt_decodeIndexSequence(out, count, stride, in.data, in.size);
    if (strcmp(mode, "ATTRIBUTES") != 0 || stride % 4 ||
        meshopt_decodeVertexBuffer(out, count, stride, in.data, in.size))
        return false;
    if (strcmp(filter, "OCTAHEDRAL") == 0 && stride <= 8)
        meshopt_decodeFilterOct(out, count, stride);
    else if (strcmp(filter, "QUATERNION") == 0 && stride == 8)
        meshopt_decodeFilterQuat(out, count, stride);
    else if (strcmp(filter, "EXPONENTIAL") == 0) meshopt_decodeFilterExp(out, count, stride);
    else return !*filter || strcmp(filter, "NONE") == 0;
    return true;
}

static bool decompress(tess_bytes *bytes, tess_gltf *gltf, const cJSON *extension) {
    tess_reader *reader = gltf->reader;
    tess_bytes in;
    if (!slice_buffer(&in, gltf, extension)) return false;
    size_t count = tess_gltf_size(extension, "count", 0),
           stride = tess_gltf_size(extension, "byteStride", 0);
    bool plausible = stride && stride <= MOST_STRIDE && count / MOST_STRIDE <= in.size;
    uint8_t *out = plausible ? tess_pool_alloc(&reader->pool, count, stride) : NULL;
    if (plausible && !out) return tess_fail_memory(&reader->error);
    if (!plausible || !decode_meshopt(out, count, stride, extension, in))
        return tess_fail_damaged(reader, "its EXT_meshopt_compression data does not decode");
    *bytes = (tess_bytes){out, count * stride};
    return true;
}

bool tess_gltf_view(tess_bytes *bytes, tess_gltf *gltf, const cJSON *index) {
    size_t place;
    if (!tess_gltf_place(&place, gltf, TESS_GLTF_BUFFER_VIEWS, index)) return false;
    const cJSON *view = gltf->items[TESS_GLTF_BUFFER_VIEWS][place];
    const cJSON *meshopt = tess_gltf_extension(view, "EXT_meshopt_compression");
    tess_bytes *kept = &gltf->views[place];
    if (!kept->data &&
        !(meshopt ? decompress(kept, gltf, meshopt) : slice_buffer(kept, gltf, view)))
        return false;
    *bytes = *kept;
    return true;
}
