/* Your allocator, your job system and your progress bar, in place of the library's own.
 *
 *     tess_set_hooks(&(tess_hooks){.allocate = my_allocate, .release = my_release}, &error);
 *
 * Hooks are the library's only global state, and change no result. They do not reach what zlib,
 * libdeflate, Embree or the OpenGL driver allocate for themselves.
 */
#ifndef TESSKIT_HOOKS_H
#define TESSKIT_HOOKS_H

#include "base.h"

typedef void tess_job_fn(void *context);

/* Any function may be NULL, but `allocate` and `release` come as a pair. */
typedef struct tess_hooks {
    /* Aligned like malloc(), or NULL for a failure. Jobs may call both at the same time. A block
     * goes back to the `release` and `user` that it came with, whatever hooks are set by then. */
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *block, size_t size);
    /* Calls job(context) `count` times, and returns when all have. The calls never wait for each
     * other, so they may run on any threads, together or one after another. A job may call this
     * hook in turn. With it, the library starts no thread. */
    void (*run_jobs)(void *user, tess_job_fn *job, void *context, uint32_t count);
    /* Names the stage that a long call has reached, in words that last for good. A stage has one or
     * more passes, and `done` rises from 0 towards 1 in each. Only the thread that called the
     * library is told. */
    void (*progress)(void *user, const char *stage, float done);
    void *user;
    uint32_t threads; /* for calls whose options do not say; default: one per core */
    uint64_t reserved[8];
} tess_hooks;

/* For the whole process, while no other thread is in the library. The hooks are copied, and NULL
 * restores the defaults. */
TESS_API bool tess_set_hooks(const tess_hooks *hooks, tess_error *error);

/* For the calls that this thread makes, and their jobs. The pointer is kept, until NULL returns the
 * thread to the process's hooks. */
TESS_API bool tess_set_thread_hooks(const tess_hooks *hooks, tess_error *error);

/* Those that hold for this thread. Never NULL. */
TESS_API const tess_hooks *tess_current_hooks(void);

#endif
