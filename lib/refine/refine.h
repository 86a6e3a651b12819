/* Replacing a cage's triangles by finer ones on the same surface. */
#ifndef TESS_REFINE_REFINE_H
#define TESS_REFINE_REFINE_H

#include "base/vec.h"
#include "mesh/cage.h"

/* A cage with what its vertices carry beside tess_vertex. Each array is one allocation of `pool`,
 * or NULL. Influences and the mask are equal wherever positions are. */
typedef struct tess_editable_cage {
    tess_pool *pool;
    tess_cage *cage;
    tess_influence *influences;
    uint16_t (*colors)[4];
    float *mask;
} tess_editable_cage;

/* Old vertices keep their numbers. The cage's topology stays valid until the commit. */
typedef struct tess_refinement {
    tess_editable_cage *mesh;
    size_t vertex_count, triangle_count;
    uint32_t *indices;
    uint16_t *materials;
} tess_refinement;

/* Makes room for so many more vertices and triangles, which moves the arrays of vertices. */
bool tess_refine_begin(tess_refinement *self, tess_editable_cage *mesh, size_t vertices,
                       size_t triangles);

/* A vertex that is parents[0] + a (parents[1] - parents[0]) + b (parents[2] - parents[0]) in all
 * that it holds. The caller then puts it on the surface. Returns its number. */
uint32_t tess_refine_add_vertex(tess_refinement *self, const uint32_t parents[3], float a, float b);

/* Add the whole new mesh, in the order of the materials. */
void tess_refine_add_triangle(tess_refinement *self, uint32_t a, uint32_t b, uint32_t c,
                              uint16_t material);

/* Fails only for lack of memory, like tess_refine_begin(). */
bool tess_refine_commit(const tess_refinement *self);

#endif
