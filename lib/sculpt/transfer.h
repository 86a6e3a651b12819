/* The normal and colour maps. */
#ifndef TESS_SCULPT_TRANSFER_H
#define TESS_SCULPT_TRANSFER_H

#include "sculpt/texel_walk.h"

/* Bakes those that the options and the sculpt call for. The height maps come first. */
bool tess_transfer_attributes(tess_baker *baker, tess_error *error);

#endif
