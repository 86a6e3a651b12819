/* The material library of an OBJ. */
#ifndef TESS_FORMATS_EXPORT_MTL_H
#define TESS_FORMATS_EXPORT_MTL_H

#include "formats/export/writer.h"

typedef struct tess_mtl {
    const char *path;
    const char **names;         /* per material: one word, and unique */
    const char **map_paths;     /* per map of tess_textures; NULL for those that are not written */
    struct tess_mtl_maps *maps; /* per material */
} tess_mtl;

/* Chooses the names and paths, but writes nothing. */
bool tess_mtl_plan(tess_mtl *mtl, tess_writer *writer, tess_error *error);
bool tess_mtl_write(const tess_mtl *mtl, tess_writer *writer, tess_error *error);
/* How an OBJ or MTL refers to a file beside it, with the line's end. */
void tess_put_neighbour_name(tess_sink *sink, const char *path);

#endif
