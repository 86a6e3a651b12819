/* What the core asks of the operating system, on POSIX and on Windows. */
#ifndef TESS_BASE_SYSTEM_H
#define TESS_BASE_SYSTEM_H

#include <stdio.h>
#include <tesskit/hooks.h>

#define TESS_MAX_THREADS 64U

/* The cores that this process may use. */
uint32_t tess_core_count(void);

/* Calls `job` on this thread and on up to count - 1 others, as many as can be started. */
void tess_run_threads(tess_job_fn *job, void *context, uint32_t count);

/* Adds to a counter that threads share, and returns what it was. */
size_t tess_atomic_add(volatile size_t *counter, size_t amount);

/* A monotonic clock, for timings. */
double tess_seconds(void);

/* Opens a file, whose path is UTF-8 on Windows too, for reading bytes. `*size` is 0 if unknown. */
FILE *tess_open_to_read(const char *path, uint64_t *size);

#endif
