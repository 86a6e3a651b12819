/* Points and normals of the Catmull-Clark limit surface.
 *
 * Halstead, Kass and DeRose, "Efficient, Fair Interpolation Using Catmull-Clark Surfaces". */
#ifndef TESS_SUBDIVISION_LIMIT_H
#define TESS_SUBDIVISION_LIMIT_H

#include "subdivision/polygons.h"

/* Per point of a mesh of quads, its place on the limit surface. With `normals`, also that surface's
 * normal per corner: zero where it has none, and one for each side of a sharp crease. Fails only
 * for lack of memory. */
bool tess_limit_points(v3 *points, v3 *normals, const tess_polygons *quads);

#endif
