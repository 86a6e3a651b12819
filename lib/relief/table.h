/* All that the shaders read of an asset besides its vertices and maps, as texels of four words.
 *
 *   reliefs  3 a material: its height map's transform, scale and so on
 *   levels   TESS_MAX_MIP_LEVELS a height map: width, height and address in the pages
 *   patches  8 a patch: the corners and the edge flags; the interior's tess_detail, the cone and
 * the first texel of its bands; then for each edge the dominant pair, corner and materials, and the
 * neighbour's pair and the edge's tess_detail corners  3 a patch, for a mask or a crowd: the
 * vertex, its shared and its own height, its mask colours  2 a patch, if the vertices have colours
 *   bands    per patch that has any: its three positions, the first with the count; then 4 a band
 *
 * The first two parts are fixed, because released fragment stages read them.
 */
#ifndef TESS_RELIEF_TABLE_H
#define TESS_RELIEF_TABLE_H

#include "relief/heights.h"

typedef struct tess_table_layout {
    size_t levels, patches, corners, colors, bands, size; /* first texels, then their number */
} tess_table_layout;

tess_table_layout tess_lay_out_table(const tess_asset *asset, const tess_height_set *heights,
                                     bool for_crowd);

/* `cones` has a word per patch. NULL for lack of memory. */
void *tess_build_table(tess_pool *pool, const tess_asset *asset, const tess_height_set *heights,
                       const tess_table_layout *layout, const uint32_t *cones);

#endif
