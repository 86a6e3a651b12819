/* Nested dissection by level sets: George and Liu, "An Automatic Nested Dissection Algorithm for
 * Irregular Finite Element Problems". The texels along seams form a network of thin ribbons, so a
 * few cuts leave pieces that are best eliminated from end to end. */
#include "seam/linear.h"

#include "base/vec.h"

enum {
    SMALL_PIECE = 32,
    RIBBON_WIDTH = 16,  /* a piece with no wider level is not cut... */
    RIBBON_SIZE = 1024, /* ...unless larger than this, which would slow partial updates */
    BALANCE = 4         /* a cut leaves at least 1 / BALANCE of the piece on either side */
};
#define PLACED UINT32_MAX

typedef struct search {
    const tess_matrix *matrix;
    uint32_t *seen; /* per row: the last search that reached it, or PLACED */
    uint32_t *queue, *level_starts;
    uint32_t number, level_count;
} search;

/* Lists the unplaced rows connected to `root` by their distance from it; returns how many. */
static uint32_t find_levels(search *self, uint32_t root) {
    const tess_matrix *matrix = self->matrix;
    uint32_t *seen = self->seen, *queue = self->queue;
    uint32_t number = ++self->number, count = 1, done = 0;
    seen[queue[0] = root] = number;
    for (self->level_count = 0; done < count; self->level_count++) {
        self->level_starts[self->level_count] = done;
        for (uint32_t end = count; done < end; done++) {
            size_t last = matrix->starts[queue[done] + 1];
            for (size_t i = matrix->starts[queue[done]]; i < last; i++)
                if (seen[matrix->columns[i]] < number)
                    seen[queue[count++] = matrix->columns[i]] = number;
        }
    }
    return self->level_starts[self->level_count] = count;
}

/* The part of the queue to eliminate last: a narrow level near the middle, or all of it. */
static void choose_cut(uint32_t cut[2], const search *self, uint32_t count) {
    uint32_t widest = 0;
    cut[0] = 0;
    cut[1] = count;
    for (uint32_t level = 0; level < self->level_count; level++) {
        uint32_t begin = self->level_starts[level], end = self->level_starts[level + 1];
        widest = TESS_MAX(widest, end - begin);
        if (end > count / BALANCE && begin < count - count / BALANCE &&
            end - begin < cut[1] - cut[0]) {
            cut[0] = begin;
            cut[1] = end;
        }
    }
    if (count <= SMALL_PIECE || (widest <= RIBBON_WIDTH && count <= RIBBON_SIZE)) {
        cut[0] = 0;
        cut[1] = count;
    }
}

bool tess_dissect(uint32_t *order, const tess_matrix *matrix) {
    tess_pool pool = {0};
    uint32_t unplaced = matrix->size;
    search self = {matrix, TESS_ZEROED(&pool, uint32_t, unplaced),
                   TESS_NEW(&pool, uint32_t, unplaced),
                   .level_starts = TESS_NEW(&pool, uint32_t, unplaced + 1)};
    bool ok = !pool.failed;
    for (uint32_t row = 0; ok && row < matrix->size; row++) {
        while (self.seen[row] != PLACED) {
            uint32_t count = find_levels(&self, row), cut[2];
            find_levels(&self, self.queue[count - 1]);
            choose_cut(cut, &self, count);
            for (uint32_t i = cut[0]; i < cut[1]; i++)
                self.seen[order[--unplaced] = self.queue[i]] = PLACED;
        }
    }
    tess_pool_free(&pool);
    return ok;
}
