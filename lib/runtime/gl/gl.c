#include "runtime/gl/gl.h"

#include "base/error.h"
#include "base/vec.h"

#include <string.h>

const char *const tess_sample_varyings[3] = {"SurfacePoint.mesh_position", "SurfacePoint.coord",
                                             "SurfacePoint.patch_id"};

bool tess_gl_check_version(tess_error *error) {
    int version = epoxy_gl_version();
    if (version >= 41 && epoxy_is_desktop_gl()) return true;
    return tess_fail(
        error, TESS_ERROR_GL,
        "tessellation needs a current desktop OpenGL 4.1 context, and this one is %d.%d",
        version / 10, version % 10);
}

static bool attach_stage(GLuint program, GLenum stage, const char *name, const char *source,
                         const char *defines, tess_error *error) {
    if (!source) return true;
    const char *version = strstr(source, "#version"),
               *line_end = version ? strchr(version, '\n') : NULL;
    const char *body = line_end ? line_end + 1 : source;
    const char *parts[] = {source, defines ? defines : "", body};
    GLint lengths[] = {(GLint)(body - source), -1, -1}, compiled = GL_FALSE;
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, TESS_COUNT(parts), parts, lengths);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    char log[sizeof error->text] = "";
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled ||
           tess_fail(error, TESS_ERROR_GL, "the %s shader does not compile: %s", name, log);
}

static bool link_stages(GLuint program, const tess_program_desc *desc, tess_error *error) {
    if (desc->varying_count)
        glTransformFeedbackVaryings(program, desc->varying_count, desc->varyings,
                                    GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    char log[sizeof error->text] = "";
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return linked || tess_fail(error, TESS_ERROR_GL, "the shaders do not link: %s", log);
}

GLuint tess_gl_program(const tess_program_desc *desc, tess_error *error) {
    GLuint program = glCreateProgram();
    const char *defines = desc->defines;
    if (attach_stage(program, GL_VERTEX_SHADER, "vertex", desc->vertex, defines, error) &&
        attach_stage(program, GL_TESS_CONTROL_SHADER, "control", desc->control, defines, error) &&
        attach_stage(program, GL_TESS_EVALUATION_SHADER, "evaluation", desc->evaluation, defines,
                     error) &&
        attach_stage(program, GL_GEOMETRY_SHADER, "geometry", desc->geometry, defines, error) &&
        attach_stage(program, GL_FRAGMENT_SHADER, "fragment", desc->fragment, defines, error) &&
        link_stages(program, desc, error))
        return program;
    glDeleteProgram(program);
    return 0;
}

const char *tess_spacing_defines(tess_spacing spacing) {
    if (spacing == TESS_SPACING_FRACTIONAL_ODD) return "#define FRACTIONAL_PARITY 1\n";
    return spacing == TESS_SPACING_FRACTIONAL_EVEN ? "#define FRACTIONAL_PARITY 0\n" : "";
}

GLuint tess_gl_buffer(GLenum target, const void *data, size_t size, GLenum usage) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, usage);
    return buffer;
}

void tess_gl_integer_attribute(GLuint location, GLint size, GLenum type, size_t stride,
                               size_t offset) {
    glEnableVertexAttribArray(location);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer */
    glVertexAttribIPointer(location, size, type, (GLsizei)stride, (const void *)offset);
}

bool tess_gl_table_create(tess_gl_table *table, const void *data, size_t texels, GLenum usage,
                          tess_error *error) {
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most);
    if (texels > (size_t)most)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the asset needs a buffer texture of %zu texels, and this GPU allows %d; "
                         "split the mesh",
                         texels, most);
    table->buffer = tess_gl_buffer(GL_TEXTURE_BUFFER, data, texels * 4 * sizeof(uint32_t), usage);
    glGenTextures(1, &table->texture);
    tess_gl_bind(0, GL_TEXTURE_BUFFER, table->texture);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32UI, table->buffer);
    return true;
}

void tess_gl_table_free(tess_gl_table *table) {
    glDeleteTextures(1, &table->texture);
    glDeleteBuffers(1, &table->buffer);
    *table = (tess_gl_table){0};
}

void tess_gl_bind(GLuint unit, GLenum target, GLuint texture) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, texture);
    glBindSampler(unit, 0);
}

void tess_gl_bind_uniform(GLuint program, const char *name, GLuint unit, GLenum target,
                          GLuint texture) {
    tess_gl_bind(unit, target, texture);
    tess_gl_int(program, name, (GLint)unit);
}

void tess_gl_int(GLuint program, const char *name, GLint value) {
    glUniform1i(glGetUniformLocation(program, name), value);
}

void tess_gl_float(GLuint program, const char *name, float value) {
    glUniform1f(glGetUniformLocation(program, name), value);
}

void tess_gl_sampler(GLuint program, const char *name, GLenum target, const tess_sampler *sampler) {
    static const GLint wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
    glUniformMatrix3x2fv(glGetUniformLocation(program, name), 1, GL_TRUE, sampler->transform);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, wraps[sampler->wrap[0]]);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, wraps[sampler->wrap[1]]);
}

/* Mesa's software renderers number the vertices that a batch of patches yields with 16 bits, and
 * scramble the triangles once that overflows. They are also faster with far smaller batches. */
GLsizei tess_gl_patches_per_draw(float top_factor, bool quads) {
    enum { BATCH_VERTICES = 8192 }; /* over the most that one patch yields */
    const char *name = (const char *)glGetString(GL_RENDERER);
    if (!name || !(strstr(name, "llvmpipe") || strstr(name, "softpipe"))) return INT32_MAX;
    GLsizei row =
        (GLsizei)tess_clamp(top_factor + 2, 3, TESS_MAX_FACTOR) + 1; /* after rounding up */
    return BATCH_VERTICES / (quads ? row * row : 3 * row * row / 4 + 1);
}

void tess_gl_begin_upload(void) {
    static const GLenum zeroed[] = {
        GL_UNPACK_SWAP_BYTES, GL_UNPACK_LSB_FIRST,   GL_UNPACK_ROW_LENGTH, GL_UNPACK_IMAGE_HEIGHT,
        GL_UNPACK_SKIP_ROWS,  GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_IMAGES};
    glGetError(); /* the caller's, which is not this upload's failure */
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    for (size_t i = 0; i < TESS_COUNT(zeroed); i++) glPixelStorei(zeroed[i], 0);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
}

bool tess_gl_end_upload(tess_error *error) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, 4);
    tess_gl_leave();
    GLenum code = glGetError();
    if (code == GL_OUT_OF_MEMORY)
        return tess_fail(error, TESS_ERROR_MEMORY, "the asset does not fit in the GPU's memory");
    return code == GL_NO_ERROR ||
           tess_fail(error, TESS_ERROR_GL, "OpenGL reported error 0x%04x during the upload", code);
}

void tess_gl_leave(void) {
    for (GLuint unit = TESS_UNIT_COUNT; unit-- > 0;) {
        tess_gl_bind(unit, GL_TEXTURE_2D, 0);
        glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
        glBindTexture(GL_TEXTURE_BUFFER, 0);
    }
    glUseProgram(0);
    glBindVertexArray(0);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glBindBuffer(GL_TEXTURE_BUFFER, 0);
    glPatchParameteri(GL_PATCH_VERTICES, 3);
}
