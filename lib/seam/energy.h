/* What a repair minimises, after Liu, Ferguson, Jacobson and Gingold, "Seamless: Seam Erasure and
 * Seam-Aware Decoupling of Shape from Mesh Resolution".
 *
 * The unknowns are the changes to the texels that are filtered on a seam. The energy is the squared
 * gap integrated along every seam, weighted heavily, plus three light squares: the drift of the
 * seam from the mean of its sides, the change, and the change's gradient. The texels around those
 * are not part of the system: it would be several times the size, and their pull is well stood in
 * for by a spring on each texel that borders them.
 */
#ifndef TESS_SEAM_ENERGY_H
#define TESS_SEAM_ENERGY_H

#include "seam/pieces.h"

enum { TESS_GAUSS_POINTS = 3 };

/* A piece's share: the sum over k of (gaps[k] + the sum over i of taps[k][i] * change i)^2. */
typedef struct tess_term {
    uint32_t unknowns[TESS_TAPS];
    double taps[TESS_GAUSS_POINTS][TESS_TAPS], gaps[TESS_GAUSS_POINTS];
    float length;     /* that the taps were weighted for */
    float range;      /* of its first side's values */
    float gap_weight; /* multiplies the system's */
    bool baked;       /* both sides are */
    uint8_t edges;    /* as in tess_pieces */
} tess_term;

/* Sets all but the unknowns. `pair` is the piece's seam. */
void tess_term_of_piece(tess_term *term, const tess_pieces *pieces, uint32_t piece,
                        const tess_segment_pair *pair, const tess_region *region);

/* A term as x^T matrix x / 2 - right^T x. */
typedef struct tess_element {
    double matrix[TESS_TAPS][TESS_TAPS], right[TESS_TAPS];
} tess_element;

void tess_term_element(tess_element *element, const tess_term *term, double gap_weight);

/* What a node adds to the diagonal by itself. */
double tess_node_stiffness(const tess_region *region, const tess_pieces *pieces, uint32_t node);

/* Raises the weight of a gap that is near or over `good_share` of the range. True if it is over. */
bool tess_term_reweight(tess_term *term, const double *changes, double good_share);

#endif
