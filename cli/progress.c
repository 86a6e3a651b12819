/* A thread of its own draws the line, so that the seconds run on while Assimp or a decoder works
 * and reports nothing. */
#include "cli/progress.h"

#include "base/system.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80, TICK_NANOSECONDS = 100000000, QUIET_TICKS = 3 };

/* The hook takes no lock, because a forked child calls it too. */
static _Atomic(const char *) stage;
static _Atomic float share;
static atomic_uint pass; /* counts the times that `share` fell */
static atomic_bool drawn;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t stopped = PTHREAD_COND_INITIALIZER;
static pthread_t drawer;
static _Atomic pid_t owner; /* 0 while there is no drawer */
static int ticks_to_wait;

bool cli_has_terminal(void) {
    const char *kind = getenv("TERM");
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0) &&
           (foreground <= 0 || foreground == getpgrp());
}

size_t cli_terminal_columns(void) {
    struct winsize size;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return known ? size.ws_col : USUAL_COLUMNS;
}

static void hear(void *user, const char *name, float done) {
    (void)user;
    if (done < share || name != stage) pass++;
    stage = name;
    share = done;
}

static bool put(const char *text, size_t length) {
    return write(STDERR_FILENO, text, length) >= 0;
}

static void erase(void) {
    if (atomic_exchange(&drawn, false)) put(CLI_ERASE_LINE, strlen(CLI_ERASE_LINE));
}

/* A pass that is over within a tick gets no percentage, which would only flicker. */
static void draw(double seconds, bool same_pass) {
    char percent[16] = "", line[256];
    if (same_pass && share > 0) snprintf(percent, sizeof percent, " %d%%", (int)(100 * share));
    const char *name = stage;
    snprintf(line, sizeof line, CLI_ERASE_LINE "[%.1f s] %s%s", seconds, name ? name : "working",
             percent);
    drawn = true;
    put(line, strnlen(line, strlen(CLI_ERASE_LINE) + cli_terminal_columns() - 1));
}

static void *keep_drawing(void *unused) {
    double started = tess_seconds();
    pthread_mutex_lock(&lock);
    while (owner) {
        unsigned earlier_pass = pass;
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_nsec += TICK_NANOSECONDS;
        until.tv_sec += until.tv_nsec / 1000000000;
        until.tv_nsec %= 1000000000;
        pthread_cond_timedwait(&stopped, &lock, &until);
        if (ticks_to_wait > 0) ticks_to_wait--;
        else if (owner && cli_has_terminal()) draw(tess_seconds() - started, pass == earlier_pass);
    }
    pthread_mutex_unlock(&lock);
    return unused;
}

const char *cli_progress_stage(void) {
    return stage;
}

void cli_progress_start(bool quiet) {
    tess_hooks hooks = *tess_current_hooks();
    hooks.progress = hear;
    tess_set_hooks(&hooks, NULL);
    if (quiet || owner || !cli_has_terminal()) return;
    ticks_to_wait = QUIET_TICKS;
    owner = getpid();
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    if (pthread_create(&drawer, NULL, keep_drawing, NULL) != 0) owner = 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void cli_progress_pause(void) {
    if (owner != getpid()) return;
    pthread_mutex_lock(&lock);
    ticks_to_wait = QUIET_TICKS;
    erase();
    pthread_mutex_unlock(&lock);
}

void cli_progress_stop(void) {
    if (owner != getpid()) return;
    pthread_mutex_lock(&lock);
    owner = 0;
    pthread_cond_signal(&stopped);
    pthread_mutex_unlock(&lock);
    pthread_join(drawer, NULL);
    erase();
}

void cli_progress_abandon(void) {
    if (owner != getpid()) return;
    owner = 0;
    erase();
}
