/* What the mesh writers share. Each fills the open sink. A failed write to it is no failure of
 * theirs: the commit reports it. */
#ifndef TESS_FORMATS_EXPORT_WRITER_H
#define TESS_FORMATS_EXPORT_WRITER_H

#include "base/vec.h"
#include "formats/base/sink.h"
#include "formats/export/desc.h"
#include "formats/export/file_set.h"
#include "formats/export/textures.h"

typedef struct tess_writer {
    tess_export_desc desc;
    const char *path;
    v3 *points;                    /* each point's position, where the output is welded */
    const uint16_t **point_colors; /* likewise its colour, if an OBJ has any */
    tess_textures textures;
    tess_sink sink;
    tess_file_set files;
    tess_pool pool;
} tess_writer;

static inline bool tess_writes_colors(const tess_export_desc *desc) {
    return desc->attributes && !desc->positions_only && desc->asset->extension &&
           desc->asset->extension->colors;
}

/* A material without triangles is left out, and so are its maps. */
static inline bool tess_material_is_used(const tess_mesh *mesh, size_t material) {
    return mesh->material_starts[material + 1] > mesh->material_starts[material];
}

#endif
