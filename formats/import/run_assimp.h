/* Running Assimp on files that it is handed one by one. It never learns the mesh's folder, so no
 * name in the result can depend on that. */
#ifndef TESS_FORMATS_RUN_ASSIMP_H
#define TESS_FORMATS_RUN_ASSIMP_H

#include "formats/import/reader.h"

typedef struct tess_memory_file {
    const char *name;   /* what Assimp calls it */
    tess_bytes content; /* for the mesh, NULL data stands for its file on disk */
} tess_memory_file;

/* Sets the reader's `source`. `sidecar` may be NULL. */
bool tess_run_assimp(tess_reader *reader, tess_memory_file mesh, const tess_memory_file *sidecar);

#endif
