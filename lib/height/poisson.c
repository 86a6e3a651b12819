/* A direct Poisson solver. Along each axis, the Hartley transform (periodic) or the cosine
 * transform (free borders) makes the Laplacian diagonal.
 *
 * Simchony, Chellappa and Shao, "Direct Analytical Methods for Solving Poisson Equations in
 * Computer Vision Problems". Makhoul, "A Fast Cosine Transform in One and Two Dimensions". */
#include "height/poisson.h"

#include "base/parallel.h"
#include "base/vec.h"
#include "height/fourier.h"

#include <string.h>

enum { BATCH = 2 * TESS_LANES }; /* real lines go in both halves of the complex samples */

typedef struct axis {
    tess_fourier fourier;
    bool tiles;
    size_t step, line_step; /* in the field: along a line, and from one line to the next */
    float *eigenvalues;
    float (*rotations)[2]; /* turn Hartley coefficients k and n - k into cosine ones, and back */
} axis;

typedef struct solver {
    float *field;
    axis x, y;
    tess_lanes *scratch[TESS_MAX_THREADS];
} solver;

static bool plan_axis(axis *along, tess_pool *pool, size_t length) {
    along->eigenvalues = TESS_NEW(pool, float, length);
    along->rotations = tess_pool_alloc(pool, length, sizeof *along->rotations);
    if (!along->eigenvalues || !along->rotations) return false;
    for (size_t k = 0; k < length; k++) {
        double angle = TESS_FOURIER_PI * (double)k / (double)(2 * length);
        double root = 2 * sin(along->tiles ? 2 * angle : angle);
        along->eigenvalues[k] = (float)(-root * root);
        along->rotations[k][0] = (float)cos(angle + TESS_FOURIER_PI / 4);
        along->rotations[k][1] = (float)sin(angle + TESS_FOURIER_PI / 4);
    }
    return tess_fourier_plan(&along->fourier, pool, length);
}

/* Its own inverse, but for a factor of the length. */
static void hartley(const axis *along, tess_lanes *samples) {
    size_t length = along->fourier.length;
    tess_fourier_transform(&along->fourier, samples);
    for (size_t k = 1; 2 * k < length; k++) {
        tess_lanes a = samples[k], b = samples[length - k];
        for (int i = 0; i < TESS_LANES; i++) {
            float re = (a.re[i] + b.re[i]) / 2, odd_re = (b.im[i] - a.im[i]) / 2;
            float im = (a.im[i] + b.im[i]) / 2, odd_im = (a.re[i] - b.re[i]) / 2;
            samples[k].re[i] = re + odd_re;
            samples[k].im[i] = im + odd_im;
            samples[length - k].re[i] = re - odd_re;
            samples[length - k].im[i] = im - odd_im;
        }
    }
}

static void swap_hartley_cosine(const axis *along, tess_lanes *samples) {
    size_t length = along->fourier.length;
    for (size_t k = 1; 2 * k < length && !along->tiles; k++) {
        tess_lanes a = samples[k], b = samples[length - k];
        float c = along->rotations[k][0], s = along->rotations[k][1];
        for (int i = 0; i < TESS_LANES; i++) {
            samples[k].re[i] = c * a.re[i] + s * b.re[i];
            samples[k].im[i] = c * a.im[i] + s * b.im[i];
            samples[length - k].re[i] = s * a.re[i] - c * b.re[i];
            samples[length - k].im[i] = s * a.im[i] - c * b.im[i];
        }
    }
}

static float *lane(tess_lanes *sample, size_t line) {
    return line < TESS_LANES ? &sample->re[line] : &sample->im[line - TESS_LANES];
}

/* The cosine transform takes the even texels first, then the odd ones backwards. */
static size_t slot_of(const axis *along, size_t at, bool spectrum) {
    if (spectrum || along->tiles) return at;
    return at % 2 ? along->fourier.length - 1 - at / 2 : at / 2;
}

static void load(tess_lanes *samples, const axis *along, const float *lines, size_t count,
                 bool spectrum) {
    if (count < BATCH) memset(samples, 0, along->fourier.length * sizeof *samples);
    for (size_t at = 0; at < along->fourier.length; at++, lines += along->step) {
        tess_lanes *sample = &samples[slot_of(along, at, spectrum)];
        for (size_t i = 0; i < count; i++) *lane(sample, i) = lines[i * along->line_step];
    }
}

static void store(float *lines, size_t count, const axis *along, tess_lanes *samples,
                  bool spectrum) {
    for (size_t at = 0; at < along->fourier.length; at++, lines += along->step) {
        tess_lanes *sample = &samples[slot_of(along, at, spectrum)];
        for (size_t i = 0; i < count; i++) lines[i * along->line_step] = *lane(sample, i);
    }
}

static void analyse_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    const solver *self = context;
    float *rows = self->field + begin * self->x.line_step;
    tess_lanes *samples = self->scratch[worker];
    load(samples, &self->x, rows, end - begin, false);
    hartley(&self->x, samples);
    swap_hartley_cosine(&self->x, samples);
    store(rows, end - begin, &self->x, samples, true);
}

static void solve_columns(void *context, size_t begin, size_t end, uint32_t worker) {
    const solver *self = context;
    tess_lanes *samples = self->scratch[worker];
    load(samples, &self->y, self->field + begin, end - begin, false);
    hartley(&self->y, samples);
    swap_hartley_cosine(&self->y, samples);
    float texels = (float)(self->x.fourier.length * self->y.fourier.length);
    for (size_t y = 0; y < self->y.fourier.length; y++) {
        for (size_t x = begin; x < end; x++) {
            float *value = lane(&samples[y], x - begin);
            float eigenvalue = self->x.eigenvalues[x] + self->y.eigenvalues[y];
            *value = x || y ? *value / (eigenvalue * texels) : 0;
        }
    }
    swap_hartley_cosine(&self->y, samples);
    hartley(&self->y, samples);
    store(self->field + begin, end - begin, &self->y, samples, false);
}

static void restore_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    const solver *self = context;
    float *rows = self->field + begin * self->x.line_step;
    tess_lanes *samples = self->scratch[worker];
    load(samples, &self->x, rows, end - begin, true);
    swap_hartley_cosine(&self->x, samples);
    hartley(&self->x, samples);
    store(rows, end - begin, &self->x, samples, false);
}

bool tess_solve_poisson(float *field, uint32_t width, uint32_t height, const bool tiles[2],
                        uint32_t threads) {
    solver self = {.field = field,
                   .x = {.tiles = tiles[0], .step = 1, .line_step = width},
                   .y = {.tiles = tiles[1], .step = width, .line_step = 1}};
    tess_pool pool = {0};
    threads = tess_thread_count(threads);
    if (plan_axis(&self.x, &pool, width) && plan_axis(&self.y, &pool, height))
        for (uint32_t i = 0; i < threads; i++)
            self.scratch[i] =
                TESS_NEW(&pool, tess_lanes, TESS_MAX(self.x.fourier.padded, self.y.fourier.padded));
    bool planned = !pool.failed;
    if (planned) {
        tess_parallel_for(threads, height, BATCH, analyse_rows, &self);
        tess_parallel_for(threads, width, BATCH, solve_columns, &self);
        tess_parallel_for(threads, height, BATCH, restore_rows, &self);
    }
    tess_pool_free(&pool);
    return planned;
}
