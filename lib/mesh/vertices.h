/* From the corners of a welded mesh to the vertices of its cage. */
#ifndef TESS_MESH_VERTICES_H
#define TESS_MESH_VERTICES_H

#include "mesh/cage.h"
#include "mesh/weld.h"

/* Sets the cage's vertices, origins and generated_normals, and its topology's vertex_count and
 * point. `indices` gets a vertex per corner. Fails only for lack of memory. */
bool tess_make_vertices(tess_cage *cage, uint32_t *indices, tess_pool *pool,
                        const tess_welded *mesh, const tess_source *source,
                        const tess_cage_options *options);

#endif
