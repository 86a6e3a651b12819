/* FBX clips, evaluated from the file's own curves. Assimp's are wrong for ordinary rigs: it applies
 * a joint's orientation twice, joins Bezier keys by straight lines, and loses animated pivots. */
#ifndef TESS_FORMATS_FBX_ANIMATION_H
#define TESS_FORMATS_FBX_ANIMATION_H

#include "formats/import/animation.h"
#include "formats/import/fbx_nodes.h"

bool tess_fbx_read_animation(tess_animation *animation, tess_reader *reader, const tess_fbx *fbx,
                             const tess_fbx_node *nodes);

#endif
