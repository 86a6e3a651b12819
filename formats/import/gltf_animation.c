#include "formats/import/gltf_animation.h"

#include "base/vec.h"
#include "formats/import/animation.h"

enum { MOST_STEPS = 1024 };
static const float SPLINE_STEPS_PER_SECOND = 120;
/* A step comes this much early, so that rounding never makes it miss the frame that it lies on. */
static const float STEP_LEAD = 2e-6f;

typedef struct track {
    float *times, *values;
    size_t count, width;
} track;

static bool make_room(track *out, const track *in, size_t count, tess_pool *pool) {
    *out = (track){TESS_NEW(pool, float, count), TESS_NEW(pool, float, count * in->width), 0,
                   in->width};
    return out->times && out->values;
}

static float *add_key(track *out, float time, const float *value) {
    out->times[out->count] = time;
    return memcpy(out->values + out->width * out->count++, value, out->width * sizeof *value);
}

/* Each step becomes two keys at one time. */
static bool from_steps(track *out, const track *in, tess_pool *pool) {
    if (!make_room(out, in, 2 * in->count, pool)) return false;
    add_key(out, in->times[0], in->values);
    for (size_t i = 1; i < in->count; i++) {
        float time = fmaxf(in->times[i] - STEP_LEAD * (1 + in->times[i]), in->times[i - 1]);
        add_key(out, time, in->values + (i - 1) * in->width);
        add_key(out, time, in->values + i * in->width);
    }
    if (in->count > 1)
        add_key(out, in->times[in->count - 1], in->values + (in->count - 1) * in->width);
    return true;
}

static size_t spline_steps(const track *in, size_t segment) {
    float steps = ceilf((in->times[segment + 1] - in->times[segment]) * SPLINE_STEPS_PER_SECOND);
    return (size_t)tess_clamp(steps, 1, MOST_STEPS);
}

/* A key is its incoming tangent, its value and its outgoing tangent. */
static void add_spline_key(track *out, const track *in, size_t segment, float t) {
    size_t width = in->width;
    const float *from = in->values + (3 * segment + 1) * width, *to = from + 3 * width;
    float length = in->times[segment + 1] - in->times[segment], s = 1 - t, square = 0;
    float *value = add_key(out, in->times[segment] * s + in->times[segment + 1] * t, from);
    for (size_t i = 0; i < width; i++) {
        value[i] = s * s * ((1 + 2 * t) * from[i] + t * length * (from + width)[i]) +
                   t * t * ((1 + 2 * s) * to[i] - s * length * (to - width)[i]);
        square += value[i] * value[i];
    }
    for (size_t i = 0; width == 4 && square > 0 && i < width; i++) value[i] /= sqrtf(square);
}

static bool from_spline(track *out, const track *in, tess_pool *pool) {
    size_t count = 1;
    for (size_t i = 0; i + 1 < in->count; i++) count += spline_steps(in, i);
    if (!make_room(out, in, count, pool)) return false;
    add_key(out, in->times[0], in->values + in->width);
    for (size_t i = 0; i + 1 < in->count; i++)
        for (size_t step = 1, steps = spline_steps(in, i); step <= steps; step++)
            add_spline_key(out, in, i, (float)step / (float)steps);
    return true;
}

static bool read_track(track *out, tess_gltf *gltf, const cJSON *sampler, size_t width) {
    const char *interpolation = tess_gltf_text(sampler, "interpolation");
    bool is_spline = strcmp(interpolation, "CUBICSPLINE") == 0;
    track in = {.width = width};
    size_t value_count = 0;
    in.times = tess_gltf_read_floats(&in.count, gltf, tess_gltf_member(sampler, "input"), 1);
    if (!in.times) return false;
    in.values =
        tess_gltf_read_floats(&value_count, gltf, tess_gltf_member(sampler, "output"), width);
    if (!in.values) return false;
    if (!in.count || value_count < (is_spline ? 3 : 1) * in.count)
        return tess_fail_damaged(gltf->reader, "an animation has fewer values than keys");
    *out = in;
    if (!is_spline && strcmp(interpolation, "STEP") != 0) return true;
    tess_pool *pool = &gltf->reader->pool;
    if (!(is_spline ? from_spline : from_steps)(out, &in, pool))
        return tess_fail_memory(&gltf->reader->error);
    tess_pool_release(pool, in.times);
    tess_pool_release(pool, in.values);
    return true;
}

/* Uses up `values`. */
static bool put_floats(tess_gltf_writer *writer, cJSON *sampler, const char *key, float *values,
                       size_t width, size_t count) {
    void *out = tess_gltf_add_accessor(writer, TESS_GLTF_FLOAT, width, count);
    if (!out) return false;
    memcpy(out, values, count * width * sizeof *values);
    tess_pool_release(&writer->from->reader->pool, values);
    tess_gltf_put_size(writer, sampler, key, writer->accessor_count - 1);
    return true;
}

static bool add_animation(tess_gltf_writer *writer, cJSON *out, const cJSON *animation) {
    tess_reader *reader = writer->from->reader;
    const char *name = tess_gltf_text(animation, "name");
    tess_gltf_put(writer, out, "name", cJSON_CreateString(name));
    cJSON *channels = tess_gltf_put(writer, out, "channels", cJSON_CreateArray());
    cJSON *samplers = tess_gltf_put(writer, out, "samplers", cJSON_CreateArray());
    size_t count = 0;
    for (const cJSON *channel = tess_gltf_first(animation, "channels"); channel;
         channel = channel->next) {
        const cJSON *target = tess_gltf_member(channel, "target");
        const char *path = tess_gltf_text(target, "path");
        size_t width = strcmp(path, "translation") == 0 || strcmp(path, "scale") == 0 ? 3 : 0, node;
        if (strcmp(path, "rotation") == 0) width = 4;
        if (strcmp(path, "weights") == 0) tess_warn_of_morph_animation(reader, name);
        if (!width || !tess_gltf_member(target, "node")) continue;
        size_t place = tess_gltf_size(channel, "sampler", SIZE_MAX);
        const cJSON *sampler = cJSON_GetArrayItem(tess_gltf_member(animation, "samplers"),
                                                  place < INT32_MAX ? (int)place : -1);
        track keys;
        if (!tess_gltf_place(&node, writer->from, TESS_GLTF_NODES,
                             tess_gltf_member(target, "node")) ||
            !read_track(&keys, writer->from, sampler, width))
            return false;
        cJSON *new_sampler = tess_gltf_put(writer, samplers, NULL, cJSON_CreateObject());
        if (!put_floats(writer, new_sampler, "input", keys.times, 1, keys.count) ||
            !put_floats(writer, new_sampler, "output", keys.values, width, keys.count))
            return false;
        cJSON *new_channel = tess_gltf_put(writer, channels, NULL, cJSON_CreateObject());
        tess_gltf_put_size(writer, new_channel, "sampler", count++);
        tess_gltf_copy(writer, new_channel, channel, "target");
    }
    return true;
}

bool tess_gltf_add_animations(tess_gltf_writer *writer) {
    cJSON *list = tess_gltf_put(writer, writer->json, "animations", cJSON_CreateArray());
    for (const cJSON *animation = tess_gltf_first(writer->from->json, "animations"); animation;
         animation = animation->next)
        if (!add_animation(writer, tess_gltf_put(writer, list, NULL, cJSON_CreateObject()),
                           animation))
            return false;
    return true;
}
