/* A cage's materials, split by the UDIM tiles that their triangles lie in. */
#ifndef TESS_SCULPT_TILES_H
#define TESS_SCULPT_TILES_H

#include "base/pool.h"

#include <tesskit/cook.h>

typedef struct tess_tiled_materials {
    size_t count;
    tess_source_material
        *materials;         /* copies; one that is split gets the tiles' numbers as names */
    uint32_t *origins;      /* per material: the cage's */
    uint32_t *tiles;        /* per material: its UDIM number, or 0 for a cage without */
    tess_sampler *samplers; /* per material: from its UVs to 0..1 */
    uint16_t *triangle_materials;
} tess_tiled_materials;

/* The cage has UVs, and has been checked. UVs that cross a tile's border count as one tile. */
bool tess_split_by_tile(tess_tiled_materials *split, tess_pool *pool, const tess_source *cage,
                        tess_error *error);

#endif
