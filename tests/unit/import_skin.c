/* Skins and clips, against closed forms and against the textbook evaluation of Assimp's scene. */
#include "tests/support/imports.h"

#include <assimp/cimport.h>
#include <assimp/scene.h>

typedef struct aiMatrix4x4 matrix;

#define TURNING(node)                                                                              \
    "'animations':[{'name':'turn','samplers':[{'input':5,'output':6}],"                            \
    "'channels':[{'sampler':0,'target':{'node':" node ",'path':'rotation'}}]}],"

static void meshes_follow_animated_nodes(void **state) {
    const char *path = write_gltf(
        "rigid",
        GLTF_SQUARE("", "") TURNING(
            "1") "'nodes':[{'mesh':0,'children':[1]},{'translation':[0,0,2],'children':[2]},"
                 "{'mesh':0,'translation':[1,0,0]}]," GLTF_SCENE);
    const tess_source *source = import_ok(path, NULL).source;
    const tess_clip *clip = source->skin->clips;
    assert_string_equal(clip->name, "turn");
    assert_near(clip->duration, 1, 0);
    assert_int_equal(clip->frame_count, 31);
    for (size_t frame = 0; frame < clip->frame_count; frame++) {
        float angle = TESS_PI / 2 * (float)frame / 30;
        assert_near(v3_distance(posed(source, 0, frame, 1), (v3){1, 0, 0}), 0, 0);
        assert_near(
            v3_distance(posed(source, 0, frame, 5), (v3){2 * cosf(angle), 2 * sinf(angle), 2}), 0,
            1e-5);
    }
    assert_null(import_ok(path, &(tess_import_options){.no_skin = true}).source->skin);
}

#define SKINNED                                                                                    \
    GLTF_SQUARE(",'JOINTS_0':7,'WEIGHTS_0':8", "")                                                 \
    "'skins':[{'joints':[2,3],'inverseBindMatrices':9}],"                                          \
    "'nodes':[{'children':[1,2,3]},{'mesh':0,'skin':0,'translation':[7,0,0]},{},{}]," GLTF_SCENE

/* By glTF's rule, the transform of a skinned mesh's own node counts for nothing. */
static void weights_blend_the_joints(void **state) {
    const tess_source *source = import_ok(write_gltf("blend", TURNING("3") SKINNED), NULL).source;
    assert_near(source->positions[6], 1, 0);
    assert_near(v3_distance(posed(source, 0, 30, 1), (v3){1, 0, 0}), 0, 1e-5);
    assert_near(v3_distance(posed(source, 0, 30, 2), (v3){0.5f, 1, 0}), 0, 1e-4);
}

static void bones_need_no_clip(void **state) {
    const tess_skin *skin = import_ok(write_gltf("still", SKINNED), NULL).source->skin;
    assert_int_equal(skin->joint_count, 2);
    assert_int_equal(skin->clip_count, 0);
    assert_memory_equal(&skin->influences[2], (&(tess_influence){{0, 1}, {49151, 16384}}),
                        sizeof(tess_influence));
}

typedef struct moment {
    const struct aiScene *scene;
    const struct aiAnimation *animation;
    double tick;
} moment;

static float fraction(double from, double to, double tick) {
    return to > from ? tess_clamp((float)((tick - from) / (to - from)), 0, 1) : 0;
}

static struct aiVector3D vector_at(const struct aiVectorKey *key, unsigned count, double tick) {
    for (; count > 1 && key[1].mTime <= tick; count--) key++;
    const struct aiVectorKey *next = key + (count > 1);
    float t = fraction(key->mTime, next->mTime, tick);
    struct aiVector3D a = key->mValue, b = next->mValue;
    return (struct aiVector3D){a.x + (b.x - a.x) * t, a.y + (b.y - a.y) * t, a.z + (b.z - a.z) * t};
}

