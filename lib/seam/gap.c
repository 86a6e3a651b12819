/* Walking along a seam from cell to cell, and measuring its gap. */
#include "seam/edges.h"

#define MEASURE_BUDGET 8e6 /* texels of seam that are measured exactly */
enum { MIN_SAMPLES = 4, MAX_SAMPLES = 4096, ROWS_AHEAD = 6 };

/* Each row of a large image lies on another page, so without a prefetch of this texel the walk
 * would wait at every row. */
static const void *texel_ahead(const tess_texel_segment *segment, const tess_cell *cell) {
    uint32_t y = segment->delta[1] > 0 ? cell->y[1] + ROWS_AHEAD : cell->y[0] - ROWS_AHEAD;
    return tess_texel_address(segment->image, cell->x[0], y < segment->image->height ? y : 0);
}

bool tess_pair_next_piece(tess_piece *piece, const tess_segment_pair *pair) {
    if (piece->end >= 1) return false;
    piece->begin = piece->end;
    piece->end = 1;
    for (int side = 0; side < 2; side++) {
        const tess_texel_segment *segment = &pair->segments[side];
        piece->cells[side] = tess_segment_cell(segment, piece->begin);
        TESS_PREFETCH(texel_ahead(segment, &piece->cells[side]));
        for (int axis = 0; axis < 2; axis++) {
            if (segment->delta[axis] == 0) continue;
            double wall = piece->cells[side].corner[axis] + (segment->delta[axis] > 0);
            double exit = (wall - segment->start[axis]) / segment->delta[axis];
            piece->end = TESS_MIN(piece->end, exit);
        }
    }
    return true;
}

double tess_pair_gap_at(const tess_segment_pair *pair, double place) {
    double gap = pair->offset;
    for (int side = 0; side < 2; side++) {
        const tess_texel_segment *segment = &pair->segments[side];
        double u = (segment->start[0] + segment->delta[0] * place + 0.5) / segment->image->width;
        double v = (segment->start[1] + segment->delta[1] * place + 0.5) / segment->image->height;
        gap += segment->gain *
               (double)tess_image_sample(segment->image, segment->wrap, (float)u, (float)v);
    }
    return gap;
}

static void measure_piece(tess_gap *sum, const tess_segment_pair *pair, const tess_piece *piece) {
    const double places[3] = {piece->begin, (piece->begin + piece->end) / 2, piece->end};
    double gaps[3] = {pair->offset, pair->offset, pair->offset};
    for (int side = 0; side < 2; side++) {
        const tess_texel_segment *segment = &pair->segments[side];
        const tess_cell *cell = &piece->cells[side];
        double texels[4], weights[4];
        for (int i = 0; i < 4; i++)
            texels[i] = tess_texel_get(
                segment->image, (size_t)cell->y[i / 2] * segment->image->width + cell->x[i % 2]);
        for (int k = 0; k < 3; k++) {
            tess_segment_weights(weights, segment, cell, places[k]);
            for (int i = 0; i < 4; i++) gaps[k] += weights[i] * texels[i];
        }
    }
    /* The gap is a + b s + c s^2 for s from -1 to 1. */
    double a = gaps[1], b = (gaps[2] - gaps[0]) / 2, c = (gaps[2] + gaps[0]) / 2 - a;
    double widest = TESS_MAX(fabs(gaps[0]), fabs(gaps[2]));
    if (fabs(b) < 2 * fabs(c)) widest = TESS_MAX(widest, fabs(a - b * b / (4 * c)));
    double length = (piece->end - piece->begin) * pair->length;
    sum->widest = TESS_MAX(sum->widest, widest);
    sum->squares += (a * a + (b * b + 2 * a * c) / 3 + c * c / 5) * length;
    sum->length += length;
}

static void measure_samples(tess_gap *sum, const tess_segment_pair *pair, int count) {
    for (int i = 0; i < count; i++) {
        double gap = fabs(tess_pair_gap_at(pair, (double)i / (count - 1)));
        sum->widest = TESS_MAX(sum->widest, gap);
        sum->squares += gap * gap;
        sum->length++;
    }
}

void tess_seams_measure(tess_gap *gaps, const tess_seams *seams, const tess_image *images) {
    double budget = MEASURE_BUDGET;
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, images);
        gaps[i] = (tess_gap){0};
        if (!pair.segments[0].image->texels || !pair.segments[1].image->texels) continue;
        if (pair.length <= TESS_MAX(TESS_MIN(budget, TESS_MAX_SEGMENT_LENGTH), MIN_SAMPLES)) {
            budget -= pair.length;
            for (tess_piece piece = {0}; tess_pair_next_piece(&piece, &pair);)
                measure_piece(&gaps[i], &pair, &piece);
        } else {
            double share = MEASURE_BUDGET / (double)seams->count;
            measure_samples(&gaps[i], &pair,
                            (int)tess_clamp((float)share, MIN_SAMPLES, MAX_SAMPLES));
        }
    }
}
