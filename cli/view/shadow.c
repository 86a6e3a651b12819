/* Williams, "Casting Curved Shadows on Curved Surfaces".
 * Reeves, Salesin and Cook, "Rendering Antialiased Shadows with Depth Maps". */
#include "cli/view/shadow.h"

#include "base/error.h"
#include "runtime/gl/gl.h"

#include <cglm/cglm.h>
#include <string.h>

extern const char tess_shader_ground_vert[], tess_shader_ground_frag[];

enum { MAP_SIDE = 1024 };
#define LOWEST_LIGHT 0.5f /* the sine of its elevation */
#define SEEN_RADIUS 3.0f  /* around the target, in distances of the camera */
#define MARGIN 1.03f      /* for the filter */

view_sunlight view_sunlight_on(view_bounds bounds, const view_orbit *orbit, v3 toward_light) {
    float rise = fmaxf(toward_light.y, LOWEST_LIGHT);
    v3 level = v3_unit_or((v3){toward_light.x, 0, toward_light.z}, (v3){0, 0, 1});
    view_sunlight light = {view_bounds_centre(bounds),
                           v3_add_scaled((v3){0, rise, 0}, level, sqrtf(fmaxf(1 - rise * rise, 0))),
                           MARGIN * view_bounds_size(bounds) / 2};
    if (SEEN_RADIUS * orbit->distance >= light.radius) return light;
    light.centre = orbit->target;
    light.radius = SEEN_RADIUS * orbit->distance;
    return light;
}

tess_camera view_sunlight_camera(const view_sunlight *light, v3 offset) {
    v3 back = light->toward_light, centre = v3_sub(light->centre, offset);
    v3 right = v3_unit_or(v3_cross((v3){0, 1, 0}, back), (v3){1, 0, 0}), up = v3_cross(back, right);
    mat4 projection, view = {{right.x, up.x, back.x, 0},
                             {right.y, up.y, back.y, 0},
                             {right.z, up.z, back.z, 0},
                             {0, 0, 0, 1}};
    float radius = light->radius;
    glm_translate(view, (vec3){-centre.x, -centre.y, -centre.z});
    glm_ortho(-radius, radius, -radius, radius, -radius, radius, projection);
    tess_camera camera = {.viewport = {MAP_SIDE, MAP_SIDE}};
    memcpy(camera.view, view, sizeof view);
    memcpy(camera.projection, projection, sizeof projection);
    return camera;
}

static bool create(view_shadow *shadow, tess_error *error) {
    shadow->program = tess_gl_program(&(tess_program_desc){.vertex = tess_shader_ground_vert,
                                                           .fragment = tess_shader_ground_frag},
                                      error);
    if (!shadow->program) return false;
    glGenVertexArrays(1, &shadow->vertex_array);
    glGenTextures(1, &shadow->depths);
    glBindTexture(GL_TEXTURE_2D, shadow->depths);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, MAP_SIDE, MAP_SIDE, 0, GL_DEPTH_COMPONENT,
                 GL_FLOAT, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_BORDER);
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, (float[]){1, 1, 1, 1});
    glBindTexture(GL_TEXTURE_2D, 0);
    glGenFramebuffers(1, &shadow->framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, shadow->framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, shadow->depths, 0);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    return true;
}

bool view_shadow_begin(view_shadow *shadow, tess_error *error) {
    if (!shadow->program && !create(shadow, error)) return false;
    glBindFramebuffer(GL_FRAMEBUFFER, shadow->framebuffer);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        return tess_fail(error, TESS_ERROR_GL, "the driver cannot make a shadow map");
    glViewport(0, 0, MAP_SIDE, MAP_SIDE);
    glClear(GL_DEPTH_BUFFER_BIT);
    return true;
}

static void set_matrix(GLuint program, const char *name, const float matrix[16]) {
    glUniformMatrix4fv(glGetUniformLocation(program, name), 1, GL_FALSE, matrix);
}

void view_shadow_draw(const view_shadow *shadow, const view_sunlight *light, float level,
                      const tess_camera *camera) {
    GLuint program = shadow->program;
    tess_camera sun = view_sunlight_camera(light, (v3){0, 0, 0});
    v3 toward = light->toward_light;
    v3 middle = v3_add_scaled(light->centre, toward, (level - light->centre.y) / toward.y);
    glUseProgram(program);
    set_matrix(program, "u_view", camera->view);
    set_matrix(program, "u_projection", camera->projection);
    set_matrix(program, "u_light_view", sun.view);
    set_matrix(program, "u_light_projection", sun.projection);
    glUniform4f(glGetUniformLocation(program, "u_square"), middle.x, level, middle.z,
                light->radius / toward.y);
    glBindTexture(GL_TEXTURE_2D, shadow->depths);
    glBindVertexArray(shadow->vertex_array);
    /* The camera's depth range holds the subjects, and the shadow reaches beyond them. */
    glEnable(GL_DEPTH_CLAMP);
    glDepthFunc(GL_LEQUAL);
    glDepthMask(GL_FALSE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glDisable(GL_BLEND);
    glDepthMask(GL_TRUE);
    glDepthFunc(GL_LESS);
    glDisable(GL_DEPTH_CLAMP);
    glBindVertexArray(0);
    glBindTexture(GL_TEXTURE_2D, 0);
}

void view_shadow_free(view_shadow *shadow) {
    glDeleteProgram(shadow->program);
    glDeleteVertexArrays(1, &shadow->vertex_array);
    glDeleteFramebuffers(1, &shadow->framebuffer);
    glDeleteTextures(1, &shadow->depths);
}
