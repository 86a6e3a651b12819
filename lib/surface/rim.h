/* One patch's side of an edge as it was tessellated, and its comparison with another side. */
#ifndef TESS_SURFACE_RIM_H
#define TESS_SURFACE_RIM_H

#include "base/vec.h"

#include <tesskit/base.h>

/* When the inner ring collapses onto the rim, every side of every sliver lies on the edge. */
enum { TESS_RIM_CAPACITY = 8 * TESS_MAX_FACTOR };

typedef struct tess_rim_piece {
    float t[2]; /* along the edge, rising, in a direction that all its sides share */
    v3 ends[2];
    int winding;  /* +1 if the triangle runs from ends[0] to ends[1], else -1 */
    size_t label; /* the caller's */
    bool cracked;
} tess_rim_piece;

typedef struct tess_rim {
    size_t count;
    tess_rim_piece pieces[TESS_RIM_CAPACITY];
} tess_rim;

typedef struct tess_rim_gap {
    float width; /* negative: no gap yet */
    float t;
    v3 position;
    bool cut_differently;
} tess_rim_gap;

/* Adds a triangle's side that lies on the edge. */
void tess_rim_add(tess_rim *rim, float from_t, v3 from, float to_t, v3 to, size_t label);

/* Sorts the pieces and drops those that two of the patch's own triangles share. */
void tess_rim_finish(tess_rim *rim);

/* Marks the pieces of either side that have no bit-equal twin, and gives the widest gap. */
tess_rim_gap tess_rim_compare(tess_rim *a, tess_rim *b);

/* Sets the marked pieces' bits in `flags`, unless NULL; a label is 3 * triangle + side. */
size_t tess_rim_count_cracked(const tess_rim *rim, uint8_t *flags);

#endif
