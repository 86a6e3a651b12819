/* A terrain, drawn by its own renderer and edited with the mouse. */
#ifndef TESS_VIEW_TERRAIN_H
#define TESS_VIEW_TERRAIN_H

#include "cli/view/subject.h"

extern const view_kind view_terrain_kind;

#endif
