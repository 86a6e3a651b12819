/* An OpenGL 4.1 core context that needs no display. It has no framebuffer: see target.h. */
#ifndef TESS_VIEW_HEADLESS_H
#define TESS_VIEW_HEADLESS_H

#include <tesskit/base.h>

typedef struct view_headless {
    void *display, *context;
} view_headless;

/* Makes the context current. It prefers a GPU to a software renderer. */
bool view_headless_open(view_headless *headless, tess_error *error);
void view_headless_close(view_headless *headless);

/* What to do about a driver without OpenGL 4.1, for the end of a message. */
extern const char view_driver_advice[];

#endif
