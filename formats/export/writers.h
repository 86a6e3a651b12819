/* What the mesh writers share. */
#ifndef TESS_FORMATS_EXPORT_WRITERS_H
#define TESS_FORMATS_EXPORT_WRITERS_H

#include "base/vec.h"
#include "formats/base/sink.h"
#include "formats/export/export.h"
#include "formats/export/file_set.h"

typedef struct tess_writer {
    tess_export_desc desc;
    const char *path;
    v3 *points; /* each point's position, where the output is welded */
    tess_sink sink;
    tess_file_set files;
    tess_pool pool;
} tess_writer;

/* Each fills the open sink. A failed write to it is no failure here: the commit reports it. */
void tess_write_ply(tess_writer *writer);
bool tess_write_obj(tess_writer *writer, tess_error *error);
bool tess_write_glb(tess_writer *writer, tess_error *error);

/* The material library of an OBJ. */
typedef struct tess_mtl {
    const char *path;
    const char **names;     /* per material: one word, and unique */
    const char **map_paths; /* per map; NULL for those that are not written */
} tess_mtl;

/* Chooses the names and paths, but writes nothing. */
bool tess_mtl_plan(tess_mtl *mtl, tess_writer *writer, tess_error *error);
bool tess_mtl_write(const tess_mtl *mtl, tess_writer *writer, tess_error *error);
/* How an OBJ or MTL refers to a file beside it, with the line's end. */
void tess_put_neighbour_name(tess_sink *sink, const char *path);

/* A material without triangles is left out, and so are its maps. */
static inline bool tess_material_is_used(const tess_mesh *mesh, size_t material) {
    return mesh->material_starts[material + 1] > mesh->material_starts[material];
}

#endif
