/* The patch index layouts, from a topology that is already built. */
#ifndef TESS_PATCH_LAYOUT_H
#define TESS_PATCH_LAYOUT_H

#include "mesh/topology.h"

#include <tesskit/patch.h>

/* Writes tess_patch_size(layout) indices of `index_size` bytes per triangle. */
void tess_write_patches(void *patches, size_t index_size, tess_layout layout,
                        const tess_topology *topology);

#endif
