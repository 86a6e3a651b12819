/* Shoemake, "Animating Rotation with Quaternion Curves". */
#include "formats/import/keyframes.h"

#include "base/vec.h"

#include <assimp/cimport.h>

static const double DEFAULT_TICK_RATE = 25; /* what Assimp's own viewer assumes */
static const double NEARLY_PARALLEL = 0.999999;

typedef struct player {
    const tess_reader *reader;
    const struct aiNodeAnim **channels; /* per node, in the current clip */
    double tick_rate;
} player;

/* Two keys, and how far a time lies from the first to the second. */
typedef struct interval {
    size_t from, to;
    double along;
} interval;

/* Both kinds of key begin with their time. The first and the last key hold beyond the ends. */
static interval find_interval(const void *keys, size_t key_size, size_t count, double tick) {
    const char *times = keys;
    size_t from = 0, to = count - 1;
    while (to - from > 1) {
        size_t middle = from + (to - from) / 2;
        *(*(const double *)(times + middle * key_size) <= tick ? &from : &to) = middle;
    }
    double start = *(const double *)(times + from * key_size);
    double end = *(const double *)(times + to * key_size);
    double along = tick >= end ? 1 : tick > start ? (tick - start) / (end - start) : 0;
    return (interval){from, to, along};
}

static void sample_vector(double out[3], const struct aiVectorKey *keys, size_t count,
                          double tick) {
    interval at = find_interval(keys, sizeof *keys, count, tick);
    struct aiVector3D from = keys[at.from].mValue, to = keys[at.to].mValue;
    double a[3] = {from.x, from.y, from.z}, b[3] = {to.x, to.y, to.z};
    for (int i = 0; i < 3; i++) out[i] = a[i] + (b[i] - a[i]) * at.along;
}

/* The result, as w, x, y, z, need not have unit length. */
static void sample_rotation(double out[4], const struct aiQuatKey *keys, size_t count,
                            double tick) {
    interval at = find_interval(keys, sizeof *keys, count, tick);
    struct aiQuaternion from = keys[at.from].mValue, to = keys[at.to].mValue;
    double a[4] = {from.w, from.x, from.y, from.z}, b[4] = {to.w, to.x, to.y, to.z}, cosine = 0;
    for (int i = 0; i < 4; i++) cosine += a[i] * b[i];
    double of_a = 1 - at.along, of_b = at.along;
    if (fabs(cosine) < NEARLY_PARALLEL) {
        /* Rounded, because the last bit of a sine depends on the processor. */
        double angle = acos(fabs(cosine));
        of_a = (double)(float)(sin(of_a * angle) / sin(angle));
        of_b = (double)(float)(sin(of_b * angle) / sin(angle));
    }
    for (int i = 0; i < 4; i++) out[i] = a[i] * of_a + b[i] * (cosine < 0 ? -of_b : of_b);
}

static tess_affine compose(const double translation[3], const double rotation[4],
                           const double scale[3]) {
    double w = rotation[0], x = rotation[1], y = rotation[2], z = rotation[3];
    double square = w * w + x * x + y * y + z * z, s = square > 0 ? 2 / square : 0;
    tess_affine a = {
        {{1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y), translation[0]},
         {s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x), translation[1]},
         {s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y), translation[2]}}};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) a.m[row][column] *= scale[column];
    return a;
}

/* What a channel has no keys for stays as the node has it. */
static tess_affine local_transform(const tess_scene_node *node, const struct aiNodeAnim *keys,
                                   double tick) {
    if (!keys) return node->local;
    struct aiVectorKey rest_translation = {0}, rest_scale = {0};
    struct aiQuatKey rest_rotation = {0};
    aiDecomposeMatrix(&node->source->mTransformation, &rest_scale.mValue, &rest_rotation.mValue,
                      &rest_translation.mValue);
    double translation[3], rotation[4], scale[3];
    sample_vector(translation, keys->mNumPositionKeys ? keys->mPositionKeys : &rest_translation,
                  TESS_MAX(keys->mNumPositionKeys, 1), tick);
    sample_rotation(rotation, keys->mNumRotationKeys ? keys->mRotationKeys : &rest_rotation,
                    TESS_MAX(keys->mNumRotationKeys, 1), tick);
    sample_vector(scale, keys->mNumScalingKeys ? keys->mScalingKeys : &rest_scale,
                  TESS_MAX(keys->mNumScalingKeys, 1), tick);
    return compose(translation, rotation, scale);
}

static double tick_rate(const struct aiAnimation *clip) {
    return clip->mTicksPerSecond > 0 ? clip->mTicksPerSecond : DEFAULT_TICK_RATE;
}

static bool select_clip(void *context, uint32_t place, const bool *needed) {
    player *p = context;
    const struct aiAnimation *clip = p->reader->source->mAnimations[place];
    bool any = false;
    p->tick_rate = tick_rate(clip);
    for (size_t i = 0; i < p->reader->node_count; i++) p->channels[i] = NULL;
    for (unsigned i = 0; i < clip->mNumChannels; i++) {
        uint32_t node = tess_find_node(p->reader, &clip->mChannels[i]->mNodeName);
        if (node == TESS_NO_NODE || !needed[node]) continue;
        p->channels[node] = clip->mChannels[i];
        any = true;
    }
    return any;
}

static void pose(void *context, double seconds, const bool *needed, tess_affine *locals) {
    const player *p = context;
    for (size_t i = 0; i < p->reader->node_count; i++)
        if (needed[i])
            locals[i] =
                local_transform(&p->reader->nodes[i], p->channels[i], seconds * p->tick_rate);
}

/* Importers give many a still node one key of each kind. */
static void mark_nodes(const tess_animation *animation, const tess_reader *reader,
                       const struct aiAnimation *clip) {
    for (unsigned i = 0; i < clip->mNumChannels; i++) {
        const struct aiNodeAnim *keys = clip->mChannels[i];
        uint32_t node = tess_find_node(reader, &keys->mNodeName);
        if (node == TESS_NO_NODE) continue;
        animation->keyed[node] = true;
        animation->moving[node] |=
            keys->mNumPositionKeys > 1 || keys->mNumRotationKeys > 1 || keys->mNumScalingKeys > 1;
    }
}

bool tess_read_keyframes(tess_animation *animation, tess_reader *reader) {
    const struct aiScene *source = reader->source;
    tess_pool *pool = &reader->pool;
    player p = {reader, .channels = TESS_NEW(pool, const struct aiNodeAnim *, reader->node_count)};
    *animation = (tess_animation){TESS_NEW(pool, tess_clip_info, source->mNumAnimations),
                                  source->mNumAnimations,
                                  .keyed = TESS_ZEROED(pool, bool, reader->node_count),
                                  .moving = TESS_ZEROED(pool, bool, reader->node_count),
                                  .context = tess_pool_copy(pool, &p, 1, sizeof p),
                                  .select = select_clip,
                                  .pose = pose};
    if (pool->failed) return tess_fail_memory(&reader->error);
    for (unsigned i = 0; i < source->mNumAnimations; i++) {
        const struct aiAnimation *clip = source->mAnimations[i];
        animation->clips[i] = (tess_clip_info){clip->mName.data, clip->mDuration / tick_rate(clip)};
        mark_nodes(animation, reader, clip);
        if (clip->mNumMorphMeshChannels || clip->mNumMeshChannels)
            tess_warn_of_morph_animation(reader, clip->mName.data);
    }
    return true;
}
