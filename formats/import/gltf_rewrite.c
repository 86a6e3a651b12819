#include "formats/import/gltf_rewrite.h"

#include "base/vec.h"
#include "formats/base/text.h"
#include "formats/import/gltf_animation.h"
#include "formats/import/gltf_meshes.h"

#include <stdlib.h>

enum { MATRIX_FLOATS = 16 };

/* Lights are handled as everywhere: they are no part of a mesh. */
static const char *const HANDLED_EXTENSIONS[] = {"EXT_mesh_gpu_instancing",
                                                 "EXT_meshopt_compression",
                                                 "EXT_texture_webp",
                                                 "KHR_draco_mesh_compression",
                                                 "KHR_lights_punctual",
                                                 "KHR_materials_emissive_strength",
                                                 "KHR_materials_pbrSpecularGlossiness",
                                                 "KHR_mesh_quantization",
                                                 "KHR_node_visibility",
                                                 "KHR_texture_transform"};

/* The last copy that was made of a mesh. Assimp keeps bones and morph weights in the mesh, so nodes
 * that differ in those cannot share one. */
typedef struct mesh_copy {
    size_t place; /* 1 + its place, or 0 */
    size_t skin;
} mesh_copy;

typedef struct rewriter {
    tess_gltf *gltf;
    tess_gltf_writer writer;
    tess_gltf_mesh_writer meshes;
    mesh_copy *copies;        /* per mesh */
    bool *in_scene;           /* per node */
    cJSON *nodes, *instances; /* the latter follow the former in the end */
    size_t node_count;
} rewriter;

static bool is_handled(const char *name) {
    for (size_t i = 0; i < TESS_COUNT(HANDLED_EXTENSIONS); i++)
        if (strcmp(name, HANDLED_EXTENSIONS[i]) == 0) return true;
    return false;
}

static bool check_extensions(const tess_gltf *gltf) {
    tess_reader *reader = gltf->reader;
    for (const cJSON *item = tess_gltf_first(gltf->json, "extensionsRequired"); item;
         item = item->next) {
        const char *name = cJSON_GetStringValue(item);
        if (!name || is_handled(name)) continue;
        bool only_shades =
            strstr(name, "_materials_") || strstr(name, "_texture_") || strstr(name, "_technique");
        if (!only_shades || !reader->options->geometry_only)
            return tess_fail(&reader->error, TESS_ERROR_INPUT,
                             "it requires the glTF extension %.64s, which is not supported; export "
                             "it without that",
                             name);
    }
    for (const cJSON *item = tess_gltf_first(gltf->json, "extensionsUsed"); item; item = item->next)
        if (cJSON_IsString(item) && !is_handled(item->valuestring))
            tess_drop(reader, "the extension %.64s", item->valuestring);
    return true;
}

/* Without scenes, the file is a library, and all nodes without a parent are read. */
static bool list_roots(const rewriter *r, cJSON *roots, tess_gltf_writer *writer) {
    const tess_gltf *gltf = r->gltf;
    const cJSON *chosen = tess_gltf_member(gltf->json, "scene");
    size_t place = 0, count = gltf->counts[TESS_GLTF_NODES];
    if (chosen && !tess_gltf_place(&place, gltf, TESS_GLTF_SCENES, chosen)) return false;
    if (gltf->counts[TESS_GLTF_SCENES] > 1)
        tess_drop(gltf->reader, "all scenes but the default one");
    if (gltf->counts[TESS_GLTF_SCENES]) {
        for (const cJSON *root = tess_gltf_first(gltf->items[TESS_GLTF_SCENES][place], "nodes");
             root; root = root->next)
            tess_gltf_put(writer, roots, NULL, cJSON_Duplicate(root, false));
        return true;
    }
    bool *is_child = TESS_ZEROED(&gltf->reader->pool, bool, count);
    if (!is_child) return tess_fail_memory(&gltf->reader->error);
    for (size_t i = 0; i < count; i++)
        for (const cJSON *child = tess_gltf_first(gltf->items[TESS_GLTF_NODES][i], "children");
             child; child = child->next) {
            if (!tess_gltf_place(&place, gltf, TESS_GLTF_NODES, child)) return false;
            is_child[place] = true;
        }
    for (size_t i = 0; i < count; i++)
        if (!is_child[i]) tess_gltf_put_size(writer, roots, NULL, i);
    return true;
}

static bool mark_scene(const rewriter *r, const cJSON *roots) {
    const tess_gltf *gltf = r->gltf;
    const cJSON **lists =
        TESS_NEW(&gltf->reader->pool, const cJSON *, gltf->counts[TESS_GLTF_NODES] + 1);
    if (!lists || !roots) return tess_fail_memory(&gltf->reader->error);
    lists[0] = roots->child;
    for (size_t waiting = 1; waiting;)
        for (const cJSON *index = lists[--waiting]; index; index = index->next) {
            size_t place;
            if (!tess_gltf_place(&place, gltf, TESS_GLTF_NODES, index)) return false;
            if (!r->in_scene[place])
                lists[waiting++] = tess_gltf_first(gltf->items[TESS_GLTF_NODES][place], "children");
            r->in_scene[place] = true;
        }
    return true;
}

