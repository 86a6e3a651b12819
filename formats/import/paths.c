#include "formats/import/paths.h"

#include "base/hash.h"

#include <stdio.h>

enum { MOST_UNHASHED = 16, ROOM_FOR_COUNT = 32 };

/* The slot that holds `path`, or the empty one where it belongs. */
static size_t *slot_of(const tess_paths *paths, const char *path) {
    uint64_t hash = 0;
    for (const char *at = path; *at; at++) hash = tess_hash(hash, (uint8_t)*at);
    size_t slot = tess_hash_slot(hash, paths->slot_count);
    while (paths->slots[slot] && strcmp(paths->items[paths->slots[slot] - 1], path) != 0)
        slot = (slot + 1) % paths->slot_count;
    return &paths->slots[slot];
}

size_t tess_paths_find(const tess_paths *paths, const char *path) {
    if (paths->slots) {
        size_t held = *slot_of(paths, path);
        return held ? held - 1 : TESS_NOT_IN_SET;
    }
    for (size_t i = 0; i < paths->count; i++)
        if (strcmp(paths->items[i], path) == 0) return i;
    return TESS_NOT_IN_SET;
}

static void rehash(tess_paths *paths, tess_pool *pool) {
    tess_pool_release(pool, paths->slots);
    paths->slot_count = 4 * paths->count;
    paths->slots = TESS_ZEROED(pool, size_t, paths->slot_count);
    for (size_t i = 0; paths->slots && i < paths->count; i++)
        *slot_of(paths, paths->items[i]) = i + 1;
}

size_t tess_paths_add(tess_paths *paths, tess_pool *pool, const char *path) {
    size_t place = tess_paths_find(paths, path);
    if (place != TESS_NOT_IN_SET) return place;
    const char **items =
        tess_pool_reserve(pool, paths->items, &paths->capacity, paths->count + 1, sizeof *items);
    if (!items) return TESS_NOT_IN_SET;
    paths->items = items;
    items[paths->count] = tess_pool_text(pool, path);
    if (!items[paths->count]) return TESS_NOT_IN_SET;
    place = paths->count++;
    if (paths->slots && 2 * paths->count <= paths->slot_count) *slot_of(paths, path) = place + 1;
    else if (paths->count > MOST_UNHASHED) rehash(paths, pool);
    return place;
}

void tess_paths_join(char *text, size_t size, const tess_paths *paths) {
    size_t used = 0, shown = 0;
    *text = 0;
    for (; shown < paths->count; shown++) {
        if (used + strlen(paths->items[shown]) + ROOM_FOR_COUNT > size) break;
        used += (size_t)snprintf(text + used, size - used, "%s%s", shown ? ", " : "",
                                 paths->items[shown]);
    }
    if (shown < paths->count)
        snprintf(text + used, size - used, "%s%zu more", shown ? " and " : "",
                 paths->count - shown);
}
