/* One step of Catmull-Clark subdivision.
 *
 * Catmull and Clark, "Recursively Generated B-Spline Surfaces on Arbitrary Topological Meshes".
 * DeRose, Kass and Truong, "Subdivision Surfaces in Character Animation" (semi-sharp creases).
 */
#ifndef TESS_SUBDIVISION_CATMULL_CLARK_H
#define TESS_SUBDIVISION_CATMULL_CLARK_H

#include "subdivision/polygons.h"

/* The next level's points are those of the parent's points, then of its edges, then of its faces.
 * Its face c is the quad at the parent's corner c, which has these corners: */
enum { TESS_AT_POINT, TESS_AT_EDGE, TESS_AT_FACE, TESS_AT_PREVIOUS_EDGE };

/* Each of these fails only for lack of memory. */
bool tess_subdivide_level(tess_polygons *child, tess_pool *pool, const tess_polygons *parent);

/* Per face of a mesh of quads, the limit surface at its centre. */
bool tess_limit_centres(v3 *centres, const tess_polygons *quads);

#endif
