/* The roles of maps, inside the library. */
#ifndef TESS_BASE_MATERIAL_H
#define TESS_BASE_MATERIAL_H

#include "base/pool.h"

#include <tesskit/asset.h>

enum { TESS_MAP_ROLE_COUNT = TESS_MAP_EMISSION + 1 };

/* For messages: "height map", "colour map" and so on. */
const char *tess_map_role_name(tess_map_role role);

static inline bool tess_role_is_srgb(tess_map_role role) {
    return role == TESS_MAP_COLOR || role == TESS_MAP_EMISSION;
}

/* Per map, whether some material displaces by it. NULL for lack of memory. */
bool *tess_find_height_maps(tess_pool *pool, const tess_material *materials, size_t material_count,
                            size_t map_count);

#endif