static bool copy_mesh(size_t *copy_place, rewriter *r, const cJSON *node) {
    size_t place, skin = tess_gltf_size(node, "skin", SIZE_MAX);
    if (!tess_gltf_place(&place, r->gltf, TESS_GLTF_MESHES, tess_gltf_member(node, "mesh")))
        return false;
    mesh_copy *last = &r->copies[place];
    bool has_weights = tess_gltf_member(node, "weights");
    if (last->place && last->skin == skin && !has_weights) {
        *copy_place = last->place - 1;
        return true;
    }
    *copy_place = r->meshes.mesh_count;
    if (!has_weights) *last = (mesh_copy){*copy_place + 1, skin};
    return tess_gltf_add_mesh(&r->meshes, r->gltf->items[TESS_GLTF_MESHES][place], node);
}

/* Each instance of EXT_mesh_gpu_instancing becomes a child node. */
static bool add_instances(rewriter *r, cJSON *children, const cJSON *attributes, size_t mesh) {
    static const struct {
        const char *attribute, *member;
        size_t width;
    } parts[] = {
        {"TRANSLATION", "translation", 3}, {"ROTATION", "rotation", 4}, {"SCALE", "scale", 3}};
    const float *values[TESS_COUNT(parts)] = {0};
    size_t count = SIZE_MAX;
    for (size_t i = 0; i < TESS_COUNT(parts); i++) {
        const cJSON *index = tess_gltf_member(attributes, parts[i].attribute);
        size_t own = count;
        if (index) values[i] = tess_gltf_read_floats(&own, r->gltf, index, parts[i].width);
        if (index && !values[i]) return false;
        if (count != SIZE_MAX && own != count)
            return tess_fail_damaged(r->gltf->reader, "its instances differ in number");
        count = own;
    }
    for (size_t instance = 0; instance < (count == SIZE_MAX ? 1 : count); instance++) {
        cJSON *node = tess_gltf_put(&r->writer, r->instances, NULL, cJSON_CreateObject());
        tess_gltf_put_size(&r->writer, node, "mesh", mesh);
        tess_gltf_put_name(&r->writer, node, r->node_count);
        tess_gltf_put_size(&r->writer, children, NULL, r->node_count++);
        for (size_t i = 0; i < TESS_COUNT(parts); i++)
            if (values[i])
                tess_gltf_put(&r->writer, node, parts[i].member,
                              cJSON_CreateFloatArray(values[i] + instance * parts[i].width,
                                                     (int)parts[i].width));
    }
    return true;
}

static bool add_node(rewriter *r, size_t place) {
    static const char *const kept[] = {"matrix", "translation", "rotation", "scale"};
    tess_gltf_writer *writer = &r->writer;
    const cJSON *node = r->gltf->items[TESS_GLTF_NODES][place],
                *children = tess_gltf_member(node, "children");
    cJSON *out = tess_gltf_put(writer, r->nodes, NULL, cJSON_CreateObject());
    tess_gltf_put_name(writer, out, place);
    for (size_t i = 0; i < TESS_COUNT(kept); i++) tess_gltf_copy(writer, out, node, kept[i]);
    cJSON *new_children = tess_gltf_put(
        writer, out, "children", children ? cJSON_Duplicate(children, true) : cJSON_CreateArray());
    if (!r->in_scene[place]) return true;
    if (tess_gltf_member(node, "camera")) tess_drop(r->gltf->reader, "cameras");
    if (tess_gltf_extension(node, "KHR_lights_punctual")) tess_drop(r->gltf->reader, "lights");
    if (!tess_gltf_member(node, "mesh")) return true;
    size_t mesh;
    if (!copy_mesh(&mesh, r, node)) return false;
    const cJSON *instancing = tess_gltf_extension(node, "EXT_mesh_gpu_instancing");
    if (instancing)
        return add_instances(r, new_children, tess_gltf_member(instancing, "attributes"), mesh);
    tess_gltf_put_size(writer, out, "mesh", mesh);
    tess_gltf_copy(writer, out, node, "skin");
    return true;
}

/* Missing inverse bind matrices are identities. */
static bool add_skin(tess_gltf_writer *writer, cJSON *out, const cJSON *skin) {
    const cJSON *index = tess_gltf_member(skin, "inverseBindMatrices");
    size_t joints = (size_t)cJSON_GetArraySize(tess_gltf_member(skin, "joints")), count = joints;
    const float *given =
        index ? tess_gltf_read_floats(&count, writer->from, index, MATRIX_FLOATS) : NULL;
    if (index && !given) return false;
    if (count < joints)
        return tess_fail_damaged(writer->from->reader, "a skin has fewer matrices than joints");
    float *matrices = tess_gltf_add_accessor(writer, TESS_GLTF_FLOAT, MATRIX_FLOATS, joints);
    for (size_t i = 0; matrices && i < joints * MATRIX_FLOATS; i++)
        matrices[i] = given ? given[i] : (float)(i % MATRIX_FLOATS % 5 == 0);
    tess_gltf_copy(writer, out, skin, "joints");
    tess_gltf_put_size(writer, out, "inverseBindMatrices", writer->accessor_count - 1);
    return matrices != NULL;
}

