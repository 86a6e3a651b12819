/* A glTF document's materials. */
#ifndef TESS_FORMATS_EXPORT_GLTF_MATERIALS_H
#define TESS_FORMATS_EXPORT_GLTF_MATERIALS_H

#include "formats/export/gltf.h"

/* Adds the materials that have triangles, in order, with their textures and images. */
bool tess_gltf_add_materials(tess_gltf *gltf, tess_error *error);

#endif
