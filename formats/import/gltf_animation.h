/* glTF animations rewritten with the only keys that Assimp reads right: linear floats. */
#ifndef TESS_FORMATS_GLTF_ANIMATION_H
#define TESS_FORMATS_GLTF_ANIMATION_H

#include "formats/import/gltf_writer.h"

bool tess_gltf_add_animations(tess_gltf_writer *writer);

#endif
