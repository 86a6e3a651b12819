#include "formats/import/clips.h"

#include "base/vec.h"
#include "formats/base/text.h"

enum { MATRIX_FLOATS = 12, MOST_MATRICES = 1 << 22 };
static const double FRAME_RATE = 30, MOST_SECONDS = 1e6;

typedef struct sampler {
    tess_reader *reader;
    const tess_animation *animation;
    const tess_joint *joints;
    bool *needed;        /* per node: it is a joint or above one */
    tess_affine *worlds; /* per node, in the current frame */
} sampler;

/* Returns whether the pose is finite. */
static bool sample_pose(const sampler *s, float *matrices, double seconds) {
    const tess_reader *reader = s->reader;
    s->animation->pose(s->animation->context, seconds, s->needed, s->worlds);
    for (size_t i = 1; i < reader->node_count; i++)
        if (s->needed[i])
            s->worlds[i] = tess_affine_product(&s->worlds[reader->nodes[i].parent], &s->worlds[i]);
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

/* A single pose lasts one frame. */
static double seconds_of(const tess_clip_info *clip) {
    return clip->seconds > 1 / FRAME_RATE ? TESS_MIN(clip->seconds, MOST_SECONDS) : 1 / FRAME_RATE;
}

static bool add_clip(const sampler *s, uint32_t place, double frame_rate) {
    tess_reader *reader = s->reader;
    const tess_clip_info *clip = &s->animation->clips[place];
    const char *name = *clip->name ? tess_text_to_utf8(&reader->pool, clip->name)
                                   : tess_pool_format(&reader->pool, "clip%u", place);
    if (!name) return tess_fail_memory(&reader->error);
    if (!s->animation->select(s->animation->context, place, s->needed)) {
        tess_drop(reader, "the clip '%s' (it moves no joint)", name);
        return true;
    }
    double seconds = seconds_of(clip);
    size_t steps = (size_t)TESS_MAX(lround(seconds * frame_rate), 1);
    size_t stride = (size_t)reader->scene.joint_count * MATRIX_FLOATS;
    float *matrices = TESS_NEW(&reader->pool, float, (steps + 1) * stride);
    if (!matrices) return tess_fail_memory(&reader->error);
    for (size_t frame = 0; frame <= steps; frame++) {
        if (sample_pose(s, matrices + frame * stride, seconds * (double)frame / (double)steps))
            continue;
        tess_warn(&reader->notes, "%s: left out the clip '%s', whose poses are not finite",
                  reader->path, name);
        return true;
    }
    reader->scene.clips[reader->scene.clip_count++] =
        (tess_clip){name, (float)seconds, (uint32_t)steps + 1, matrices};
    return true;
}

static double frame_rate_within_limit(tess_reader *reader, const tess_animation *animation) {
    double seconds = 0, wanted = animation->frame_rate > 0 ? animation->frame_rate : FRAME_RATE;
    for (uint32_t i = 0; i < animation->clip_count; i++)
        seconds += seconds_of(&animation->clips[i]);
    if (seconds * wanted * reader->scene.joint_count <= MOST_MATRICES) return wanted;
    double rate = MOST_MATRICES / (seconds * reader->scene.joint_count);
    tess_warn(&reader->notes,
              "%s: its clips are so long that they get only %.3g frames a second; export fewer",
              reader->path, rate);
    return rate;
}

bool tess_read_clips(tess_reader *reader, const tess_animation *animation,
                     const tess_joint *joints) {
    tess_pool *pool = &reader->pool;
    sampler s = {reader, animation, joints, TESS_ZEROED(pool, bool, reader->node_count),
                 TESS_NEW(pool, tess_affine, reader->node_count)};
    reader->scene.clips = TESS_NEW(pool, tess_clip, animation->clip_count);
    if (pool->failed) return tess_fail_memory(&reader->error);
    for (size_t i = 0; i < reader->scene.joint_count; i++)
        for (uint32_t node = joints[i].node; node != TESS_NO_NODE;
             node = reader->nodes[node].parent)
            s.needed[node] = true;
    double frame_rate = frame_rate_within_limit(reader, animation);
    for (uint32_t i = 0; i < animation->clip_count; i++)
        if (!add_clip(&s, i, frame_rate)) return false;
    return true;
}
