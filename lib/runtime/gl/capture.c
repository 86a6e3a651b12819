#include "base/error.h"
#include "base/pool.h"
#include "runtime/gl/gl.h"

#define MOST_BYTES ((size_t)INT32_MAX) /* drivers address a feedback buffer with 32 bits */

static size_t count_triangles(void (*draw)(const void *context), const void *context) {
    GLuint query = 0;
    GLuint64 count = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    draw(context);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    glGetQueryObjectui64v(query, GL_QUERY_RESULT, &count);
    glDeleteQueries(1, &query);
    return (size_t)count;
}

static bool no_gl_error(size_t count, tess_error *error) {
    GLenum code = glGetError();
    return code == GL_NO_ERROR ||
           tess_fail(error, TESS_ERROR_GL,
                     "OpenGL reported error 0x%04x while capturing %zu triangles", code, count);
}

static bool record(tess_capture *capture, void (*draw)(const void *context), const void *context,
                   tess_error *error) {
    glGetError(); /* the caller's, which is not this capture's failure */
    size_t count = count_triangles(draw, context), size = count * 3 * sizeof(tess_sample);
    if (size > MOST_BYTES)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the draw makes %zu triangles, and a capture holds %zu; lower the level",
                         count, MOST_BYTES / (3 * sizeof(tess_sample)));
    tess_sample *samples = TESS_NEW(tess_owner_pool(capture), tess_sample, 3 * count);
    if (!samples) return tess_fail_memory(error);
    *capture = (tess_capture){count, samples};
    if (count == 0) return no_gl_error(count, error);
    GLuint buffer = tess_gl_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, NULL, size, GL_STREAM_READ);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(GL_TRIANGLES);
    draw(context);
    glEndTransformFeedback();
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, (GLsizeiptr)size, samples);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0);
    glDeleteBuffers(1, &buffer);
    return no_gl_error(count, error);
}

/* A draw needs a complete framebuffer even when nothing is rasterised, and a headless context has
 * none. */
tess_gl_unseen tess_gl_begin_unseen(void) {
    tess_gl_unseen unseen = {.was_discarding = glIsEnabled(GL_RASTERIZER_DISCARD)};
    glEnable(GL_RASTERIZER_DISCARD);
    if (glCheckFramebufferStatus(GL_DRAW_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE) return unseen;
    GLint old_renderbuffer = 0;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &unseen.old_framebuffer);
    glGetIntegerv(GL_RENDERBUFFER_BINDING, &old_renderbuffer);
    glGenRenderbuffers(1, &unseen.pixel);
    glBindRenderbuffer(GL_RENDERBUFFER, unseen.pixel);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1);
    glBindRenderbuffer(GL_RENDERBUFFER, (GLuint)old_renderbuffer);
    glGenFramebuffers(1, &unseen.framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, unseen.framebuffer);
    glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                              unseen.pixel);
    return unseen;
}

void tess_gl_end_unseen(const tess_gl_unseen *unseen) {
    if (!unseen->was_discarding) glDisable(GL_RASTERIZER_DISCARD);
    if (!unseen->framebuffer) return;
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)unseen->old_framebuffer);
    glDeleteFramebuffers(1, &unseen->framebuffer);
    glDeleteRenderbuffers(1, &unseen->pixel);
}

tess_capture *tess_gl_capture(void (*draw)(const void *context), const void *context,
                              tess_error *error) {
    tess_capture *capture = tess_owner_new(sizeof *capture);
    tess_gl_unseen unseen = tess_gl_begin_unseen();
    bool done = capture ? record(capture, draw, context, error) : tess_fail_memory(error);
    tess_gl_end_unseen(&unseen);
    if (done) return capture;
    tess_capture_free(capture);
    return NULL;
}

void tess_capture_free(tess_capture *capture) {
    tess_owner_free(capture);
}
