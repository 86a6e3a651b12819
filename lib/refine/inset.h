/* Bands along hard edges, which keep relief upright.
 *
 * The faces at a hard edge must share one direction there, and a patch blends that over its whole
 * width. So each smooth region is inset from its hard edges, as a modeller would add a support
 * loop: its triangles move onto new points whose direction is their normal, and a strip of
 * triangles fills the gap. */
#ifndef TESS_REFINE_INSET_H
#define TESS_REFINE_INSET_H

#include "refine/refine.h"
#include "refine/sectors.h"

/* `draft` holds the cage's patches. If the strips would be too many, it adds none and sets
 * `*left_out`. Fails only for lack of memory. */
bool tess_inset_hard_edges(tess_editable_cage *mesh, const tess_inset_desc *desc,
                           const tess_asset *draft, bool *left_out);

#endif
