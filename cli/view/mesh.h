/* A blob of triangle patches, drawn once by the runtime. */
#ifndef TESS_VIEW_MESH_H
#define TESS_VIEW_MESH_H

#include "cli/view/subject.h"

extern const view_kind view_mesh_kind;

#endif
