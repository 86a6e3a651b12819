/* tesskit-view in a real window, on an Xvfb of its own. The machine may be slow, so nothing here
 * waits for a time: everything polls for what should happen, and fails after a long while. */
#ifndef TESS_TESTS_DESKTOP_H
#define TESS_TESTS_DESKTOP_H

#include "tests/support/gl/viewing.h"

enum { WINDOW_WIDTH = 420, WINDOW_HEIGHT = 320, PANEL_WIDTH = 180, PANEL_COLOR = 0x1b1d22 };

/* Group fixtures, and a teardown for each test that opens a window. */
int start_desktop(void **state);
int stop_desktop(void **state);
int close_viewer(void **state);

/* Returns once the first frame shows. */
void open_viewer(const char *blob, const char *flags);
int viewer_exit_status(void);
/* Waits until the viewer has printed `part`, and returns its output from there. Earlier output is
 * not searched again. */
const char *await_output(const char *part);

/* Runs xdotool with these words. The window's corner is the screen's. */
void xdo(const char *words);
void resize_viewer(int width, int height);
/* Drags a file onto the window, as a file manager would. */
void drop_file(const char *path);

/* Valid until the next call. */
tess_image window_picture(void);

void start_waiting(void);
/* Pauses briefly. Returns false once the wait has been too long. */
bool keep_waiting(void);
#define await(condition)                                                                           \
    for (start_waiting(); !(condition);) require(keep_waiting(), "timed out on: %s", #condition)

/* Presses P, which the viewer answers after all earlier input, and returns the flags. */
const char *viewer_flags(void);
/* Waits until the window, beside the panel and above any message, shows a screenshot of `blob`
 * with `flags`. */
void await_view(const char *blob, const char *flags);

#endif
