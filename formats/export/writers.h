/* What the mesh writers share. */
#ifndef TESS_FORMATS_EXPORT_WRITERS_H
#define TESS_FORMATS_EXPORT_WRITERS_H

#include "formats/export/export.h"
#include "formats/export/sink.h"

typedef struct tess_writer {
    tess_export_desc desc;
    const char *path;
    const float (*points)[3]; /* each point's position, for formats that weld */
    tess_sink sink;
    tess_pool pool;
} tess_writer;

/* Each fills the open sink. A failed write is no failure here: the commit reports it. */
void tess_write_ply(tess_writer *writer);
bool tess_write_obj(tess_writer *writer, tess_error *error);
bool tess_write_glb(tess_writer *writer, tess_error *error);

/* A material without triangles is left out, and so are its maps. */
static inline bool tess_material_is_used(const tess_mesh *mesh, size_t material) {
    return mesh->material_starts[material + 1] > mesh->material_starts[material];
}

#endif
