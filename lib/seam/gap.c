/* Walking along a seam from cell to cell, and measuring its gap. */
#include "seam/edges.h"

#define NUDGE 1e-6         /* texels; carries a place on a cell's wall into the cell ahead */
#define MEASURE_BUDGET 8e6 /* texels of seam that are measured exactly */
enum { MIN_SAMPLES = 4, MAX_SAMPLES = 4096 };

tess_cell tess_track_cell(const tess_track *track, double place) {
    tess_cell cell;
    for (int axis = 0; axis < 2; axis++)
        cell.corner[axis] = tess_floor(track->start[axis] + track->delta[axis] * place +
                                       copysign(NUDGE, track->delta[axis]));
    for (int i = 0; i < 2; i++) {
        cell.x[i] = tess_wrap_texel(cell.corner[0] + i, track->image->width, track->wrap[0]);
        cell.y[i] = tess_wrap_texel(cell.corner[1] + i, track->image->height, track->wrap[1]);
    }
    return cell;
}

bool tess_course_next_piece(tess_piece *piece, const tess_course *course) {
    if (piece->end >= 1) return false;
    piece->begin = piece->end;
    piece->end = 1;
    for (int side = 0; side < 2; side++) {
        const tess_track *track = &course->tracks[side];
        piece->cells[side] = tess_track_cell(track, piece->begin);
        for (int axis = 0; axis < 2; axis++) {
            if (track->delta[axis] == 0) continue;
            double wall = piece->cells[side].corner[axis] + (track->delta[axis] > 0);
            double exit = (wall - track->start[axis]) / track->delta[axis];
            piece->end = TESS_MIN(piece->end, exit);
        }
    }
    return true;
}

double tess_course_gap_at(const tess_course *course, double place) {
    double gap = course->offset;
    for (int side = 0; side < 2; side++) {
        const tess_track *track = &course->tracks[side];
        double u = (track->start[0] + track->delta[0] * place + 0.5) / track->image->width;
        double v = (track->start[1] + track->delta[1] * place + 0.5) / track->image->height;
        gap +=
            track->gain * (double)tess_image_sample(track->image, track->wrap, (float)u, (float)v);
    }
    return gap;
}

typedef struct tally {
    double widest, squares, length;
} tally;

static void tally_piece(tally *sum, const tess_course *course, const tess_piece *piece) {
    const double places[3] = {piece->begin, (piece->begin + piece->end) / 2, piece->end};
    double gaps[3] = {course->offset, course->offset, course->offset};
    for (int side = 0; side < 2; side++) {
        const tess_track *track = &course->tracks[side];
        const tess_cell *cell = &piece->cells[side];
        double texels[4], weights[4];
        for (int i = 0; i < 4; i++)
            texels[i] = tess_texel_get(track->image, (size_t)cell->y[i / 2] * track->image->width +
                                                         cell->x[i % 2]);
        for (int k = 0; k < 3; k++) {
            tess_track_weights(weights, track, cell, places[k]);
            for (int i = 0; i < 4; i++) gaps[k] += weights[i] * texels[i];
        }
    }
    /* The gap is a + b s + c s^2 for s from -1 to 1. */
    double a = gaps[1], b = (gaps[2] - gaps[0]) / 2, c = (gaps[2] + gaps[0]) / 2 - a;
    double widest = TESS_MAX(fabs(gaps[0]), fabs(gaps[2]));
    if (fabs(b) < 2 * fabs(c)) widest = TESS_MAX(widest, fabs(a - b * b / (4 * c)));
    double length = (piece->end - piece->begin) * course->length;
    sum->widest = TESS_MAX(sum->widest, widest);
    sum->squares += (a * a + (b * b + 2 * a * c) / 3 + c * c / 5) * length;
    sum->length += length;
}

static void tally_samples(tally *sum, const tess_course *course, int count) {
    for (int i = 0; i < count; i++) {
        double gap = fabs(tess_course_gap_at(course, (double)i / (count - 1)));
        sum->widest = TESS_MAX(sum->widest, gap);
        sum->squares += gap * gap;
        sum->length++;
    }
}

tess_gap tess_seams_gap(const tess_seams *seams, const tess_image *images) {
    tally sum = {0};
    double budget = MEASURE_BUDGET;
    for (size_t i = 0; i < seams->count; i++) {
        tess_course course = tess_seam_course(seams, i, images);
        if (course.length <= TESS_MAX(TESS_MIN(budget, TESS_MAX_COURSE_LENGTH), MIN_SAMPLES)) {
            budget -= course.length;
            for (tess_piece piece = {0}; tess_course_next_piece(&piece, &course);)
                tally_piece(&sum, &course, &piece);
        } else {
            double share = MEASURE_BUDGET / (double)seams->count;
            tally_samples(&sum, &course, (int)tess_clamp((float)share, MIN_SAMPLES, MAX_SAMPLES));
        }
    }
    return (tess_gap){(float)sum.widest,
                      sum.length > 0 ? (float)sqrt(sum.squares / sum.length) : 0};
}
