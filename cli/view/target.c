#include "cli/view/target.h"

#include "base/error.h"
#include "base/texels.h"

#include <epoxy/gl.h>

static void attach(const view_target *target, GLuint renderbuffer, GLenum attachment, int samples) {
    GLenum format = attachment == GL_DEPTH_ATTACHMENT ? GL_DEPTH_COMPONENT24 : GL_SRGB8_ALPHA8;
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, format,
                                     target->width, target->height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

static bool is_complete(void) {
    return glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
}

bool view_target_create(view_target *target, int width, int height, int samples,
                        tess_error *error) {
    GLint max_side = 0, max_samples = 0;
    glGetIntegerv(GL_MAX_RENDERBUFFER_SIZE, &max_side);
    glGetIntegerv(GL_MAX_SAMPLES, &max_samples);
    *target = (view_target){width, height, TESS_MIN(samples, max_samples), 0, 0, {0}};
    if (width > max_side || height > max_side)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "%dx%d pixels is more than this driver's %d a side; lower --size", width,
                         height, max_side);
    glGenFramebuffers(1, &target->drawn);
    glGenFramebuffers(1, &target->resolved);
    glGenRenderbuffers(TESS_COUNT(target->renderbuffers), target->renderbuffers);
    glBindFramebuffer(GL_FRAMEBUFFER, target->resolved);
    attach(target, target->renderbuffers[0], GL_COLOR_ATTACHMENT0, 1);
    bool complete = is_complete();
    glBindFramebuffer(GL_FRAMEBUFFER, target->drawn);
    attach(target, target->renderbuffers[1], GL_COLOR_ATTACHMENT0, target->samples);
    attach(target, target->renderbuffers[2], GL_DEPTH_ATTACHMENT, target->samples);
    if (complete && is_complete() && glGetError() == GL_NO_ERROR) return true;
    view_target_free(target);
    return tess_fail(error, TESS_ERROR_GL,
                     "the driver cannot make a picture of %dx%d pixels; lower --size or --msaa",
                     width, height);
}

void view_target_free(view_target *target) {
    glDeleteFramebuffers(1, &target->drawn);
    glDeleteFramebuffers(1, &target->resolved);
    glDeleteRenderbuffers(TESS_COUNT(target->renderbuffers), target->renderbuffers);
    *target = (view_target){0};
}

void view_target_begin(const view_target *target, const float color[3]) {
    glBindFramebuffer(GL_FRAMEBUFFER, target->drawn);
    glViewport(0, 0, target->width, target->height);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_DEPTH_TEST);
    glClearColor(color[0], color[1], color[2], 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void view_target_resolve(const view_target *target) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target->drawn);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target->resolved);
    glBlitFramebuffer(0, 0, target->width, target->height, 0, 0, target->width, target->height,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target->resolved);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target->drawn);
}

bool view_target_read(const view_target *target, tess_image *image, tess_pool *pool,
                      tess_error *error) {
    *image =
        tess_image_new(pool, (uint32_t)target->width, (uint32_t)target->height, 3, TESS_TEXEL_U8);
    if (!image->texels) return tess_fail_memory(error);
    view_target_resolve(target);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, target->width, target->height, GL_RGB, GL_UNSIGNED_BYTE, image->texels);
    GLenum code = glGetError();
    return code == GL_NO_ERROR ||
           tess_fail(error, TESS_ERROR_GL, "OpenGL reported error 0x%04x while drawing", code);
}
