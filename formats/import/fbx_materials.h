/* FBX materials: the classic Phong and Lambert ones, and the physical ones of 3ds Max, Maya and
 * Blender, whose slots Assimp knows only in part. */
#ifndef TESS_FORMATS_FBX_MATERIALS_H
#define TESS_FORMATS_FBX_MATERIALS_H

#include "formats/import/fbx_objects.h"
#include "formats/import/reader.h"

typedef struct tess_fbx_materials {
    tess_reader *reader;
    const tess_fbx *fbx;
    const char **embedded_names; /* per embedded image */
    const tess_scene_material *default_material;
} tess_fbx_materials;

/* Makes room for the scene's materials, and lists its embedded images. */
bool tess_fbx_begin_materials(tess_fbx_materials *materials, tess_reader *reader,
                              const tess_fbx *fbx);

/* The place of `material` among the scene's, where its first use adds it. NULL stands for the
 * default material. Names of UV sets are looked up in `geometry`. */
uint32_t tess_fbx_use_material(tess_fbx_materials *materials, tess_fbx_object *material,
                               const tess_fbx_object *geometry);

#endif