static matrix local_at(const moment *at, const struct aiNode *node) {
    for (unsigned i = 0; i < at->animation->mNumChannels; i++) {
        const struct aiNodeAnim *keys = at->animation->mChannels[i];
        if (strcmp(keys->mNodeName.data, node->mName.data) != 0) continue;
        const struct aiQuatKey *key = keys->mRotationKeys, *last = key + keys->mNumRotationKeys - 1;
        while (key < last && key[1].mTime <= at->tick) key++;
        const struct aiQuatKey *next = key + (key < last);
        struct aiQuaternion turn;
        aiQuaternionInterpolate(&turn, &key->mValue, &next->mValue,
                                fraction(key->mTime, next->mTime, at->tick));
        aiQuaternionNormalize(&turn);
        struct aiVector3D move = vector_at(keys->mPositionKeys, keys->mNumPositionKeys, at->tick);
        struct aiVector3D size = vector_at(keys->mScalingKeys, keys->mNumScalingKeys, at->tick);
        matrix local, scaling;
        aiMatrix4FromScalingQuaternionPosition(&local, &(struct aiVector3D){1, 1, 1}, &turn, &move);
        aiMatrix4Scaling(&scaling, &size);
        aiMultiplyMatrix4(&local, &scaling);
        return local;
    }
    return node->mTransformation;
}

static matrix world_at(const moment *at, const struct aiNode *node, matrix inner) {
    for (; node; node = node->mParent) {
        matrix outer = local_at(at, node);
        aiMultiplyMatrix4(&outer, &inner);
        inner = outer;
    }
    return inner;
}

/* NOLINTNEXTLINE(misc-no-recursion): the test models are shallow */
static const struct aiNode *node_named(const struct aiNode *node, const char *name) {
    const struct aiNode *found = strcmp(node->mName.data, name) == 0 ? node : NULL;
    for (unsigned i = 0; !found && i < node->mNumChildren; i++)
        found = node_named(node->mChildren[i], name);
    return found;
}

enum { MOST_BONES = 16 };

typedef struct blend {
    struct pull {
        v3 point;
        float weight;
    } pulls[MOST_BONES];
    size_t count;
} blend;

static v3 blend_of_four_heaviest(blend vertex) {
    v3 sum = {0};
    float weight = 0;
    for (int taken = 0; taken < 4; taken++) {
        struct pull *heaviest = vertex.pulls;
        for (size_t i = 1; i < vertex.count; i++)
            if (vertex.pulls[i].weight > heaviest->weight) heaviest = &vertex.pulls[i];
        sum = v3_add_scaled(sum, heaviest->point, heaviest->weight);
        weight += heaviest->weight;
        heaviest->weight = 0;
    }
    return v3_scale(sum, 1 / weight);
}

static void add_bone(blend *vertices, const moment *at, const struct aiMesh *mesh,
                     const struct aiBone *bone) {
    matrix pose =
        world_at(at, node_named(at->scene->mRootNode, bone->mName.data), bone->mOffsetMatrix);
    for (const struct aiVertexWeight *w = bone->mWeights; w < bone->mWeights + bone->mNumWeights;
         w++) {
        struct aiVector3D p = mesh->mVertices[w->mVertexId];
        aiTransformVecByMatrix4(&p, &pose);
        blend *vertex = &vertices[w->mVertexId];
        require(vertex->count < MOST_BONES, "too many bones");
        if (w->mWeight > 0)
            vertex->pulls[vertex->count++] = (struct pull){{p.x, p.y, p.z}, w->mWeight};
    }
}

/* Appends the vertices of the meshes at and under `node`, in the importer's order.
 * NOLINTNEXTLINE(misc-no-recursion) */
static blend *pose_tree(blend *out, const moment *at, const struct aiNode *node) {
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        const struct aiMesh *mesh = at->scene->mMeshes[node->mMeshes[i]];
        for (unsigned j = 0; j < mesh->mNumBones; j++) add_bone(out, at, mesh, mesh->mBones[j]);
        out += mesh->mNumVertices;
    }
    for (unsigned i = 0; i < node->mNumChildren; i++) out = pose_tree(out, at, node->mChildren[i]);
    return out;
}

