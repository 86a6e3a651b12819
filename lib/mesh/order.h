/* Putting a cage in the order in which it draws fastest. */
#ifndef TESS_MESH_ORDER_H
#define TESS_MESH_ORDER_H

#include "mesh/weld.h"

/* Lists the triangles by ascending material, and within each for the vertex cache. The list is from
 * `pool`; NULL if memory ran out. */
uint32_t *tess_draw_order(tess_pool *pool, const tess_welded *mesh, const uint16_t *materials);

#endif
