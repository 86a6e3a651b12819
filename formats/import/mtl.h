/* The material libraries of Wavefront OBJ. */
#ifndef TESS_FORMATS_MTL_H
#define TESS_FORMATS_MTL_H

#include "formats/import/scene.h"

typedef struct tess_mtl_target {
    const tess_paths *names; /* of the materials that are wanted */
    tess_scene_material *materials;
    bool *defined;
    tess_paths *dropped; /* gains a phrase for each kind of statement that is not kept */
} tess_mtl_target;

/* Fills in those materials that the cleaned `text` of the file `path` defines. */
bool tess_mtl_read(const tess_mtl_target *target, tess_pool *pool, tess_bytes text,
                   const char *path, tess_error *error);

#endif
