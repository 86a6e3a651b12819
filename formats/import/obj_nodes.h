/* An OBJ's objects and groups as nodes, so that they can be chosen by name. */
#ifndef TESS_FORMATS_OBJ_NODES_H
#define TESS_FORMATS_OBJ_NODES_H

#include "formats/import/reader.h"

/* Removes the faces of the nodes that are left out. */
bool tess_select_obj_faces(tess_reader *reader);

#endif
