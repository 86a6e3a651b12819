#include "tests/support/gl/desktop.h"

#include "base/texels.h"

#include <X11/Xatom.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 120, POLL_MICROSECONDS = 30000, MESSAGE_HEIGHT = 90, XDND_VERSION = 5 };

static struct {
    pid_t server, viewer;
    Display *display;
    Window window;
    size_t output_read;
    time_t deadline;
    tess_pool pictures;
} desktop;

void start_waiting(void) {
    desktop.deadline = time(NULL) + PATIENCE_SECONDS;
}

bool keep_waiting(void) {
    usleep(POLL_MICROSECONDS);
    return time(NULL) < desktop.deadline;
}

/* The child writes to `log`, and dies with this process. */
static pid_t start(const char *const *argv, const char *log) {
    int output = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    pid_t child = fork();
    require(output >= 0 && child >= 0, "cannot start %s", argv[0]);
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        dup2(output, STDOUT_FILENO);
        dup2(output, STDERR_FILENO);
        execvp(argv[0], (char *const *)argv);
        _exit(127);
    }
    close(output);
    return child;
}

static void stop(pid_t *child) {
    if (*child > 0 && kill(*child, SIGTERM) == 0) waitpid(*child, NULL, 0);
    *child = 0;
}

/* Xvfb picks a free display number, and writes it to the pipe once it is ready. */
int start_desktop(void **state) {
    int ends[2];
    require(pipe(ends) == 0, "no pipe");
    desktop.server = start((const char *[]){"Xvfb", "-displayfd", text_of("%d", ends[1]), "-screen",
                                            "0", "640x480x24", "-nolisten", "tcp", NULL},
                           scratch_path("xvfb.log"));
    close(ends[1]);
    char number[16] = "";
    size_t length = 0;
    while (length < sizeof number - 1 && read(ends[0], number + length, 1) == 1 &&
           number[length] != '\n')
        length++;
    close(ends[0]);
    require(length, "Xvfb did not start: %s", read_file(scratch_path("xvfb.log")).data);
    setenv("DISPLAY", text_of(":%.*s", (int)length, number), 1);
    desktop.display = XOpenDisplay(NULL);
    require(desktop.display, "cannot reach Xvfb");
    return 0;
}

int stop_desktop(void **state) {
    if (desktop.display) XCloseDisplay(desktop.display);
    stop(&desktop.server);
    tess_pool_free(&desktop.pictures);
    return 0;
}

static Window shown_window(void) {
    Window root, parent, *children = NULL, shown = None;
    unsigned count = 0;
    XGrabServer(desktop.display); /* or a window might go between the two questions */
    XQueryTree(desktop.display, DefaultRootWindow(desktop.display), &root, &parent, &children,
               &count);
    for (unsigned i = 0; i < count; i++) {
        XWindowAttributes attributes;
        XGetWindowAttributes(desktop.display, children[i], &attributes);
        if (attributes.map_state == IsViewable) shown = children[i];
    }
    XUngrabServer(desktop.display);
    XSync(desktop.display, False);
    XFree(children);
    return shown;
}

int close_viewer(void **state) {
    stop(&desktop.viewer);
    await(shown_window() == None);
    return 0;
}

void open_viewer(const char *blob, const char *flags) {
    const char *build = getenv("BUILD");
    const char *program = text_of("%s/bin/tesskit-view", build ? build : "build");
    const char *size = text_of("--size=%dx%d", WINDOW_WIDTH, WINDOW_HEIGHT);
    desktop.output_read = 0;
    desktop.viewer = start(with_words((const char *[]){program, blob, size, NULL}, flags),
                           scratch_path("viewer.log"));
    await_output("drawing with");
    await((desktop.window = shown_window()) != None);
    await(color_at(window_picture(), 0, 0) == PANEL_COLOR);
    XSetInputFocus(desktop.display, desktop.window, RevertToPointerRoot, CurrentTime);
    XSync(desktop.display, False);
}

