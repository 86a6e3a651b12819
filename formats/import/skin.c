#include "formats/import/skin.h"

#include "base/vec.h"
#include "formats/import/clips.h"

enum { INFLUENCES = 4 };

/* The heaviest influences on a vertex so far, heaviest first. */
typedef struct vertex_weights {
    float weights[INFLUENCES];
    uint16_t joints[INFLUENCES];
    bool overflowed;
} vertex_weights;

typedef struct skin_builder {
    tess_reader *reader;
    tess_joint *joints;
    const bool *animated; /* per node */
    bool too_many_joints;
    size_t overflowed_vertices;
} skin_builder;

static uint16_t joint_for(skin_builder *rig, uint32_t node, const tess_affine *bind) {
    uint32_t *count = &rig->reader->scene.joint_count;
    for (uint32_t i = 0; i < *count; i++)
        if (rig->joints[i].node == node && tess_affine_equal(&rig->joints[i].bind, bind))
            return (uint16_t)i;
    rig->too_many_joints |= *count == TESS_MAX_JOINTS;
    if (rig->too_many_joints) return 0;
    rig->joints[*count] = (tess_joint){node, *bind};
    return (uint16_t)(*count)++;
}

/* The nearest animated node at or above `node`, or TESS_NO_NODE. */
static uint32_t animated_ancestor(const skin_builder *rig, uint32_t node) {
    while (node != TESS_NO_NODE && !rig->animated[node]) node = rig->reader->nodes[node].parent;
    return node;
}

static uint16_t rigid_joint(skin_builder *rig, uint32_t node) {
    uint32_t ancestor = animated_ancestor(rig, node);
    if (ancestor == TESS_NO_NODE) ancestor = 0;
    tess_affine bind = tess_affine_inverse(&rig->reader->nodes[ancestor].world);
    return joint_for(rig, ancestor, &bind);
}

static void add_weight(vertex_weights *vertex, uint16_t joint, float weight) {
    /* Importers that repeat a shared vertex's weight mean it once. */
    for (int i = 0; i < INFLUENCES; i++)
        if (vertex->joints[i] == joint && vertex->weights[i] == weight) return;
    vertex->overflowed |= vertex->weights[INFLUENCES - 1] > 0;
    for (int i = INFLUENCES - 1; i >= 0 && weight > vertex->weights[i]; i--) {
        if (i + 1 < INFLUENCES) {
            vertex->weights[i + 1] = vertex->weights[i];
            vertex->joints[i + 1] = vertex->joints[i];
        }
        vertex->weights[i] = weight;
        vertex->joints[i] = joint;
    }
}

/* A bone's offset starts from the mesh's own space, which the stored positions have left. */
static void add_bone(skin_builder *rig, vertex_weights *vertices,
                     const tess_mesh_instance *instance, const struct aiBone *bone) {
    uint32_t node = tess_find_node(rig->reader, &bone->mName);
    if (node == TESS_NO_NODE || !bone->mWeights) return;
    tess_affine offset = tess_bone_offset(rig->reader, instance, bone);
    tess_affine to_mesh = tess_affine_inverse(&instance->world);
    tess_affine bind = tess_affine_product(&offset, &to_mesh);
    int joint = -1;
    for (unsigned i = 0; i < bone->mNumWeights; i++) {
        struct aiVertexWeight given = bone->mWeights[i];
        if (!(given.mWeight > 0) || isinf(given.mWeight)) continue;
        if (given.mVertexId >= instance->part->source->mNumVertices) continue;
        if (joint < 0) joint = joint_for(rig, node, &bind);
        add_weight(&vertices[given.mVertexId], (uint16_t)joint, given.mWeight);
    }
}

static tess_influence quantized(const vertex_weights *vertex) {
    double sum = 0;
    for (int i = 0; i < INFLUENCES; i++) sum += (double)vertex->weights[i];
    tess_influence influence = {{vertex->joints[0]}, {UINT16_MAX}};
    for (int i = 1; i < INFLUENCES; i++) {
        influence.weights[i] = (uint16_t)lround((double)vertex->weights[i] / sum * UINT16_MAX);
        influence.joints[i] = influence.weights[i] ? vertex->joints[i] : 0;
        influence.weights[0] -= influence.weights[i];
    }
    return influence;
}

static bool read_weights(skin_builder *rig, const tess_mesh_instance *instance) {
    tess_reader *reader = rig->reader;
    const tess_mesh_part *part = instance->part;
    vertex_weights *vertices =
        TESS_ZEROED(&reader->pool, vertex_weights, part->source->mNumVertices);
    if (!vertices) return tess_fail_memory(&reader->error);
    for (unsigned i = 0; i < part->source->mNumBones; i++)
        add_bone(rig, vertices, instance, part->source->mBones[i]);
    int rigid = -1;
    for (size_t i = 0; i < part->vertex_count; i++) {
        vertex_weights *vertex = &vertices[part->vertices[i]];
        if (vertex->weights[0] == 0) {
            if (rigid < 0) rigid = rigid_joint(rig, instance->node);
            add_weight(vertex, (uint16_t)rigid, 1);
        }
        rig->overflowed_vertices += vertex->overflowed;
        reader->scene.influences[instance->first_vertex + i] = quantized(vertex);
    }
    tess_pool_release(&reader->pool, vertices);
    return true;
}

static bool needs_skin(const skin_builder *rig) {

    for (size_t i = 0; i < rig->reader->instance_count; i++) {
        const tess_mesh_instance *instance = &rig->reader->instances[i];
        if (instance->part->source->mNumBones ||
            animated_ancestor(rig, instance->node) != TESS_NO_NODE)
            return true;
    }
    return false;
}

bool tess_read_skin(tess_reader *reader, const tess_animation *animation) {
    tess_scene *scene = &reader->scene;
    skin_builder rig = {reader, .joints = TESS_NEW(&reader->pool, tess_joint, TESS_MAX_JOINTS),
                        .animated = animation->moving};
    if (!rig.joints) return tess_fail_memory(&reader->error);
    if (!needs_skin(&rig)) return true;
    rig.animated = animation->keyed;
    scene->influences = TESS_NEW(&reader->pool, tess_influence, scene->vertex_count);
    if (!scene->influences) return tess_fail_memory(&reader->error);
    for (size_t i = 0; i < reader->instance_count; i++)
        if (!read_weights(&rig, &reader->instances[i])) return false;
    if (rig.too_many_joints) {
        tess_warn(&reader->notes, "%s: left out its skin, which has more than %u joints",
                  reader->path, TESS_MAX_JOINTS);
        scene->influences = NULL;
        return true;
    }
    if (!tess_read_clips(reader, animation, rig.joints)) return false;
    tess_inform(&reader->notes, "%s: kept a skin of %u joint%s with %u clip%s (--no-skin drops it)",
                reader->path, scene->joint_count, scene->joint_count == 1 ? "" : "s",
                scene->clip_count, scene->clip_count == 1 ? "" : "s");
    if (rig.overflowed_vertices)
        tess_inform(&reader->notes, "%s: kept the four heaviest joints of %zu vertices with more",
                    reader->path, rig.overflowed_vertices);
    return true;
}
