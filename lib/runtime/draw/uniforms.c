#include "runtime/draw/uniforms.h"

#include "base/error.h"
#include "base/reserved.h"
#include "base/vec.h"
#include "surface/plan.h"

#include <cglm/mat3.h>
#include <cglm/mat4.h>
#include <string.h>

#define DEFAULT_LEVEL 16.0f
#define DEFAULT_EDGE_PIXELS 8.0f

static float or_default(float value, float fallback) {
    return value > 0 ? value : fallback;
}

static bool check_camera(const tess_camera *camera, tess_error *error) {
    if (camera->viewport[0] > 0 && camera->viewport[1] > 0 && camera->projection[0] != 0 &&
        camera->projection[5] != 0)
        return true;
    return tess_fail(error, TESS_ERROR_INPUT, "the camera lacks its viewport or its projection");
}

bool tess_draw_check(const tess_draw_desc *desc, tess_error *error) {
    if (!TESS_CHECK_RESERVED(desc, tess_draw_desc, error) ||
        !TESS_CHECK_RESERVED(&desc->lod, tess_lod, error) ||
        !TESS_CHECK_RESERVED(&desc->shape, tess_shape, error))
        return false;
    if ((unsigned)desc->lod.mode > TESS_LOD_DENSITY)
        return tess_fail(error, TESS_ERROR_INPUT, "%u is no level-of-detail mode",
                         (unsigned)desc->lod.mode);
    return tess_shape_check(&desc->shape, desc->lod.spacing, error) &&
           check_camera(&desc->camera, error) &&
           (!desc->lod_camera || check_camera(desc->lod_camera, error));
}

tess_spacing tess_draw_spacing(const tess_draw_desc *desc) {
    if (desc->lod.spacing) return desc->lod.spacing;
    return desc->lod.mode == TESS_LOD_UNIFORM ? TESS_SPACING_EQUAL : TESS_SPACING_FRACTIONAL_ODD;
}

static float level_of(const tess_lod *lod) {
    bool capped = lod->mode == TESS_LOD_ERROR || lod->mode == TESS_LOD_SCREEN;
    return or_default(lod->level, capped ? TESS_MAX_FACTOR : DEFAULT_LEVEL);
}

float tess_draw_top_factor(const tess_draw_desc *desc) {
    if (desc->lod.mode == TESS_LOD_SILHOUETTE)
        return TESS_MAX_FACTOR; /* its cap grows with the edge */
    float far_level = desc->lod.mode == TESS_LOD_DISTANCE ? desc->lod.far_level : 0;
    return TESS_MAX(level_of(&desc->lod), far_level);
}

typedef struct placement {
    mat4 to_view, to_clip, from_view;
} placement;

static placement place(const tess_camera *camera, mat4 to_world) {
    mat4 view, projection;
    memcpy(view, camera->view, sizeof view);
    memcpy(projection, camera->projection, sizeof projection);
    placement placed;
    glm_mat4_mul(view, to_world, placed.to_view);
    glm_mat4_mul(projection, placed.to_view, placed.to_clip);
    glm_mat4_inv(placed.to_view, placed.from_view);
    return placed;
}

/* The most that the matrix lengthens an axis. */
static float scale_of(mat4 matrix) {
    return TESS_MAX(glm_vec3_norm(matrix[0]),
                    TESS_MAX(glm_vec3_norm(matrix[1]), glm_vec3_norm(matrix[2])));
}

static void set_vector(GLuint program, const char *name, v3 value) {
    glUniform3f(glGetUniformLocation(program, name), value.x, value.y, value.z);
}

static void set_matrix(GLuint program, const char *name, mat4 value) {
    glUniformMatrix4fv(glGetUniformLocation(program, name), 1, GL_FALSE, value[0]);
}

static void set_view(GLuint program, const tess_draw_desc *desc, mat4 to_world) {
    set_matrix(program, "u_mesh_to_world", to_world);
    placement mesh = place(&desc->camera, to_world),
              world = place(&desc->camera, GLM_MAT4_IDENTITY);
    set_matrix(program, "u_mesh_to_clip", mesh.to_clip);
    mat3 normals;
    glm_mat4_pick3(to_world, normals);
    glm_mat3_scale(normals, 1 / scale_of(to_world));
    glm_mat3_inv(normals, normals);
    glUniformMatrix3fv(glGetUniformLocation(program, "u_normal_to_world"), 1, GL_TRUE, normals[0]);
    tess_gl_float(program, "u_world_scale", scale_of(to_world));

    bool perspective = desc->camera.projection[11] != 0;
    glUniform4fv(glGetUniformLocation(program, "u_eye"), 1, world.from_view[perspective ? 3 : 2]);
    v3 right = v3_load(world.from_view[0]), up = v3_load(world.from_view[1]),
       back = v3_load(world.from_view[2]);
    v3 shoulder = v3_add_scaled(v3_add_scaled(v3_scale(back, 0.6f), up, 0.6f), right, -0.55f);
    set_vector(program, "u_light", v3_unit_or(v3_load(desc->light), v3_unit_or(shoulder, up)));
    set_vector(program, "u_up", v3_unit_or(up, up));
}

