/* Each asset is packed by a process of its own, so that a crash or a leak ends with it.
 *
 * A worker's stderr is a file in memory. When done, the worker replaces that file's contents with
 * its record, and gives its status as the exit code. After a crash, the file holds what it printed.
 *
 * A worker starts when a core is free, the jobserver has a token for it, and its files fit the
 * memory. Once it has read them, it asks for the memory that cooking will take, and waits for that.
 */
#include "base/parallel.h"
#include "base/vec.h"
#include "cli/batch/lock.h"
#include "cli/batch/memory.h"
#include "cli/batch/progress.h"
#include "cli/batch/state.h"
#include "cli/jobserver.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FIRST_STATUS_CODE = 100, MOST_STDERR_BYTES = 1000 };

typedef struct worker {
    pid_t process;
    int channel;
    batch_asset *asset;
    double started;
    batch_grant *grant;
} worker;

typedef struct scheduler {
    batch *work;
    batch_progress progress;
    int locks, threads_each;
    worker *workers; /* those that run, oldest first */
    size_t running;
} scheduler;

static int wake[2]; /* a pipe that gets a byte when a worker ends or asks for memory */

static void note_end(int number) {
    int kept = errno;
    (void)number;
    (void)!write(wake[1], "", 1);
    errno = kept;
}

static void skip_current(void *context, size_t begin, size_t end, uint32_t thread) {
    batch *work = context;
    for (batch_asset *asset = work->assets + begin; asset < work->assets + end; asset++)
        if (asset->status == BATCH_PENDING && batch_state_load(asset, &work->pools[thread], work) &&
            batch_state_suffices(asset, work))
            asset->status = BATCH_SKIPPED;
}

static _Noreturn void run_worker(const scheduler *queue, const worker *self, pid_t parent) {
    cli_leave_run();
    signal(SIGCHLD, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent || dup2(self->channel, STDERR_FILENO) < 0) _exit(CLI_FAILED);
    batch_asset *asset = self->asset;
    if (!asset->settings.threads) asset->settings.threads = queue->threads_each;
    batch_work_on(asset, queue->work, queue->locks, self->grant);
    const char *text = tess_record_print(&asset->record, &queue->work->run->pool);
    bool sent = text && ftruncate(self->channel, 0) == 0 &&
                pwrite(self->channel, text, strlen(text), 0) == (ssize_t)strlen(text);
    _exit(sent ? FIRST_STATUS_CODE + (int)asset->status : CLI_FAILED);
}

