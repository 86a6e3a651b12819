#include "formats/import/gltf_meshes.h"

#include "base/vec.h"

typedef enum use { POSITION, NORMAL, TEXCOORD, COLOR, JOINTS, WEIGHTS, INDICES, USE_COUNT } use;

static const struct {
    const char *attribute; /* numbered ones end in an underscore */
    size_t component_type, least, width, most_sets;
} USES[USE_COUNT] = {{"POSITION", TESS_GLTF_FLOAT, 3, 3, 1},
                     {"NORMAL", TESS_GLTF_FLOAT, 3, 3, 1},
                     {"TEXCOORD_", TESS_GLTF_FLOAT, 2, 2, AI_MAX_NUMBER_OF_TEXTURECOORDS},
                     {"COLOR_", TESS_GLTF_FLOAT, 3, 4, 1},
                     {"JOINTS_", TESS_GLTF_UNSIGNED_SHORT, 4, 4, 8},
                     {"WEIGHTS_", TESS_GLTF_FLOAT, 4, 4, 8},
                     {"indices", TESS_GLTF_UNSIGNED_INT, 1, 1, 1}};

static const char DRACO[] = "KHR_draco_mesh_compression";

/* Instances and primitives share accessors, which are converted once for each use. */
typedef struct tess_gltf_converted {
    size_t places[USE_COUNT]; /* 1 + the new accessor, or 0 */
    uint32_t highest_index;
} converted;

typedef struct primitive_writer {
    tess_gltf_mesh_writer *meshes;
    tess_reader *reader;
    const cJSON *draco; /* the primitive's extension, or NULL */
    cJSON *draco_attributes;
    size_t vertex_count;
} primitive_writer;

bool tess_gltf_begin_meshes(tess_gltf_mesh_writer *meshes, tess_gltf_writer *writer) {
    tess_reader *reader = writer->from->reader;
    *meshes = (tess_gltf_mesh_writer){
        writer, tess_gltf_put(writer, writer->json, "meshes", cJSON_CreateArray()), 0,
        TESS_ZEROED(&reader->pool, converted, writer->from->counts[TESS_GLTF_ACCESSORS])};
    return meshes->converted || tess_fail_memory(&reader->error);
}

/* Assimp's Draco decoder fills these itself, in their own types. */
static bool put_draco_accessor(const primitive_writer *p, cJSON *holder, const char *key,
                               const tess_gltf_accessor *accessor, use kind) {
    tess_gltf_writer *writer = p->meshes->writer;
    if (accessor->component_type != TESS_GLTF_FLOAT &&
        USES[kind].component_type == TESS_GLTF_FLOAT && kind != COLOR)
        return tess_fail(&p->reader->error, TESS_ERROR_INPUT,
                         "its %s is both quantized and compressed by Draco, which cannot be read; "
                         "export it with only one of the two",
                         key);
    cJSON *copy = tess_gltf_put(writer, writer->accessors, NULL, cJSON_CreateObject());
    static const char *const members[] = {"componentType", "count", "type", "normalized"};
    for (size_t i = 0; i < TESS_COUNT(members); i++)
        tess_gltf_copy(writer, copy, accessor->json, members[i]);
    tess_gltf_put_size(writer, holder, key, writer->accessor_count++);
    if (kind != INDICES)
        tess_gltf_copy(writer, p->draco_attributes, tess_gltf_member(p->draco, "attributes"), key);
    return true;
}

static bool convert(const primitive_writer *p, converted *done, const tess_gltf_accessor *accessor,
                    use kind) {
    tess_gltf_writer *writer = p->meshes->writer;
    void *out = tess_gltf_add_accessor(writer, USES[kind].component_type, USES[kind].width,
                                       accessor->count);
    if (!out || !tess_gltf_read_accessor(out, USES[kind].component_type, USES[kind].width,
                                         writer->from, accessor))
        return false;
    done->places[kind] = writer->accessor_count;
    for (size_t i = 0; kind == INDICES && i < accessor->count; i++)
        done->highest_index = TESS_MAX(done->highest_index, ((const uint32_t *)out)[i]);
    return true;
}

/* `index` is a member of a primitive, of its attributes, or of a morph target. */
static bool put_accessor(const primitive_writer *p, cJSON *holder, const cJSON *index, use kind,
                         bool in_draco) {
    tess_gltf_writer *writer = p->meshes->writer;
    tess_gltf_accessor accessor;
    if (!tess_gltf_find_accessor(&accessor, writer->from, index, USES[kind].least,
                                 USES[kind].width))
        return false;
    if (kind != INDICES && accessor.count != p->vertex_count) {
        if (kind == JOINTS || kind == WEIGHTS)
            return tess_fail_damaged(p->reader, "a skin's weights do not fit its mesh");
        tess_warn(&p->reader->notes, "%s: left out a %s that has %zu values for %zu vertices",
                  p->reader->path, index->string, accessor.count, p->vertex_count);
        return true;
    }
    if (in_draco) return put_draco_accessor(p, holder, index->string, &accessor, kind);
    converted *done = &p->meshes->converted[accessor.place];
    if (!done->places[kind] && !convert(p, done, &accessor, kind)) return false;
    if (kind == INDICES && done->highest_index >= p->vertex_count)
        tess_warn(&p->reader->notes,
                  "%s: left out faces whose vertices do not exist; it may be damaged",
                  p->reader->path);
    tess_gltf_put_size(writer, holder, index->string, done->places[kind] - 1);
    return true;
}

