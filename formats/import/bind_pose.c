/* Where skinned meshes stand before any clip moves them. Their bones decide that, and in glTF and
 * X files the transforms of their own nodes may say something else: a head then lies beside its
 * body, and the two are never welded. */
#include "formats/import/bind_pose.h"

#include "base/vec.h"

enum { PROBES = 64 };
static const double TOLERANCE = 1e-3; /* of a mesh's size */

/* Where a bone stood when the meshes were bound to it. */
typedef struct bound_bone {
    bool known;
    tess_affine world;
} bound_bone;

static bool transforms_agree(const tess_mesh_part *part, const tess_affine *a,
                             const tess_affine *b) {
    double first[3], size = 0, gap = 0;
    tess_affine_apply(first, a, part->source->mVertices[part->vertices[0]]);
    for (size_t i = 0; i < part->vertex_count; i += part->vertex_count / PROBES + 1) {
        double by_a[3], by_b[3];
        tess_affine_apply(by_a, a, part->source->mVertices[part->vertices[i]]);
        tess_affine_apply(by_b, b, part->source->mVertices[part->vertices[i]]);
        for (int axis = 0; axis < 3; axis++) {
            size = fmax(size, fabs(by_a[axis] - first[axis]));
            gap = fmax(gap, fabs(by_a[axis] - by_b[axis]));
        }
    }
    return gap <= TOLERANCE * size;
}

/* TESS_NO_NODE also for a bone that moves nothing, whose offset exporters leave unset. */
static uint32_t node_of(const tess_reader *reader, const struct aiBone *bone) {
    for (unsigned i = 0; bone->mWeights && i < bone->mNumWeights; i++)
        if (bone->mWeights[i].mWeight > 0) return tess_find_node(reader, &bone->mName);
    return TESS_NO_NODE;
}

static tess_affine placed_by(const tess_reader *reader, const tess_mesh_instance *instance,
                             const struct aiBone *bone, const tess_affine *bone_world) {
    tess_affine offset = tess_bone_offset(reader, instance, bone);
    return tess_affine_product(bone_world, &offset);
}

/* The nodes were saved in the bind pose if all bones of each mesh agree on its place. */
static bool nodes_hold_bind_pose(const tess_reader *reader) {
    for (size_t i = 0; i < reader->instance_count; i++) {
        const tess_mesh_part *part = reader->instances[i].part;
        tess_affine first = {0};
        for (unsigned j = 0, asked = 0; j < part->source->mNumBones; j++) {
            uint32_t node = node_of(reader, part->source->mBones[j]);
            if (node == TESS_NO_NODE) continue;
            tess_affine answer = placed_by(reader, &reader->instances[i], part->source->mBones[j],
                                           &reader->nodes[node].world);
            if (!asked++) first = answer;
            if (!transforms_agree(part, &first, &answer)) return false;
        }
    }
    return true;
}

static bool world_from_bones(tess_affine *world, const tess_reader *reader,
                             const tess_mesh_instance *instance, const bound_bone *bound) {
    const struct aiMesh *mesh = instance->part->source;
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        uint32_t node = node_of(reader, mesh->mBones[i]);
        if (node == TESS_NO_NODE || !bound[node].known) continue;
        *world = placed_by(reader, instance, mesh->mBones[i], &bound[node].world);
        return true;
    }
    return false;
}

static void remember_bones(bound_bone *bound, const tess_reader *reader,
                           const tess_mesh_instance *instance) {
    const struct aiMesh *mesh = instance->part->source;
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        uint32_t node = node_of(reader, mesh->mBones[i]);
        if (node == TESS_NO_NODE || bound[node].known) continue;
        tess_affine offset = tess_bone_offset(reader, instance, mesh->mBones[i]);
        tess_affine from_bone = tess_affine_inverse(&offset);
        bound[node] = (bound_bone){true, tess_affine_product(&instance->world, &from_bone)};
    }
}

/* Takes the bone nearest the root to stand where it was bound, unless some bone's place is known.
 */
static void bind_topmost_bone(bound_bone *bound, const tess_reader *reader,
                              const tess_mesh_instance *instance) {
    const struct aiMesh *mesh = instance->part->source;
    uint32_t topmost = TESS_NO_NODE;
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        uint32_t node = node_of(reader, mesh->mBones[i]);
        if (node != TESS_NO_NODE && bound[node].known) return;
        topmost = TESS_MIN(topmost, node);
    }
    if (topmost != TESS_NO_NODE) bound[topmost] = (bound_bone){true, reader->nodes[topmost].world};
}

bool tess_find_bind_pose(tess_reader *reader) {
    bound_bone *bound = TESS_ZEROED(&reader->pool, bound_bone, reader->node_count);
    if (!bound) return tess_fail_memory(&reader->error);
    /* Otherwise a mesh stays with its node, and those that share a bone with it follow. */
    if (nodes_hold_bind_pose(reader))
        for (size_t i = 0; i < reader->node_count; i++)
            bound[i] = (bound_bone){true, reader->nodes[i].world};
    for (size_t i = 0; i < reader->instance_count; i++) {
        tess_mesh_instance *instance = &reader->instances[i];
        tess_affine world;
        if (reader->skin_is_quantized) bind_topmost_bone(bound, reader, instance);
        if (world_from_bones(&world, reader, instance, bound) &&
            isnormal(tess_affine_determinant(&world)) &&
            !transforms_agree(instance->part, &instance->world, &world)) {
            instance->world = world;
            tess_inform(&reader->notes, "%s: placed skinned meshes by their bones, not their nodes",
                        reader->path);
        }
        remember_bones(bound, reader, instance);
    }
    return true;
}
