/* The material libraries of Wavefront OBJ. */
#ifndef TESS_FORMATS_MTL_H
#define TESS_FORMATS_MTL_H

#include "formats/import/scene.h"

/* Fills in those of `materials` whose names the cleaned `text` of the file `path` defines, and
 * sets their entries in `defined`. */
bool tess_mtl_read(tess_scene_material *materials, bool *defined, size_t count, tess_pool *pool,
                   tess_bytes text, const char *path, tess_error *error);

#endif
