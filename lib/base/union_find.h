/* Union-find over an array of parents. A set's root is its lowest member, so that the result does
 * not depend on the order of the joins. */
#ifndef TESS_BASE_UNION_FIND_H
#define TESS_BASE_UNION_FIND_H

#include "base/pool.h"
#include "base/vec.h"

/* `count` sets of one member each, or NULL for lack of memory. */
static inline uint32_t *tess_sets_new(tess_pool *pool, size_t count) {
    uint32_t *parents = TESS_NEW(pool, uint32_t, count);
    for (uint32_t i = 0; parents && i < count; i++) parents[i] = i;
    return parents;
}

static inline uint32_t tess_set_root(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) member = parents[member] = parents[parents[member]];
    return member;
}

static inline void tess_set_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = tess_set_root(parents, a);
    b = tess_set_root(parents, b);
    parents[TESS_MAX(a, b)] = TESS_MIN(a, b);
}

#endif
