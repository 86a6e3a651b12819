/* Seams: pairs of sides of one edge that read different texels, and the gap between them.
 *
 * The gap is the difference in displacement over the larger of the two scales. Within one material
 * that is the difference between the samples.
 */
#ifndef TESS_SEAM_EDGES_H
#define TESS_SEAM_EDGES_H

#include "raster/coverage.h"

typedef struct tess_seam_side {
    float uvs[2][2];
    uint32_t material;
} tess_seam_side;

typedef struct tess_seam {
    tess_seam_side sides[2]; /* both run the same way along the edge */
    uint32_t edge_count;     /* mirrored and instanced edges share one seam */
} tess_seam;

/* Where a seam lies on the cage. The pairs of one edge's sides follow one another. */
typedef struct tess_seam_edge {
    uint32_t sides[2], seam;
} tess_seam_edge;

typedef struct tess_seams {
    const tess_material *materials;
    tess_seam *items;
    size_t count;
    uint8_t *sides; /* per triangle: bit e is set if its edge e is a seam */
    tess_seam_edge *edges;
    size_t edge_count;
} tess_seams;

/* Fails only for lack of memory. */
bool tess_seams_find(tess_seams *seams, tess_pool *pool, const tess_charts *charts);

/* A side laid on its image. */
typedef struct tess_texel_segment {
    uint32_t map;
    const tess_image *image;
    const tess_wrap *wrap;
    double start[2], delta[2]; /* in texel space */
    double length;             /* in texels */
    double gain;               /* what the gap gains per unit of this side's sample */
} tess_texel_segment;

/* A seam laid on one mip level of the images. Places along it run from 0 to 1. */
typedef struct tess_segment_pair {
    tess_texel_segment segments[2];
    double offset; /* the gap where both samples are 0 */
    double length; /* of the longer segment */
} tess_segment_pair;

tess_segment_pair tess_seam_segments(const tess_seams *seams, size_t seam,
                                     const tess_image *images);

/* Longer segments, in texels, can only be sampled by tess_pair_gap_at(). */
#define TESS_MAX_SEGMENT_LENGTH 4e6

/* Four texels that are filtered together: x varies first. */
typedef struct tess_cell {
    int32_t corner[2]; /* the lowest, before wrapping */
    uint32_t x[2], y[2];
} tess_cell;

/* The corner of the cell at `place`; on a wall, of the cell ahead. */
static inline void tess_segment_corner(int32_t corner[2], const tess_texel_segment *segment,
                                       double place) {
    const double nudge = 1e-6; /* texels */
    for (int axis = 0; axis < 2; axis++)
        corner[axis] = tess_floor(segment->start[axis] + segment->delta[axis] * place +
                                  copysign(nudge, segment->delta[axis]));
}

static inline tess_cell tess_segment_cell(const tess_texel_segment *segment, double place) {
    tess_cell cell;
    tess_segment_corner(cell.corner, segment, place);
    for (int i = 0; i < 2; i++) {
        cell.x[i] = tess_wrap_texel(cell.corner[0] + i, segment->image->width, segment->wrap[0]);
        cell.y[i] = tess_wrap_texel(cell.corner[1] + i, segment->image->height, segment->wrap[1]);
    }
    return cell;
}

/* The bilinear weights of the cell's texels, times the segment's gain. */
static inline void tess_segment_weights(double weights[4], const tess_texel_segment *segment,
                                        const tess_cell *cell, double place) {
    double x = segment->start[0] + segment->delta[0] * place - cell->corner[0];
    double y = segment->start[1] + segment->delta[1] * place - cell->corner[1];
    weights[0] = (1 - x) * (1 - y) * segment->gain;
    weights[1] = x * (1 - y) * segment->gain;
    weights[2] = (1 - x) * y * segment->gain;
    weights[3] = x * y * segment->gain;
}

/* A stretch over which neither segment leaves its cell, so that the gap is a parabola. */
typedef struct tess_piece {
    double begin, end;
    tess_cell cells[2];
} tess_piece;

/* Moves on from a zeroed piece to the first, and from each to the next; false after the last. */
bool tess_pair_next_piece(tess_piece *piece, const tess_segment_pair *pair);

double tess_pair_gap_at(const tess_segment_pair *pair, double place);

typedef struct tess_gap {
    double widest;
    double squares, length; /* integrated along the seam */
} tess_gap;

/* Fills a gap per seam; it is zero where an image has no texels. Exact, unless the seams are
 * millions of texels long: then the longest are sampled. */
void tess_seams_measure(tess_gap *gaps, const tess_seams *seams, const tess_image *images);

#endif
