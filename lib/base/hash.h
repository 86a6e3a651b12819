/* The hash mixer. It also picks pseudo-random samples, so changing it changes cooked bytes. */
#ifndef TESS_BASE_HASH_H
#define TESS_BASE_HASH_H

#include <stdint.h>
#include <string.h>

#define TESS_NONE UINT32_MAX /* an empty slot, or the end of a list */

/* Two floats as one key, with -0.0 as 0.0. */
static inline uint64_t tess_float_key(float a, float b) {
    float pair[2] = {a + 0.0f, b + 0.0f};
    uint64_t key;
    memcpy(&key, pair, sizeof key);
    return key;
}

/* The finaliser of Steele, Lea and Flood's SplitMix64. Every input bit reaches every output bit,
 * so round coordinates, whose low bits are all zero, spread too. */
static inline uint64_t tess_hash_mix(uint64_t value) {
    value += 0x9e3779b97f4a7c15U;
    value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27) * 0x94d049bb133111ebU;
    return value ^ value >> 31;
}

/* Adds one more key to a hash. */
static inline uint64_t tess_hash(uint64_t hash, uint64_t key) {
    return tess_hash_mix(hash ^ key);
}

/* A slot of a table of any size below 2^32, from the hash's high half. */
static inline size_t tess_hash_slot(uint64_t hash, size_t size) {
    return (size_t)((hash >> 32) * size >> 32);
}

#endif
