/* Seam repair as least squares, after Liu, Ferguson, Jacobson and Gingold, "Seamless: Seam Erasure
 * and Seam-Aware Decoupling of Shape from Mesh Resolution".
 *
 * The unknowns are the changes to the texels that are filtered on a seam. The energy is the squared
 * gap integrated along every seam, weighted heavily, plus three light squares: the drift of the
 * seam from the mean of its sides, the change, and the change's gradient. The band around those
 * texels is not part of the system: it would be several times the size, and its pull is well stood
 * in for by a spring on each texel that borders it.
 */
#include "seam/methods.h"
#include "seam/sparse.h"

#include <string.h>

/* Weights, relative to the squared difference between the changes of two neighbours. */
#define GAP_WEIGHT 2.5e5          /* halved at each mip level, as its own error doubles */
#define ITERATIVE_GAP_WEIGHT 0.02 /* times the iterations squared: what they converge for */
#define DRIFT_WEIGHT 1.0
#define CHANGE_WEIGHT 0.05
#define BAND_WEIGHT 0.2

/* Where a gap is left that is wider than this share of the range, its weight is raised, by so much
 * at most, and the system solved again. The share grows with the mip level. */
#define GOOD_GAP (0.35 / 255)
#define MAX_REWEIGHT 30.0
enum { MAX_RETRIES = 2 };

/* Texels added to each piece's length: the widest gap would otherwise hide in the shortest. */
#define PIECE_BONUS 0.3

/* Multiplications that a factor may take: so many for each unknown, and so many besides. Seams
 * that are too tangled for that are solved by iteration. */
#define TEXEL_BUDGET 1500.0
#define TOP_BUDGET 1e9
#define MIP_BUDGET 2e7
enum { MIN_ITERATIONS = 100, MAX_ITERATIONS = 1200 };

enum { TAPS = 8, GAUSS_POINTS = 3, NEIGHBOURS = 4 };

/* Three Gauss points integrate a squared parabola exactly. */
static const double gauss_places[GAUSS_POINTS] = {0.1127016653792583, 0.5, 0.8872983346207417};
static const double gauss_weights[GAUSS_POINTS] = {5.0 / 18, 8.0 / 18, 5.0 / 18};

/* A piece's share of the energy: the sum over k of (gaps[k] + sum of taps[i][k] * change i)^2. */
typedef struct term {
    uint32_t nodes[TAPS];
    float taps[TAPS][GAUSS_POINTS], gaps[GAUSS_POINTS];
    float length;     /* that the taps were weighted for */
    float gap_weight; /* multiplies the weight of the gap */
} term;

typedef struct solver {
    tess_region *region;
    tess_pool *pool;
    term *terms;
    size_t term_count, term_capacity;
    uint32_t *use_starts, *uses; /* per node, where it appears: term * TAPS + tap */
    size_t *slots;               /* per node: one past its entry in the latest row that has it */
    tess_box_qp qp;
} solver;

static bool add_term(solver *self, const tess_segment_pair *pair, const tess_piece *piece) {
    term *terms = tess_pool_reserve(self->pool, self->terms, &self->term_capacity,
                                    self->term_count + 1, sizeof *terms);
    if (!terms) return false;
    self->terms = terms;
    term *added = &terms[self->term_count++];
    for (int side = 0; side < 2; side++)
        if (!tess_region_add_cell(&added->nodes[4 * side], self->region, pair->segments[side].map,
                                  &piece->cells[side]))
            return false;
    double share = piece->end - piece->begin;
    added->length = (float)(share * pair->length + PIECE_BONUS);
    added->gap_weight = 1;
    for (int k = 0; k < GAUSS_POINTS; k++) {
        double place = piece->begin + share * gauss_places[k], weights[TAPS];
        double root = sqrt((double)added->length * gauss_weights[k]);
        double gap = pair->offset;
        tess_segment_weights(weights, &pair->segments[0], &piece->cells[0], place);
        tess_segment_weights(weights + 4, &pair->segments[1], &piece->cells[1], place);
        for (int i = 0; i < TAPS; i++) {
            added->taps[i][k] = (float)(root * weights[i]);
            gap += weights[i] * (double)self->region->nodes[added->nodes[i]].value;
        }
        added->gaps[k] = (float)(root * gap);
    }
    return true;
}

