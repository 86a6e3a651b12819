/* What Assimp loses of an FBX's meshes: each instance's own materials, creases, the weights of
 * blend shapes, and which of several equally named joints a bone means. */
#ifndef TESS_FORMATS_FBX_MESHES_H
#define TESS_FORMATS_FBX_MESHES_H

#include "formats/import/fbx_nodes.h"

/* Also reads the scene's materials. */
bool tess_fbx_correct_meshes(tess_reader *reader, const tess_fbx *fbx, const tess_fbx_node *nodes);

#endif
