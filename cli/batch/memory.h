/* How much memory a batch may use, and how much packing an asset takes. All figures are bytes. */
#ifndef TESS_CLI_BATCH_MEMORY_H
#define TESS_CLI_BATCH_MEMORY_H

#include "cli/batch/batch.h"

/* What is available now, within the limits of this process's control groups. */
uint64_t batch_available_memory(void);

/* From the sizes of the mesh's and the sculpt's files. Which maps it has is not known yet. */
uint64_t batch_memory_to_read(const batch_asset *asset);

/* From its triangles and texels, once it has been read. */
uint64_t batch_memory_to_cook(const batch_asset *asset, const tess_source *source);

#endif
