/* Shoemake, "Animating Rotation with Quaternion Curves". */
#include "formats/import/clips.h"

#include "base/vec.h"
#include "formats/base/text.h"

#include <assimp/cimport.h>
#include <float.h>

enum { MATRIX_FLOATS = 12, MOST_MATRICES = 1 << 22 };
static const double FRAME_RATE = 30, MOST_SECONDS = 1e6;
static const double DEFAULT_TICK_RATE = 25; /* what Assimp's own viewer assumes */
static const double NEARLY_PARALLEL = 0.999999;

typedef struct sampler {
    tess_reader *reader;
    const tess_joint *joints;
    bool *needed;                       /* per node: it is a joint or above one */
    const struct aiNodeAnim **channels; /* per node, in the current clip */
    tess_affine *worlds;                /* per node, in the current frame */
} sampler;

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
static tess_affine local_transform(const struct aiNode *node, const struct aiNodeAnim *keys,
                                   double tick) {
    if (!keys) return tess_affine_of(&node->mTransformation);
    struct aiVectorKey rest_translation = {0}, rest_scale = {0};
    struct aiQuatKey rest_rotation = {0};
    aiDecomposeMatrix(&node->mTransformation, &rest_scale.mValue, &rest_rotation.mValue,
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

/* Returns whether the pose is finite. */
static bool sample_pose(const sampler *s, float *matrices, double tick) {
    const tess_reader *reader = s->reader;
    for (size_t i = 0; i < reader->node_count; i++) {
        if (!s->needed[i]) continue;
        const tess_scene_node *node = &reader->nodes[i];
        tess_affine local = local_transform(node->source, s->channels[i], tick);
        s->worlds[i] = i ? tess_affine_product(&s->worlds[node->parent], &local) : local;
    }
    for (size_t i = 0; i < reader->scene.joint_count; i++) {
        tess_affine pose = tess_affine_product(&s->worlds[s->joints[i].node], &s->joints[i].bind);
        for (int cell = 0; cell < MATRIX_FLOATS; cell++) {
            double value = pose.m[cell / 4][cell % 4];
            if (!(fabs(value) <= (double)FLT_MAX)) return false;
            *matrices++ = (float)value;
        }
    }
    return true;
}

/* Returns whether any of the channels bears on a joint. */
static bool assign_channels(const sampler *s, const struct aiAnimation *animation) {
    bool any = false;
    for (size_t i = 0; i < s->reader->node_count; i++) s->channels[i] = NULL;
    for (unsigned i = 0; i < animation->mNumChannels; i++) {
        uint32_t node = tess_find_node(s->reader, &animation->mChannels[i]->mNodeName);
        if (node == TESS_NO_NODE || !s->needed[node]) continue;
        s->channels[node] = animation->mChannels[i];
        any = true;
    }
    return any;
}

static double tick_rate(const struct aiAnimation *animation) {
    return animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : DEFAULT_TICK_RATE;
}

/* A single pose lasts one frame. */
static double seconds_of(const struct aiAnimation *animation) {
    double seconds = animation->mDuration / tick_rate(animation);
    return seconds > 1 / FRAME_RATE ? TESS_MIN(seconds, MOST_SECONDS) : 1 / FRAME_RATE;
}

static bool add_clip(const sampler *s, unsigned place, double frame_rate) {
    tess_reader *reader = s->reader;
    const struct aiAnimation *animation = reader->source->mAnimations[place];
    if (!assign_channels(s, animation)) return true;
    double seconds = seconds_of(animation);
    size_t steps = (size_t)TESS_MAX(lround(seconds * frame_rate), 1);
    size_t stride = (size_t)reader->scene.joint_count * MATRIX_FLOATS;
    float *matrices = TESS_NEW(&reader->pool, float, (steps + 1) * stride);
    const char *name = *animation->mName.data
                           ? tess_text_to_utf8(&reader->pool, animation->mName.data)
                           : tess_pool_format(&reader->pool, "clip%u", place);
    if (!matrices || !name) return tess_fail_memory(&reader->error);
    for (size_t frame = 0; frame <= steps; frame++) {
        double tick = seconds * tick_rate(animation) * (double)frame / (double)steps;
        if (sample_pose(s, matrices + frame * stride, tick)) continue;
        tess_warn(&reader->notes, "%s: left out the clip '%s', whose poses are not finite",
                  reader->path, name);
        return true;
    }
    reader->scene.clips[reader->scene.clip_count++] =
        (tess_clip){name, (float)seconds, (uint32_t)steps + 1, matrices};
    return true;
}

static double frame_rate_within_limit(tess_reader *reader) {
    double seconds = 0;
    for (unsigned i = 0; i < reader->source->mNumAnimations; i++)
        seconds += seconds_of(reader->source->mAnimations[i]);
    if (seconds * FRAME_RATE * reader->scene.joint_count <= MOST_MATRICES) return FRAME_RATE;
    double rate = MOST_MATRICES / (seconds * reader->scene.joint_count);
    tess_warn(&reader->notes,
              "%s: its clips are so long that they get only %.3g frames a second; export fewer",
              reader->path, rate);
    return rate;
}

bool tess_read_clips(tess_reader *reader, const tess_joint *joints) {
    tess_pool *pool = &reader->pool;
    sampler s = {reader, joints, TESS_ZEROED(pool, bool, reader->node_count),
                 TESS_NEW(pool, const struct aiNodeAnim *, reader->node_count),
                 TESS_NEW(pool, tess_affine, reader->node_count)};
    reader->scene.clips = TESS_NEW(pool, tess_clip, reader->source->mNumAnimations);
    if (pool->failed) return tess_fail_memory(&reader->error);
    for (size_t i = 0; i < reader->scene.joint_count; i++)
        for (uint32_t node = joints[i].node; node != TESS_NO_NODE;
             node = reader->nodes[node].parent)
            s.needed[node] = true;
    double frame_rate = frame_rate_within_limit(reader);
    for (unsigned i = 0; i < reader->source->mNumAnimations; i++)
        if (!add_clip(&s, i, frame_rate)) return false;
    return true;
}
