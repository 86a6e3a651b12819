#include "cli/view/window.h"

#include "cli/view/controls.h"
#include "cli/view/frame.h"
#include "cli/view/headless.h"
#include "cli/view/state_to_args.h"

#include <epoxy/gl.h>
#include <stdio.h>

#include <GLFW/glfw3.h>

#define WATCH_SECONDS 0.25 /* between looks at the files */
#define DEGREES_PER_HEIGHT 240.0f
#define ZOOM_PER_NOTCH 0.87f
#define ZOOM_RANGE 1e4f /* the distance stays within this factor of the scene's size */
enum { MIN_WINDOW_SIDE = 64, ESCAPE = 27 };

typedef enum drag { NO_DRAG, ORBIT, PAN, LIGHT, TOOL } drag;

/* What would drop unsaved edits, and waits for the user's word. */
typedef enum request_kind { NO_REQUEST, QUIT, OPEN, RELOAD } request_kind;

typedef struct request {
    request_kind kind;
    size_t subject;     /* to reload */
    const char **paths; /* to open */
    size_t path_count;
    tess_pool pool;
} request;

typedef struct session {
    GLFWwindow *window;
    view_state *state;
    cli_run *run;
    view_frame frame;
    bool stale;   /* the state has changed since the last frame */
    bool exposed; /* the window needs the last frame again */
    float x, y;   /* the mouse, in the framebuffer's pixels */
    drag drag;
    v3 pressed; /* where a stroke began, in the coordinates of the subject that took it */
    request request;
} session;

/* Any input asks for a new frame, and takes the last message away unless that is a question. */
static session *begin_input(GLFWwindow *window) {
    session *self = glfwGetWindowUserPointer(window);
    if (!self->request.kind) self->state->message = (tess_error){0};
    self->stale = true;
    return self;
}

static bool offer_to(session *self, size_t index, view_event_type type, unsigned character) {
    view_state *state = self->state;
    const view_subject *subject = &state->scene.subjects[index];
    if (!subject->kind->handle) return false;
    view_rect area = view_state_viewport(state, VIEW_RIGHT);
    if (self->x < (float)area.x) area = view_state_viewport(state, VIEW_LEFT);
    float right = (self->x - (float)area.x - (float)area.width / 2) / (float)area.height;
    v3 ray = view_orbit_ray(&state->orbit, right, 0.5f - self->y / (float)area.height);
    view_event event = {type,
                        character,
                        v3_sub(view_orbit_eye(&state->orbit), subject->offset),
                        v3_unit_or(ray, ray),
                        &state->message,
                        &self->pressed};
    return subject->kind->handle(subject->self, &event);
}

/* Returns the first subject that takes the event, or the number of subjects. */
static size_t offer(session *self, view_event_type type, unsigned character) {
    size_t index = 0;
    while (index < self->state->scene.count && !offer_to(self, index, type, character)) index++;
    return index;
}

static void offer_to_all(session *self, view_event_type type) {
    for (size_t i = 0; i < self->state->scene.count; i++) offer_to(self, i, type, 0);
}

/* Tiles share their coordinates, unless they stand in a row. */
static bool begin_stroke(session *self) {
    size_t count = self->state->scene.count, taker = offer(self, VIEW_PRESS, 0);
    for (size_t i = 0; i < count && taker < count && !self->state->row; i++)
        if (i != taker) offer_to(self, i, VIEW_JOIN, 0);
    return taker < count;
}

static void copy_flags(session *self) {
    view_text flags = view_state_to_args(self->state);
    glfwSetClipboardString(self->window, flags.text);
    cli_say(self->run, "%s", flags.text);
    tess_error_set(&self->state->message, TESS_OK, "copied and printed the flags of this view");
}

static void end_drag(session *self) {
    if (self->drag == TOOL) offer_to_all(self, VIEW_RELEASE);
    self->drag = NO_DRAG;
}

