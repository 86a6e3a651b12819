/* OpenGL chores that all parts of the runtime share. */
#ifndef TESS_RUNTIME_GL_H
#define TESS_RUNTIME_GL_H

#include <epoxy/gl.h>
#include <tesskit/render.h>

/* Texture units. The parts of the runtime may use the rest of the first eight. */
enum {
    TESS_UNIT_VERTICES,
    TESS_UNIT_RELIEFS,
    TESS_UNIT_HEIGHTS,
    TESS_UNIT_COLOR,
    TESS_UNIT_NORMAL,
    TESS_UNIT_SPARE,
    TESS_UNIT_COUNT = 8
};

typedef struct tess_program_desc {
    const char *vertex, *control, *evaluation, *geometry, *fragment; /* whole sources, or NULL */
    const char *defines;         /* put after each stage's #version line; may be NULL */
    const char *const *varyings; /* for transform feedback, interleaved */
    int varying_count;
} tess_program_desc;

/* The outputs of an evaluation stage that make up a tess_sample. */
extern const char *const tess_sample_varyings[3];

bool tess_gl_check_version(tess_error *error);

/* Returns 0 on failure. */
GLuint tess_gl_program(const tess_program_desc *desc, tess_error *error);

/* The defines that select a spacing, which must not be TESS_SPACING_DEFAULT. */
const char *tess_spacing_defines(tess_spacing spacing);

/* A new buffer, left bound to `target`. */
GLuint tess_gl_buffer(GLenum target, const void *data, size_t size, GLenum usage);

/* Enables an attribute of the bound vertex array, read from the bound array buffer. */
void tess_gl_integer_attribute(GLuint location, GLint size, GLenum type, size_t stride,
                               size_t offset);

/* A buffer texture of four 32-bit integers a texel. */
typedef struct tess_gl_table {
    GLuint buffer, texture;
} tess_gl_table;

bool tess_gl_table_create(tess_gl_table *table, const void *data, size_t texels, GLenum usage,
                          tess_error *error);
void tess_gl_table_free(tess_gl_table *table);

/* Makes `unit` the active one and binds the texture there, with no sampler object. */
void tess_gl_bind(GLuint unit, GLenum target, GLuint texture);

/* Each sets a uniform of the current program, if it has one of that name. */
void tess_gl_bind_uniform(GLuint program, const char *name, GLuint unit, GLenum target,
                          GLuint texture);
void tess_gl_int(GLuint program, const char *name, GLint value);
void tess_gl_float(GLuint program, const char *name, float value);

/* Sets a map's transform uniform, and the wrap modes of the texture bound last. That is done for
 * each draw because materials that share a map need not share them. */
void tess_gl_sampler(GLuint program, const char *name, GLenum target, const tess_sampler *sampler);

/* How many patches one draw call may hold, if none has a factor above `top_factor`. */
GLsizei tess_gl_patches_per_draw(float top_factor, bool quads);

/* Sets the unpack state for tightly packed texels in memory. */
void tess_gl_begin_upload(void);
/* Fails if OpenGL has reported an error, such as lack of memory. Leaves the state as promised. */
bool tess_gl_end_upload(tess_error *error);

/* Leaves the state as tesskit/render.h promises. */
void tess_gl_leave(void);

typedef struct tess_gl_unseen {
    bool was_discarding;
    GLint old_framebuffer;
    GLuint framebuffer, pixel; /* 0 if the caller's framebuffer serves */
} tess_gl_unseen;

/* Between these two, draws only feed transform feedback and queries, and need no framebuffer. */
tess_gl_unseen tess_gl_begin_unseen(void);
void tess_gl_end_unseen(const tess_gl_unseen *unseen);

/* Calls `draw` twice with the rasteriser off: once to count and once to record. The current
 * program must write tess_sample_varyings, and `draw` must not change it. */
tess_capture *tess_gl_capture(void (*draw)(const void *context), const void *context,
                              tess_error *error);

#endif
