/* A set of paths or names in the order they came, hashed once it is large. */
#ifndef TESS_FORMATS_PATHS_H
#define TESS_FORMATS_PATHS_H

#include "base/pool.h"

#define TESS_NOT_IN_SET SIZE_MAX

typedef struct tess_paths {
    const char **items;
    size_t count, capacity;
    size_t *slots; /* 1 + an item's place, or 0; NULL while the set is small */
    size_t slot_count;
} tess_paths;

/* The place of `path` among the items, or TESS_NOT_IN_SET. */
size_t tess_paths_find(const tess_paths *paths, const char *path);

/* Adds a copy unless it is there, and returns its place. For lack of memory it returns
 * TESS_NOT_IN_SET, and `pool->failed` is set. */
size_t tess_paths_add(tess_paths *paths, tess_pool *pool, const char *path);

/* Writes the items with ", " between them, and "and N more" for those that do not fit. */
void tess_paths_join(char *text, size_t size, const tess_paths *paths);

#endif
