/* OpenGL chores that all parts of the runtime share. */
#ifndef TESS_RUNTIME_GL_H
#define TESS_RUNTIME_GL_H

#include <epoxy/gl.h>
#include <tesskit/render.h>

enum { TESS_UNIT_COUNT = 8 }; /* the texture units that are the runtime's own */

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

/* A new buffer, left bound to `target`. */
GLuint tess_gl_buffer(GLenum target, const void *data, size_t size, GLenum usage);

/* A buffer texture of four 32-bit integers a texel. */
typedef struct tess_gl_table {
    GLuint buffer, texture;
    size_t capacity; /* bytes */
} tess_gl_table;

bool tess_gl_table_create(tess_gl_table *table, const void *data, size_t texels, GLenum usage,
                          tess_error *error);
/* Replaces the texels, making the table if it is zeroed. A failure changes nothing. */
bool tess_gl_table_stream(tess_gl_table *table, const void *data, size_t texels, tess_error *error);
void tess_gl_table_free(tess_gl_table *table);

/* Replaces the contents of the buffer at `target` without waiting for the draws that read it. It
 * grows only if `size` is over `*capacity`. */
bool tess_gl_stream(GLenum target, size_t *capacity, const void *data, size_t size,
                    tess_error *error);

/* Whether the bound buffer, or the bound texture's first level, has its storage. Asking
 * glGetError() would take the caller's error too. */
bool tess_gl_check_buffer(GLenum target, size_t size, tess_error *error);
bool tess_gl_check_texture(GLenum target, tess_error *error);

/* Makes `unit` the active one and binds the texture there, with no sampler object. */
void tess_gl_bind(GLuint unit, GLenum target, GLuint texture);
void tess_gl_bind_sampled(GLuint unit, GLenum target, GLuint texture, GLuint sampler);

GLint tess_gl_wrap(tess_wrap wrap);

/* Each sets a uniform of the current program, if it has one of that name. They look it up each
 * time: draw/program.h keeps the locations. */
void tess_gl_int(GLuint program, const char *name, GLint value);
void tess_gl_float(GLuint program, const char *name, float value);

/* How many patches one draw call may hold, if none has a factor above `top_factor`. */
GLsizei tess_gl_patches_per_draw(float top_factor, bool quads);

/* Sets the unpack state for tightly packed texels in memory. */
void tess_gl_begin_upload(void);
/* Leaves the state as promised, and sends the upload on its way to other contexts. */
void tess_gl_finish_upload(void);

/* Binds a new, empty vertex array. Contexts do not share those, so nothing keeps one. */
GLuint tess_gl_begin_draw(void);
/* Deletes it, and leaves the state as promised. */
void tess_gl_end_draw(GLuint vertex_array);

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