static bool add_nodes(rewriter *r) {
    tess_gltf_writer *writer = &r->writer;
    cJSON *scene =
        tess_gltf_put(writer, tess_gltf_put(writer, writer->json, "scenes", cJSON_CreateArray()),
                      NULL, cJSON_CreateObject());
    cJSON *roots = tess_gltf_put(writer, scene, "nodes", cJSON_CreateArray());
    r->nodes = tess_gltf_put(writer, writer->json, "nodes", cJSON_CreateArray());
    if (!list_roots(r, roots, writer) || !mark_scene(r, roots) ||
        !tess_gltf_begin_meshes(&r->meshes, writer))
        return false;
    for (size_t i = 0; i < r->gltf->counts[TESS_GLTF_NODES]; i++)
        if (!add_node(r, i)) return false;
    for (cJSON *instance; (instance = cJSON_DetachItemFromArray(r->instances, 0));)
        tess_gltf_put(writer, r->nodes, NULL, instance);
    return true;
}

static bool write_json(rewriter *r) {
    tess_gltf_writer *writer = &r->writer;
    const tess_gltf *gltf = r->gltf;
    cJSON *json = writer->json;
    tess_gltf_put(writer, tess_gltf_put(writer, json, "asset", cJSON_CreateObject()), "version",
                  cJSON_CreateString("2.0"));
    writer->accessors = tess_gltf_put(writer, json, "accessors", cJSON_CreateArray());
    writer->views = tess_gltf_put(writer, json, "bufferViews", cJSON_CreateArray());
    cJSON *materials = tess_gltf_put(writer, json, "materials", cJSON_CreateArray());
    for (size_t i = 0; i < gltf->counts[TESS_GLTF_MATERIALS]; i++)
        tess_gltf_put_name(writer, tess_gltf_put(writer, materials, NULL, cJSON_CreateObject()), i);
    cJSON *skins = tess_gltf_put(writer, json, "skins", cJSON_CreateArray());
    for (size_t i = 0; i < gltf->counts[TESS_GLTF_SKINS]; i++)
        if (!add_skin(writer, tess_gltf_put(writer, skins, NULL, cJSON_CreateObject()),
                      gltf->items[TESS_GLTF_SKINS][i]))
            return false;
    if (!add_nodes(r) ||
        (tess_wants_skin(gltf->reader->options) && !tess_gltf_add_animations(writer)))
        return false;
    cJSON *buffer =
        tess_gltf_put(writer, tess_gltf_put(writer, json, "buffers", cJSON_CreateArray()), NULL,
                      cJSON_CreateObject());
    tess_gltf_put(writer, buffer, "uri", cJSON_CreateString(TESS_GLTF_BUFFER_NAME));
    tess_gltf_put_size(writer, buffer, "byteLength", writer->buffer.size);
    return true;
}

bool tess_gltf_rewrite(tess_bytes *text, tess_bytes *buffer, tess_gltf *gltf) {
    tess_reader *reader = gltf->reader;
    if (!check_extensions(gltf)) return false;
    rewriter r = {gltf,
                  {gltf, .json = cJSON_CreateObject()},
                  .copies = TESS_ZEROED(&reader->pool, mesh_copy, gltf->counts[TESS_GLTF_MESHES]),
                  .in_scene = TESS_ZEROED(&reader->pool, bool, gltf->counts[TESS_GLTF_NODES]),
                  .instances = cJSON_CreateArray(),
                  .node_count = gltf->counts[TESS_GLTF_NODES]};
    bool written = r.copies && r.in_scene ? write_json(&r) : tess_fail_memory(&reader->error);
    char *printed = written && !r.writer.failed ? cJSON_PrintUnformatted(r.writer.json) : NULL;
    cJSON_Delete(r.writer.json);
    cJSON_Delete(r.instances);
    *text = printed
                ? (tess_bytes){(uint8_t *)tess_pool_text(&reader->pool, printed), strlen(printed)}
                : (tess_bytes){0};
    *buffer = r.writer.buffer;
    cJSON_free(printed);
    return written && (text->data || tess_fail_memory(&reader->error));
}

const cJSON *tess_gltf_item_named(const tess_gltf *gltf, tess_gltf_kind kind, const char *name) {
    char *end = NULL;
    size_t place = strtoul(name, &end, 10);
    return end != name && place < gltf->counts[kind] ? gltf->items[kind][place] : NULL;
}

bool tess_gltf_correct_nodes(const tess_gltf *gltf) {
    tess_reader *reader = gltf->reader;
    for (tess_scene_node *node = reader->nodes; node < reader->nodes + reader->node_count; node++) {
        const cJSON *json = tess_gltf_item_named(gltf, TESS_GLTF_NODES, node->name);
        node->name = tess_text_to_utf8(&reader->pool, tess_gltf_text(json, "name"));
        node->hidden = cJSON_IsFalse(
            tess_gltf_member(tess_gltf_extension(json, "KHR_node_visibility"), "visible"));
    }
    return !reader->pool.failed || tess_fail_memory(&reader->error);
}
