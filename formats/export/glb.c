/* Khronos, "glTF 2.0 Specification": the binary container, and one primitive per material. The
 * binary chunk holds the images, then each primitive's indices and vertices. */
#include "formats/export/glb.h"

#include "formats/export/gltf_materials.h"

enum { UNSIGNED_INT = 5125, FLOAT = 5126, ARRAY_BUFFER = 34962, ELEMENT_ARRAY_BUFFER = 34963 };
enum { GLB_VERSION = 2, HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };
#define UNUSED UINT32_MAX

/* Each primitive gets the vertices it uses and no others, since readers copy what it lists. */
typedef struct primitive {
    size_t first_index, index_count;
    const uint32_t *vertices; /* into the mesh's, in the order of first use */
    size_t vertex_count;
} primitive;

typedef struct geometry {
    primitive *primitives;
    size_t count;
    uint32_t *local; /* per mesh vertex: its number in the primitive at hand, else UNUSED */
} geometry;

static bool list_primitives(geometry *out, tess_writer *writer) {
    const tess_mesh *mesh = writer->desc.mesh;
    out->primitives = TESS_NEW(&writer->pool, primitive, mesh->material_count);
    out->local = TESS_NEW(&writer->pool, uint32_t, mesh->vertex_count);
    if (!out->primitives || !out->local) return false;
    memset(out->local, 0xff, mesh->vertex_count * sizeof *out->local);
    for (size_t m = 0; m < mesh->material_count; m++) {
        if (!tess_material_is_used(mesh, m)) continue;
        size_t first = 3 * mesh->material_starts[m], end = 3 * mesh->material_starts[m + 1];
        uint32_t *used =
            TESS_NEW(&writer->pool, uint32_t, TESS_MIN(end - first, mesh->vertex_count));
        if (!used) return false;
        uint32_t count = 0;
        for (const uint32_t *index = mesh->indices + first; index < mesh->indices + end; index++)
            if (out->local[*index] == UNUSED) {
                out->local[*index] = count;
                used[count++] = *index;
            }
        for (size_t i = 0; i < count; i++) out->local[used[i]] = UNUSED;
        out->primitives[out->count++] = (primitive){first, end - first, used, count};
    }
    return true;
}

static cJSON *add_accessor(tess_gltf *gltf, cJSON *user, const char *key, const char *type,
                           size_t component, size_t count) {
    cJSON *accessor = tess_gltf_add(gltf, &gltf->accessors, "accessors", user, key);
    tess_json_text(accessor, "type", type);
    tess_json_count(accessor, "componentType", component);
    tess_json_count(accessor, "count", count);
    return accessor;
}

/* Validators compare the bounds with the data as floats, so every digit is given. */
static void add_corner(cJSON *accessor, const char *key, v3 corner) {
    cJSON_AddItemToObject(accessor, key,
                          cJSON_CreateFloatArray((float[]){corner.x, corner.y, corner.z}, 3));
}

/* `vertices` picks `count` of the mesh's vertices; NULL takes its first `count`. */
static void add_bounds(cJSON *accessor, const tess_mesh *mesh, const uint32_t *vertices,
                       size_t count) {
    v3 low = {INFINITY, INFINITY, INFINITY}, high = v3_scale(low, -1);
    for (size_t i = 0; i < count; i++) {
        v3 position = v3_load(mesh->vertices[vertices ? vertices[i] : i].position);
        low = v3_min(low, position);
        high = v3_max(high, position);
    }
    add_corner(accessor, "min", low);
    add_corner(accessor, "max", high);
}

/* Adds the indices, and the positions in a view with room for more. Returns the attributes. */
static cJSON *add_triangles(tess_gltf *gltf, cJSON *json, const primitive *part, size_t stride) {
    const tess_mesh *mesh = gltf->writer->desc.mesh;
    cJSON *indices = add_accessor(gltf, json, "indices", "SCALAR", UNSIGNED_INT, part->index_count);
    cJSON *view = tess_gltf_add_view(gltf, indices, part->index_count * sizeof(uint32_t));
    tess_json_count(view, "target", ELEMENT_ARRAY_BUFFER);
    cJSON *attributes = tess_json_object(json, "attributes");
    cJSON *positions =
        add_accessor(gltf, attributes, "POSITION", "VEC3", FLOAT, part->vertex_count);
    add_bounds(positions, mesh, part->vertices,
               part->vertices ? part->vertex_count : mesh->vertex_count);
    view = tess_gltf_add_view(gltf, positions, part->vertex_count * stride);
    tess_json_count(view, "byteStride", stride);
    tess_json_count(view, "target", ARRAY_BUFFER);
    return attributes;
}

/* In the view that was added last. */
static void add_attribute(tess_gltf *gltf, cJSON *attributes, const char *key, const char *type,
                          size_t offset, size_t count) {
    cJSON *accessor = add_accessor(gltf, attributes, key, type, FLOAT, count);
    tess_json_count(accessor, "bufferView", gltf->views.count - 1);
    tess_json_count(accessor, "byteOffset", offset);
}

