/* Hashing of floats and grid cells. No result depends on these values, only the speed. */
#ifndef TESS_MESH_HASH_H
#define TESS_MESH_HASH_H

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

/* Each multiplication carries low bits up and each shift brings high bits down, so that round
 * coordinates, whose low bits are all zero, spread too. */
static inline uint64_t tess_hash(uint64_t hash, uint64_t key) {
    hash = (hash ^ key ^ key >> 29) * 0x9e3779b97f4a7c15U;
    return (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
}

/* A slot of a table of any size below 2^32, from the hash's high half. */
static inline size_t tess_hash_slot(uint64_t hash, size_t size) {
    return (size_t)((hash >> 32) * size >> 32);
}

#endif
