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

/* Asks for huge pages under a large block from malloc(), where the system gives them on request.
 * The first touch of memory otherwise takes up to a fifth of a large pack. */
void tess_prefer_huge_pages(void *block, size_t size);

/* A monotonic clock, for timings. */
double tess_seconds(void);

/* Opens a file, whose path is UTF-8 on Windows too, for reading bytes. `*size` is 0 if unknown. */
FILE *tess_open_to_read(const char *path, uint64_t *size);

#endif