static void report_failed_load(session *self, const tess_error *error) {
    tess_error_set(&self->state->message, error->status, "%s; still showing what was there before",
                   error->text);
    cli_say(self->run, "warning: %s", self->state->message.text);
}

static void open_blobs(session *self, const char *const *paths, size_t count) {
    view_state *state = self->state;
    tess_error error;
    if (!view_scene_load(&state->scene, paths, count, state->settings, &error)) {
        report_failed_load(self, &error);
        return;
    }
    state->frozen = false;
    view_scene_arrange(&state->scene, state->row);
    view_state_reframe(state);
}

static void reload(session *self, view_subject *subject) {
    view_state *state = self->state;
    tess_error error;
    if (!view_subject_reload(subject, state->settings, &error)) {
        report_failed_load(self, &error);
        return;
    }
    view_scene_arrange(&state->scene, state->row);
    tess_error_set(&state->message, TESS_OK, "reloaded %s", subject->path);
    cli_say(self->run, "%s", state->message.text);
}

static void clear_request(session *self) {
    tess_pool_free(&self->request.pool);
    self->request = (request){0};
}

static void carry_out(session *self) {
    const request *asked = &self->request;
    if (asked->kind == QUIT) glfwSetWindowShouldClose(self->window, GLFW_TRUE);
    if (asked->kind == OPEN) open_blobs(self, asked->paths, asked->path_count);
    if (asked->kind == RELOAD) reload(self, &self->state->scene.subjects[asked->subject]);
    clear_request(self);
}

/* The first subject whose edits the request would drop, or NULL. */
static const view_subject *at_risk(const session *self) {
    const view_scene *scene = &self->state->scene;
    for (size_t i = 0; i < scene->count; i++) {
        const view_subject *subject = &scene->subjects[i];
        bool affected = self->request.kind != RELOAD || self->request.subject == i;
        if (affected && subject->kind->has_unsaved_edits &&
            subject->kind->has_unsaved_edits(subject->self))
            return subject;
    }
    return NULL;
}

static void ask_or_carry_out(session *self) {
    static const char *const outcomes[] = {
        [QUIT] = "quit", [OPEN] = "open the dropped files", [RELOAD] = "load the changed file"};
    const view_subject *subject = at_risk(self);
    end_drag(self);
    self->stale = true;
    if (!subject) {
        carry_out(self);
        return;
    }
    tess_error *message = &self->state->message;
    tess_error_set(
        message, TESS_ERROR_INPUT,
        "%s has unsaved edits. Discard them and %s? Y discards, S saves a copy first, N goes back",
        subject->path, outcomes[self->request.kind]);
    cli_say(self->run, "%s", message->text);
}

static void request_quit(session *self) {
    clear_request(self);
    self->request.kind = QUIT;
    ask_or_carry_out(self);
}

static bool save_edits(session *self) {
    for (const view_subject *subject = at_risk(self); subject; subject = at_risk(self)) {
        bool saved = subject->kind->save(subject->self, &self->state->message);
        cli_say(self->run, "%s%s", saved ? "" : "warning: ", self->state->message.text);
        if (!saved) return false;
    }
    return true;
}

/* Other keys are no answer, so that a held or doubled Q loses nothing. */
static void answer(session *self, unsigned key) {
    bool save = key == 's' || key == 'S', discard = key == 'y' || key == 'Y';
    if (!save && !discard && key != 'n' && key != 'N' && key != ESCAPE) return;
    self->state->message = (tess_error){0};
    if (discard || (save && save_edits(self))) carry_out(self);
    if (self->request.kind == RELOAD)
        view_subject_skip_change(&self->state->scene.subjects[self->request.subject]);
    clear_request(self);
}

static void on_drop(GLFWwindow *window, int count, const char **paths) {
    session *self = begin_input(window);
    if (count < 1) return;
    clear_request(self);
    request *asked = &self->request;
    asked->paths = TESS_NEW(&asked->pool, const char *, (size_t)count);
    while (asked->paths && asked->path_count < (size_t)count) {
        asked->paths[asked->path_count] = tess_pool_text(&asked->pool, paths[asked->path_count]);
        asked->path_count++;
    }
    if (asked->pool.failed) {
        tess_fail_memory(&self->state->message);
        clear_request(self);
        return;
    }
    asked->kind = OPEN;
    ask_or_carry_out(self);
}

