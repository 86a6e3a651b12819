#include "base/parallel.h"

#include "base/compiler.h"
#include "base/progress.h"

/* Its address tells threads apart. */
static TESS_THREAD_LOCAL char this_thread;

typedef struct loop {
    volatile size_t next, workers;
    size_t count, grain;
    tess_range_fn *work;
    void *context;
    const char *caller;
    const tess_hooks *caller_hooks;
    tess_hooks job_hooks; /* the same, without `progress` */
} loop;

static void report(const loop *self, size_t done) {
    if (self->caller != &this_thread || !self->caller_hooks->progress) return;
    tess_set_thread_hooks(self->caller_hooks, NULL);
    tess_progress_step(done, self->count);
    tess_set_thread_hooks(&self->job_hooks, NULL);
}

static void take_ranges(void *shared) {
    loop *self = shared;
    const tess_hooks *own_hooks = tess_current_hooks();
    tess_set_thread_hooks(&self->job_hooks, NULL);
    uint32_t worker = (uint32_t)tess_atomic_add(&self->workers, 1);
    for (size_t begin = 0; (begin = tess_atomic_add(&self->next, self->grain)) < self->count;) {
        size_t end = self->count - begin < self->grain ? self->count : begin + self->grain;
        report(self, begin);
        self->work(self->context, begin, end, worker);
    }
    tess_set_thread_hooks(own_hooks, NULL);
}

uint32_t tess_thread_count(uint32_t wanted) {
    if (wanted == 0) wanted = tess_current_hooks()->threads;
    if (wanted == 0) wanted = tess_core_count();
    return wanted < TESS_MAX_THREADS ? wanted : TESS_MAX_THREADS;
}

void tess_parallel_for(uint32_t threads, size_t count, size_t grain, tess_range_fn *work,
                       void *context) {
    const tess_hooks *hooks = tess_current_hooks();
    loop shared = {.count = count,
                   .grain = grain ? grain : 1,
                   .work = work,
                   .context = context,
                   .caller = &this_thread,
                   .caller_hooks = hooks,
                   .job_hooks = *hooks};
    shared.job_hooks.progress = NULL;
    size_t ranges = (count + shared.grain - 1) / shared.grain;
    uint32_t jobs = ranges > 1 ? tess_thread_count(threads) : 1;
    if (jobs > ranges) jobs = (uint32_t)ranges;
    if (jobs > 1 && hooks->run_jobs) hooks->run_jobs(hooks->user, take_ranges, &shared, jobs);
    else tess_run_threads(take_ranges, &shared, jobs);
}
