#include "relief/view.h"

#include <string.h>

#define CLIP_ROUNDING 2e-6 /* of the terms of a clip coordinate */

typedef struct matrix {
    double at[16]; /* column-major */
} matrix;

static matrix matrix_of(const float *values) {
    matrix made = {{[0] = 1, [5] = 1, [10] = 1, [15] = 1}};
    for (int i = 0; values && i < 16; i++) made.at[i] = values[i];
    return made;
}

static void store(float *values, const double *from, size_t count) {
    for (size_t i = 0; i < count; i++) values[i] = (float)from[i];
}

static matrix product(matrix a, matrix b) {
    matrix made = {{0}};
    for (int i = 0; i < 16; i++)
        for (int k = 0; k < 4; k++) made.at[i] += a.at[4 * k + i % 4] * b.at[i / 4 * 4 + k];
    return made;
}

static matrix affine_inverse(matrix m) {
    matrix inverse = {{[15] = 1}};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            int a = (row + 1) % 3 * 4, b = (row + 2) % 3 * 4, i = (column + 1) % 3,
                j = (column + 2) % 3;
            inverse.at[4 * column + row] = m.at[a + i] * m.at[b + j] - m.at[a + j] * m.at[b + i];
        }
    double determinant =
        inverse.at[0] * m.at[0] + inverse.at[4] * m.at[1] + inverse.at[8] * m.at[2];
    for (int i = 0; i < 12; i++) {
        inverse.at[i] /= determinant;
        if (i % 4 < 3) inverse.at[12 + i % 4] -= inverse.at[i] * m.at[12 + i / 4];
    }
    return inverse;
}

/* The roots of the extreme eigenvalues of the columns' products, by the trigonometric solution of
 * the characteristic cubic. */
void tess_stretch_range(double range[2], const double m[16]) {
    double a[3][3], mean = 0, spread = 0;
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = 0; j < 3; j++)
            a[i][j] =
                m[4 * i] * m[4 * j] + m[4 * i + 1] * m[4 * j + 1] + m[4 * i + 2] * m[4 * j + 2];
        mean += a[i][i] / 3;
    }
    for (int i = 0; i < 3; i++) {
        a[i][i] -= mean;
        for (int j = 0; j < 3; j++) spread += a[i][j] * a[i][j] / 6;
    }
    spread = sqrt(spread);
    range[0] = range[1] = sqrt(mean);
    if (!(spread > 1e-6 * mean)) return;
    double determinant = a[0][0] * (a[1][1] * a[2][2] - a[1][2] * a[2][1]) -
                         a[0][1] * (a[1][0] * a[2][2] - a[1][2] * a[2][0]) +
                         a[0][2] * (a[1][0] * a[2][1] - a[1][1] * a[2][0]);
    double angle = acos(fmax(-1, fmin(1, determinant / (2 * spread * spread * spread)))) / 3;
    range[0] = sqrt(mean + 2 * spread * cos(angle));
    range[1] = sqrt(fmax(mean + 2 * spread * cos(angle + 2 * (double)TESS_PI / 3), 0));
}

static double largest_stretch(matrix m) {
    double range[2];
    tess_stretch_range(range, m.at);
    return range[0];
}

static v3 column_of(matrix m, size_t column) {
    float values[3];
    store(values, m.at + 4 * column, 3);
    return v3_load(values);
}

static bool is_perspective(const tess_camera *camera) {
    return camera->projection[11] != 0;
}

static void set_shading(tess_view *view, const tess_view_desc *desc, matrix to_world) {
    const tess_camera *camera = desc->camera;
    matrix to_view = matrix_of(camera->view), from_view = affine_inverse(to_view);
    store(view->mesh_to_world, to_world.at, 16);
    store(view->mesh_to_clip, product(matrix_of(camera->projection), product(to_view, to_world)).at,
          16);
    double scale = largest_stretch(to_world);
    matrix from_world = affine_inverse(to_world);
    view->world_scale = (float)scale;
    v3 across =
        v3_cross(v3_scale(column_of(to_world, 0), 1 / view->world_scale), column_of(to_world, 1));
    view->handedness = v3_dot(across, column_of(to_world, 2)) < 0 ? -1 : 1;
    for (int i = 0; i < 9; i++)
        view->normal_to_world[i] = (float)(from_world.at[i % 3 * 4 + i / 3] * scale);

    store(view->eye, from_view.at + (is_perspective(camera) ? 12 : 8), 4);
    v3 right = column_of(from_view, 0), up = column_of(from_view, 1),
       back = column_of(from_view, 2);
    v3 shoulder = v3_add_scaled(v3_add_scaled(v3_scale(back, 0.6f), up, 0.6f), right, -0.55f);
    view->light = v3_unit_or(desc->light, v3_unit_or(shoulder, up));
    view->up = v3_unit_or(up, up);

    for (size_t i = 0; i < 4 * (size_t)desc->clip_plane_count; i++) {
        double sum = 0;
        for (size_t k = 0; k < 4; k++)
            sum += (double)desc->clip_planes[i / 4][k] * to_world.at[i % 4 * 4 + k];
        view->clip_planes[i / 4][i % 4] = (float)sum;
    }
}

