/* One patch's side of an edge as it was tessellated, and its comparison with another side. */
#ifndef TESS_SURFACE_SEGMENTS_H
#define TESS_SURFACE_SEGMENTS_H

#include "base/vec.h"

#include <tesskit/base.h>

/* When the inner ring collapses onto the boundary, every side of every sliver lies on the edge. */
enum { TESS_MAX_SEGMENTS = 8 * TESS_MAX_FACTOR };

typedef struct tess_segment {
    float t[2]; /* along the edge, rising, in a direction that all its sides share */
    v3 ends[2];
    int winding;  /* +1 if the triangle runs from ends[0] to ends[1], else -1 */
    size_t label; /* the caller's */
    bool cracked;
} tess_segment;

typedef struct tess_segments {
    size_t count;
    tess_segment items[TESS_MAX_SEGMENTS];
} tess_segments;

typedef struct tess_gap {
    float width; /* negative: no gap yet */
    float t;
    v3 position;
    bool cut_differently;
} tess_gap;

/* Adds a triangle's side that lies on the edge. */
void tess_segments_add(tess_segments *side, float from_t, v3 from, float to_t, v3 to, size_t label);

/* Sorts the segments and drops those that two of the patch's own triangles share. */
void tess_segments_sort(tess_segments *side);

/* Marks the segments of either side that have no bit-equal twin, and gives the widest gap. */
tess_gap tess_segments_compare(tess_segments *a, tess_segments *b);

/* Sets the marked segments' bits in `flags`, unless NULL; a label is 3 * triangle + side. */
size_t tess_segments_count_cracked(const tess_segments *side, uint8_t *flags);

#endif
