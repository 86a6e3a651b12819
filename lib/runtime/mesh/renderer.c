#include "base/error.h"
#include "base/pool.h"
#include "base/reserved.h"
#include "base/vec.h"
#include "runtime/mesh/model.h"

extern const char tess_shader_patch_vert[], tess_shader_patch_tesc[], tess_shader_patch_tese[],
    tess_shader_patch_frag[];

struct tess_renderer {
    const char *geometry, *fragment;
    GLuint programs[2][TESS_SPACING_FRACTIONAL_EVEN + 1]; /* to draw and to capture, by spacing */
};

typedef struct draw_call {
    const tess_model *model;
    GLuint program;
    GLsizei batch; /* patches per draw call */
} draw_call;

static GLuint program_for(tess_renderer *renderer, tess_spacing spacing, bool capturing,
                          tess_error *error) {
    GLuint *program = &renderer->programs[capturing][spacing];
    tess_program_desc desc = {.vertex = tess_shader_patch_vert,
                              .control = tess_shader_patch_tesc,
                              .evaluation = tess_shader_patch_tese,
                              .defines = tess_spacing_defines(spacing)};
    if (capturing) {
        desc.varyings = tess_sample_varyings;
        desc.varying_count = sizeof tess_sample_varyings / sizeof *tess_sample_varyings;
    } else {
        desc.geometry = renderer->geometry;
        desc.fragment = renderer->fragment;
    }
    if (!*program) *program = tess_gl_program(&desc, error);
    return *program;
}

static bool keep_stages(tess_renderer *renderer, const tess_renderer_desc *desc,
                        tess_error *error) {
    tess_pool *pool = tess_owner_pool(renderer);
    renderer->fragment = desc->fragment_shader ? tess_pool_text(pool, desc->fragment_shader)
                                               : tess_shader_patch_frag;
    if (desc->geometry_shader) renderer->geometry = tess_pool_text(pool, desc->geometry_shader);
    return !pool->failed || tess_fail_memory(error);
}

tess_renderer *tess_renderer_create(const tess_renderer_desc *desc, tess_error *error) {
    if (!TESS_CHECK_RESERVED(desc, tess_renderer_desc, error) || !tess_gl_check_version(error))
        return NULL;
    tess_renderer *renderer = tess_owner_new(sizeof *renderer);
    if (renderer ? keep_stages(renderer, desc ? desc : &(tess_renderer_desc){0}, error)
                 : tess_fail_memory(error))
        return renderer;
    tess_renderer_free(renderer);
    return NULL;
}

void tess_renderer_free(tess_renderer *renderer) {
    if (!renderer) return;
    for (int spacing = 0; spacing <= TESS_SPACING_FRACTIONAL_EVEN; spacing++) {
        glDeleteProgram(renderer->programs[0][spacing]);
        glDeleteProgram(renderer->programs[1][spacing]);
    }
    tess_owner_free(renderer);
}

static bool begin(draw_call *call, tess_renderer *renderer, const tess_draw_desc *desc,
                  bool capturing, tess_error *error) {
    if (!tess_draw_check(desc, error)) return false;
    call->program = program_for(renderer, tess_draw_spacing(desc), capturing, error);
    if (!call->program) return false;
    call->batch = tess_gl_patches_per_draw(tess_draw_top_factor(desc), false);
    glUseProgram(call->program);
    tess_draw_uniforms(call->program, desc, &call->model->sizes);
    tess_model_bind(call->model, call->program);
    return true;
}

static void draw_materials(const void *context) {
    const draw_call *call = context;
    for (uint32_t i = 0; i < call->model->material_count; i++) {
        const tess_material *material = &call->model->materials[i].settings;
        tess_model_bind_material(call->model, call->program, i);
        GLint end = (GLint)(material->first_patch + material->patch_count);
        for (GLint first = (GLint)material->first_patch, count = 0; first < end; first += count) {
            count = TESS_MIN(end - first, call->batch);
            glDrawArrays(GL_PATCHES, first, count);
        }
    }
}

bool tess_draw(tess_renderer *renderer, const tess_model *model, const tess_draw_desc *desc,
               tess_error *error) {
    draw_call call = {.model = model};
    if (!begin(&call, renderer, desc, false, error)) return false;
    draw_materials(&call);
    tess_gl_leave();
    return true;
}

tess_capture *tess_draw_capture(tess_renderer *renderer, const tess_model *model,
                                const tess_draw_desc *desc, tess_error *error) {
    draw_call call = {.model = model};
    if (!begin(&call, renderer, desc, true, error)) return NULL;
    tess_capture *capture = tess_gl_capture(draw_materials, &call, error);
    tess_gl_leave();
    return capture;
}
