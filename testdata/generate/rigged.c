#include "testdata/generate/rigged.h"

#include "formats/base/file.h"
#include "formats/base/json.h"

#include <string.h>

enum { MAX_JOINTS = 16, KEYS = 25, MAX_CORNERS = 3 * MODEL_MAX_TRIANGLES, NAME_SIZE = 64 };
enum { UNSIGNED_BYTE = 5121, UNSIGNED_SHORT = 5123, FLOAT = 5126 };
#define GRID 65536.0 /* rounding to it hides the last bits in which maths libraries differ */

typedef struct vertex {
    float position[3], normal[3], uv[2], weights[4];
    uint8_t joints[4];
} vertex;

typedef struct document {
    cJSON *json, *views, *accessors;
    uint8_t bytes[MAX_CORNERS * sizeof(vertex) * 2];
    size_t size;
    vertex vertices[MAX_CORNERS];
    uint16_t indices[MAX_CORNERS];
} document;

static float rounded(double value) {
    return (float)((double)lround(value * GRID) / GRID);
}

static void store(float to[3], v3 from) {
    v3_store(to, (v3){rounded(from.x), rounded(from.y), rounded(from.z)});
}

/* Gathers `count` items of `size` bytes, `stride` apart, and names the accessor in any `user`. */
static cJSON *add_accessor(document *doc, cJSON *user, const char *key, const char *type,
                           size_t component, const void *items, size_t count, size_t size,
                           size_t stride) {
    size_t number = (size_t)cJSON_GetArraySize(doc->accessors);
    cJSON *view = tess_json_object(doc->views, NULL);
    tess_json_count(view, "buffer", 0);
    tess_json_count(view, "byteOffset", doc->size);
    tess_json_count(view, "byteLength", count * size);
    for (size_t i = 0; i < count; i++)
        memcpy(doc->bytes + doc->size + i * size, (const char *)items + i * stride, size);
    doc->size += (count * size + 3) / 4 * 4;
    cJSON *accessor = tess_json_object(doc->accessors, NULL);
    tess_json_count(accessor, "bufferView", number);
    tess_json_count(accessor, "componentType", component);
    tess_json_count(accessor, "count", count);
    tess_json_text(accessor, "type", type);
    if (user) tess_json_count(user, key, number);
    return accessor;
}

#define ADD_FIELD(doc, user, key, type, component, items, count, field)                            \
    add_accessor(doc, user, key, type, component, &(items)->field, count, sizeof(items)->field,    \
                 sizeof *(items))

static vertex vertex_at(const rigged_model *rigged, size_t corner_number) {
    const model_triangle *triangle = &rigged->mesh->triangles[corner_number / 3];
    const model_corner *corner = &triangle->corners[corner_number % 3];
    rigged_weights weights = rigged->weigh(triangle->chart, corner->position);
    double size = rigged->mesh->map_size;
    float second = rounded(weights.second);
    vertex made = {
        .uv = {rounded(corner->uv[0] / size), rounded(1 - corner->uv[1] / size)},
        .weights = {1 - second, second},
        .joints = {second < 1 ? weights.joints[0] : 0, second > 0 ? weights.joints[1] : 0}};
    store(made.position, corner->position);
    store(made.normal, corner->normal);
    return made;
}

static void add_mesh(document *doc, const rigged_model *rigged) {
    size_t corners = 3 * rigged->mesh->triangle_count, count = 0;
    v3 low = {INFINITY, INFINITY, INFINITY}, high = v3_scale(low, -1);
    vertex *vertices = doc->vertices;
    for (size_t i = 0; i < corners; i++) {
        vertices[count] = vertex_at(rigged, i);
        low = v3_min(low, v3_load(vertices[count].position));
        high = v3_max(high, v3_load(vertices[count].position));
        while (memcmp((char *)&vertices[doc->indices[i]], (char *)&vertices[count],
                      sizeof *vertices) != 0)
            doc->indices[i]++;
        count += doc->indices[i] == count;
    }
    cJSON *mesh = tess_json_object(tess_json_array(doc->json, "meshes"), NULL);
    cJSON *primitive = tess_json_object(tess_json_array(mesh, "primitives"), NULL);
    cJSON *attributes = tess_json_object(primitive, "attributes");
    cJSON *positions =
        ADD_FIELD(doc, attributes, "POSITION", "VEC3", FLOAT, vertices, count, position);
    cJSON_AddItemToObject(positions, "min",
                          cJSON_CreateFloatArray((float[]){low.x, low.y, low.z}, 3));
    cJSON_AddItemToObject(positions, "max",
                          cJSON_CreateFloatArray((float[]){high.x, high.y, high.z}, 3));
    ADD_FIELD(doc, attributes, "NORMAL", "VEC3", FLOAT, vertices, count, normal);
    ADD_FIELD(doc, attributes, "TEXCOORD_0", "VEC2", FLOAT, vertices, count, uv);
    ADD_FIELD(doc, attributes, "JOINTS_0", "VEC4", UNSIGNED_BYTE, vertices, count, joints);
    ADD_FIELD(doc, attributes, "WEIGHTS_0", "VEC4", FLOAT, vertices, count, weights);
    add_accessor(doc, primitive, "indices", "SCALAR", UNSIGNED_SHORT, doc->indices, corners,
                 sizeof *doc->indices, sizeof *doc->indices);
    tess_json_count(primitive, "material", 0);
}

