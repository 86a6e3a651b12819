/* The seams cut into pieces, as a graph in which pieces that read a common texel are neighbours. */
#ifndef TESS_SEAM_PIECES_H
#define TESS_SEAM_PIECES_H

#include "seam/region.h"

enum { TESS_TAPS = 8 }; /* the cells of both sides */

/* The taps at the ends of each side of the two cells. */
static const uint8_t tess_cell_edges[TESS_TAPS][2] = {{0, 1}, {2, 3}, {0, 2}, {1, 3},
                                                      {4, 5}, {6, 7}, {4, 6}, {5, 7}};

typedef struct tess_seam_piece {
    uint32_t nodes[TESS_TAPS];
    double begin;
    float share; /* of its seam's length */
    uint32_t seam;
} tess_seam_piece;

typedef struct tess_pieces {
    tess_seam_piece *items;
    size_t count;
    float *lengths;  /* per piece, in texels */
    uint8_t *edges;  /* per piece: a bit for each of tess_cell_edges that it is the first to have */
    bool *continues; /* per piece: whether it is a neighbour of the one before */
    uint32_t *link_starts, *links; /* per piece: its other neighbours */
    uint8_t *coupled; /* per node: a bit for each direction of tess_region_step() that a cell has */
} tess_pieces;

/* Adds the pieces' texels to the region. Fails only for lack of memory. */
bool tess_pieces_gather(tess_pieces *pieces, tess_pool *pool, tess_region *region,
                        const tess_seams *seams);

#endif
