#include "cli/view/headless.h"

#include "base/error.h"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <stdlib.h>

enum { MAX_DEVICES = 16 };

const char view_driver_advice[] =
    "Update the graphics driver, or install Mesa's software renderer (on Debian: libegl1 "
    "libegl-mesa0 libgl1 libglx-mesa0 libgl1-mesa-dri) and set LIBGL_ALWAYS_SOFTWARE=1. "
    "'tesskit verify' and 'tesskit bake' need no OpenGL";

/* libepoxy aborts when it cannot load a library, so look first. It stays loaded for libepoxy. */
static bool can_load(const char *library) {
    return dlopen(library, RTLD_LAZY) != NULL;
}

static bool has_client_extension(const char *name) {
    return epoxy_has_egl_extension(EGL_NO_DISPLAY, name);
}

/* Sets `*answered` if the display has a driver at all. */
static bool open_on(view_headless *headless, EGLenum platform, void *native, bool *answered) {
    static const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION,
                                        4,
                                        EGL_CONTEXT_MINOR_VERSION,
                                        1,
                                        EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                        EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplayEXT(platform, native, NULL);
    if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL)) return false;
    *answered = true;
    headless->display = display;
    if (eglBindAPI(EGL_OPENGL_API))
        headless->context =
            eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
    if (headless->context &&
        eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, headless->context))
        return true;
    view_headless_close(headless);
    return false;
}

/* NVIDIA's driver is reached through its devices, Mesa's through the surfaceless platform. */
static bool open_on_device(view_headless *headless, bool *answered) {
    EGLDeviceEXT devices[MAX_DEVICES];
    EGLint count = 0;
    if (!has_client_extension("EGL_EXT_platform_device") ||
        !eglQueryDevicesEXT(MAX_DEVICES, devices, &count))
        return false;
    for (EGLint i = 0; i < count; i++)
        if (open_on(headless, EGL_PLATFORM_DEVICE_EXT, devices[i], answered)) return true;
    return false;
}

static bool open_surfaceless(view_headless *headless, bool *answered) {
    return has_client_extension("EGL_MESA_platform_surfaceless") &&
           open_on(headless, EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, answered);
}

bool view_headless_open(view_headless *headless, tess_error *error) {
    *headless = (view_headless){0};
    if (!can_load("libEGL.so.1") || !(can_load("libGL.so.1") || can_load("libOpenGL.so.0")))
        return tess_fail(error, TESS_ERROR_GL,
                         "drawing without a window needs libEGL and libGL, which are missing. %s",
                         view_driver_advice);
    bool answered = false, software = getenv("LIBGL_ALWAYS_SOFTWARE") != NULL;
    if ((!software && open_on_device(headless, &answered)) || open_surfaceless(headless, &answered))
        return true;
    return tess_fail(error, TESS_ERROR_GL, "%s. %s",
                     answered
                         ? "the driver has no OpenGL 4.1 core profile, which tessellation needs"
                         : "EGL found no driver that draws without a window",
                     view_driver_advice);
}

/* The display belongs to the whole process and stays up. Terminating it would also unload the
 * driver, whose own allocations a leak checker could then no longer tell from ours. */
void view_headless_close(view_headless *headless) {
    if (!headless->display) return;
    eglMakeCurrent(headless->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    if (headless->context) eglDestroyContext(headless->display, headless->context);
    *headless = (view_headless){0};
}
