/* The maps that shading reads in place of the heights. A renderer derives them at upload. */
#ifndef TESS_RELIEF_DERIVED_MAP_H
#define TESS_RELIEF_DERIVED_MAP_H

#include "base/pool.h"

#include <tesskit/asset.h>

/* Four bytes a texel, with the sizes and the levels of its height map. */
typedef struct tess_derived_map {
    uint32_t level_count;
    tess_mip_level levels[TESS_MAX_MIP_LEVELS];
} tess_derived_map;

/* What a 1 in the slope map stands for: the largest step between two texels. */
float tess_slope_unit(const tess_image *heights, const tess_wrap wrap[2]);

/* The rise along u and v per texel of the first level, as two signed, normalized 16-bit values.
 * Texel (x, y) of the first level lies between height texels (x, y) and (x + 1, y + 1). Fails only
 * for lack of memory. */
bool tess_derive_slopes(tess_derived_map *slopes, tess_pool *pool, const tess_map *heights,
                        const tess_wrap wrap[2], float unit);

static inline bool tess_has_own_normals(const tess_material *material) {
    return material->height.map != TESS_NO_MAP && material->extension &&
           material->extension->own_normals;
}

/* The normals of the displaced surface in the interpolated tangent frame, for the materials with
 * own normals that `map` displaces: x, y and z from bit 0, ten bits each, 511 standing for 0.
 * It makes no levels if one map cannot hold them, because the texels are larger than the patches or
 * serve unlike places. Fails only for lack of memory. */
bool tess_derive_normals(tess_derived_map *normals, tess_pool *pool, const tess_asset *asset,
                         uint32_t map);

#endif
