/* A window is a part of the seams that is solved at once. Its core is solved for good. The overlap
 * around the core is there so that the core's solution can be continued, and is solved again. */
#ifndef TESS_SEAM_WINDOW_H
#define TESS_SEAM_WINDOW_H

#include "seam/pieces.h"

typedef struct tess_window_piece {
    uint32_t piece, parent;         /* the parent is an earlier entry; a root is its own */
    float distance;                 /* from the core, in texels */
    uint32_t size, heaviest, first; /* of its subtree: for the order */
} tess_window_piece;

typedef struct tess_window {
    const tess_pieces *pieces;
    uint8_t *states;            /* per piece */
    size_t next;                /* all pieces before it are done */
    tess_window_piece *entries; /* the core first */
    uint32_t count, core_count;
    uint32_t *order; /* the entries' pieces, each after the branches that hang from it */
} tess_window;

/* For cores of up to `largest_core` pieces. Fails only for lack of memory. */
bool tess_window_begin(tess_window *window, tess_pool *pool, const tess_pieces *pieces,
                       uint32_t largest_core);

/* Takes up to `core` pieces that are not done, and those within `overlap` texels of them. False if
 * the overlap was cut short, since it had more pieces than that: the seams are tangled there. */
bool tess_window_grow(tess_window *window, uint32_t core, float overlap);

/* Marks the core as done. */
void tess_window_finish(tess_window *window);

#endif
