/* Assimp's tree of nodes and meshes as one list of triangles in world space. */
#ifndef TESS_FORMATS_GEOMETRY_H
#define TESS_FORMATS_GEOMETRY_H

#include "formats/import/reader.h"

bool tess_read_geometry(tess_reader *reader);

#endif
