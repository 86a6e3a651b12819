#include "base/error.h"
#include "cook/stages.h"

#include <math.h>

static bool check_influence(const tess_influence *influence, uint32_t joint_count) {
    uint32_t sum = 0;
    for (int i = 0; i < 4; i++) {
        if (influence->joints[i] >= joint_count) return false;
        sum += influence->weights[i];
    }
    return sum == UINT16_MAX;
}

static bool copy_clip(tess_clip *copy, tess_pool *pool, const tess_clip *clip, uint32_t joint_count,
                      tess_error *error) {
    const char *name = clip->name ? clip->name : "";
    size_t count = (size_t)clip->frame_count * joint_count * 12;
    bool valid = count > 0 && clip->matrices && clip->duration >= 0 && isfinite(clip->duration);
    for (size_t i = 0; valid && i < count; i++) valid = isfinite(clip->matrices[i]);
    if (!valid)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "clip '%s' has no frames, or values that are not finite", name);
    *copy = (tess_clip){tess_pool_text(pool, name), clip->duration, clip->frame_count,
                        tess_pool_copy(pool, clip->matrices, count, sizeof(float))};
    return !pool->failed || tess_fail_memory(error);
}

bool tess_cook_skin(tess_asset *asset, const tess_skin *skin, const tess_cage *cage,
                    tess_error *error) {
    if (!skin->influences || skin->joint_count > TESS_MAX_JOINTS ||
        (skin->clip_count && !skin->clips))
        return tess_fail(error, TESS_ERROR_INPUT,
                         "the skin lacks its influences or clips, or has more than %u joints",
                         TESS_MAX_JOINTS);
    tess_pool *pool = tess_owner_pool(asset);
    tess_skin *copy = TESS_NEW(pool, tess_skin, 1);
    tess_influence *influences = TESS_NEW(pool, tess_influence, asset->vertex_count);
    tess_clip *clips = TESS_NEW(pool, tess_clip, skin->clip_count);
    if (pool->failed) return tess_fail_memory(error);
    for (uint32_t vertex = 0; vertex < asset->vertex_count; vertex++) {
        uint32_t origin = cage->origins[cage->topology.point[vertex]];
        influences[vertex] = skin->influences[origin];
        if (!check_influence(&influences[vertex], skin->joint_count))
            return tess_fail(
                error, TESS_ERROR_INPUT,
                "vertex %u names a joint that the skin lacks, or its weights do not sum to 65535",
                origin);
    }
    for (uint32_t clip = 0; clip < skin->clip_count; clip++)
        if (!copy_clip(&clips[clip], pool, &skin->clips[clip], skin->joint_count, error))
            return false;
    *copy = (tess_skin){skin->joint_count, skin->clip_count, influences, clips};
    asset->skin = copy;
    return true;
}
