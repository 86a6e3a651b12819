/* A set of allocations that are freed together, so that error paths need no bookkeeping.
 * Not thread-safe: allocate before a parallel loop. */
#ifndef TESS_BASE_POOL_H
#define TESS_BASE_POOL_H

#include <tesskit/base.h>

typedef struct tess_pool {
    union tess_pool_block *blocks;
    bool failed; /* some allocation has failed; test it once after a run of them */
} tess_pool;

/* NULL on overflow or lack of memory, never for a count of 0. Aligned like malloc(). */
void *tess_pool_alloc(tess_pool *pool, size_t count, size_t size);
void *tess_pool_zeroed(tess_pool *pool, size_t count, size_t size);
void *tess_pool_copy(tess_pool *pool, const void *items, size_t count, size_t size);
char *tess_pool_text(tess_pool *pool, const char *text);

#define TESS_NEW(pool, type, count) ((type *)tess_pool_alloc(pool, count, sizeof(type)))
#define TESS_ZEROED(pool, type, count) ((type *)tess_pool_zeroed(pool, count, sizeof(type)))

/* Like realloc(); on failure `items` stays in the pool. */
void *tess_pool_resize(tess_pool *pool, void *items, size_t count, size_t size);
/* Returns `items`, moved if need be, with room for `count`; the capacity doubles. */
void *tess_pool_reserve(tess_pool *pool, void *items, size_t *capacity, size_t count, size_t size);

/* Frees one allocation early. Accepts NULL. */
void tess_pool_release(tess_pool *pool, void *items);
/* Hands one allocation over to another pool, and returns it. */
void *tess_pool_move(tess_pool *to, tess_pool *from, void *items);
void tess_pool_free(tess_pool *pool);

/* A result with one free call: a zeroed struct of `size` bytes that owns a pool. */
void *tess_owner_new(size_t size);
tess_pool *tess_owner_pool(void *owner);
void tess_owner_free(void *owner);

#endif
