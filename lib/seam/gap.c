/* Walking along a seam from cell to cell, and measuring its gap. */
#include "seam/edges.h"

#define NUDGE 1e-6         /* texels; carries a place on a cell's wall into the cell ahead */
#define MEASURE_BUDGET 8e6 /* texels of seam that are measured exactly */
enum { MIN_SAMPLES = 4, MAX_SAMPLES = 4096 };

tess_cell tess_segment_cell(const tess_texel_segment *segment, double place) {
    tess_cell cell;
    for (int axis = 0; axis < 2; axis++)
        cell.corner[axis] = tess_floor(segment->start[axis] + segment->delta[axis] * place +
                                       copysign(NUDGE, segment->delta[axis]));
    for (int i = 0; i < 2; i++) {
        cell.x[i] = tess_wrap_texel(cell.corner[0] + i, segment->image->width, segment->wrap[0]);
        cell.y[i] = tess_wrap_texel(cell.corner[1] + i, segment->image->height, segment->wrap[1]);
    }
    return cell;
}

bool tess_pair_next_piece(tess_piece *piece, const tess_segment_pair *pair) {
    if (piece->end >= 1) return false;
    piece->begin = piece->end;
    piece->end = 1;
    for (int side = 0; side < 2; side++) {
        const tess_texel_segment *segment = &pair->segments[side];
        piece->cells[side] = tess_segment_cell(segment, piece->begin);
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

typedef struct gap_sums {
    double widest, squares, length;
} gap_sums;

static void measure_piece(gap_sums *sum, const tess_segment_pair *pair, const tess_piece *piece) {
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

static void measure_samples(gap_sums *sum, const tess_segment_pair *pair, int count) {
    for (int i = 0; i < count; i++) {
        double gap = fabs(tess_pair_gap_at(pair, (double)i / (count - 1)));
        sum->widest = TESS_MAX(sum->widest, gap);
        sum->squares += gap * gap;
        sum->length++;
    }
}

tess_gap tess_seams_gap(const tess_seams *seams, const tess_image *images) {
    gap_sums sum = {0};
    double budget = MEASURE_BUDGET;
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, images);
        if (pair.length <= TESS_MAX(TESS_MIN(budget, TESS_MAX_SEGMENT_LENGTH), MIN_SAMPLES)) {
            budget -= pair.length;
            for (tess_piece piece = {0}; tess_pair_next_piece(&piece, &pair);)
                measure_piece(&sum, &pair, &piece);
        } else {
            double share = MEASURE_BUDGET / (double)seams->count;
            measure_samples(&sum, &pair, (int)tess_clamp((float)share, MIN_SAMPLES, MAX_SAMPLES));
        }
    }
    return (tess_gap){(float)sum.widest,
                      sum.length > 0 ? (float)sqrt(sum.squares / sum.length) : 0};
}