static bool gather_terms(solver *self, const tess_seams *seams) {
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, self->region->images);
        for (tess_piece piece = {0}; tess_pair_next_piece(&piece, &pair);)
            if (!add_term(self, &pair, &piece)) return false;
    }
    return true;
}

static bool list_uses(solver *self) {
    uint32_t count = (uint32_t)self->term_count * TAPS;
    uint32_t *starts = self->use_starts =
        TESS_ZEROED(self->pool, uint32_t, self->region->count + 1);
    self->uses = TESS_NEW(self->pool, uint32_t, count);
    if (self->pool->failed) return false;
    for (uint32_t i = 0; i < count; i++) starts[self->terms[i / TAPS].nodes[i % TAPS]]++;
    for (size_t i = 0; i < self->region->count; i++) starts[i + 1] += starts[i];
    for (uint32_t i = count; i-- > 0;)
        self->uses[--starts[self->terms[i / TAPS].nodes[i % TAPS]]] = i;
    return true;
}

/* Adds to the row being built, which ends at starts[row + 1]. */
static inline void add_entry(solver *self, uint32_t row, uint32_t column, double value) {
    tess_matrix *matrix = &self->qp.matrix;
    if (column == row) {
        matrix->diagonal[row] += value;
    } else if (self->slots[column] > matrix->starts[row]) {
        matrix->values[self->slots[column] - 1] += value;
    } else {
        matrix->columns[matrix->starts[row + 1]] = column;
        matrix->values[matrix->starts[row + 1]] = value;
        self->slots[column] = ++matrix->starts[row + 1];
    }
}

static double dot(const float a[GAUSS_POINTS], const float b[GAUSS_POINTS]) {
    return (double)a[0] * (double)b[0] + (double)a[1] * (double)b[1] + (double)a[2] * (double)b[2];
}

static void add_gaps(solver *self, uint32_t row, double gap_weight) {
    for (uint32_t use = self->use_starts[row]; use < self->use_starts[row + 1]; use++) {
        const term *used = &self->terms[self->uses[use] / TAPS];
        const float *own = used->taps[self->uses[use] % TAPS];
        double weight = gap_weight * (double)used->gap_weight;
        self->qp.right[row] -= weight * dot(own, used->gaps);
        /* The drift has the gap's taps, with the sign of one side turned. */
        uint32_t side = self->uses[use] % TAPS / 4;
        for (uint32_t i = 0; i < TAPS; i++) {
            double drift = i / 4 == side ? DRIFT_WEIGHT : -DRIFT_WEIGHT;
            add_entry(self, row, used->nodes[i], (weight + drift) * dot(own, used->taps[i]));
        }
    }
}

static void add_smoothness(solver *self, uint32_t row) {
    const tess_region *region = self->region;
    const tess_node *node = &region->nodes[row];
    add_entry(self, row, row, CHANGE_WEIGHT);
    for (int direction = 0; direction < NEIGHBOURS; direction++) {
        uint32_t texel[2];
        tess_region_step(texel, region, node, direction);
        uint32_t other = tess_region_find(region, node->map, texel[0], texel[1]);
        if (other == TESS_NO_NUMBER) {
            if (tess_region_coverage(region, node->map, texel[0], texel[1]))
                add_entry(self, row, row, BAND_WEIGHT);
        } else if (self->slots[other] > self->qp.matrix.starts[row]) {
            /* Neighbours that share no cell belong to different seams, and stay uncoupled. */
            add_entry(self, row, row, 1);
            add_entry(self, row, other, -1);
        }
    }
}

static void fill_qp(solver *self, double gap_weight) {
    tess_box_qp *qp = &self->qp;
    memset(self->slots, 0, qp->matrix.size * sizeof *self->slots);
    for (uint32_t row = 0; row < qp->matrix.size; row++) {
        const tess_node *node = &self->region->nodes[row];
        qp->matrix.starts[row + 1] = qp->matrix.starts[row];
        qp->matrix.diagonal[row] = qp->right[row] = 0;
        add_gaps(self, row, gap_weight);
        add_smoothness(self, row);
        for (int i = 0; i < 2; i++)
            qp->bounds[row][i] = self->region->maps[node->map].range[i] - node->value;
    }
}

