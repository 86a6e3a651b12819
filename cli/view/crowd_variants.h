/* The colour variants of a crowd's characters. */
#ifndef TESS_VIEW_CROWD_VARIANTS_H
#define TESS_VIEW_CROWD_VARIANTS_H

#include "cli/command.h"

#include <tesskit/crowd.h>

/* One per material, from `pool`: these images for all, or without any, the material's own colours
 * in several hues. */
const tess_looks *view_crowd_variants(tess_pool *pool, const tess_asset *asset,
                                      const cli_list *paths, tess_error *error);

#endif
