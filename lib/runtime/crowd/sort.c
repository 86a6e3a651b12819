/* Poses, culling and levels of detail. The CPU does this: OpenGL 4.1 cannot take an instance count
 * from transform feedback, so a sort on the GPU would have to be waited for.
 *
 * Tatarchuk, Barczak and Purnomo, "GPU Tessellation for Detailed, Animated Crowds".
 */
#include "base/error.h"
#include "base/reserved.h"
#include "runtime/crowd/crowd.h"
#include "surface/shape.h"

#define DEFAULT_CLOSE_PIXELS 100.0f
#define PACKING_MARGIN 1.001f /* for vertices that rounding moves out of the sphere */

/* A clip's pose at some time, and the share of the way to the next. */
typedef struct moment {
    const tess_rig_clip *clip;
    uint32_t frame;
    float step;
} moment;

static moment moment_of(const tess_rig_clip *clip, float time, float phase) {
    double laps = clip->duration > 0 ? ((double)time + (double)phase) / (double)clip->duration : 0;
    double frame = (laps - floor(laps)) * (clip->frame_count - 1);
    return (moment){clip, (uint32_t)frame, (float)(frame - floor(frame))};
}

static tess_pose_bounds mixed(tess_pose_bounds a, tess_pose_bounds b, float share) {
    return (tess_pose_bounds){v3_add_scaled(a.centre, v3_sub(b.centre, a.centre), share),
                              a.radius + (b.radius - a.radius) * share,
                              a.bulge + (b.bulge - a.bulge) * share};
}

static tess_pose_bounds bounds_at(moment at) {
    const tess_pose_bounds *pose = &at.clip->poses[at.frame];
    return at.step > 0 ? mixed(pose[0], pose[1], at.step) : pose[0];
}

static uint32_t first_texel(const tess_rig *rig, moment at) {
    return at.clip->first_pose + at.frame * (uint32_t)rig->pose_texels;
}

static uint16_t unorm16(float value) {
    return (uint16_t)(value * UINT16_MAX + 0.5f);
}

static void pose_member(tess_crowd *crowd, uint32_t number, float time) {
    const tess_rig *rig = &crowd->rig;
    const tess_instance_row *row = &crowd->rows[number];
    tess_member *member = &crowd->members[number];
    moment own = moment_of(&rig->clips[member->clip], time, row->phase);
    tess_pose_bounds bounds = bounds_at(own);
    tess_visible *posed = &member->posed;
    *posed = (tess_visible){.instance = number,
                            .flags = row->flags,
                            .size = row->size,
                            .poses = {first_texel(rig, own), first_texel(rig, own)},
                            .step = own.step,
                            .share = unorm16(member->blend.weight)};
    if (posed->share) {
        moment other = moment_of(&rig->clips[member->blend.clip], time, member->blend.phase);
        posed->poses[1] = first_texel(rig, other);
        posed->second_step = unorm16(other.step);
        other.step = (float)posed->second_step / UINT16_MAX;
        bounds = mixed(bounds, bounds_at(other), (float)posed->share / UINT16_MAX);
        posed->flags &= ~(uint32_t)TESS_INSTANCE_CULLS_BACK; /* the cones know only the clips */
        crowd->blends = true;
    }
    v3_store(posed->ball, tess_rows_apply(row->rows, bounds.centre));
    posed->ball[3] = bounds.radius * row->size;
    member->bulge = bounds.bulge * row->size;
}

float tess_member_radius(const tess_crowd *crowd, const tess_member *member,
                         const tess_shape *shape) {
    float reach = crowd->model->sizes.reach * fabsf(tess_shape_scale(shape)) * member->posed.size;
    return (member->posed.ball[3] + member->bulge + reach) * PACKING_MARGIN;
}

/* By distance and not by depth, so that turning the camera changes nobody's level. */
static void set_level(tess_member *member, const tess_lod_view *lod, float close_pixels) {
    const float *ball = member->posed.ball;
    float depth = TESS_MAX(lod->axis * v3_distance(v3_load(ball), lod->eye), lod->near_w);
    member->closeness = tess_clamp(2 * ball[3] * lod->pixels / (depth * close_pixels), 0, 1e6f);
    member->level = 0;
    while (member->level + 1 < TESS_CROWD_LEVELS &&
           member->closeness >= (float)(1 << member->level))
        member->level++;
}

bool tess_crowd_sort(tess_crowd *crowd, const tess_draw_desc *desc, const tess_crowd_frame *frame,
                     tess_crowd_report *report, tess_error *error) {
    static const tess_crowd_frame defaults;
    if (!frame) frame = &defaults;
    if (!TESS_CHECK_RESERVED(frame, tess_crowd_frame, error) || !tess_draw_check(desc, error))
        return false;
    if (!isfinite(frame->time)) return tess_fail(error, TESS_ERROR_INPUT, "the time is not finite");
    tess_view view;
    tess_view_of(&view, desc, crowd->model->sizes.diagonal, tess_gl_depth_state(desc));
    tess_gl_leave();
    crowd->lod = desc->lod;
    crowd->sorted = true;
    crowd->blends = false;
    tess_crowd_report sorted = {0};
    for (uint32_t i = 0; i < crowd->instance_count; i++) {
        tess_member *member = &crowd->members[i];
        pose_member(crowd, i, frame->time);
        set_level(member, &view.lod,
                  frame->close_pixels > 0 ? frame->close_pixels : DEFAULT_CLOSE_PIXELS);
        member->in_view = desc->lod.no_cull ||
                          !tess_view_culls_sphere(&view, v3_load(member->posed.ball),
                                                  tess_member_radius(crowd, member, &desc->shape));
        sorted.levels[member->level].instances += member->in_view;
        if (member->in_view && crowd->skinning != TESS_SKINNING_ONE_PASS)
            sorted.points += crowd->vertex_count;
    }
    tess_crowd_share_budget(crowd, &sorted, desc, frame->budget);
    if (report) *report = sorted;
    return true;
}
