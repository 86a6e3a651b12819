/* Khronos, "glTF 2.0 Specification": the binary container, and one primitive per material. The
 * binary chunk holds the images, then each primitive's indices and vertices. */
#include "formats/export/glb.h"

#include "formats/export/gltf_materials.h"

enum { UNSIGNED_SHORT = 5123, UNSIGNED_INT = 5125, FLOAT = 5126 };
enum { ARRAY_BUFFER = 34962, ELEMENT_ARRAY_BUFFER = 34963 };
enum { GLB_VERSION = 2, HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8 };
#define UNUSED UINT32_MAX

/* Each primitive gets the vertices it uses and no others, since readers copy what it lists. */
typedef struct primitive {
    size_t first_index, index_count;
    const uint32_t *vertices; /* into the mesh's, in the order of first use */
    size_t vertex_count;
    bool has_tangents, has_colors;
} primitive;

typedef struct geometry {
    primitive *primitives;
    size_t count;
    uint32_t *local; /* per mesh vertex: its number in the primitive at hand, else UNUSED */
} geometry;

/* A turn that brings the source's up axis to Y. Subtracting from 0 gives no negative zeros. */
static v3 y_up(const tess_gltf *gltf, v3 a) {
    if (gltf->units.up == TESS_AXIS_Z) return (v3){a.x, a.z, 0 - a.y};
    return gltf->units.up == TESS_AXIS_X ? (v3){0 - a.y, a.x, a.z} : a;
}

static v3 converted_position(const tess_gltf *gltf, v3 position) {
    float scale = gltf->units.metres_per_unit;
    return y_up(gltf, scale > 0 ? v3_scale(position, scale) : position);
}

