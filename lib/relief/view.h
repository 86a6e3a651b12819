/* What a draw's cameras and transform come to in the mesh's coordinates. It is worked out in double
 * precision, so that a model far from the origin is drawn as well as one beside it. */
#ifndef TESS_RELIEF_VIEW_H
#define TESS_RELIEF_VIEW_H

#include "base/vec.h"

#include <tesskit/render.h>

/* What the factors are scaled by, in the mesh's units. */
typedef struct tess_model_sizes {
    float diagonal, mean_edge, reach, error_unit;
} tess_model_sizes;

/* The context's state that decides what is clipped. */
typedef struct tess_depth_state {
    bool clamped, zero_to_one;
} tess_depth_state;

/* The uniforms of the same names in lib/runtime/shaders/lod.glsl. */
typedef struct tess_lod_view {
    float mesh_to_clip[16], mesh_to_view[16];
    v3 eye;
    float half_viewport[2], pixels, near_w, axis, corner_cosine;
} tess_lod_view;

typedef struct tess_view {
    float mesh_to_clip[16], mesh_to_world[16], normal_to_world[9], world_scale;
    float handedness; /* -1 if mesh_to_world mirrors, else 1 */
    float eye[4];     /* in world space, like the next two */
    v3 light, up;
    float clip_planes[TESS_MAX_CLIP_PLANES][4];
    tess_lod_view lod;
    float cull_planes[6][4], cull_eye[4];
    float depth_planes[2][4]; /* the cull camera's near and far plane, clamped or not */
} tess_view;

/* As in tess_draw_desc, but no camera is NULL. */
typedef struct tess_view_desc {
    const tess_camera *camera, *lod_camera, *cull_camera;
    const float *transform;
    v3 light;
    const float (*clip_planes)[4];
    uint32_t clip_plane_count;
} tess_view_desc;

void tess_view_from(tess_view *view, const tess_view_desc *desc, float diagonal,
                    tess_depth_state depth);

bool tess_view_culls_sphere(const tess_view *view, v3 centre, float radius);

/* Whether a box widened by `radius` lies between the near and the far plane, so that the eye is
 * outside it and nothing in it is cut open. */
bool tess_view_sees_whole(const tess_view *view, v3 centre, v3 half_extent, float radius);

/* The most that a column-major 4 x 4 matrix lengthens a vector, and the least. */
void tess_stretch_range(double range[2], const double matrix[16]);

#endif
