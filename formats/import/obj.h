/* Wavefront OBJ and MTL, which do not go through Assimp. It misreads many ordinary spellings
 * (indented lines, ".5", groups), cannot tell a cut file from a whole one, and drops the MTL's
 * options; checking a file well enough to catch all that is reading it. */
#ifndef TESS_FORMATS_OBJ_H
#define TESS_FORMATS_OBJ_H

#include "formats/import/scene.h"

enum { TESS_OBJ_POSITION, TESS_OBJ_UV, TESS_OBJ_NORMAL, TESS_OBJ_KINDS };

/* Its v, vt and vn, counted from 1; 0 for one that it lacks. */
typedef struct tess_obj_corner {
    uint32_t of[TESS_OBJ_KINDS];
} tess_obj_corner;

typedef struct tess_obj_face {
    uint32_t corner_count, material, group;
} tess_obj_face;

typedef struct tess_obj {
    float (*values[TESS_OBJ_KINDS])[3]; /* UVs and normals may be NaN; used positions are finite */
    size_t counts[TESS_OBJ_KINDS];
    tess_obj_corner *corners; /* face after face; they may count from a list that is empty */
    tess_obj_face *faces;
    size_t corner_count, face_count;
    tess_paths materials;     /* the first is that of faces before any usemtl */
    tess_paths groups;        /* an object's name, a line end, and the names of its groups */
    tess_paths libraries;     /* what follows each mtllib */
    float (*colors)[4];       /* of the first `color_count` positions, as the file encodes them */
    tess_crease_list creases; /* between positions, counted from 0; they may not exist */
    size_t color_count;
    size_t triangles, points_and_lines, surfaces;
    bool has_other_tags;   /* for subdivision, besides creases and corners */
    bool has_dangling_uvs; /* faces have vt numbers, but the file has no vt */
    bool may_be_cut_short; /* the last line has no end, and some vertices are unused */
} tess_obj;

/* `text` has been through tess_text_clean(). Errors name the line, but not the file. */
bool tess_obj_read(tess_obj *obj, tess_pool *pool, tess_bytes text, tess_error *error);

#endif
