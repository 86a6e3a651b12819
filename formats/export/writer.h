/* What the mesh writers share. Each fills the open sink. A failed write to it is no failure of
 * theirs: the commit reports it. */
#ifndef TESS_FORMATS_EXPORT_WRITER_H
#define TESS_FORMATS_EXPORT_WRITER_H

#include "base/vec.h"
#include "formats/base/sink.h"
#include "formats/export/desc.h"
#include "formats/export/file_set.h"

typedef struct tess_writer {
    tess_export_desc desc;
    const char *path;
    v3 *points; /* each point's position, where the output is welded */
    tess_sink sink;
    tess_file_set files;
    tess_pool pool;
} tess_writer;

/* A material without triangles is left out, and so are its maps. */
static inline bool tess_material_is_used(const tess_mesh *mesh, size_t material) {
    return mesh->material_starts[material + 1] > mesh->material_starts[material];
}

#endif