static v3 from_parent(const rigged_model *rigged, size_t index) {
    const rigged_joint *joint = &rigged->joints[index];
    return index ? v3_sub(joint->position, rigged->joints[joint->parent].position)
                 : joint->position;
}

/* The joints are the first nodes, and the mesh the last. */
static void add_skeleton(document *doc, const rigged_model *rigged, const char *name) {
    cJSON *nodes = tess_json_array(doc->json, "nodes"), *children[MAX_JOINTS] = {0};
    cJSON *skin = tess_json_object(tess_json_array(doc->json, "skins"), NULL);
    cJSON *members = tess_json_array(skin, "joints");
    float binds[MAX_JOINTS][16] = {0}, translation[3];
    for (size_t i = 0; i < rigged->joint_count; i++) {
        const rigged_joint *joint = &rigged->joints[i];
        cJSON *node = tess_json_object(nodes, NULL);
        tess_json_text(node, "name", joint->name);
        store(translation, from_parent(rigged, i));
        tess_json_floats(node, "translation", translation, 3);
        tess_json_count(members, NULL, i);
        for (size_t k = 0; k < 4; k++) binds[i][5 * k] = 1;
        store(&binds[i][12], v3_scale(joint->position, -1));
        if (i == 0) continue;
        cJSON *parent = cJSON_GetArrayItem(nodes, (int)joint->parent);
        if (!children[joint->parent]) children[joint->parent] = tess_json_array(parent, "children");
        tess_json_count(children[joint->parent], NULL, i);
    }
    add_accessor(doc, skin, "inverseBindMatrices", "MAT4", FLOAT, binds, rigged->joint_count,
                 sizeof *binds, sizeof *binds);
    cJSON *node = tess_json_object(nodes, NULL);
    tess_json_text(node, "name", name);
    tess_json_count(node, "mesh", 0);
    tess_json_count(node, "skin", 0);
    cJSON *scene = tess_json_object(tess_json_array(doc->json, "scenes"), NULL);
    cJSON *roots = tess_json_array(scene, "nodes");
    tess_json_count(roots, NULL, 0);
    tess_json_count(roots, NULL, rigged->joint_count);
}

typedef struct key {
    float time, translation[3], rotation[4], scale[3];
} key;

static key key_of(const rigged_model *rigged, const rigged_clip *clip, size_t joint, int step) {
    rigged_pose poses[MAX_JOINTS] = {0}, *pose = &poses[joint];
    clip->pose(poses, (double)(step % (KEYS - 1)) / (KEYS - 1));
    double sx = sin(pose->pitch / 2), cx = cos(pose->pitch / 2), sy = sin(pose->yaw / 2),
           cy = cos(pose->yaw / 2), sz = sin(pose->roll / 2), cz = cos(pose->roll / 2);
    float girth = rounded(1 / sqrt(1 + pose->stretch));
    key made = {
        .time = rounded(clip->seconds * step / (KEYS - 1)),
        .rotation = {rounded(sx * cy * cz + cx * sy * sz), rounded(cx * sy * cz - sx * cy * sz),
                     rounded(cx * cy * sz + sx * sy * cz), rounded(cx * cy * cz - sx * sy * sz)},
        .scale = {girth, rounded(1 + pose->stretch), girth}};
    store(made.translation, v3_add(from_parent(rigged, joint), (v3){0, (float)pose->lift, 0}));
    return made;
}