static const cJSON *attribute_of(const cJSON *attributes, use kind, size_t set) {
    char name[32];
    if (kind <= NORMAL) return tess_gltf_member(attributes, USES[kind].attribute);
    snprintf(name, sizeof name, "%s%zu", USES[kind].attribute, set);
    return tess_gltf_member(attributes, name);
}

static bool put_attributes(const primitive_writer *p, cJSON *out, const cJSON *attributes,
                           bool skinned) {
    for (use kind = POSITION; kind <= (skinned ? WEIGHTS : COLOR); kind++)
        for (size_t set = 0; set < USES[kind].most_sets; set++) {
            const cJSON *index = attribute_of(attributes, kind, set);
            if (!index || (kind >= JOINTS &&
                           !attribute_of(attributes, kind == JOINTS ? WEIGHTS : JOINTS, set)))
                break;
            bool in_draco =
                tess_gltf_member(tess_gltf_member(p->draco, "attributes"), index->string);
            if (!put_accessor(p, out, index, kind, in_draco)) return false;
        }
    if (attribute_of(attributes, COLOR, 1)) tess_drop(p->reader, "further sets of vertex colours");
    for (const cJSON *attribute = attributes->child; attribute; attribute = attribute->next)
        if (*attribute->string == '_') tess_drop(p->reader, "the attribute %s", attribute->string);
    return true;
}

/* A target without weight stays as an empty one, so that the others keep their places. */
static bool put_targets(const primitive_writer *p, cJSON *out, const cJSON *primitive,
                        const cJSON *weights) {
    tess_gltf_writer *writer = p->meshes->writer;
    const cJSON *target = tess_gltf_first(primitive, "targets"),
                *weight = weights ? weights->child : NULL;
    cJSON *targets = target ? tess_gltf_put(writer, out, "targets", cJSON_CreateArray()) : NULL;
    for (; target; target = target->next, weight = weight ? weight->next : NULL) {
        cJSON *copy = tess_gltf_put(writer, targets, NULL, cJSON_CreateObject());
        for (use kind = POSITION; kind <= NORMAL && weight && weight->valuedouble != 0; kind++) {
            const cJSON *index = attribute_of(target, kind, 0);
            if (index && !put_accessor(p, copy, index, kind, false)) return false;
        }
    }
    return true;
}

static bool put_draco(primitive_writer *p, cJSON *out) {
    tess_gltf_writer *writer = p->meshes->writer;
    tess_bytes bytes;
    if (!tess_gltf_view(&bytes, writer->from, tess_gltf_member(p->draco, "bufferView")))
        return false;
    void *copy = tess_gltf_add_view(writer, bytes.size);
    if (!copy) return false;
    memcpy(copy, bytes.data, bytes.size);
    cJSON *extension =
        tess_gltf_put(writer, tess_gltf_put(writer, out, "extensions", cJSON_CreateObject()), DRACO,
                      cJSON_CreateObject());
    tess_gltf_put_size(writer, extension, "bufferView", writer->view_count - 1);
    p->draco_attributes = tess_gltf_put(writer, extension, "attributes", cJSON_CreateObject());
    if (!tess_gltf_member(writer->json, "extensionsUsed"))
        tess_gltf_put(writer,
                      tess_gltf_put(writer, writer->json, "extensionsUsed", cJSON_CreateArray()),
                      NULL, cJSON_CreateString(DRACO));
    return true;
}

static bool put_primitive(tess_gltf_mesh_writer *meshes, cJSON *list, const cJSON *primitive,
                          const cJSON *weights, bool skinned) {
    tess_gltf_writer *writer = meshes->writer;
    const cJSON *attributes = tess_gltf_member(primitive, "attributes"),
                *indices = tess_gltf_member(primitive, "indices");
    const cJSON *positions = attribute_of(attributes, POSITION, 0);
    if (!positions) return true; /* the specification says to skip it */
    tess_gltf_accessor accessor;
    if (!tess_gltf_find_accessor(&accessor, writer->from, positions, 3, 3)) return false;
    primitive_writer p = {meshes, writer->from->reader, tess_gltf_extension(primitive, DRACO),
                          .vertex_count = accessor.count};
    p.reader->skin_is_quantized |= skinned && accessor.component_type != TESS_GLTF_FLOAT;
    cJSON *out = tess_gltf_put(writer, list, NULL, cJSON_CreateObject());
    tess_gltf_copy(writer, out, primitive, "mode");
    tess_gltf_copy(writer, out, primitive, "material");
    return (!p.draco || put_draco(&p, out)) &&
           put_attributes(&p, tess_gltf_put(writer, out, "attributes", cJSON_CreateObject()),
                          attributes, skinned) &&
           (!indices || put_accessor(&p, out, indices, INDICES, p.draco != NULL)) &&
           put_targets(&p, out, primitive, weights);
}

bool tess_gltf_add_mesh(tess_gltf_mesh_writer *meshes, const cJSON *mesh, const cJSON *node) {
    tess_gltf_writer *writer = meshes->writer;
    const cJSON *holder = tess_gltf_member(node, "weights") ? node : mesh;
    cJSON *out = tess_gltf_put(writer, meshes->meshes, NULL, cJSON_CreateObject());
    cJSON *list = tess_gltf_put(writer, out, "primitives", cJSON_CreateArray());
    tess_gltf_copy(writer, out, holder, "weights");
    meshes->mesh_count++;
    for (const cJSON *primitive = tess_gltf_first(mesh, "primitives"); primitive;
         primitive = primitive->next)
        if (!put_primitive(meshes, list, primitive, tess_gltf_member(holder, "weights"),
                           tess_gltf_member(node, "skin") != NULL))
            return false;
    return true;
}
