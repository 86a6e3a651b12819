/* A blob shown as a crowd, or as one character that plays a clip. */
#ifndef TESS_VIEW_CROWD_H
#define TESS_VIEW_CROWD_H

#include "cli/view/crowd_placement.h"
#include "cli/view/subject.h"

extern const view_kind view_crowd_kind;

#endif