static cJSON *add_channel(cJSON *animation, size_t joint, const char *path, size_t times) {
    cJSON *samplers = cJSON_GetObjectItem(animation, "samplers");
    cJSON *channel = tess_json_object(cJSON_GetObjectItem(animation, "channels"), NULL);
    tess_json_count(channel, "sampler", (size_t)cJSON_GetArraySize(samplers));
    cJSON *target = tess_json_object(channel, "target");
    tess_json_count(target, "node", joint);
    tess_json_text(target, "path", path);
    cJSON *sampler = tess_json_object(samplers, NULL);
    tess_json_count(sampler, "input", times);
    return sampler;
}

static void add_clip(document *doc, cJSON *animation, const rigged_model *rigged,
                     const rigged_clip *clip) {
    tess_json_text(animation, "name", clip->name);
    tess_json_array(animation, "channels");
    tess_json_array(animation, "samplers");
    size_t times = (size_t)cJSON_GetArraySize(doc->accessors);
    for (size_t joint = 0; joint < rigged->joint_count; joint++) {
        key keys[KEYS];
        for (int step = 0; step < KEYS; step++) keys[step] = key_of(rigged, clip, joint, step);
        if (joint == 0) {
            cJSON *input = ADD_FIELD(doc, NULL, NULL, "SCALAR", FLOAT, keys, KEYS, time);
            cJSON_AddItemToObject(input, "min", cJSON_CreateFloatArray(&keys[0].time, 1));
            cJSON_AddItemToObject(input, "max", cJSON_CreateFloatArray(&keys[KEYS - 1].time, 1));
        }
        ADD_FIELD(doc, add_channel(animation, joint, "translation", times), "output", "VEC3", FLOAT,
                  keys, KEYS, translation);
        ADD_FIELD(doc, add_channel(animation, joint, "rotation", times), "output", "VEC4", FLOAT,
                  keys, KEYS, rotation);
        ADD_FIELD(doc, add_channel(animation, joint, "scale", times), "output", "VEC3", FLOAT, keys,
                  KEYS, scale);
    }
}

static cJSON *opening(const char *name) {
    char text[512];
    snprintf(text, sizeof text,
             "{\"asset\":{\"version\":\"2.0\",\"generator\":\"make samples\"},\"scene\":0,"
             "\"images\":[{\"uri\":\"%s_color.png\"}],\"textures\":[{\"source\":0}],"
             "\"materials\":[{\"name\":\"%s\",\"pbrMetallicRoughness\":"
             "{\"baseColorTexture\":{\"index\":0},\"metallicFactor\":0}}]}",
             name, name);
    return cJSON_Parse(text);
}

static void put_word(FILE *stream, size_t word) {
    for (int shift = 0; shift < 32; shift += 8) fputc((int)(word >> shift & 0xff), stream);
}

static bool write_chunks(const document *doc, const char *text, const char *name,
                         tess_error *error) {
    enum { HEADERS = 12 + 8 + 8 };
    char path[NAME_SIZE];
    snprintf(path, sizeof path, "%s.glb", name);
    tess_output output;
    if (!tess_output_open(&output, path, error)) return false;
    size_t padded = (strlen(text) + 3) / 4 * 4;
    fputs("glTF", output.stream);
    put_word(output.stream, 2);
    put_word(output.stream, HEADERS + padded + doc->size);
    put_word(output.stream, padded);
    fprintf(output.stream, "JSON%-*s", (int)padded, text);
    put_word(output.stream, doc->size);
    fwrite("BIN", 1, sizeof "BIN", output.stream);
    fwrite(doc->bytes, 1, doc->size, output.stream);
    return tess_output_commit(&output, error);
}

bool rigged_write_glb(const rigged_model *rigged, const char *name, tess_pool *pool,
                      tess_error *error) {
    document *doc = TESS_ZEROED(pool, document, 1);
    if (!doc) return tess_fail_memory(error);
    doc->json = opening(name);
    doc->views = tess_json_array(doc->json, "bufferViews");
    doc->accessors = tess_json_array(doc->json, "accessors");
    add_mesh(doc, rigged);
    add_skeleton(doc, rigged, name);
    cJSON *animations = tess_json_array(doc->json, "animations");
    for (size_t i = 0; i < rigged->clip_count; i++)
        add_clip(doc, tess_json_object(animations, NULL), rigged, &rigged->clips[i]);
    tess_json_count(tess_json_object(tess_json_array(doc->json, "buffers"), NULL), "byteLength",
                    doc->size);
    char *text = cJSON_PrintUnformatted(doc->json);
    bool written = text ? write_chunks(doc, text, name, error) : tess_fail_memory(error);
    cJSON_free(text);
    cJSON_Delete(doc->json);
    return written;
}
