#include "formats/import/gltf_writer.h"

cJSON *tess_gltf_put(tess_gltf_writer *writer, cJSON *parent, const char *key, cJSON *item) {
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    writer->failed = true;
    return NULL;
}

void tess_gltf_put_size(tess_gltf_writer *writer, cJSON *parent, const char *key, size_t value) {
    tess_gltf_put(writer, parent, key, cJSON_CreateNumber((double)value));
}

void tess_gltf_put_name(tess_gltf_writer *writer, cJSON *object, size_t place) {
    char name[24];
    snprintf(name, sizeof name, "%zu", place);
    tess_gltf_put(writer, object, "name", cJSON_CreateString(name));
}

void tess_gltf_copy(tess_gltf_writer *writer, cJSON *object, const cJSON *from, const char *key) {
    const cJSON *member = tess_gltf_member(from, key);
    if (member) tess_gltf_put(writer, object, key, cJSON_Duplicate(member, true));
}

void *tess_gltf_add_view(tess_gltf_writer *writer, size_t size) {
    tess_reader *reader = writer->from->reader;
    size_t offset = writer->buffer.size, padded = (size + 3) / 4 * 4;
    uint8_t *data = tess_pool_reserve(&reader->pool, writer->buffer.data, &writer->capacity,
                                      offset + padded, 1);
    if (!data) {
        tess_fail_memory(&reader->error);
        return NULL;
    }
    writer->buffer = (tess_bytes){data, offset + padded};
    memset(data + offset + size, 0, padded - size);
    cJSON *view = tess_gltf_put(writer, writer->views, NULL, cJSON_CreateObject());
    tess_gltf_put_size(writer, view, "buffer", 0);
    tess_gltf_put_size(writer, view, "byteOffset", offset);
    tess_gltf_put_size(writer, view, "byteLength", size);
    writer->view_count++;
    return data + offset;
}

void *tess_gltf_add_accessor(tess_gltf_writer *writer, size_t component_type, size_t width,
                             size_t count) {
    static const char *const types[] = {"", "SCALAR", "VEC2", "VEC3", "VEC4"};
    cJSON *accessor = tess_gltf_put(writer, writer->accessors, NULL, cJSON_CreateObject());
    tess_gltf_put_size(writer, accessor, "bufferView", writer->view_count);
    tess_gltf_put_size(writer, accessor, "componentType", component_type);
    tess_gltf_put_size(writer, accessor, "count", count);
    tess_gltf_put(writer, accessor, "type", cJSON_CreateString(width <= 4 ? types[width] : "MAT4"));
    writer->accessor_count++;
    return tess_gltf_add_view(writer,
                              count * width * (component_type == TESS_GLTF_UNSIGNED_SHORT ? 2 : 4));
}