/* Returns how far any vertex has moved from the first frame, as a share of the pose's size. */
static float check_frame(const tess_source *source, const moment *at, size_t clip, size_t frame) {
    blend *expected = TESS_ZEROED(test_pool(), blend, source->vertex_count);
    assert_int_equal(pose_tree(expected, at, at->scene->mRootNode) - expected,
                     source->vertex_count);
    float size = 0, worst = 0, moved = 0;
    size_t compared = 0;
    for (size_t i = 0; i < source->vertex_count; i++) {
        if (!expected[i].count) continue;
        v3 got = posed(source, clip, frame, i);
        worst = fmaxf(worst, v3_distance(got, blend_of_four_heaviest(expected[i])));
        moved = fmaxf(moved, v3_distance(got, posed(source, clip, 0, i)));
        size = fmaxf(size, v3_length(got));
        compared++;
    }
    assert_at_least(compared, 0.9 * (double)source->vertex_count);
    tess_pool_release(test_pool(), expected);
    assert_at_most(worst / size, 1e-4);
    return moved / size;
}

/* The edges' total length in a pose over that as stored, which owes nothing to Assimp's rules. */
static double stretch(const tess_source *source, size_t clip, size_t frame) {
    double now = 0, stored = 0;
    for (const uint32_t *t = source->indices; t < source->indices + 3 * source->triangle_count;
         t += 3) {
        now += v3_distance(posed(source, clip, frame, t[0]), posed(source, clip, frame, t[1]));
        stored += v3_distance(v3_load(source->positions + 3 * t[0]),
                              v3_load(source->positions + 3 * t[1]));
    }
    return now / stored;
}

static void check_model(const char *name, uint32_t clip_count, double frame_rate) {
    const tess_source *source = import_ok(test_model_path(name), NULL).source;
    const struct aiScene *scene = aiImportFile(test_model_path(name), 0);
    assert_int_equal(source->skin->clip_count, clip_count);
    float moved = 0;
    for (uint32_t i = 0; i < clip_count; i++) {
        const struct aiAnimation *animation = scene->mAnimations[i];
        const tess_clip *clip = &source->skin->clips[i];
        assert_near(clip->duration,
                    fmax(animation->mDuration / animation->mTicksPerSecond, 1 / 30.0), 1e-5);
        assert_near(clip->frame_count - 1, clip->duration * frame_rate, 0.501);
        for (uint32_t step = 0; step <= 5; step++) {
            uint32_t frame = step * (clip->frame_count - 1) / 5;
            moment at = {scene, animation, animation->mDuration * frame / (clip->frame_count - 1)};
            moved = fmaxf(moved, check_frame(source, &at, i, frame));
            assert_near(stretch(source, i, frame), 1, 0.2);
        }
    }
    assert_at_least(moved, 0.05);
    aiReleaseImport(scene);
}

static void real_models_match_the_textbook(void **state) {
    check_model("X/Testwuson.X", 3, 30);
    check_model("X/BCN_Epileptic.X", 1, 30);
    check_model("FBX/animation_with_skeleton.fbx", 1, 24);
    check_model("FBX/huesitos.fbx", 1, 25);
    check_model("glTF2/simple_skin/simple_skin.gltf", 1, 30);
}

/* This model's nodes part its head from its body; its clip begins in the bind pose. */
static void parts_are_stored_together(void **state) {
    const tess_source *source = import_ok(test_model_path("X/BCN_Epileptic.X"), NULL).source;
    v3 first = posed(source, 0, 0, 0);
    for (size_t i = 0; i < source->vertex_count; i++)
        assert_near(v3_distance(v3_load(source->positions + 3 * i), v3_load(source->positions)),
                    v3_distance(posed(source, 0, 0, i), first), 0.01);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(meshes_follow_animated_nodes),
        cmocka_unit_test(weights_blend_the_joints),
        cmocka_unit_test(bones_need_no_clip),
        cmocka_unit_test(parts_are_stored_together),
        cmocka_unit_test(real_models_match_the_textbook),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