static void set_lod_camera(GLuint program, const tess_camera *camera, mat4 to_world,
                           float diagonal) {
    placement mesh = place(camera, to_world);
    const float *p = camera->projection;
    float scale = scale_of(mesh.to_view), w_per_depth = fabsf(p[11]);
    float corner_x = (1 + fabsf(p[8])) * w_per_depth / p[0],
          corner_y = (1 + fabsf(p[9])) * w_per_depth / p[5];
    float stretch = sqrtf(1 + corner_x * corner_x + corner_y * corner_y);
    /* Where z = -w. Other depth conventions give some other small value, which serves as well. */
    float near = w_per_depth > 0 ? fabsf(p[14] * p[11] / (p[10] + p[11])) : p[15];
    if (w_per_depth > 0) near = tess_clamp(near, 1e-6f * diagonal * scale, diagonal * scale);
    set_matrix(program, "u_lod_mesh_to_clip", mesh.to_clip);
    set_vector(program, "u_lod_eye", v3_load(mesh.from_view[3]));
    float half_width = camera->viewport[0] / 2, half_height = camera->viewport[1] / 2;
    glUniform2f(glGetUniformLocation(program, "u_lod_half_viewport"), half_width, half_height);
    tess_gl_float(program, "u_lod_pixels",
                  scale * TESS_MAX(fabsf(p[0]) * half_width, fabsf(p[5]) * half_height));
    tess_gl_float(program, "u_lod_near", near);
    tess_gl_float(program, "u_lod_axis", scale * w_per_depth);
    tess_gl_float(program, "u_lod_cone", scale * w_per_depth / stretch);
    tess_gl_float(program, "u_lod_stretch", stretch);
}

static void set_lod(GLuint program, const tess_lod *lod, const tess_model_sizes *sizes,
                    float world_scale) {
    bool scalable = lod->mode == TESS_LOD_DISTANCE || lod->mode == TESS_LOD_SCREEN;
    float level = level_of(lod);
    float near = or_default(lod->near_distance / world_scale, sizes->diagonal);
    float far = or_default(lod->far_distance / world_scale, near + 3 * sizes->diagonal);
    if (lod->near_distance <= 0) near = TESS_MIN(near, far / 4);
    tess_gl_int(program, "u_lod_mode", (GLint)lod->mode);
    tess_gl_float(program, "u_level", level);
    tess_gl_float(program, "u_far_level", or_default(lod->far_level, level / 2));
    tess_gl_float(program, "u_pixel_error", or_default(lod->pixel_error, 1));
    tess_gl_float(program, "u_edge_pixels", or_default(lod->edge_pixels, DEFAULT_EDGE_PIXELS));
    glUniform2f(glGetUniformLocation(program, "u_distances"), near, TESS_MAX(far, near * 1.001f));
    tess_gl_int(program, "u_by_density",
                lod->mode == TESS_LOD_DENSITY || (lod->density && scalable));
    tess_gl_int(program, "u_cull", !lod->no_cull);
    tess_gl_int(program, "u_mips", !lod->no_mips && (scalable || lod->mode == TESS_LOD_SILHOUETTE));
    tess_gl_float(program, "u_mean_edge", sizes->mean_edge);
}

void tess_draw_uniforms(GLuint program, const tess_draw_desc *desc, const tess_model_sizes *sizes) {
    mat4 to_world = GLM_MAT4_IDENTITY_INIT;
    if (desc->transform) memcpy(to_world, desc->transform, sizeof to_world);
    set_view(program, desc, to_world);
    set_lod_camera(program, desc->lod_camera ? desc->lod_camera : &desc->camera, to_world,
                   sizes->diagonal);
    set_lod(program, &desc->lod, sizes, scale_of(to_world));
    float scale = tess_shape_scale(&desc->shape);
    tess_gl_float(program, "u_scale", scale);
    tess_gl_float(program, "u_reach", sizes->reach * fabsf(scale));
    tess_gl_float(program, "u_error_unit", sizes->error_unit * TESS_MAX(fabsf(scale), 1));
    tess_gl_int(program, "u_surface", (GLint)desc->shape.surface);
    glUniform1ui(glGetUniformLocation(program, "u_remedies_off"), desc->shape.remedies_off);
    if (desc->bind) desc->bind(program, desc->user);
}
