/* Joints and weights. Meshes without bones get one joint, on the node that moves them. */
#ifndef TESS_FORMATS_SKIN_H
#define TESS_FORMATS_SKIN_H

#include "formats/import/animation.h"

bool tess_read_skin(tess_reader *reader, const tess_animation *animation);

#endif
