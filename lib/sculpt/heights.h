/* The height maps: their sizes, their texels and their one scale. */
#ifndef TESS_SCULPT_HEIGHTS_H
#define TESS_SCULPT_HEIGHTS_H

#include "sculpt/texel_walk.h"

bool tess_bake_heights(tess_baker *baker, tess_error *error);

#endif