static void add_primitives(tess_gltf *gltf, cJSON *list, const geometry *parts) {
    const tess_mesh *mesh = gltf->writer->desc.mesh;
    if (gltf->writer->desc.positions_only) {
        primitive all = {.index_count = 3 * mesh->triangle_count,
                         .vertex_count = mesh->point_count};
        add_triangles(gltf, tess_json_object(list, NULL), &all, sizeof(v3));
    }
    for (size_t i = 0; i < parts->count; i++) {
        const primitive *part = &parts->primitives[i];
        cJSON *json = tess_json_object(list, NULL);
        cJSON *attributes = add_triangles(gltf, json, part, sizeof(tess_mesh_vertex));
        add_attribute(gltf, attributes, "NORMAL", "VEC3", offsetof(tess_mesh_vertex, normal),
                      part->vertex_count);
        add_attribute(gltf, attributes, "TEXCOORD_0", "VEC2", offsetof(tess_mesh_vertex, uv),
                      part->vertex_count);
        tess_json_count(json, "material", i);
    }
}

static cJSON *add_only_item(cJSON *root, const char *key) {
    return tess_json_object(tess_json_array(root, key), NULL);
}

static bool describe(tess_gltf *gltf, geometry *parts, tess_error *error) {
    cJSON *root = gltf->root, *about = tess_json_object(root, "asset");
    tess_json_text(about, "version", "2.0");
    tess_json_text(about, "generator", "tesskit");
    tess_json_count(root, "scene", 0);
    tess_json_count(tess_json_array(add_only_item(root, "scenes"), "nodes"), NULL, 0);
    tess_json_count(add_only_item(root, "nodes"), "mesh", 0);
    if (!gltf->writer->desc.positions_only) {
        if (!tess_gltf_add_materials(gltf, error)) return false;
        if (!list_primitives(parts, gltf->writer)) return tess_fail_memory(error);
    }
    add_primitives(gltf, tess_json_array(add_only_item(root, "meshes"), "primitives"), parts);
    tess_json_count(add_only_item(root, "buffers"), "byteLength", gltf->binary_size);
    return true;
}

static void put_word(tess_sink *sink, size_t value) {
    tess_sink_put(sink, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

static void put_padded(tess_sink *sink, const void *data, size_t size, char filler) {
    tess_sink_write(sink, data, size);
    for (; size % TESS_GLB_ALIGNMENT; size++) tess_sink_put(sink, &filler, 1);
}

static void put_primitive(tess_writer *writer, const primitive *part, uint32_t *local) {
    const tess_mesh *mesh = writer->desc.mesh;
    for (uint32_t i = 0; i < part->vertex_count; i++) local[part->vertices[i]] = i;
    for (size_t i = 0; i < part->index_count; i++)
        put_word(&writer->sink, local[mesh->indices[part->first_index + i]]);
    for (size_t i = 0; i < part->vertex_count; i++) {
        tess_mesh_vertex vertex = mesh->vertices[part->vertices[i]];
        vertex.uv[1] = 1 - vertex.uv[1];
        tess_sink_put(&writer->sink, &vertex, sizeof vertex);
    }
}

static void put_binary(const tess_gltf *gltf, const geometry *parts) {
    tess_writer *writer = gltf->writer;
    const tess_mesh *mesh = writer->desc.mesh;
    for (size_t i = 0; i < gltf->images.count; i++)
        put_padded(&writer->sink, gltf->pngs[i].data, gltf->pngs[i].size, 0);
    for (size_t i = 0; i < parts->count; i++)
        put_primitive(writer, &parts->primitives[i], parts->local);
    if (!writer->desc.positions_only) return;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        put_word(&writer->sink, mesh->points[mesh->indices[i]]);
    tess_sink_write(&writer->sink, writer->points, mesh->point_count * sizeof *writer->points);
}

static bool put_container(const tess_gltf *gltf, const geometry *parts, const char *json,
                          tess_error *error) {
    tess_sink *sink = &gltf->writer->sink;
    size_t length = strlen(json), padded = length + -length % TESS_GLB_ALIGNMENT;
    size_t size = HEADER_SIZE + 2 * CHUNK_HEADER_SIZE + padded + gltf->binary_size;
    if (size > UINT32_MAX)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%s: the mesh takes %.1f GB and a GLB holds 4.2; lower the level or "
                         "write a .ply",
                         gltf->writer->path, (double)size / 1e9);
    tess_sink_text(sink, "glTF");
    put_word(sink, GLB_VERSION);
    put_word(sink, size);
    put_word(sink, padded);
    tess_sink_text(sink, "JSON");
    put_padded(sink, json, length, ' ');
    put_word(sink, gltf->binary_size);
    put_padded(sink, "BIN", 3, 0);
    put_binary(gltf, parts);
    return true;
}

bool tess_write_glb(tess_writer *writer, tess_error *error) {
    tess_gltf gltf = {.writer = writer, .root = cJSON_CreateObject()};
    geometry parts = {0};
    bool done = describe(&gltf, &parts, error);
    char *json = done ? cJSON_PrintUnformatted(gltf.root) : NULL;
    if (done) done = json ? put_container(&gltf, &parts, json, error) : tess_fail_memory(error);
    cJSON_free(json);
    cJSON_Delete(gltf.root);
    return done;
}
