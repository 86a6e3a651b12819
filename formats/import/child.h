/* A child process for work that may crash, hang or allocate without end, and the pipe from it. */
#ifndef TESS_FORMATS_CHILD_H
#define TESS_FORMATS_CHILD_H

#include "base/pool.h"

#include <sys/resource.h>
#include <sys/types.h>

/* One end of the pipe. The same calls send in the child and receive in the parent, so that one
 * function describes a message for both. */
typedef struct tess_pipe {
    int file;
    tess_pool *pool; /* for what is received; NULL in the child */
    bool broken;     /* from then on, calls do nothing and return NULL */
} tess_pipe;

void tess_pipe_bytes(tess_pipe *pipe_end, void *data, size_t size);
/* Each returns this side's copy. In the parent, only whether the pointer is NULL counts. */
void *tess_pipe_array(tess_pipe *pipe_end, const void *items, size_t count, size_t size);
const char *tess_pipe_text(tess_pipe *pipe_end, const char *text);

typedef struct tess_child {
    pid_t process;
    tess_pipe pipe_end;
} tess_child;

/* Runs `work` in a child that prints nothing and dies with its parent. */
bool tess_child_start(tess_child *child, tess_pool *pool, void (*work)(void *, tess_pipe *),
                      void *context, tess_error *error);

/* Ends the child if it still runs. Returns the signal that it died of, or 0. */
int tess_child_stop(tess_child *child);

#define TESS_TIMEOUT_SIGNAL SIGPROF

/* The child's limits on processor time and memory, which grow with the bytes it has to read. */
typedef struct tess_child_limits {
    float fixed_seconds; /* if above zero, the time limit whatever the bytes */
    double bytes;
    rlim_t memory_at_start, memory_ceiling;
} tess_child_limits;

tess_child_limits tess_child_limits_begin(float fixed_seconds);
void tess_child_limits_extend(tess_child_limits *limits, size_t bytes);
void tess_child_limits_lift_memory(const tess_child_limits *limits);

#endif
