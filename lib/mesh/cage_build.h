/* From a source mesh to its cage. */
#ifndef TESS_MESH_CAGE_BUILD_H
#define TESS_MESH_CAGE_BUILD_H

#include "mesh/cage.h"

/* Checks the source's geometry first: counts, indices, material numbers, finite values. */
bool tess_cage_build(tess_cage *cage, tess_pool *pool, const tess_source *source,
                     const tess_cage_options *options, tess_error *error);

#endif
