/* The control cage: a source mesh made fit for tessellation.
 *
 * Positions are welded and free of -0.0, collapsed triangles are gone, and every vertex is used,
 * unique, and belongs to one material. Normals are unit length, and bit-equal where the sides of
 * an edge are smooth. Each position has one displacement direction.
 */
#ifndef TESS_MESH_CAGE_H
#define TESS_MESH_CAGE_H

#include "mesh/topology.h"

#include <tesskit/cook.h>

#define TESS_DEFAULT_CREASE_ANGLE 80 /* degrees: just under the right angles of boxes and caps */

typedef struct tess_cage_options {
    float weld_distance, crease_angle; /* as in tess_cook_options */
    bool reorder; /* group triangles by ascending material, and order all for the vertex cache */
    bool keep_colors; /* vertices that differ in colour stay apart */
    uint32_t threads;
} tess_cage_options;

/* Each array is one allocation of the pool, so it can be moved to another. */
typedef struct tess_cage {
    tess_topology topology; /* holds the counts and the indices */
    tess_vertex *vertices;
    uint32_t *origins;            /* per vertex: a source vertex that it stands for */
    uint16_t *triangle_materials; /* never NULL */
    size_t welded_points, dropped_triangles, generated_normals;
    float weld_distance; /* the one used */
} tess_cage;

/* The cage that a mesh asset was cooked from, without origins. It borrows the vertices. */
bool tess_cage_of_asset(tess_cage *cage, tess_pool *pool, const tess_asset *asset,
                        tess_error *error);

/* TESS_EDGE_HARD, TESS_EDGE_SEAM and TESS_EDGE_BORDER for the edge whose lowest side is given. */
uint32_t tess_cage_edge_kind(const tess_cage *cage, uint32_t dominant_side);

/* Whether a face is shaded flat, by its own plane's normal. */
bool tess_face_is_flat(const tess_cage *cage, uint32_t triangle);

/* Counts the points that lie inside a border edge, and stores the first `capacity` positions. */
bool tess_cage_t_junctions(size_t *count, float (*positions)[3], size_t capacity,
                           const tess_cage *cage, tess_error *error);

#endif
