/* Assimp's tree of nodes as a list, parents first. */
#ifndef TESS_FORMATS_NODES_H
#define TESS_FORMATS_NODES_H

#include "formats/import/reader.h"

/* Lists the nodes with Assimp's names and local transforms, which a format may then correct. */
bool tess_list_nodes(tess_reader *reader);

/* Computes their world transforms, and prepares tess_find_node(). */
bool tess_finish_nodes(tess_reader *reader);

#endif
