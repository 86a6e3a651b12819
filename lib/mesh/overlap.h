/* Which triangles use the same part of a map. */
#ifndef TESS_MESH_OVERLAP_H
#define TESS_MESH_OVERLAP_H

#include "mesh/cage.h"

/* Sets the flag of each triangle that overlaps, and the part of the used area that is used more
 * than once. Materials with one height image share a map; any other has one to itself. Fails only
 * for lack of memory. */
bool tess_find_overlaps(bool *overlaps, float *part, const tess_cage *cage,
                        const tess_source *source);

#endif