static void on_close(GLFWwindow *window) {
    glfwSetWindowShouldClose(window, GLFW_FALSE);
    request_quit(begin_input(window));
}

static void watch_files(session *self) {
    const view_scene *scene = &self->state->scene;
    for (size_t i = 0; i < scene->count && self->drag != TOOL && !self->request.kind; i++) {
        if (!view_subject_changed(&scene->subjects[i])) continue;
        self->request = (request){RELOAD, .subject = i};
        ask_or_carry_out(self);
    }
}

static void on_character(GLFWwindow *window, unsigned character) {
    session *self = begin_input(window);
    if (self->request.kind) answer(self, character);
    else if (offer(self, VIEW_TYPED, character) < self->state->scene.count) return;
    else if (character == 'q' || character == 'Q' || character == ESCAPE) request_quit(self);
    else if (character == 'p' || character == 'P') copy_flags(self);
    else view_controls_type(self->state, self->frame.stats, character);
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    (void)scancode;
    if (action != GLFW_PRESS || modifiers & (GLFW_MOD_ALT | GLFW_MOD_SUPER)) return;
    if (key == GLFW_KEY_ESCAPE) on_character(window, ESCAPE);
    if (key == GLFW_KEY_HOME) on_character(window, 'r');
    if (key == GLFW_KEY_TAB) on_character(window, '\t');
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers) {
    session *self = begin_input(window);
    end_drag(self);
    if (action != GLFW_PRESS || self->x < (float)view_state_canvas(self->state).x) return;
    if (button != GLFW_MOUSE_BUTTON_LEFT || modifiers & GLFW_MOD_SHIFT) self->drag = PAN;
    else if (modifiers & GLFW_MOD_CONTROL) self->drag = LIGHT;
    else self->drag = !self->request.kind && begin_stroke(self) ? TOOL : ORBIT;
}

static void on_motion(GLFWwindow *window, double x, double y) {
    session *self = glfwGetWindowUserPointer(window);
    view_state *state = self->state;
    int window_height = 0;
    glfwGetWindowSize(window, NULL, &window_height);
    float height = (float)state->height, density = height / (float)TESS_MAX(window_height, 1);
    float right = ((float)x * density - self->x) / height;
    float up = (self->y - (float)y * density) / height;
    self->x = (float)x * density;
    self->y = (float)y * density;
    self->stale |= self->drag != NO_DRAG;
    if (self->drag == ORBIT)
        view_orbit_turn(&state->orbit, -right * DEGREES_PER_HEIGHT, -up * DEGREES_PER_HEIGHT);
    if (self->drag == PAN) view_orbit_pan(&state->orbit, right, up);
    if (self->drag == TOOL) offer_to_all(self, VIEW_DRAG);
    if (self->drag != LIGHT) return;
    state->light[0] = remainderf(state->light[0] + right * DEGREES_PER_HEIGHT, 360);
    state->light[1] = tess_clamp(state->light[1] + up * DEGREES_PER_HEIGHT, -90, 90);
}

static void on_wheel(GLFWwindow *window, double sideways, double notches) {
    (void)sideways;
    view_state *state = begin_input(window)->state;
    float size = view_bounds_size(view_state_bounds(state));
    state->orbit.distance = tess_clamp(state->orbit.distance * powf(ZOOM_PER_NOTCH, (float)notches),
                                       size / ZOOM_RANGE, size * ZOOM_RANGE);
}

static void on_resize(GLFWwindow *window, int width, int height) {
    session *self = glfwGetWindowUserPointer(window);
    if (width < 1 || height < 1) return; /* minimized */
    self->state->width = width;
    self->state->height = height;
    self->stale = true;
}

