/* Wavefront OBJ and MTL. Assimp reads the OBJ, but only after it has been checked and rewritten in
 * the one spelling that Assimp reads right. The MTL is read here, with the options Assimp drops. */
#ifndef TESS_FORMATS_OBJ_H
#define TESS_FORMATS_OBJ_H

#include "formats/import/scene.h"

typedef struct tess_obj {
    tess_bytes text;      /* for Assimp; its materials are called by their place in `materials` */
    tess_paths materials; /* the first is that of faces before any usemtl */
    tess_paths libraries; /* what follows each mtllib */
    size_t triangles, points_and_lines, surfaces;
    bool some_faces_lack_uvs; /* Assimp gives those zeros */
    bool has_dangling_uvs;    /* faces have vt numbers, but the file has no vt */
    bool may_be_cut_short;    /* the last line has no end, and some vertices are unused */
} tess_obj;

/* `text` has been through tess_text_clean(). Errors name the line, but not the file. */
bool tess_obj_prepare(tess_obj *obj, tess_pool *pool, tess_bytes text, tess_error *error);

/* Fills in those of `materials` whose names the cleaned `text` of the file `path` defines, and
 * sets their entries in `defined`. */
bool tess_mtl_read(tess_scene_material *materials, bool *defined, size_t count, tess_pool *pool,
                   tess_bytes text, const char *path, tess_error *error);

#endif
