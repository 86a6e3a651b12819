/* Numbering 64-bit hashes in the order in which they first come. Equal hashes count as one key. */
#ifndef TESS_SEAM_NUMBERING_H
#define TESS_SEAM_NUMBERING_H

#include "base/pool.h"

#define TESS_NO_NUMBER UINT32_MAX

/* The finaliser of Steele, Lea and Flood's SplitMix64. */
static inline uint64_t tess_scramble(uint64_t value) {
    value += 0x9e3779b97f4a7c15U;
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27) * 0x94d049bb133111ebU;
    return value ^ value >> 31;
}

/* Starts zeroed but for its pool. */
typedef struct tess_numbering {
    tess_pool *pool;
    struct tess_numbering_slot *slots;
    size_t count, capacity;
} tess_numbering;

/* TESS_NO_NUMBER for lack of memory. */
uint32_t tess_numbering_add(tess_numbering *numbering, uint64_t hash);
bool tess_numbering_has(const tess_numbering *numbering, uint64_t hash);

#endif