static void on_expose(GLFWwindow *window) {
    ((session *)glfwGetWindowUserPointer(window))->exposed = true;
}

/* Finding cracks reads every triangle back, which can fail where drawing does not. */
static bool draw(session *self, tess_error *error) {
    view_state *state = self->state;
    if (view_frame_draw(&self->frame, state, error)) return true;
    if (!state->styles[VIEW_LEFT].cracks && !state->styles[VIEW_RIGHT].cracks) return false;
    state->styles[VIEW_LEFT].cracks = state->styles[VIEW_RIGHT].cracks = false;
    state->message = *error;
    return view_frame_draw(&self->frame, state, error);
}

/* The target holds sRGB already, so it is copied without conversion. */
static void present(session *self) {
    const view_target *target = &self->frame.target;
    view_target_resolve(target);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glBlitFramebuffer(0, 0, target->width, target->height, 0, 0, target->width, target->height,
                      GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glfwSwapBuffers(self->window);
}

static void set_callbacks(session *self) {
    glfwSetWindowUserPointer(self->window, self);
    glfwSetCharCallback(self->window, on_character);
    glfwSetKeyCallback(self->window, on_key);
    glfwSetMouseButtonCallback(self->window, on_button);
    glfwSetCursorPosCallback(self->window, on_motion);
    glfwSetScrollCallback(self->window, on_wheel);
    glfwSetDropCallback(self->window, on_drop);
    glfwSetWindowCloseCallback(self->window, on_close);
    glfwSetFramebufferSizeCallback(self->window, on_resize);
    glfwSetWindowRefreshCallback(self->window, on_expose);
    double x = 0, y = 0;
    glfwGetCursorPos(self->window, &x, &y);
    on_motion(self->window, x, y);
}

bool view_window_run(GLFWwindow *window, view_state *state, cli_run *run, tess_error *error) {
    session self = {.window = window, .state = state, .run = run, .stale = true};
    set_callbacks(&self);
    glfwShowWindow(window);
    bool drawn = true;
    while (!glfwWindowShouldClose(window)) {
        double start = glfwGetTime();
        drawn = !self.stale || draw(&self, error);
        if (!drawn) break;
        if (self.stale || self.exposed) present(&self);
        bool moving = !state->paused && view_scene_animates(&state->scene);
        self.stale = moving;
        self.exposed = false;
        if (moving) glfwPollEvents();
        else glfwWaitEventsTimeout(WATCH_SECONDS);
        if (moving) state->time += (float)(glfwGetTime() - start);
        watch_files(&self);
    }
    clear_request(&self);
    view_frame_free(&self.frame);
    return drawn;
}

static GLFWwindow *refuse(tess_error *error, const char *what, const char *advice) {
    const char *cause = NULL;
    glfwGetError(&cause);
    tess_error_set(error, TESS_ERROR_GL, "%s (%s). %s", what, cause ? cause : "no reason given",
                   advice);
    return NULL;
}

GLFWwindow *view_window_open(view_state *state, tess_error *error) {
    if (!glfwInit())
        return refuse(error, "there is no display to open a window on",
                      "Run it on a desktop or under 'ssh -X', or use --screenshot OUT.png, "
                      "--capture OUT.ply, --verify or --json, which need no display");
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 1);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, !state->settings->size);
    GLFWwindow *window = glfwCreateWindow(state->width, state->height, "tesskit-view", NULL, NULL);
    if (!window)
        return refuse(error,
                      "this display has no OpenGL 4.1 core profile, which tessellation needs",
                      view_driver_advice);
    glfwSetWindowSizeLimits(window, MIN_WINDOW_SIDE, MIN_WINDOW_SIDE, GLFW_DONT_CARE,
                            GLFW_DONT_CARE);
    glfwGetFramebufferSize(window, &state->width, &state->height);
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    return window;
}

/* GLFW stays up until the process ends, for the reason that view_headless_close() gives. */
void view_window_close(GLFWwindow *window) {
    glfwDestroyWindow(window);
}