static size_t count_entries(solver *self) {
    size_t count = 0;
    for (uint32_t row = 0; row < self->region->count; row++) {
        self->slots[row] = row + 1;
        for (uint32_t use = self->use_starts[row]; use < self->use_starts[row + 1]; use++) {
            const uint32_t *nodes = self->terms[self->uses[use] / TAPS].nodes;
            for (int i = 0; i < TAPS; i++) {
                count += self->slots[nodes[i]] != row + 1;
                self->slots[nodes[i]] = row + 1;
            }
        }
    }
    return count;
}

static bool allocate_qp(solver *self) {
    tess_pool *pool = self->pool;
    uint32_t size = (uint32_t)self->region->count;
    self->slots = TESS_ZEROED(pool, size_t, size);
    if (!self->slots) return false;
    size_t entries = count_entries(self);
    self->qp = (tess_box_qp){
        .matrix = {size, TESS_ZEROED(pool, size_t, size + 1), TESS_NEW(pool, uint32_t, entries),
                   TESS_NEW(pool, double, entries), TESS_NEW(pool, double, size)},
        .right = TESS_NEW(pool, double, size),
        .bounds = tess_pool_alloc(pool, size, sizeof *self->qp.bounds),
    };
    return !pool->failed;
}

/* Returns whether any piece needed more weight. */
static bool reweight_wide_gaps(solver *self, const double *changes, double good_share) {
    bool raised = false;
    for (term *piece = self->terms; piece < self->terms + self->term_count; piece++) {
        const float *range = self->region->maps[self->region->nodes[piece->nodes[0]].map].range;
        double good = good_share * (double)(range[1] - range[0]), excess = 0;
        for (int k = 0; k < GAUSS_POINTS && good > 0; k++) {
            double gap = piece->gaps[k];
            for (int i = 0; i < TAPS; i++)
                gap += (double)piece->taps[i][k] * changes[piece->nodes[i]];
            double squared = gap * gap / ((double)piece->length * gauss_weights[k] * good * good);
            excess = TESS_MAX(excess, squared);
        }
        /* Pieces that come close are raised too, or they would be the next to give way. */
        piece->gap_weight *= (float)TESS_MIN(TESS_MAX(4 * excess, 1), MAX_REWEIGHT);
        raised |= excess > 1;
    }
    return raised;
}

static bool solve(solver *self, const tess_seams *seams, uint32_t level) {
    if (!gather_terms(self, seams) || !list_uses(self) || !allocate_qp(self)) return false;
    uint32_t size = self->qp.matrix.size;
    double budget = (level ? MIP_BUDGET : TOP_BUDGET) + TEXEL_BUDGET * size;
    double weight = GAP_WEIGHT / (1U << level);
    fill_qp(self, weight);
    tess_ldlt factor;
    double *changes = TESS_NEW(self->pool, double, size);
    if (!changes || !tess_ldlt_plan(&factor, self->pool, &self->qp.matrix, budget)) return false;
    double affordable = budget / (double)(self->qp.matrix.starts[size] + size + 1);
    int iterations = (int)tess_clamp((float)affordable, MIN_ITERATIONS, MAX_ITERATIONS);
    if (!factor.values) fill_qp(self, ITERATIVE_GAP_WEIGHT * iterations * iterations);
    for (int retries = factor.values ? MAX_RETRIES : 0;; retries--) {
        if (!tess_box_qp_solve(changes, &self->qp, factor.values ? &factor : NULL, iterations))
            return false;
        if (!retries || !reweight_wide_gaps(self, changes, GOOD_GAP * (level + 1))) break;
        fill_qp(self, weight);
    }
    for (uint32_t i = 0; i < size; i++) {
        tess_node *node = &self->region->nodes[i];
        node->change = tess_region_allowed(self->region, node, (float)changes[i]);
    }
    return true;
}

bool tess_seams_solve(tess_region *region, const tess_seams *seams, uint32_t level) {
    tess_pool pool = {0};
    bool ok = solve(&(solver){.region = region, .pool = &pool}, seams, level);
    tess_pool_free(&pool);
    return ok;
}
