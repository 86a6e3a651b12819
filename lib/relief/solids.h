/* The parts of an asset that hide their own back. */
#ifndef TESS_RELIEF_SOLIDS_H
#define TESS_RELIEF_SOLIDS_H

#include "base/pool.h"

#include <tesskit/asset.h>

/* Per patch, whether the connected piece that it belongs to is closed, opaque, and wound
 * counter-clockwise from outside. NULL for lack of memory. */
bool *tess_find_solids(tess_pool *pool, const tess_asset *asset);

#endif
