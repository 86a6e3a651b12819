/* Assimp's animations: linear keys for translation, rotation and scale. */
#ifndef TESS_FORMATS_KEYFRAMES_H
#define TESS_FORMATS_KEYFRAMES_H

#include "formats/import/animation.h"

bool tess_read_keyframes(tess_animation *animation, tess_reader *reader);

#endif
