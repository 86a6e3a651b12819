#include "base/error.h"
#include "base/pool.h"
#include "runtime/gl/gl.h"

#define MOST_BYTES ((size_t)INT32_MAX) /* drivers address a feedback buffer with 32 bits */

/* With a query buffer bound, OpenGL would take the address of the result for an offset. */
static size_t count_triangles(void (*draw)(const void *context), const void *context) {
    GLint query_buffer = 0;
    if (epoxy_gl_version() >= 44 || epoxy_has_gl_extension("GL_ARB_query_buffer_object"))
        glGetIntegerv(GL_QUERY_BUFFER_BINDING, &query_buffer);
    if (query_buffer) glBindBuffer(GL_QUERY_BUFFER, 0);
    GLuint query = 0;
    GLuint64 count = 0;
    glGenQueries(1, &query);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    draw(context);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    glGetQueryObjectui64v(query, GL_QUERY_RESULT, &count);
    glDeleteQueries(1, &query);
    if (query_buffer) glBindBuffer(GL_QUERY_BUFFER, (GLuint)query_buffer);
    return (size_t)count;
}

static bool check_idle(tess_error *error) {
    GLint query = 0, feeding_back = 0;
    glGetQueryiv(GL_PRIMITIVES_GENERATED, GL_CURRENT_QUERY, &query);
    glGetIntegerv(GL_TRANSFORM_FEEDBACK_BUFFER_ACTIVE, &feeding_back);
    return !(query || feeding_back) || tess_fail(error, TESS_ERROR_GL,
                                                 "a capture needs transform feedback and the "
                                                 "GL_PRIMITIVES_GENERATED query; end yours first");
}

static bool record(tess_capture *capture, void (*draw)(const void *context), const void *context,
                   tess_error *error) {
    if (!check_idle(error)) return false;
    size_t count = count_triangles(draw, context), size = count * 3 * sizeof(tess_sample);
    if (size > MOST_BYTES)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "the draw makes %zu triangles, and a capture holds %zu; lower the level",
                         count, MOST_BYTES / (3 * sizeof(tess_sample)));
    tess_sample *samples = TESS_NEW(tess_owner_pool(capture), tess_sample, 3 * count);
    if (!samples) return tess_fail_memory(error);
    *capture = (tess_capture){count, samples};
    if (count == 0) return true;
    GLuint buffer = tess_gl_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, NULL, size, GL_STREAM_READ);
    bool done = tess_gl_check_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, size, NULL);
    if (done) {
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
        glBeginTransformFeedback(GL_TRIANGLES);
        draw(context);
        glEndTransformFeedback();
        glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, (GLsizeiptr)size, samples);
    }
    glDeleteBuffers(1, &buffer);
    return done ||
           tess_fail(error, TESS_ERROR_MEMORY,
                     "%zu captured triangles do not fit in the GPU's memory; lower the level",
                     count);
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