int viewer_exit_status(void) {
    int status = 0;
    await(waitpid(desktop.viewer, &status, WNOHANG) == desktop.viewer);
    desktop.viewer = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

const char *await_output(const char *part) {
    for (start_waiting();;) {
        const char *output = (const char *)read_file(scratch_path("viewer.log")).data;
        const char *found = strstr(output + desktop.output_read, part);
        if (found && strchr(found, '\n')) {
            desktop.output_read = (size_t)(strchr(found, '\n') - output);
            return found;
        }
        require(waitpid(desktop.viewer, NULL, WNOHANG) == 0 && keep_waiting(),
                "the viewer never said '%s', only: %s", part, output);
    }
}

void xdo(const char *words) {
    run_expecting(0, with_words((const char *[]){"xdotool", NULL}, words));
}

void resize_viewer(int width, int height) {
    xdo(text_of("windowsize %lu %d %d", desktop.window, width, height));
}

static Atom atom(const char *name) {
    return XInternAtom(desktop.display, name, False);
}

static void send_xdnd(const char *type, Window source, long flags, long third) {
    XEvent event = {.xclient = {.type = ClientMessage,
                                .window = desktop.window,
                                .message_type = atom(type),
                                .format = 32,
                                .data.l = {(long)source, flags, third}}};
    XSendEvent(desktop.display, desktop.window, False, NoEventMask, &event);
}

/* The source's side of the XDND protocol, which xdotool lacks. */
void drop_file(const char *path) {
    Display *display = desktop.display;
    Window source = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 1, 1, 0, 0, 0);
    XSetSelectionOwner(display, atom("XdndSelection"), source, CurrentTime);
    send_xdnd("XdndEnter", source, XDND_VERSION << 24, (long)atom("text/uri-list"));
    send_xdnd("XdndDrop", source, 0, CurrentTime);
    XEvent event;
    await(XCheckTypedWindowEvent(display, source, SelectionRequest, &event));
    XSelectionRequestEvent asked = event.xselectionrequest;
    const char *list = text_of("file://%s\r\n", path);
    XChangeProperty(display, asked.requestor, asked.property, asked.target, 8, PropModeReplace,
                    (const unsigned char *)list, (int)strlen(list));
    event.xselection = (XSelectionEvent){.type = SelectionNotify,
                                         .requestor = asked.requestor,
                                         .selection = asked.selection,
                                         .target = asked.target,
                                         .property = asked.property};
    XSendEvent(display, asked.requestor, False, NoEventMask, &event);
    await(XCheckTypedWindowEvent(display, source, ClientMessage, &event)); /* XdndFinished */
    XDestroyWindow(display, source);
}

tess_image window_picture(void) {
    XWindowAttributes size;
    XGetWindowAttributes(desktop.display, desktop.window, &size);
    XImage *seen = XGetImage(desktop.display, desktop.window, 0, 0, (unsigned)size.width,
                             (unsigned)size.height, AllPlanes, ZPixmap);
    tess_pool_free(&desktop.pictures);
    tess_image picture = tess_image_new(&desktop.pictures, (uint32_t)size.width,
                                        (uint32_t)size.height, 3, TESS_TEXEL_U8);
    uint8_t *to = picture.texels;
    for (int y = size.height - 1; y >= 0; y--)
        for (int x = 0; x < size.width; x++)
            for (int shift = 16; shift >= 0; shift -= 8)
                *to++ = (uint8_t)(XGetPixel(seen, x, y) >> shift);
    XDestroyImage(seen);
    return picture;
}

const char *viewer_flags(void) {
    xdo("key p");
    const char *line = await_output("--size");
    return text_of("%.*s", (int)strcspn(line, "\n"), line);
}

static bool shows(tess_image expected) {
    tess_image seen = window_picture();
    if (seen.width < expected.width || seen.height < expected.height) return false;
    seen = cropped(seen, seen.width - expected.width, 0, expected.width, expected.height);
    bool same = unlike(seen, expected) < 0.001;
    tess_pool_release(test_pool(), seen.texels);
    return same;
}

void await_view(const char *blob, const char *flags) {
    tess_image expected = shot(blob, flags);
    expected = cropped(expected, 0, 0, expected.width, expected.height - MESSAGE_HEIGHT);
    for (start_waiting(); !shows(expected);)
        require(keep_waiting(), "the window never showed %s %s", blob, flags);
}
