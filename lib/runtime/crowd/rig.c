/* Between two poses the matrices are blended linearly, so every vertex moves on a straight line.
 * The same blend of the poses' spheres and longest edges therefore bounds all that lies between. */
#include "runtime/crowd/rig.h"

#include "base/asset.h"
#include "base/parallel.h"

#include <string.h>

enum { POSES_PER_TASK = 32 };
/* No control offset is longer than its edge, and a point's weights on them sum to at most 1/3. */
#define BULGE_PER_EDGE (1.0f / 3)

typedef float texel[4];

/* What comes before a pose's matrices. */
typedef struct pose_head {
    float centre[3], radius;
    float half_extent[3], bulge;
} pose_head;

typedef struct posing {
    const tess_asset *asset;
    const tess_influence *influences;
    texel *poses;
    size_t pose_texels;
    v3 *positions; /* per worker and vertex */
} posing;

v3 tess_skin_apply(const tess_influence *influence, const float *matrices, v3 point, float w) {
    v3 sum = {0};
    for (int i = 0; i < 4; i++) {
        if (!influence->weights[i]) continue;
        const float *matrix = matrices + (size_t)influence->joints[i] * TESS_MATRIX_FLOATS;
        v3 shift = v3_scale((v3){matrix[3], matrix[7], matrix[11]}, w);
        v3 turned = {v3_dot(v3_load(matrix), point), v3_dot(v3_load(matrix + 4), point),
                     v3_dot(v3_load(matrix + 8), point)};
        sum = v3_add_scaled(sum, v3_add(turned, shift), (float)influence->weights[i] / UINT16_MAX);
    }
    return sum;
}

static float longest_edge(const tess_asset *asset, const v3 *positions) {
    float longest = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        for (uint32_t i = 0; i < 3; i++) {
            float length = v3_distance(positions[tess_asset_index(asset, patch, i)],
                                       positions[tess_asset_index(asset, patch, (i + 1) % 3)]);
            longest = TESS_MAX(longest, length);
        }
    return longest;
}

static pose_head measure_pose(const posing *self, const float *matrices, v3 *positions) {
    const tess_asset *asset = self->asset;
    tess_box box = TESS_EMPTY_BOX;
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        positions[i] = tess_skin_apply(&self->influences[i], matrices,
                                       v3_load(asset->vertices[i].position), 1);
        box = tess_box_with(box, positions[i], 0);
    }
    v3 centre = v3_scale(v3_add(box.low, box.high), 0.5f);
    pose_head head = {.bulge = longest_edge(asset, positions) * BULGE_PER_EDGE * asset->curvature};
    v3_store(head.centre, centre);
    v3_store(head.half_extent, v3_sub(box.high, centre));
    for (uint32_t i = 0; i < asset->vertex_count; i++)
        head.radius = TESS_MAX(head.radius, v3_distance(positions[i], centre));
    return head;
}

static void measure_poses(void *context, size_t begin, size_t end, uint32_t worker) {
    const posing *self = context;
    v3 *positions = self->positions + (size_t)worker * self->asset->vertex_count;
    for (size_t i = begin; i < end; i++) {
        pose_head *head = (pose_head *)(self->poses + i * self->pose_texels);
        *head = measure_pose(self, (const float *)(head + 1), positions);
    }
}

static tess_rig_clip add_clip(posing *self, texel *table, size_t first, const tess_clip *clip,
                              size_t joint_count, tess_pose_bounds *poses) {
    size_t floats = joint_count * TESS_MATRIX_FLOATS;
    self->poses = table + first;
    for (size_t i = 0; i < clip->frame_count; i++)
        memcpy((pose_head *)(self->poses + i * self->pose_texels) + 1, clip->matrices + i * floats,
               floats * sizeof(float));
    tess_parallel_for(tess_thread_count(0), clip->frame_count, POSES_PER_TASK, measure_poses, self);
    tess_rig_clip added = {
        (uint32_t)first, clip->frame_count, clip->duration, TESS_EMPTY_BOX, 0, poses};
    for (size_t i = 0; i < clip->frame_count; i++) {
        const pose_head *head = (const pose_head *)(self->poses + i * self->pose_texels);
        v3 centre = v3_load(head->centre), half = v3_load(head->half_extent);
        added.cage = tess_box_with(added.cage, v3_sub(centre, half), 0);
        added.cage = tess_box_with(added.cage, v3_add(centre, half), 0);
        poses[i] = (tess_pose_bounds){centre, head->radius, head->bulge};
        added.bulge = TESS_MAX(added.bulge, head->bulge);
    }
    return added;
}

void *tess_rig_build(tess_rig *rig, tess_pool *pool, tess_pool *scratch, const tess_asset *asset) {
    static const float identity[TESS_MATRIX_FLOATS] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};
    static const tess_clip rest = {.frame_count = 1, .matrices = identity};
    static const tess_skin rigid = {.joint_count = 1, .clip_count = 1, .clips = &rest};
    const tess_skin *skin = asset->skin && asset->skin->clip_count ? asset->skin : &rigid;
    size_t pose_bytes = sizeof(pose_head) + skin->joint_count * sizeof identity;
    *rig = (tess_rig){skin->clip_count, TESS_NEW(pool, tess_rig_clip, skin->clip_count),
                      pose_bytes / sizeof(texel), asset->vertex_count};
    for (uint32_t i = 0; i < skin->clip_count; i++)
        rig->texel_count += skin->clips[i].frame_count * rig->pose_texels;
    texel *table = TESS_NEW(scratch, texel, rig->texel_count);
    tess_influence *influences = (tess_influence *)table;
    posing self = {asset, influences, .pose_texels = rig->pose_texels,
                   .positions =
                       TESS_NEW(scratch, v3, (size_t)tess_thread_count(0) * asset->vertex_count)};
    if (!rig->clips || scratch->failed) return NULL;

    for (uint32_t i = 0; i < asset->vertex_count; i++)
        influences[i] =
            skin->influences ? skin->influences[i] : (tess_influence){.weights = {UINT16_MAX}};
    size_t first = asset->vertex_count;
    for (uint32_t i = 0; i < skin->clip_count; i++) {
        tess_pose_bounds *poses = TESS_NEW(pool, tess_pose_bounds, skin->clips[i].frame_count);
        if (!poses) return NULL;
        rig->clips[i] = add_clip(&self, table, first, &skin->clips[i], skin->joint_count, poses);
        first += skin->clips[i].frame_count * rig->pose_texels;
    }
    return table;
}