/* The clip w where z = -w or z = w, whichever is nearer: depth may be reversed. A depth range from
 * 0 to 1 gives half the true value or all of it, which serves as well. */
static float near_w_of(const float *p) {
    float product = fabsf(p[14] * p[11]);
    return product / TESS_MAX(fabsf(p[10] + p[11]), fabsf(p[10] - p[11]));
}

static void set_lod(tess_lod_view *lod, const tess_camera *camera, matrix to_world,
                    float diagonal) {
    const float *p = camera->projection;
    matrix to_view = product(matrix_of(camera->view), to_world),
           to_clip = product(matrix_of(p), to_view);
    float scale = (float)largest_stretch(to_view), w_per_depth = fabsf(p[11]);
    float corner_x = (1 + fabsf(p[8])) * w_per_depth / p[0],
          corner_y = (1 + fabsf(p[9])) * w_per_depth / p[5];
    store(lod->mesh_to_clip, to_clip.at, 16);
    for (int i = 0; i < 16; i++)
        lod->mesh_to_view[i] =
            i % 4 < 2 ? (float)to_view.at[i] * w_per_depth : (float)to_clip.at[i / 4 * 4 + 3];
    lod->eye = column_of(affine_inverse(to_view), 3);
    for (int i = 0; i < 2; i++) lod->half_viewport[i] = camera->viewport[i] / 2;
    lod->pixels =
        scale * TESS_MAX(fabsf(p[0]) * lod->half_viewport[0], fabsf(p[5]) * lod->half_viewport[1]);
    lod->near_w = is_perspective(camera)
                      ? tess_clamp(near_w_of(p), 1e-6f * diagonal * scale, diagonal * scale)
                      : p[15];
    lod->axis = scale * w_per_depth;
    lod->corner_cosine = 1 / sqrtf(1 + corner_x * corner_x + corner_y * corner_y);
}

/* The plane on which w_share * w + side * (clip coordinate `axis`) is 0, moved out by `slack` times
 * what the GPU's rounding may come to. An infinite far plane becomes one that nothing is outside.
 */
static void set_plane(float plane[4], matrix to_clip, int axis, double w_share, double side,
                      double slack) {
    double own[4], length = 0, w_length = 0;
    for (int k = 0; k < 4; k++)
        own[k] = w_share * to_clip.at[4 * k + 3] + side * to_clip.at[4 * k + axis];
    for (int k = 0; k < 3; k++) {
        length += own[k] * own[k];
        w_length += to_clip.at[4 * k + 3] * to_clip.at[4 * k + 3];
    }
    length = sqrt(length);
    double terms =
        fabs(to_clip.at[15]) + fabs(to_clip.at[12 + axis]) + fabs(own[3]) / length * sqrt(w_length);
    own[3] += slack * CLIP_ROUNDING * terms;
    bool usable = fabs(own[3]) / length < (double)FLT_MAX;
    for (int k = 0; k < 4; k++) plane[k] = usable ? (float)(own[k] / length) : k == 3 ? FLT_MAX : 0;
}

static void set_culling(tess_view *view, const tess_camera *camera, matrix to_world,
                        tess_depth_state depth) {
    matrix to_view = product(matrix_of(camera->view), to_world);
    matrix to_clip = product(matrix_of(camera->projection), to_view);
    for (int k = 0; k < 6; k++)
        set_plane(view->cull_planes[k], to_clip, k / 2, 1, k % 2 ? -1 : 1, 1);
    for (int k = 4; depth.clamped && k < 6; k++)
        memcpy(view->cull_planes[k], (float[]){0, 0, 0, FLT_MAX}, sizeof view->cull_planes[k]);
    set_plane(view->depth_planes[0], to_clip, 2, depth.zero_to_one ? 0 : 1, 1, 0);
    set_plane(view->depth_planes[1], to_clip, 2, 1, -1, 0);
    store(view->cull_eye, affine_inverse(to_view).at + (is_perspective(camera) ? 12 : 8), 4);
}

void tess_view_from(tess_view *view, const tess_view_desc *desc, float diagonal,
                    tess_depth_state depth) {
    matrix to_world = matrix_of(desc->transform);
    set_shading(view, desc, to_world);
    set_lod(&view->lod, desc->lod_camera, to_world, diagonal);
    set_culling(view, desc->cull_camera, to_world, depth);
}

static v3 absolute(v3 v) {
    return (v3){fabsf(v.x), fabsf(v.y), fabsf(v.z)};
}

bool tess_view_culls_sphere(const tess_view *view, v3 centre, float radius) {
    radius += 1e-5f * v3_dot(absolute(centre), (v3){1, 1, 1}); /* as cull_rounding() in lod.glsl */
    for (int k = 0; k < 6; k++)
        if (v3_dot(v3_load(view->cull_planes[k]), centre) + view->cull_planes[k][3] < -radius)
            return true;
    return false;
}

bool tess_view_sees_whole(const tess_view *view, v3 centre, v3 half_extent, float radius) {
    for (int k = 0; k < 2; k++) {
        v3 normal = v3_load(view->depth_planes[k]);
        float clearance = v3_dot(normal, centre) + view->depth_planes[k][3];
        if (!(clearance >= v3_dot(absolute(normal), half_extent) + radius)) return false;
    }
    return true;
}