static tess_units units_to_convert(const tess_writer *writer) {
    const tess_asset *asset = writer->desc.asset;
    if (writer->desc.keep_units || !asset || !asset->extension) return (tess_units){0};
    tess_units units = asset->extension->units;
    bool scaled = units.metres_per_unit > 0 && units.metres_per_unit != 1;
    bool turned = units.up == TESS_AXIS_X || units.up == TESS_AXIS_Z;
    if (scaled || turned)
        tess_inform(writer->desc.notes,
                    "%s: glTF is in metres with Y up, so lengths are multiplied by %g%s; "
                    "--keep-units keeps the blob's coordinates",
                    writer->path, scaled ? (double)units.metres_per_unit : 1,
                    !turned                   ? ""
                    : units.up == TESS_AXIS_X ? " and X is turned to Y"
                                              : " and Z is turned to Y");
    return units;
}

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
        out->primitives[out->count++] = (primitive){
            first,
            end - first,
            used,
            count,
            writer->desc.attributes && tess_has_normal_map(&writer->desc.asset->materials[m]),
            tess_writes_colors(&writer->desc)};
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
static void add_bounds(const tess_gltf *gltf, cJSON *accessor, const uint32_t *vertices,
                       size_t count) {
    const tess_mesh *mesh = gltf->writer->desc.mesh;
    v3 low = {INFINITY, INFINITY, INFINITY}, high = v3_scale(low, -1);
    for (size_t i = 0; i < count; i++) {
        v3 position =
            converted_position(gltf, v3_load(mesh->vertices[vertices ? vertices[i] : i].position));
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
    add_bounds(gltf, positions, part->vertices,
               part->vertices ? part->vertex_count : mesh->vertex_count);
    view = tess_gltf_add_view(gltf, positions, part->vertex_count * stride);
    tess_json_count(view, "byteStride", stride);
    tess_json_count(view, "target", ARRAY_BUFFER);
    return attributes;
}

/* In the view that was added last. */
static cJSON *add_attribute(tess_gltf *gltf, cJSON *attributes, const char *key, const char *type,
                            size_t component, size_t offset, size_t count) {
    cJSON *accessor = add_accessor(gltf, attributes, key, type, component, count);
    tess_json_count(accessor, "bufferView", gltf->views.count - 1);
    tess_json_count(accessor, "byteOffset", offset);
    return accessor;
}

/* A vertex is a tess_mesh_vertex, then its tangent and its colour if it has them. */
static void add_shaded_triangles(tess_gltf *gltf, cJSON *json, const primitive *part) {
    size_t tangent = sizeof(tess_mesh_vertex), count = part->vertex_count;
    size_t color = tangent + (part->has_tangents ? sizeof(float[4]) : 0);
    cJSON *attributes =
        add_triangles(gltf, json, part, color + (part->has_colors ? sizeof(uint16_t[4]) : 0));
    add_attribute(gltf, attributes, "NORMAL", "VEC3", FLOAT, offsetof(tess_mesh_vertex, normal),
                  count);
    add_attribute(gltf, attributes, "TEXCOORD_0", "VEC2", FLOAT, offsetof(tess_mesh_vertex, uv),
                  count);
    if (part->has_tangents)
        add_attribute(gltf, attributes, "TANGENT", "VEC4", FLOAT, tangent, count);
    if (part->has_colors)
        cJSON_AddTrueToObject(
            add_attribute(gltf, attributes, "COLOR_0", "VEC4", UNSIGNED_SHORT, color, count),
            "normalized");
}

static void add_primitives(tess_gltf *gltf, cJSON *list, const geometry *parts) {
    const tess_mesh *mesh = gltf->writer->desc.mesh;
    if (gltf->writer->desc.positions_only) {
        primitive all = {.index_count = 3 * mesh->triangle_count,
                         .vertex_count = mesh->point_count};
        add_triangles(gltf, tess_json_object(list, NULL), &all, sizeof(v3));
    }
    for (size_t i = 0; i < parts->count; i++) {
        cJSON *json = tess_json_object(list, NULL);
        add_shaded_triangles(gltf, json, &parts->primitives[i]);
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

static void put_vertex(const tess_gltf *gltf, const primitive *part, uint32_t number) {
    tess_writer *writer = gltf->writer;
    tess_mesh_vertex vertex = writer->desc.mesh->vertices[number];
    v3_store(vertex.position, converted_position(gltf, v3_load(vertex.position)));
    v3_store(vertex.normal, y_up(gltf, v3_load(vertex.normal)));
    vertex.uv[1] = 1 - vertex.uv[1];
    tess_sink_put(&writer->sink, &vertex, sizeof vertex);
    if (!part->has_tangents && !part->has_colors) return;
    tess_mesh_attributes more = writer->desc.attributes[number];
    v3_store(more.tangent, y_up(gltf, v3_load(more.tangent)));
    if (part->has_tangents) tess_sink_put(&writer->sink, more.tangent, sizeof more.tangent);
    if (part->has_colors) tess_sink_put(&writer->sink, more.color, sizeof more.color);
}

static void put_primitive(const tess_gltf *gltf, const primitive *part, uint32_t *local) {
    tess_writer *writer = gltf->writer;
    const tess_mesh *mesh = writer->desc.mesh;
    for (uint32_t i = 0; i < part->vertex_count; i++) local[part->vertices[i]] = i;
    for (size_t i = 0; i < part->index_count; i++)
        put_word(&writer->sink, local[mesh->indices[part->first_index + i]]);
    for (size_t i = 0; i < part->vertex_count; i++) put_vertex(gltf, part, part->vertices[i]);
}

static void put_binary(const tess_gltf *gltf, const geometry *parts) {
    tess_writer *writer = gltf->writer;
    const tess_mesh *mesh = writer->desc.mesh;
    for (size_t i = 0; i < gltf->images.count; i++)
        put_padded(&writer->sink, gltf->pngs[i].data, gltf->pngs[i].size, 0);
    for (size_t i = 0; i < parts->count; i++)
        put_primitive(gltf, &parts->primitives[i], parts->local);
    if (!writer->desc.positions_only) return;
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        put_word(&writer->sink, mesh->points[mesh->indices[i]]);
    for (size_t i = 0; i < mesh->point_count; i++)
        writer->points[i] = converted_position(gltf, writer->points[i]);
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
    tess_gltf gltf = {
        .writer = writer, .root = cJSON_CreateObject(), .units = units_to_convert(writer)};
    geometry parts = {0};
    bool done = describe(&gltf, &parts, error);
    char *json = done ? cJSON_PrintUnformatted(gltf.root) : NULL;
    if (done) done = json ? put_container(&gltf, &parts, json, error) : tess_fail_memory(error);
    cJSON_free(json);
    cJSON_Delete(gltf.root);
    return done;
}
