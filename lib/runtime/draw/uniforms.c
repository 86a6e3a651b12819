#include "runtime/draw/uniforms.h"

#include "surface/shape.h"

#define DEFAULT_EDGE_PIXELS 8.0f

tess_depth_state tess_gl_depth_state(const tess_draw_desc *desc) {
    GLint mode = 0;
    if (tess_draw_extension(desc)->back_patches == TESS_BACK_CULL_HIDDEN &&
        (epoxy_gl_version() >= 45 || epoxy_has_gl_extension("GL_ARB_clip_control")))
        glGetIntegerv(GL_CLIP_DEPTH_MODE, &mode);
    return (tess_depth_state){glIsEnabled(GL_DEPTH_CLAMP), mode == GL_ZERO_TO_ONE};
}

static float or_default(float value, float fallback) {
    return value > 0 ? value : fallback;
}

static void set_vector(GLint location, v3 value) {
    glUniform3f(location, value.x, value.y, value.z);
}

static void set_view(const tess_program *program, const tess_view *view,
                     uint32_t clip_plane_count) {
    glUniformMatrix4fv(program->u_mesh_to_clip, 1, GL_FALSE, view->mesh_to_clip);
    glUniformMatrix4fv(program->u_mesh_to_world, 1, GL_FALSE, view->mesh_to_world);
    glUniformMatrix3fv(program->u_normal_to_world, 1, GL_FALSE, view->normal_to_world);
    glUniform1f(program->u_world_scale, view->world_scale);
    glUniform1f(program->u_tess_handedness, view->handedness);
    glUniform4fv(program->u_eye, 1, view->eye);
    set_vector(program->u_light, view->light);
    set_vector(program->u_up, view->up);
    if (clip_plane_count)
        glUniform4fv(program->u_clip_planes, (GLsizei)clip_plane_count, view->clip_planes[0]);
    glUniform4fv(program->u_tess_cull_planes, TESS_COUNT(view->cull_planes), view->cull_planes[0]);
    glUniform4fv(program->u_tess_cull_eye, 1, view->cull_eye);

    const tess_lod_view *lod = &view->lod;
    glUniformMatrix4fv(program->u_lod_mesh_to_clip, 1, GL_FALSE, lod->mesh_to_clip);
    glUniformMatrix4fv(program->u_lod_mesh_to_view, 1, GL_FALSE, lod->mesh_to_view);
    set_vector(program->u_lod_eye, lod->eye);
    glUniform2fv(program->u_lod_half_viewport, 1, lod->half_viewport);
    glUniform1f(program->u_lod_pixels, lod->pixels);
    glUniform1f(program->u_lod_near, lod->near_w);
    glUniform1f(program->u_lod_axis, lod->axis);
    glUniform1f(program->u_lod_cone, lod->axis * lod->corner_cosine);
    glUniform1f(program->u_lod_corner_cosine, lod->corner_cosine);
}

/* What is left to the defaults follows the size of each instance. */
static void set_distances(GLint location, const tess_lod *lod, float diagonal, float world_scale) {
    float first = or_default(lod->near_distance / world_scale, 0);
    float last = or_default(lod->far_distance / world_scale, 0);
    if (last > 0 && first == 0) first = TESS_MIN(diagonal, last / 4);
    if (last > 0) glUniform4f(location, first, TESS_MAX(last, first * 1.001f), 0, 0);
    else if (first > 0)
        glUniform4f(location, first, first, 0, TESS_MAX(3 * diagonal, first * 0.001f));
    else glUniform4f(location, 0, 0, diagonal, 4 * diagonal);
}

static void set_lod(const tess_program *program, const tess_lod *lod) {
    bool scalable = lod->mode == TESS_LOD_DISTANCE || lod->mode == TESS_LOD_SCREEN;
    float level = tess_lod_level(lod);
    glUniform1i(program->u_lod_mode, (GLint)lod->mode);
    glUniform1f(program->u_level, level);
    glUniform1f(program->u_far_level, or_default(lod->far_level, level / 2));
    glUniform1f(program->u_pixel_error, tess_lod_pixel_error(lod));
    glUniform1f(program->u_edge_pixels, or_default(lod->edge_pixels, DEFAULT_EDGE_PIXELS));
    glUniform1i(program->u_by_density, lod->mode == TESS_LOD_DENSITY || (lod->density && scalable));
    glUniform1i(program->u_cull, !lod->no_cull);
    glUniform1i(program->u_mips, !lod->no_mips && (scalable || lod->mode == TESS_LOD_SILHOUETTE));
}

void tess_use_program(const tess_program *program, const tess_draw_desc *desc,
                      const tess_view *view, const tess_model_sizes *sizes) {
    glUseProgram(program->name);
    set_view(program, view, program->variant.clip_plane_count);
    set_lod(program, &desc->lod);
    set_distances(program->u_distances, &desc->lod, sizes->diagonal, view->world_scale);
    float scale = tess_shape_scale(&desc->shape);
    glUniform1f(program->u_scale, scale);
    glUniform1f(program->u_mean_edge, sizes->mean_edge);
    glUniform1f(program->u_reach, sizes->reach * fabsf(scale));
    glUniform1f(program->u_error_unit, sizes->error_unit * TESS_MAX(fabsf(scale), 1));
    glUniform1i(program->u_surface, (GLint)desc->shape.surface);
    glUniform1ui(program->u_remedies_off, desc->shape.remedies_off);
}

uint32_t tess_enable_clip_planes(const tess_draw_desc *desc) {
    uint32_t planes = 0;
    for (uint32_t i = 0; i < tess_draw_extension(desc)->clip_plane_count; i++) {
        if (!glIsEnabled(GL_CLIP_DISTANCE0 + i)) planes |= 1U << i;
        glEnable(GL_CLIP_DISTANCE0 + i);
    }
    return planes;
}

void tess_disable_clip_planes(uint32_t planes) {
    for (uint32_t i = 0; i < TESS_MAX_CLIP_PLANES; i++)
        if (planes >> i & 1) glDisable(GL_CLIP_DISTANCE0 + i);
}
