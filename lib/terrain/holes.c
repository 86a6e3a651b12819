/* Heights for the samples that have none. Only those beside the ground are ever seen, in the slope
 * and the lighting of a hole's edge, so the ground is simply spread into the holes ring by ring. */
#include "base/error.h"
#include "terrain/lattice.h"

enum { HOLE, QUEUED, KNOWN };

typedef struct hole_filler {
    const tess_image *heights;
    uint8_t *states;
    uint32_t *queue;
    size_t queued;
} hole_filler;

/* Queues the holes around a sample, and returns the mean of the known heights around it. */
static float visit(hole_filler *self, uint32_t at) {
    uint32_t width = self->heights->width, x = at % width, y = at / width, count = 0;
    double sum = 0;
    for (uint32_t row = y - (y > 0); row <= TESS_MIN(y + 1, self->heights->height - 1); row++)
        for (uint32_t column = x - (x > 0); column <= TESS_MIN(x + 1, width - 1); column++) {
            uint32_t other = row * width + column;
            if (self->states[other] == HOLE) {
                self->states[other] = QUEUED;
                self->queue[self->queued++] = other;
            } else if (self->states[other] == KNOWN) {
                sum += (double)tess_texel_get(self->heights, other);
                count++;
            }
        }
    return (float)(sum / TESS_MAX(count, 1));
}

static void fill(hole_filler *self, const uint8_t *ground, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) self->states[i] = ground[i] ? KNOWN : HOLE;
    for (uint32_t i = 0; i < count; i++)
        if (ground[i]) visit(self, i);
    for (size_t i = 0; i < self->queued; i++) {
        tess_texel_set(self->heights, self->queue[i], visit(self, self->queue[i]));
        self->states[self->queue[i]] = KNOWN;
    }
}

bool tess_terrain_fill_holes(tess_image *heights, const uint8_t *ground, tess_error *error) {
    if (!tess_image_check(heights, error)) return tess_fail_in(error, "the heights");
    if (heights->channels != 1)
        return tess_fail(error, TESS_ERROR_INPUT, "heights with holes must have one channel");
    uint32_t count = heights->width * heights->height, holes = 0;
    for (uint32_t i = 0; i < count; i++) holes += !ground[i];
    if (holes == 0) return true;
    if (holes == count) return tess_fail(error, TESS_ERROR_INPUT, "no height is known");
    tess_pool pool = {0};
    hole_filler self = {heights, TESS_NEW(&pool, uint8_t, count), TESS_NEW(&pool, uint32_t, holes),
                        0};
    bool done = !pool.failed || tess_fail_memory(error);
    if (done) fill(&self, ground, count);
    tess_pool_free(&pool);
    return done;
}
