/* An OBJ's faces as one list of triangles. */
#ifndef TESS_FORMATS_OBJ_GEOMETRY_H
#define TESS_FORMATS_OBJ_GEOMETRY_H

#include "formats/import/reader.h"

bool tess_read_obj_geometry(tess_reader *reader);

#endif
