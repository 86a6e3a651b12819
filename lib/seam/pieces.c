#include "seam/pieces.h"

#include <string.h>

typedef struct gatherer {
    tess_pieces *pieces;
    tess_pool *pool;
    tess_region *region;
    uint32_t (*pairs)[2]; /* of neighbours that do not follow one another */
    size_t pair_count, pair_capacity;
} gatherer;

/* A piece ends at each wall that either side crosses. */
static size_t most_pieces(const tess_seams *seams, const tess_image *images) {
    double most = 0;
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, images);
        for (int k = 0; k < 4; k++) most += fabs(pair.segments[k / 2].delta[k % 2]) + 1;
        most++;
    }
    return (size_t)most + 1;
}

static bool cut_seam(gatherer *self, size_t capacity, const tess_seams *seams, uint32_t seam) {
    tess_pieces *pieces = self->pieces;
    tess_segment_pair pair = tess_seam_segments(seams, seam, self->region->images);
    for (tess_piece piece = {0}; pieces->count < capacity && tess_pair_next_piece(&piece, &pair);) {
        tess_seam_piece *added = &pieces->items[pieces->count];
        for (int side = 0; side < 2; side++)
            if (!tess_region_add_cell(&added->nodes[4 * side], self->region,
                                      pair.segments[side].map, &piece.cells[side]))
                return false;
        added->begin = piece.begin;
        added->share = (float)(piece.end - piece.begin);
        added->seam = seam;
        pieces->lengths[pieces->count++] = added->share * (float)pair.length;
    }
    return true;
}

static uint8_t claim_edges(const gatherer *self, const uint32_t taps[TESS_TAPS]) {
    const tess_node *nodes = self->region->nodes;
    uint8_t *coupled = self->pieces->coupled, claimed = 0;
    for (uint32_t e = 0; e < TESS_TAPS; e++) {
        uint32_t a = taps[tess_cell_edges[e][0]], b = taps[tess_cell_edges[e][1]], axis = e / 2 % 2;
        uint32_t mirrored = axis ? nodes[b].y + 1 == nodes[a].y : nodes[b].x + 1 == nodes[a].x;
        uint8_t forward = (uint8_t)(1U << (2 * axis + !mirrored));
        if (a == b || coupled[a] & forward) continue;
        coupled[a] |= forward;
        coupled[b] |= (uint8_t)(1U << (2 * axis + mirrored));
        claimed |= (uint8_t)(1U << e);
    }
    return claimed;
}

/* Makes the piece a neighbour of the last one to read each of its texels. */
static bool link_piece(gatherer *self, uint32_t *last_readers, uint32_t piece) {
    size_t first_pair = self->pair_count;
    const uint32_t *nodes = self->pieces->items[piece].nodes;
    for (int i = 0; i < TESS_TAPS; i++) {
        uint32_t other = last_readers[nodes[i]];
        last_readers[nodes[i]] = piece;
        if (other == TESS_NO_NUMBER || other == piece) continue;
        bool known = other + 1 == piece;
        self->pieces->continues[piece] |= known;
        for (size_t k = first_pair; k < self->pair_count; k++) known |= self->pairs[k][1] == other;
        if (known) continue;
        self->pairs = tess_pool_reserve(self->pool, self->pairs, &self->pair_capacity,
                                        self->pair_count + 1, sizeof *self->pairs);
        if (!self->pairs) return false;
        self->pairs[self->pair_count][0] = piece;
        self->pairs[self->pair_count++][1] = other;
    }
    return true;
}

static bool link_pieces(gatherer *self) {
    tess_pieces *pieces = self->pieces;
    tess_pool *pool = self->pool;
    uint32_t *last_readers = TESS_NEW(pool, uint32_t, self->region->count);
    pieces->coupled = TESS_ZEROED(pool, uint8_t, self->region->count);
    pieces->edges = TESS_NEW(pool, uint8_t, pieces->count);
    pieces->continues = TESS_ZEROED(pool, bool, pieces->count + 1);
    if (pool->failed) return false;
    memset(last_readers, 0xff, self->region->count * sizeof *last_readers);
    for (uint32_t i = 0; i < pieces->count; i++) {
        pieces->edges[i] = claim_edges(self, pieces->items[i].nodes);
        if (!link_piece(self, last_readers, i)) return false;
    }
    tess_pool_release(pool, last_readers);

    uint32_t *starts = pieces->link_starts = TESS_ZEROED(pool, uint32_t, pieces->count + 1);
    pieces->links = TESS_NEW(pool, uint32_t, 2 * self->pair_count);
    if (pool->failed) return false;
    for (size_t i = 0; i < 2 * self->pair_count; i++) starts[self->pairs[i / 2][i % 2]]++;
    for (size_t i = 0; i < pieces->count; i++) starts[i + 1] += starts[i];
    for (size_t i = 2 * self->pair_count; i-- > 0;)
        pieces->links[--starts[self->pairs[i / 2][i % 2]]] = self->pairs[i / 2][1 - i % 2];
    tess_pool_release(pool, self->pairs);
    return true;
}

bool tess_pieces_gather(tess_pieces *pieces, tess_pool *pool, tess_region *region,
                        const tess_seams *seams) {
    size_t capacity = most_pieces(seams, region->images);
    *pieces = (tess_pieces){TESS_NEW(pool, tess_seam_piece, capacity),
                            .lengths = TESS_NEW(pool, float, capacity)};
    if (pool->failed) return false;
    gatherer self = {pieces, pool, region, .pairs = NULL};
    for (uint32_t i = 0; i < seams->count; i++)
        if (!cut_seam(&self, capacity, seams, i)) return false;
    return link_pieces(&self);
}
