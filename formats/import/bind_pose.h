/* The bind pose of skinned meshes. */
#ifndef TESS_FORMATS_BIND_POSE_H
#define TESS_FORMATS_BIND_POSE_H

#include "formats/import/reader.h"

/* Moves skinned instances to where their bones bind them. */
bool tess_find_bind_pose(tess_reader *reader);

#endif
