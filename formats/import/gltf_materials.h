/* glTF materials, read from the file's JSON. */
#ifndef TESS_FORMATS_GLTF_MATERIALS_H
#define TESS_FORMATS_GLTF_MATERIALS_H

#include "formats/import/gltf_document.h"

/* Gives the scene one material for each of Assimp's, which has read the rewritten file. */
bool tess_gltf_read_materials(tess_gltf *gltf);

/* Fills `out` from one of the file's materials. The scene has room for its embedded images. */
bool tess_gltf_read_material(tess_scene_material *out, tess_gltf *gltf, const cJSON *material);

#endif
