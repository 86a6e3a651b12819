/* How far a skin's clips turn the normals of each patch within its own triangle's frame. */
#include "base/asset.h"
#include "relief/cones.h"
#include "runtime/crowd/rig.h"

enum { MOST_POSES = 32 }; /* looked at in each clip */

typedef struct posed_vertex {
    v3 position, direction;
} posed_vertex;

typedef struct patch_pose {
    v3 directions[3]; /* in the frame */
    float length, width, shear;
} patch_pose;

static patch_pose pose_of_patch(const tess_asset *asset, size_t patch,
                                const posed_vertex *vertices) {
    posed_vertex at[3];
    for (uint32_t i = 0; i < 3; i++) at[i] = vertices[tess_asset_index(asset, patch, i)];
    tess_triangle_frame frame =
        tess_frame_of_triangle(at[0].position, at[1].position, at[2].position);
    v3 apex = tess_into_frame(&frame, v3_sub(at[2].position, at[0].position));
    patch_pose pose = {
        .length = v3_distance(at[0].position, at[1].position), .width = apex.y, .shear = apex.x};
    for (int i = 0; i < 3; i++) pose.directions[i] = tess_into_frame(&frame, at[i].direction);
    return pose;
}

/* The corners' directions turn. The triangle is also stretched, which tilts a slope by at most the
 * strain; the heights stay as they are. */
static float angle_between_poses(const patch_pose *rest, const patch_pose *posed) {
    float turn = 0;
    for (int i = 0; i < 3; i++)
        turn = TESS_MAX(turn, v3_distance(rest->directions[i], posed->directions[i]));
    float along = rest->length / posed->length, across = rest->width / posed->width;
    float shear = (rest->shear - along * posed->shear) / posed->width;
    float strain = TESS_MAX(fabsf(along - 1), fabsf(across - 1)) + fabsf(shear);
    return turn + strain < TESS_PI ? turn + strain : TESS_PI; /* a NaN too */
}

static void pose_vertices(posed_vertex *posed, const tess_asset *asset, const float *matrices) {
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        v3 position = v3_load(asset->vertices[i].position),
           direction = v3_load(asset->vertices[i].direction);
        posed[i] = (posed_vertex){position, direction};
        if (!matrices) continue;
        const tess_influence *influence = &asset->skin->influences[i];
        posed[i] = (posed_vertex){
            tess_skin_apply(influence, matrices, position, 1),
            v3_unit_or(tess_skin_apply(influence, matrices, direction, 0), direction)};
    }
}

float *tess_rig_flex(tess_pool *pool, const tess_asset *asset) {
    const tess_skin *skin = asset->skin;
    float *angles = TESS_ZEROED(pool, float, asset->patch_count);
    if (!skin || !skin->influences || !angles) return angles;
    posed_vertex *vertices = TESS_NEW(pool, posed_vertex, asset->vertex_count);
    patch_pose *rests = TESS_NEW(pool, patch_pose, asset->patch_count);
    if (!vertices || !rests) return NULL;
    pose_vertices(vertices, asset, NULL);
    for (size_t i = 0; i < asset->patch_count; i++) rests[i] = pose_of_patch(asset, i, vertices);
    for (const tess_clip *clip = skin->clips; clip < skin->clips + skin->clip_count; clip++)
        for (size_t frame = 0; frame < clip->frame_count;
             frame += clip->frame_count / MOST_POSES + 1) {
            pose_vertices(vertices, asset,
                          clip->matrices + frame * skin->joint_count * TESS_MATRIX_FLOATS);
            for (size_t i = 0; i < asset->patch_count; i++) {
                patch_pose posed = pose_of_patch(asset, i, vertices);
                angles[i] = fmaxf(angles[i], angle_between_poses(&rests[i], &posed));
            }
        }
    return angles;
}
