#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <time.h>

typedef struct loop {
    atomic_size_t next;
    atomic_uint workers;
    size_t count, grain;
    tess_range_fn *work;
    void *context;
} loop;

static void *take_ranges(void *shared) {
    loop *self = shared;
    uint32_t worker = atomic_fetch_add(&self->workers, 1);
    for (;;) {
        size_t begin = atomic_fetch_add(&self->next, self->grain);
        if (begin >= self->count) return NULL;
        size_t end = self->count - begin < self->grain ? self->count : begin + self->grain;
        self->work(self->context, begin, end, worker);
    }
}

uint32_t tess_thread_count(uint32_t wanted) {
    if (wanted == 0) {
        cpu_set_t cores;
        wanted = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (uint32_t)CPU_COUNT(&cores) : 1;
    }
    return wanted < TESS_MAX_THREADS ? wanted : TESS_MAX_THREADS;
}

void tess_parallel_for(uint32_t threads, size_t count, size_t grain, tess_range_fn *work,
                       void *context) {
    loop shared = {.count = count, .grain = grain ? grain : 1, .work = work, .context = context};
    size_t ranges = (count + shared.grain - 1) / shared.grain;
    size_t wanted = ranges > 1 ? tess_thread_count(threads) : 1;
    pthread_t others[TESS_MAX_THREADS];
    size_t started = 0;
    while (started + 1 < wanted && started + 1 < ranges &&
           pthread_create(&others[started], NULL, take_ranges, &shared) == 0)
        started++;
    take_ranges(&shared);
    while (started > 0) pthread_join(others[--started], NULL);
}

double tess_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
