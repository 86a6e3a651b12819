#include "runtime/draw/program.h"

#include "base/error.h"
#include "base/reserved.h"
#include "base/vec.h"

bool tess_programs_begin(tess_programs *programs, tess_pool *pool, const tess_renderer_desc *desc,
                         tess_error *error) {
    if (!TESS_CHECK_RESERVED(desc, tess_renderer_desc, error) || !tess_gl_check_version(error))
        return false;
    GLint units = 0;
    glGetIntegerv(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, &units);
    *programs =
        (tess_programs){.pool = pool, .first_borrowed = (GLuint)units - TESS_BORROWED_COUNT};
    if (desc && desc->fragment_shader)
        programs->fragment = tess_pool_text(pool, desc->fragment_shader);
    if (desc && desc->geometry_shader)
        programs->geometry = tess_pool_text(pool, desc->geometry_shader);
    return !pool->failed || tess_fail_memory(error);
}

void tess_programs_free(tess_programs *programs) {
    for (const tess_program *each = programs->first; each; each = each->next)
        glDeleteProgram(each->name);
}

static tess_program_desc sources_of(const tess_programs *programs, const tess_variant *variant) {
    const tess_stages *stages = variant->stages;
    tess_program_desc desc = {
        .vertex = stages->vertex, .control = stages->control, .evaluation = stages->evaluation};
    if (variant->output == TESS_OUTPUT_CAPTURE) {
        desc.varyings = stages->varyings ? stages->varyings : tess_sample_varyings;
        desc.varying_count =
            stages->varyings ? stages->varying_count : (int)TESS_COUNT(tess_sample_varyings);
    } else if (variant->output == TESS_OUTPUT_DEPTH) {
        desc.fragment = stages->depth_fragment;
    } else {
        desc.geometry = programs->geometry;
        desc.fragment = programs->fragment ? programs->fragment : stages->fragment;
    }
    return desc;
}

static bool set_unit(GLuint program, const char *sampler, GLuint unit) {
    GLint location = glGetUniformLocation(program, sampler);
    glProgramUniform1i(program, location, (GLint)unit);
    return location >= 0;
}

static void set_units(tess_program *program, GLuint first_borrowed) {
    static const char *const own[TESS_UNIT_COUNT] = {
        "u_vertices",   "u_reliefs",   "u_tess_height_layers", "u_color_map",
        "u_normal_map", "u_instances", "u_tess_relief_map",    "u_looks"};
    static const char *const borrowed[] = {"u_tess_detail_map", "u_tess_roughness_map",
                                           "u_tess_metalness_map", "u_tess_occlusion_map",
                                           "u_tess_emission_map"};
    for (GLuint i = 0; i < TESS_COUNT(own); i++) set_unit(program->name, own[i], i);
    for (GLuint i = 0; i < TESS_COUNT(borrowed); i++)
        set_unit(program->name, borrowed[i], first_borrowed + i);
    set_unit(program->name, "u_rig", first_borrowed + TESS_BORROWED_RIG);
    if (program->variant.flags & TESS_VARIANT_HEIGHT_LAYERS)
        program->reads_pages_too =
            set_unit(program->name, "u_heights", first_borrowed + TESS_BORROWED_PAGES);
    else set_unit(program->name, "u_heights", TESS_UNIT_HEIGHTS);
}

static void find_uniforms(tess_program *program) {
#define FIND(uniform) program->u_##uniform = glGetUniformLocation(program->name, "u_" #uniform);
    TESS_UNIFORMS(FIND)
#undef FIND
}

const tess_program *tess_program_for(tess_programs *programs, const tess_variant *variant,
                                     tess_error *error) {
    for (const tess_program *each = programs->first; each; each = each->next)
        if (tess_variants_equal(&each->variant, variant)) return each;
    tess_program *program = TESS_NEW(programs->pool, tess_program, 1);
    if (!program) return tess_fail_memory(error), NULL;
    tess_defines defines = tess_variant_defines(variant);
    tess_program_desc desc = sources_of(programs, variant);
    desc.defines = defines.text;
    *program = (tess_program){
        .name = tess_gl_program(&desc, error), .variant = *variant, .next = programs->first};
    if (!program->name) {
        tess_pool_release(programs->pool, program);
        return NULL;
    }
    set_units(program, programs->first_borrowed);
    find_uniforms(program);
    const char *const *names = variant->stages->uniforms;
    for (size_t i = 0; names && i < TESS_MOST_OWN_UNIFORMS && names[i]; i++)
        program->own[i] = glGetUniformLocation(program->name, names[i]);
    return programs->first = program;
}

void tess_borrow_unit(tess_borrowed_units *units, tess_borrowed_unit unit, GLenum target,
                      GLuint texture, GLuint sampler) {
    if (!units->targets[unit]) {
        units->targets[unit] = target;
        glActiveTexture(GL_TEXTURE0 + units->first + unit);
        glGetIntegerv(target == GL_TEXTURE_2D         ? GL_TEXTURE_BINDING_2D
                      : target == GL_TEXTURE_2D_ARRAY ? GL_TEXTURE_BINDING_2D_ARRAY
                                                      : GL_TEXTURE_BINDING_BUFFER,
                      &units->textures[unit]);
        glGetIntegerv(GL_SAMPLER_BINDING, &units->samplers[unit]);
    }
    tess_gl_bind_sampled(units->first + unit, target, texture, sampler);
}

void tess_return_units(const tess_borrowed_units *units) {
    for (GLuint i = 0; i < TESS_BORROWED_COUNT; i++)
        if (units->targets[i])
            tess_gl_bind_sampled(units->first + i, units->targets[i], (GLuint)units->textures[i],
                                 (GLuint)units->samplers[i]);
}
