/* Placing a crowd's instances, and the bounds around them. */
#include "base/error.h"
#include "base/reserved.h"
#include "runtime/crowd/crowd.h"

static bool check_clip(const tess_rig *rig, uint32_t clip, float phase, size_t number,
                       tess_error *error) {
    if (!isfinite(phase))
        return tess_fail(error, TESS_ERROR_INPUT, "instance %zu needs a finite phase", number);
    return clip < rig->clip_count ||
           tess_fail(error, TESS_ERROR_INPUT, "instance %zu plays clip %u, and the last is %u",
                     number, clip, rig->clip_count - 1);
}

static bool convert(tess_instance_row *row, const tess_rig *rig, const tess_instance *instance,
                    size_t number, tess_error *error) {
    if (!TESS_CHECK_RESERVED(instance, tess_instance, error) ||
        !tess_instance_row_of(row, instance->transform, number, error) ||
        !check_clip(rig, instance->clip, instance->phase, number, error))
        return false;
    const tess_rig_clip *clip = &rig->clips[instance->clip];
    row->first_pose = clip->first_pose;
    row->frame_count = clip->frame_count;
    row->duration = clip->duration;
    row->phase = instance->phase;
    row->look = instance->look;
    return true;
}

static void include_clip(tess_crowd *crowd, const tess_instance_row *row, uint32_t number) {
    const tess_rig_clip *clip = &crowd->rig.clips[number];
    v3 low = clip->cage.low, high = clip->cage.high;
    float margin = (clip->bulge + crowd->model->sizes.reach) * row->size;
    for (int k = 0; k < 8; k++) {
        v3 corner = {k & 1 ? high.x : low.x, k & 2 ? high.y : low.y, k & 4 ? high.z : low.z};
        crowd->bounds = tess_box_with(crowd->bounds, tess_rows_apply(row->rows, corner), margin);
    }
}

static void measure(tess_crowd *crowd) {
    crowd->bounds = crowd->instance_count ? TESS_EMPTY_BOX : (tess_box){0};
    for (uint32_t i = 0; i < crowd->instance_count; i++) {
        const tess_member *member = &crowd->members[i];
        include_clip(crowd, &crowd->rows[i], member->clip);
        if (member->blend.weight > 0) include_clip(crowd, &crowd->rows[i], member->blend.clip);
    }
}

bool tess_crowd_set_instances(tess_crowd *crowd, const tess_instance *instances, size_t count,
                              tess_error *error) {
    if (!tess_check_instance_count(count, crowd->patch_count, error)) return false;
    if (count && !instances) return tess_fail(error, TESS_ERROR_INPUT, "the instances are NULL");
    tess_pool pool = {0};
    tess_instance_row *rows = TESS_NEW(&pool, tess_instance_row, count);
    tess_member *members = TESS_NEW(&pool, tess_member, count);
    tess_visible *list = TESS_NEW(&pool, tess_visible, count);
    bool done = !pool.failed || tess_fail_memory(error);
    for (size_t i = 0; done && i < count; i++) {
        members[i] = (tess_member){.clip = instances[i].clip};
        done = convert(&rows[i], &crowd->rig, &instances[i], i, error);
    }
    done = done && tess_stream_instances(&crowd->instances, rows, count, error);
    tess_gl_leave();
    tess_pool_free(done ? &crowd->per_instance : &pool);
    if (!done) return false;
    crowd->per_instance = (tess_pool){0};
    crowd->rows = tess_pool_move(&crowd->per_instance, &pool, rows);
    crowd->members = tess_pool_move(&crowd->per_instance, &pool, members);
    crowd->list = tess_pool_move(&crowd->per_instance, &pool, list);
    crowd->instance_count = (uint32_t)count;
    crowd->sorted = false;
    measure(crowd);
    return true;
}

bool tess_crowd_set_blends(tess_crowd *crowd, const tess_clip_blend *blends, size_t count,
                           tess_error *error) {
    if (blends && count != crowd->instance_count)
        return tess_fail(error, TESS_ERROR_INPUT, "there are %zu blends for %u instances", count,
                         crowd->instance_count);
    for (size_t i = 0; blends && i < count; i++) {
        if (!TESS_CHECK_RESERVED(&blends[i], tess_clip_blend, error) ||
            !check_clip(&crowd->rig, blends[i].clip, blends[i].phase, i, error))
            return false;
        if (!(blends[i].weight >= 0 && blends[i].weight <= 1))
            return tess_fail(error, TESS_ERROR_INPUT,
                             "the blend of instance %zu needs a weight from 0 to 1", i);
    }
    for (size_t i = 0; i < crowd->instance_count; i++)
        crowd->members[i].blend = blends ? blends[i] : (tess_clip_blend){0};
    measure(crowd);
    return true;
}

void tess_crowd_bounds(float bounds[2][3], const tess_crowd *crowd) {
    v3_store(bounds[0], crowd->bounds.low);
    v3_store(bounds[1], crowd->bounds.high);
}
