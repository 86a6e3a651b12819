/* Each asset is packed by a process of its own, so that a crash or a leak ends with it.
 *
 * A worker's stderr is a file in memory. When done, the worker replaces that file's contents with
 * its record, and gives its status as the exit code. After a crash, the file holds what it printed.
 */
#include "base/parallel.h"
#include "base/vec.h"
#include "cli/batch/lock.h"
#include "cli/batch/progress.h"
#include "cli/batch/state.h"

#include <errno.h>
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
} worker;

typedef struct scheduler {
    batch *work;
    batch_progress progress;
    int locks, threads_each;
    worker *workers; /* those that run, oldest first */
    size_t running;
} scheduler;

static void skip_current(void *context, size_t begin, size_t end, uint32_t thread) {
    batch *work = context;
    for (batch_asset *asset = work->assets + begin; asset < work->assets + end; asset++)
        if (asset->status == BATCH_PENDING && batch_state_load(asset, &work->pools[thread], work) &&
            batch_state_suffices(asset, work))
            asset->status = BATCH_SKIPPED;
}

static _Noreturn void run_worker(const scheduler *queue, const worker *self, pid_t parent) {
    cli_leave_run();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent || dup2(self->channel, STDERR_FILENO) < 0) _exit(CLI_FAILED);
    batch_asset *asset = self->asset;
    if (!asset->settings.threads) asset->settings.threads = queue->threads_each;
    batch_work_on(asset, queue->work, queue->locks);
    const char *text = tess_record_print(&asset->record, &queue->work->run->pool);
    bool sent = text && ftruncate(self->channel, 0) == 0 &&
                pwrite(self->channel, text, strlen(text), 0) == (ssize_t)strlen(text);
    _exit(sent ? FIRST_STATUS_CODE + (int)asset->status : CLI_FAILED);
}

/* Returns 0 or an errno value. */
static int start_worker(scheduler *queue, batch_asset *asset) {
    worker next = {.asset = asset,
                   .started = tess_seconds(),
                   .channel = memfd_create("tesskit-worker", MFD_CLOEXEC)};
    if (next.channel < 0) return errno;
    pid_t parent = getpid();
    next.process = fork();
    if (next.process == 0) run_worker(queue, &next, parent);
    int code = next.process < 0 ? errno : 0;
    if (code) close(next.channel);
    else queue->workers[queue->running++] = next;
    return code;
}

static const char *describe_crash(tess_pool *pool, const char *mesh, int status, const char *said) {
    const char *how = batch_text(pool, "ended with status %d", WEXITSTATUS(status));
    if (WIFSIGNALED(status))
        how = WTERMSIG(status) == SIGKILL
                  ? "was killed, perhaps for want of memory; try a lower -j"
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

static void wait_for_worker(scheduler *queue) {
    batch_progress_working(&queue->progress, queue->workers[0].asset);
    int status = 0;
    pid_t process = wait(&status);
    for (size_t i = 0; i < queue->running; i++) {
        worker *ended = &queue->workers[i];
        if (ended->process != process) continue;
        take_outcome(&queue->work->run->pool, ended, status);
        batch_progress_finished(&queue->progress, ended->asset);
        memmove(ended, ended + 1, (--queue->running - i) * sizeof *ended);
        return;
    }
}

/* When the system grants no more processes or files, fewer workers do the job. */
static void dispatch(scheduler *queue, batch_asset *asset) {
    while (queue->running == queue->work->jobs) wait_for_worker(queue);
    int code = 0;
    while ((code = start_worker(queue, asset)) && queue->running) wait_for_worker(queue);
    if (code)
        batch_fail(asset, batch_text(&queue->work->run->pool, "%s: cannot start a worker: %s",
                                     asset->mesh, strerror(code)));
}

bool batch_build(batch *work, tess_error *error) {
    scheduler queue = {.work = work, .locks = batch_enter_folder(work, error)};
    if (queue.locks < 0) return false;
    signal(SIGCHLD, SIG_DFL); /* if the caller ignores it, no exit status could be collected */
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
    while (queue.running) wait_for_worker(&queue);
    batch_leave_folder(work, queue.locks);
    return true;
}
