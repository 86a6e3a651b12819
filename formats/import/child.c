#include "formats/import/child.h"

#include "base/error.h"
#include "base/vec.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PIPE_BYTES = 1 << 20 };

/* Far above what any intact file needs, compressed ones too. Processor time, unlike the clock's,
 * does not run out on a busy machine. */
static const double BASE_SECONDS = 20, SECONDS_PER_BYTE = 5e-6, MOST_SECONDS = 1e9;
static const double BASE_MEMORY = 2e9, MEMORY_PER_BYTE = 500;

void tess_pipe_bytes(tess_pipe *pipe_end, void *data, size_t size) {
    for (char *at = data; size && !pipe_end->broken;) {
        ssize_t moved =
            pipe_end->pool ? read(pipe_end->file, at, size) : write(pipe_end->file, at, size);
        if (moved < 0 && errno == EINTR) continue;
        pipe_end->broken = moved <= 0;
        if (pipe_end->broken) break;
        at += moved;
        size -= (size_t)moved;
    }
}

void *tess_pipe_array(tess_pipe *pipe_end, const void *items, size_t count, size_t size) {
    if (!items || pipe_end->broken) return NULL;
    void *own = pipe_end->pool ? tess_pool_alloc(pipe_end->pool, count, size) : (void *)items;
    pipe_end->broken = !own;
    tess_pipe_bytes(pipe_end, own, count * size);
    return pipe_end->broken ? NULL : own;
}

const char *tess_pipe_text(tess_pipe *pipe_end, const char *text) {
    if (!text) return NULL;
    size_t size = pipe_end->pool ? 0 : strlen(text) + 1;
    tess_pipe_bytes(pipe_end, &size, sizeof size);
    const char *own = tess_pipe_array(pipe_end, text, size, 1);
    if (own && (size == 0 || own[size - 1])) pipe_end->broken = true;
    return pipe_end->broken ? NULL : own;
}

/* The parent's handlers would clean up the parent's files, or hide the cause of death. */
static void isolate(pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(EXIT_FAILURE);
    for (int number = 1; number < NSIG; number++)
        if (signal(number, SIG_DFL) == SIG_IGN && number != TESS_TIMEOUT_SIGNAL)
            signal(number, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

static bool fail_to_start(tess_error *error, int code) {
    return tess_fail(error, code == ENOMEM ? TESS_ERROR_MEMORY : TESS_ERROR_IO,
                     "cannot start the importer's process: %s", strerror(code));
}

bool tess_child_start(tess_child *child, tess_pool *pool, void (*work)(void *, tess_pipe *),
                      void *context, tess_error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return fail_to_start(error, errno);
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    pid_t parent = getpid(), process = fork();
    int code = errno;
    if (process == 0) {
        /* If the standard streams were closed, the pipe has one of their numbers. */
        tess_pipe pipe_end = {.file = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1)};
        close(ends[0]);
        isolate(parent);
        work(context, &pipe_end);
        _exit(EXIT_SUCCESS);
    }
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return fail_to_start(error, code);
    }
    *child = (tess_child){process, {.file = ends[0], .pool = pool}};
    return true;
}

int tess_child_stop(tess_child *child) {
    /* A child whose end of the pipe has closed is already dying, and keeps its own cause. */
    kill(child->process, SIGKILL);
    close(child->pipe_end.file);
    int status = 0;
    while (waitpid(child->process, &status, 0) < 0 && errno == EINTR) continue;
    return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

static rlim_t address_space_in_use(void) {
    char pages[64] = "";
    FILE *stream = fopen("/proc/self/statm", "re");
    if (!stream) return RLIM_INFINITY;
    bool known = fgets(pages, sizeof pages, stream);
    fclose(stream);
    return known ? strtoull(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) : RLIM_INFINITY;
}

static void limit_memory(rlim_t bytes) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0) return;
    limit.rlim_cur = bytes;
    setrlimit(RLIMIT_AS, &limit);
}

tess_child_limits tess_child_limits_begin(float fixed_seconds) {
    struct rlimit limit = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_AS, &limit);
    tess_child_limits limits = {fixed_seconds, 0, address_space_in_use(), limit.rlim_cur};
    tess_child_limits_extend(&limits, 0);
    return limits;
}

void tess_child_limits_extend(tess_child_limits *limits, size_t bytes) {
    limits->bytes += (double)bytes;
    double memory = (double)limits->memory_at_start + BASE_MEMORY + MEMORY_PER_BYTE * limits->bytes;
    limit_memory(memory < (double)limits->memory_ceiling ? (rlim_t)memory : limits->memory_ceiling);

    double seconds = BASE_SECONDS + SECONDS_PER_BYTE * limits->bytes;
    if (limits->fixed_seconds > 0) seconds = (double)limits->fixed_seconds;
    double left = TESS_MIN(seconds, MOST_SECONDS) - (double)clock() / CLOCKS_PER_SEC;
    long long microseconds = TESS_MAX((long long)(left * 1e6), 1);
    struct itimerval timer = {.it_value = {microseconds / 1000000, microseconds % 1000000}};
    setitimer(ITIMER_PROF, &timer, NULL);
}

void tess_child_limits_lift_memory(const tess_child_limits *limits) {
    limit_memory(limits->memory_ceiling);
}
