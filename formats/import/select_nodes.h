/* Choosing the nodes whose meshes are read: by the user's patterns, and without colliders, hidden
 * meshes and lower levels of detail. */
#ifndef TESS_FORMATS_SELECT_NODES_H
#define TESS_FORMATS_SELECT_NODES_H

#include "formats/import/reader.h"

/* Sets `left_out` of each node. */
bool tess_select_nodes(tess_reader *reader);

#endif
