/* The interactive viewer. */
#ifndef TESS_VIEW_WINDOW_H
#define TESS_VIEW_WINDOW_H

#include "cli/view/state.h"

typedef struct GLFWwindow GLFWwindow;

/* Opens a window of the state's size, with its OpenGL 4.1 core context current. */
GLFWwindow *view_window_open(view_state *state, tess_error *error);
void view_window_close(GLFWwindow *window);

/* Shows the loaded scene until the user closes the window. */
bool view_window_run(GLFWwindow *window, view_state *state, cli_run *run, tess_error *error);

#endif
