#include "seam/energy.h"

/* Weights, relative to the squared difference between the changes of two neighbours. */
#define DRIFT_WEIGHT 1.0
#define CHANGE_WEIGHT 0.05
#define SURROUND_WEIGHT 0.2
#define MAX_REWEIGHT 30.0

/* Texels added to each piece's length: the widest gap would otherwise hide in the shortest. */
#define PIECE_BONUS 0.3f

enum { NEIGHBOURS = 4 };

/* Three Gauss points integrate a squared parabola exactly. */
static const double gauss_places[TESS_GAUSS_POINTS] = {0.1127016653792583, 0.5, 0.8872983346207417};
static const double gauss_roots[TESS_GAUSS_POINTS] = {0.5270462766947299, 2.0 / 3,
                                                      0.5270462766947299}; /* of the weights */

void tess_term_of_piece(tess_term *term, const tess_pieces *pieces, uint32_t piece,
                        const tess_segment_pair *pair, const tess_region *region) {
    const tess_seam_piece *cut = &pieces->items[piece];
    const float *range = region->maps[pair->segments[0].map].range;
    term->length = pieces->lengths[piece] + PIECE_BONUS;
    term->range = range[1] - range[0];
    term->gap_weight = 1;
    term->baked =
        region->maps[pair->segments[0].map].baked && region->maps[pair->segments[1].map].baked;
    term->edges = pieces->edges[piece];
    tess_cell cells[2];
    double values[TESS_TAPS], root_length = sqrt((double)term->length);
    for (int side = 0; side < 2; side++)
        tess_segment_corner(cells[side].corner, &pair->segments[side], cut->begin);
    for (int i = 0; i < TESS_TAPS; i++) values[i] = region->nodes[cut->nodes[i]].value;
    for (int k = 0; k < TESS_GAUSS_POINTS; k++) {
        double place = cut->begin + (double)cut->share * gauss_places[k], weights[TESS_TAPS];
        double root = root_length * gauss_roots[k], gap = pair->offset;
        tess_segment_weights(weights, &pair->segments[0], &cells[0], place);
        tess_segment_weights(weights + 4, &pair->segments[1], &cells[1], place);
        for (int i = 0; i < TESS_TAPS; i++) term->taps[k][i] = root * weights[i];
        for (int i = 0; i < TESS_TAPS; i++) gap += weights[i] * values[i];
        term->gaps[k] = root * gap;
    }
}

void tess_term_element(tess_element *restrict element, const tess_term *restrict term,
                       double gap_weight) {
    const double(*taps)[TESS_TAPS] = term->taps;
    double weight = gap_weight * (double)term->gap_weight;
    for (int i = 0; i < TESS_TAPS; i++) {
        double a = taps[0][i], b = taps[1][i], c = taps[2][i];
        element->right[i] = -weight * (a * term->gaps[0] + b * term->gaps[1] + c * term->gaps[2]);
        /* The drift has the gap's taps, with the sign of one side turned. */
        double drift = i < 4 ? DRIFT_WEIGHT : -DRIFT_WEIGHT;
        for (int k = 0; k < 4; k++)
            element->matrix[i][k] =
                (weight + drift) * (a * taps[0][k] + b * taps[1][k] + c * taps[2][k]);
        for (int k = 4; k < TESS_TAPS; k++)
            element->matrix[i][k] =
                (weight - drift) * (a * taps[0][k] + b * taps[1][k] + c * taps[2][k]);
    }
    for (int e = 0; e < TESS_TAPS; e++) {
        int a = tess_cell_edges[e][0], b = tess_cell_edges[e][1];
        double spring = term->edges >> e & 1;
        element->matrix[a][a] += spring;
        element->matrix[b][b] += spring;
        element->matrix[a][b] -= spring;
        element->matrix[b][a] -= spring;
    }
}

/* A neighbour that is in the region, yet shares no cell, belongs to another seam: no spring. */
double tess_node_stiffness(const tess_region *region, const tess_pieces *pieces, uint32_t node) {
    const tess_node *own = &region->nodes[node];
    double stiffness = CHANGE_WEIGHT;
    for (int direction = 0; direction < NEIGHBOURS; direction++) {
        if (pieces->coupled[node] >> direction & 1) continue;
        uint32_t texel[2];
        tess_region_step(texel, region, own, direction);
        if (tess_region_coverage(region, own->map, texel[0], texel[1]) &&
            tess_region_find(region, own->map, texel[0], texel[1]) == TESS_NO_NUMBER)
            stiffness += SURROUND_WEIGHT;
    }
    return stiffness;
}

bool tess_term_reweight(tess_term *term, const double *changes, double good_share) {
    double good = good_share * (double)term->range, widest = 0, own[TESS_TAPS];
    if (!(good > 0)) return false;
    for (int i = 0; i < TESS_TAPS; i++) own[i] = changes[term->unknowns[i]];
    for (int k = 0; k < TESS_GAUSS_POINTS; k++) {
        double gap = term->gaps[k];
        for (int i = 0; i < TESS_TAPS; i++) gap += term->taps[k][i] * own[i];
        gap *= 1 / gauss_roots[k];
        widest = TESS_MAX(widest, gap * gap);
    }
    double excess = widest / ((double)term->length * good * good);
    /* Pieces that come close are raised too, or they would be the next to give way. */
    term->gap_weight *= (float)TESS_MIN(TESS_MAX(4 * excess, 1), MAX_REWEIGHT);
    return excess > 1;
}
