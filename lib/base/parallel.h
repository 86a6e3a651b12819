/* A parallel loop whose ranges do not depend on the number of threads. */
#ifndef TESS_BASE_PARALLEL_H
#define TESS_BASE_PARALLEL_H

#include "base/system.h"

/* Handles items begin to end - 1. `worker` is below tess_thread_count(): it picks scratch memory.
 */
typedef void tess_range_fn(void *context, size_t begin, size_t end, uint32_t worker);

/* `wanted`, or for 0 the hooks' number or one per core; at most TESS_MAX_THREADS. */
uint32_t tess_thread_count(uint32_t wanted);

/* Calls `work` on each run of `grain` items. If threads cannot start, the caller does the work. */
void tess_parallel_for(uint32_t threads, size_t count, size_t grain, tess_range_fn *work,
                       void *context);

#endif
