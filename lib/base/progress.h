/* Telling the progress hook how far a long call has come. Within a parallel loop, which reports its
 * own share, these do nothing. */
#ifndef TESS_BASE_PROGRESS_H
#define TESS_BASE_PROGRESS_H

#include <tesskit/base.h>

/* `stage` is a string literal, such as "repairing seams". It holds until the next one. */
void tess_progress_stage(const char *stage);

/* For a long serial loop. */
void tess_progress_step(size_t done, size_t total);

#endif