/* Returns 0 or an errno value. */
static int start_worker(scheduler *queue, batch_asset *asset, uint64_t memory) {
    worker next = {.asset = asset, .started = tess_seconds()};
    next.grant =
        mmap(NULL, sizeof *next.grant, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (next.grant == MAP_FAILED) return errno;
    next.grant->wanted = next.grant->granted = memory;
    next.grant->wake = wake[1];
    next.channel = memfd_create("tesskit-worker", MFD_CLOEXEC);
    pid_t parent = getpid();
    next.process = next.channel < 0 ? -1 : fork();
    if (next.process == 0) run_worker(queue, &next, parent);
    if (next.process > 0) {
        queue->workers[queue->running++] = next;
        return 0;
    }
    int code = errno;
    if (next.channel >= 0) close(next.channel);
    munmap(next.grant, sizeof *next.grant);
    return code;
}

static const char *describe_crash(tess_pool *pool, const char *mesh, int status, const char *said) {
    const char *how = batch_text(pool, "ended with status %d", WEXITSTATUS(status));
    if (WIFSIGNALED(status))
        how = WTERMSIG(status) == SIGKILL
                  ? "was killed, perhaps for want of memory; try a lower --memory or -j"
                  : batch_text(pool, "crashed (%s)", strsignal(WTERMSIG(status)));
    return batch_text(pool, "%s: its worker %s%s%.*s", mesh, how, *said ? ": " : "",
                      MOST_STDERR_BYTES, said);
}

static void take_outcome(tess_pool *pool, const worker *ended, int status) {
    off_t end = lseek(ended->channel, 0, SEEK_END);
    size_t size = end > 0 ? (size_t)end : 0;
    char *said = batch_need(TESS_ZEROED(pool, char, size + 1));
    int code = WIFEXITED(status) ? WEXITSTATUS(status) - FIRST_STATUS_CODE : -1;
    batch_asset *asset = ended->asset;
    asset->seconds = tess_seconds() - ended->started;
    asset->record = (tess_record){0};
    if (pread(ended->channel, said, size, 0) == end && code >= 0 && code < BATCH_PENDING &&
        tess_record_parse(&asset->record, pool, said, size))
        asset->status = (batch_status)code;
    else batch_fail(asset, describe_crash(pool, asset->mesh, status, said));
    tess_pool_release(pool, said);
    close(ended->channel);
}

/* Every worker but one holds a token. */
static void collect_ended(scheduler *queue) {
    for (size_t i = queue->running; i-- > 0;) {
        worker *ended = &queue->workers[i];
        int status = 0;
        if (waitpid(ended->process, &status, WNOHANG) != ended->process) continue;
        take_outcome(&queue->work->run->pool, ended, status);
        munmap(ended->grant, sizeof *ended->grant);
        batch_progress_finished(&queue->progress, ended->asset);
        memmove(ended, ended + 1, (--queue->running - i) * sizeof *ended);
        if (queue->running) cli_jobserver_give();
    }
}

/* Serves the oldest first. One that can never fit goes on when all others have ended or wait too.
 * Returns the bytes that are left for a new worker. */
static uint64_t grant_memory(const scheduler *queue) {
    uint64_t used = 0, budget = queue->work->memory;
    bool any_works = false;
    for (size_t i = 0; i < queue->running; i++) {
        const batch_grant *grant = queue->workers[i].grant;
        used += grant->granted;
        any_works |= grant->wanted == grant->granted && !grant->locked_out;
    }
    for (size_t i = 0; i < queue->running; i++) {
        batch_grant *grant = queue->workers[i].grant;
        uint64_t more = grant->wanted - grant->granted;
        if (more && any_works && used + more > budget) return 0;
        grant->granted += more;
        used += more;
        any_works |= more > 0;
    }
    return used < budget ? budget - used : 0;
}

static void wait_for_change(scheduler *queue, bool wants_token) {
    batch_progress_working(&queue->progress, queue->workers[0].asset);
    struct pollfd files[] = {{.fd = wake[0], .events = POLLIN},
                             {.fd = wants_token ? cli_jobserver_file() : -1, .events = POLLIN}};
    poll(files, TESS_COUNT(files), -1);
    for (char bytes[256]; read(wake[0], bytes, sizeof bytes) > 0;) continue;
    collect_ended(queue);
    grant_memory(queue);
}

static void wait_for_room(scheduler *queue, uint64_t memory) {
    while (queue->running) {
        bool fits = queue->running < queue->work->jobs && memory <= grant_memory(queue);
        if (fits && cli_jobserver_take()) return;
        wait_for_change(queue, fits);
    }
}

static void dispatch(scheduler *queue, batch_asset *asset) {
    uint64_t memory = batch_memory_to_read(asset);
    wait_for_room(queue, memory);
    int code = 0;
    /* When the system grants no more processes or files, fewer workers do the job. */
    while ((code = start_worker(queue, asset, memory)) && queue->running) {
        cli_jobserver_give();
        wait_for_change(queue, false);
        wait_for_room(queue, memory);
    }
    if (code)
        batch_fail(asset, batch_text(&queue->work->run->pool, "%s: cannot start a worker: %s",
                                     asset->mesh, strerror(code)));
}

/* The caller may have SIGCHLD ignored or blocked. */
static bool listen_for_workers(tess_error *error) {
    if (pipe2(wake, O_NONBLOCK | O_CLOEXEC) != 0)
        return tess_fail(error, TESS_ERROR_IO, "cannot start the workers: %s", strerror(errno));
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = note_end, .sa_flags = SA_RESTART}, NULL);
    sigset_t ends;
    sigemptyset(&ends);
    sigaddset(&ends, SIGCHLD);
    pthread_sigmask(SIG_UNBLOCK, &ends, NULL);
    return true;
}

bool batch_build(batch *work, tess_error *error) {
    scheduler queue = {.work = work, .locks = batch_enter_folder(work, error)};
    if (queue.locks < 0 || !listen_for_workers(error)) return false;
    /* This needs no lock: a record and a blob from different builds fail to match, and the worker
     * looks again. The threads have ended before the first fork. */
    tess_parallel_for(work->jobs, work->count, 1, skip_current, work);
    size_t pending = batch_count(work, BATCH_PENDING);
    queue.threads_each =
        (int)tess_thread_count(TESS_MAX(1, work->jobs / (uint32_t)TESS_MAX(1, pending)));
    queue.workers = batch_need(TESS_NEW(&work->run->pool, worker, work->jobs));
    queue.progress =
        batch_progress_start(pending + batch_count(work, BATCH_FAILED), work->run->quiet);
    for (batch_asset *asset = work->assets; asset < work->assets + work->count; asset++) {
        if (asset->status == BATCH_PENDING) dispatch(&queue, asset);
        if (asset->status == BATCH_FAILED) batch_progress_finished(&queue.progress, asset);
    }
    while (queue.running) wait_for_change(&queue, false);
    batch_leave_folder(work, queue.locks);
    return true;
}
