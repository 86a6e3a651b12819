/* Numbering 64-bit hashes in the order in which they first come. Equal hashes count as one key. */
#ifndef TESS_SEAM_NUMBERING_H
#define TESS_SEAM_NUMBERING_H

#include "base/hash.h"
#include "base/pool.h"

#define TESS_NO_NUMBER UINT32_MAX

/* Starts zeroed but for its pool. */
typedef struct tess_numbering {
    tess_pool *pool;
    struct tess_numbering_slot *slots;
    size_t count, capacity;
} tess_numbering;

/* TESS_NO_NUMBER for lack of memory. */
uint32_t tess_numbering_add(tess_numbering *numbering, uint64_t hash);
/* TESS_NO_NUMBER if it was never added. */
uint32_t tess_numbering_find(const tess_numbering *numbering, uint64_t hash);

#endif
