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

static const char *past_comments(const char *text) {
    for (;;) {
        text += strspn(text, " \t\r\n\v\f");
        const char *end = strncmp(text, "/*", 2) == 0 ? strstr(text + 2, "*/") : NULL;
        if (end) text = end + 2;
        else if (strncmp(text, "//", 2) == 0) text += strcspn(text, "\n");
        else return text;
    }
}

/* Where the line after the #version directive starts; without one, the source does. */
static const char *past_version(const char *source) {
    const char *at = past_comments(source);
    if (*at != '#' || strncmp(at + 1 + strspn(at + 1, " \t"), "version", strlen("version")) != 0)
        return source;
    while (*at && *at != '\n') {
        const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        at = end ? end + 2 : at + (strncmp(at, "//", 2) == 0 ? strcspn(at, "\n") : 1);
    }
    return at + (*at == '\n');
}

static bool attach_stage(GLuint program, GLenum stage, const char *name, const char *source,
                         const char *defines, tess_error *error) {
    if (!source) return true;
    const char *body = past_version(source);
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

GLuint tess_gl_buffer(GLenum target, const void *data, size_t size, GLenum usage) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, usage);
    return buffer;
}

static bool fail_video_memory(tess_error *error) {
    return tess_fail(error, TESS_ERROR_MEMORY, "the asset does not fit in the GPU's memory");
}

bool tess_gl_check_buffer(GLenum target, size_t size, tess_error *error) {
    GLint64 held = 0;
    glGetBufferParameteri64v(target, GL_BUFFER_SIZE, &held);
    return (uint64_t)held == size || fail_video_memory(error);
}

bool tess_gl_check_texture(GLenum target, tess_error *error) {
    GLint width = 0;
    glGetTexLevelParameteriv(target, 0, GL_TEXTURE_WIDTH, &width);
    return width > 0 || fail_video_memory(error);
}

static bool check_table_size(size_t texels, tess_error *error) {
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_BUFFER_SIZE, &most);
    return texels <= (size_t)most ||
           tess_fail(error, TESS_ERROR_LIMIT,
                     "the asset needs a buffer texture of %zu texels, and this GPU allows %d; "
                     "split the mesh",
                     texels, most);
}

bool tess_gl_table_create(tess_gl_table *table, const void *data, size_t texels, GLenum usage,
                          tess_error *error) {
    if (!check_table_size(texels, error)) return false;
    table->capacity = texels * sizeof(uint32_t[4]);
    table->buffer = tess_gl_buffer(GL_TEXTURE_BUFFER, data, table->capacity, usage);
    glGenTextures(1, &table->texture);
    tess_gl_bind(0, GL_TEXTURE_BUFFER, table->texture);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32UI, table->buffer);
    return tess_gl_check_buffer(GL_TEXTURE_BUFFER, table->capacity, error);
}

bool tess_gl_stream(GLenum target, size_t *capacity, const void *data, size_t size,
                    tess_error *error) {
    if (size > *capacity) {
        glBufferData(target, (GLsizeiptr)size, data, GL_STREAM_DRAW);
        *capacity = tess_gl_check_buffer(target, size, error) ? size : 0;
        return *capacity > 0;
    }
    if (size == 0) return true;
    void *mapped = glMapBufferRange(target, 0, (GLsizeiptr)size,
                                    GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT);
    if (!mapped) return fail_video_memory(error);
    memcpy(mapped, data, size);
    glUnmapBuffer(target);
    return true;
}

bool tess_gl_table_stream(tess_gl_table *table, const void *data, size_t texels,
                          tess_error *error) {
    size_t size = texels * sizeof(uint32_t[4]);
    if (size <= table->capacity) {
        glBindBuffer(GL_TEXTURE_BUFFER, table->buffer);
        return tess_gl_stream(GL_TEXTURE_BUFFER, &table->capacity, data, size, error);
    }
    tess_gl_table larger = {0};
    bool done = tess_gl_table_create(&larger, data, texels, GL_STREAM_DRAW, error);
    tess_gl_table_free(done ? table : &larger);
    if (done) *table = larger;
    return done;
}

void tess_gl_table_free(tess_gl_table *table) {
    glDeleteTextures(1, &table->texture);
    glDeleteBuffers(1, &table->buffer);
    *table = (tess_gl_table){0};
}

void tess_gl_bind_sampled(GLuint unit, GLenum target, GLuint texture, GLuint sampler) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, texture);
    glBindSampler(unit, sampler);
}

void tess_gl_bind(GLuint unit, GLenum target, GLuint texture) {
    tess_gl_bind_sampled(unit, target, texture, 0);
}

GLint tess_gl_wrap(tess_wrap wrap) {
    static const GLint wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
    return wraps[wrap];
}

void tess_gl_int(GLuint program, const char *name, GLint value) {
    glUniform1i(glGetUniformLocation(program, name), value);
}

void tess_gl_float(GLuint program, const char *name, float value) {
    glUniform1f(glGetUniformLocation(program, name), value);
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

static void reset_unpacking(GLint alignment) {
    static const GLenum zeroed[] = {
        GL_UNPACK_SWAP_BYTES, GL_UNPACK_LSB_FIRST,   GL_UNPACK_ROW_LENGTH, GL_UNPACK_IMAGE_HEIGHT,
        GL_UNPACK_SKIP_ROWS,  GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_IMAGES};
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    for (size_t i = 0; i < TESS_COUNT(zeroed); i++) glPixelStorei(zeroed[i], 0);
    glPixelStorei(GL_UNPACK_ALIGNMENT, alignment);
}

void tess_gl_begin_upload(void) {
    reset_unpacking(1);
}

void tess_gl_finish_upload(void) {
    tess_gl_leave();
    glFlush();
}

GLuint tess_gl_begin_draw(void) {
    GLuint vertex_array = 0;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    return vertex_array;
}

void tess_gl_end_draw(GLuint vertex_array) {
    tess_gl_leave();
    glDeleteVertexArrays(1, &vertex_array);
}

static void unbind_units(void) {
    static const GLenum targets[] = {GL_TEXTURE_1D,
                                     GL_TEXTURE_1D_ARRAY,
                                     GL_TEXTURE_2D,
                                     GL_TEXTURE_2D_ARRAY,
                                     GL_TEXTURE_2D_MULTISAMPLE,
                                     GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
                                     GL_TEXTURE_3D,
                                     GL_TEXTURE_BUFFER,
                                     GL_TEXTURE_CUBE_MAP,
                                     GL_TEXTURE_CUBE_MAP_ARRAY,
                                     GL_TEXTURE_RECTANGLE};
    if (epoxy_gl_version() >= 44) {
        glBindTextures(0, TESS_UNIT_COUNT, NULL);
        glBindSamplers(0, TESS_UNIT_COUNT, NULL);
        return;
    }
    for (GLuint unit = 0; unit < TESS_UNIT_COUNT; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindSampler(unit, 0);
        for (size_t i = 0; i < TESS_COUNT(targets); i++) glBindTexture(targets[i], 0);
    }
}

void tess_gl_leave(void) {
    unbind_units();
    glActiveTexture(GL_TEXTURE0);
    reset_unpacking(4);
    glUseProgram(0);
    glBindVertexArray(0);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glBindBuffer(GL_TEXTURE_BUFFER, 0);
    glBindBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, 0);
    glPatchParameteri(GL_PATCH_VERTICES, 3);
}
