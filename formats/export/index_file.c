#include "formats/export/index_file.h"

#include "base/asset.h"
#include "base/error.h"
#include "formats/base/decimal.h"
#include "formats/base/json.h"
#include "formats/base/sink.h"
#include "mesh/tangent.h"
#include "patch/layout.h"

enum { BINARY_VERSION = 1 };

typedef struct binary_header {
    char magic[4];
    uint32_t version, layout, patch_size, index_size, patch_count, vertex_count, vertex_size;
} binary_header;

typedef struct writer {
    const tess_index_file *file;
    uint32_t patch_size, patch_count, vertex_count;
    void *patches;
    tess_sink sink;
} writer;

static void write_binary(writer *self) {
    const tess_index_file *file = self->file;
    binary_header header = {.magic = {'T', 'I', 'D', 'X'},
                            .version = BINARY_VERSION,
                            .layout = file->layout,
                            .patch_size = self->patch_size,
                            .index_size = file->index_size,
                            .patch_count = self->patch_count,
                            .vertex_count = self->vertex_count,
                            .vertex_size = sizeof(tess_vertex)};
    size_t patches = self->patch_count;
    tess_sink_write(&self->sink, &header, sizeof header);
    tess_sink_write(&self->sink, file->cage->vertices, self->vertex_count * sizeof(tess_vertex));
    tess_sink_write(&self->sink, self->patches, patches * self->patch_size * file->index_size);
    tess_sink_write(&self->sink, file->cage->triangle_materials, patches * sizeof(uint16_t));
}

static void open_array(tess_sink *sink, const char *key) {
    tess_sink_text(sink, ",\n\"");
    tess_sink_text(sink, key);
    tess_sink_text(sink, "\": [");
}

/* Room for item `at` of an array with `width` items to a line, after its separator. */
static char *begin_item(tess_sink *sink, size_t at, size_t width) {
    char *end = tess_sink_room(sink, TESS_DECIMAL_ROOM + 2);
    if (at > 0) *end++ = ',';
    if (at % width == 0) *end++ = '\n';
    return end;
}

static void write_attribute(writer *self, const char *key, size_t offset, size_t width) {
    open_array(&self->sink, key);
    for (size_t vertex = 0; vertex < self->vertex_count; vertex++) {
        float values[3];
        memcpy(values, (const char *)&self->file->cage->vertices[vertex] + offset,
               width * sizeof *values);
        for (size_t i = 0; i < width; i++)
            self->sink.end =
                tess_decimal_float(begin_item(&self->sink, vertex * width + i, width), values[i]);
    }
    tess_sink_text(&self->sink, "]");
}

static void write_tangents(writer *self) {
    open_array(&self->sink, "tangents");
    for (size_t vertex = 0; vertex < self->vertex_count; vertex++) {
        uint32_t bits = self->file->cage->vertices[vertex].tangent;
        float values[4] = {[3] = tess_tangent_sign(bits)};
        v3_store(values, v3_unit_or(tess_tangent_unpack(bits), (v3){0}));
        for (size_t i = 0; i < 4; i++)
            self->sink.end =
                tess_decimal_float(begin_item(&self->sink, 4 * vertex + i, 4), values[i]);
    }
    tess_sink_text(&self->sink, "]");
}

static void write_integers(tess_sink *sink, const char *key, const void *items, size_t item_size,
                           size_t count, size_t width) {
    open_array(sink, key);
    for (size_t at = 0; at < count; at++)
        sink->end =
            tess_decimal_count(begin_item(sink, at, width), tess_index_get(items, item_size, at));
    tess_sink_text(sink, "]");
}

/* The small members go through cJSON. The arrays would take it gigabytes, so they are streamed. */
static bool write_json_head(writer *self) {
    const tess_source *source = self->file->source;
    cJSON *head = cJSON_CreateObject();
    tess_json_text(head, "layout", self->file->layout_name);
    tess_json_count(head, "patch_size", self->patch_size);
    tess_json_count(head, "index_size", self->file->index_size);
    tess_json_count(head, "patch_count", self->patch_count);
    tess_json_count(head, "vertex_count", self->vertex_count);
    cJSON *names = tess_json_array(head, "materials");
    for (size_t i = 0; i < source->material_count; i++)
        tess_json_text(names, NULL, source->materials[i].name ? source->materials[i].name : "");
    char *text = names && (size_t)cJSON_GetArraySize(names) == source->material_count
                     ? cJSON_PrintUnformatted(head)
                     : NULL;
    bool ok = text != NULL;
    if (ok) tess_sink_write(&self->sink, text, strlen(text) - strlen("}"));
    cJSON_free(text);
    cJSON_Delete(head);
    return ok;
}

static bool write_json(writer *self) {
    enum { MATERIALS_PER_LINE = 32 };
    if (!write_json_head(self)) return false;
    write_attribute(self, "positions", offsetof(tess_vertex, position), 3);
    write_attribute(self, "normals", offsetof(tess_vertex, normal), 3);
    write_attribute(self, "directions", offsetof(tess_vertex, direction), 3);
    write_attribute(self, "uvs", offsetof(tess_vertex, uv), 2);
    write_tangents(self);
    write_integers(&self->sink, "indices", self->patches, self->file->index_size,
                   (size_t)self->patch_count * self->patch_size, self->patch_size);
    write_integers(&self->sink, "patch_materials", self->file->cage->triangle_materials,
                   sizeof(uint16_t), self->patch_count, MATERIALS_PER_LINE);
    tess_sink_text(&self->sink, "\n}\n");
    return true;
}

static bool write_file(writer *self, tess_pool *pool, const char *path, tess_error *error) {
    const tess_index_file *file = self->file;
    self->patches = tess_pool_alloc(pool, self->patch_count, self->patch_size * file->index_size);
    if (!self->patches) return tess_fail_memory(error);
    tess_write_patches(self->patches, file->index_size, file->layout, &file->cage->topology);
    if (!tess_sink_open(&self->sink, pool, path, error)) return false;
    if (file->binary) {
        write_binary(self);
    } else if (!write_json(self)) {
        tess_output_discard(&self->sink.output);
        return tess_fail_memory(error);
    }
    return tess_sink_commit(&self->sink, error);
}

bool tess_index_file_write(const char *path, const tess_index_file *file, tess_error *error) {
    writer self = {.file = file,
                   .patch_size = tess_layout_slots(file->layout).size,
                   .patch_count = (uint32_t)file->cage->topology.triangle_count,
                   .vertex_count = (uint32_t)file->cage->topology.vertex_count};
    tess_pool pool = {0};
    bool ok = write_file(&self, &pool, path, error);
    tess_pool_free(&pool);
    return ok;
}
