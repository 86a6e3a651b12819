/* Each row chooses a linear predictor, as in PNG, but it works on whole samples and not on their
 * bytes. A mip level is mostly the mean of its parent, so only the difference is predicted. Heights
 * that came from fewer bits are multiples of a step, except where a seam was repaired, so quotients
 * and remainders are kept apart.
 *
 * All arithmetic is modulo 2^32, of which only a sample's own bits are kept. */
#include "formats/blob/prediction.h"

#include "base/parallel.h"
#include "base/texels.h"

#include <string.h>

enum {
    BAND_ROWS = 256, /* predicted without the rows before them, so that bands decode in parallel */
    HEADER_SIZE = sizeof(uint32_t),
    REMAINDER_BYTES = 2,
    MAX_STEP = 1 << 16,
    BYTE_STEP = UINT16_MAX / UINT8_MAX,
    STEP_SAMPLES = 1 << 16,
    MARGIN = 2, /* zeros before each scratch row */
    GREEN = 1
};

typedef enum predictor { NONE, LEFT, AVERAGE, PLANAR, CURVED, PREDICTORS } predictor;
enum { PREDICTOR_MASK = 7, FROM_PARENT = 8 }; /* in a row's mode */

/* Rows of one channel: the samples, their parent's means, and what the predictor sees of them. */
enum { SAMPLES, MEANS, SAMPLES_BEFORE, MEANS_BEFORE, ROW, ROW_BEFORE, RESIDUALS, SCRATCH_ROWS };

#define SIGN_BIT 0x80000000U

typedef struct coder {
    const tess_image *image, *parent;
    uint32_t step, bits;
    size_t texels;
    uint8_t *modes, *planes, *remainders; /* per channel and row; per channel, byte and texel */
    uint32_t *scratch;
} coder;

/* A float's bits as an integer that rises with it, and back. */
static uint32_t reorder(uint32_t bits) {
    return bits > SIGN_BIT ? SIGN_BIT - bits : bits;
}

static void load_row(uint32_t *restrict row, const tess_image *image, size_t y, size_t channel) {
    size_t width = image->width;
    const void *start =
        (const uint8_t *)image->texels + y * (tess_image_bytes(image) / image->height);
    const uint8_t *colors = start;
    if (image->type == TESS_TEXEL_U16)
        for (size_t x = 0; x < width; x++) row[x] = ((const uint16_t *)start)[x];
    else if (image->type == TESS_TEXEL_F32) {
        memcpy(row, start, width * sizeof *row);
        for (size_t x = 0; x < width; x++) row[x] = reorder(row[x]);
    } else /* red and blue follow green */
        for (size_t x = 0; x < width; x++)
            row[x] = (uint8_t)(colors[4 * x + channel] -
                               (channel % 2 ? 0 : colors[4 * x + GREEN] - 128));
}

/* Green is stored before red and blue. */
static void store_row(const tess_image *image, size_t y, size_t channel, uint32_t *restrict row) {
    size_t width = image->width;
    void *start = (uint8_t *)image->texels + y * (tess_image_bytes(image) / image->height);
    uint8_t *colors = start;
    if (image->type == TESS_TEXEL_U16)
        for (size_t x = 0; x < width; x++) ((uint16_t *)start)[x] = (uint16_t)row[x];
    else if (image->type == TESS_TEXEL_F32) {
        for (size_t x = 0; x < width; x++) row[x] = reorder(row[x]);
        memcpy(start, row, width * sizeof *row);
    } else
        for (size_t x = 0; x < width; x++)
            colors[4 * x + channel] =
                (uint8_t)(row[x] + (channel % 2 ? 0 : colors[4 * x + GREEN] - 128U));
}

static void load_means(uint32_t *restrict means, const coder *self, size_t y) {
    const tess_image *parent = self->parent;
    if (!parent) return;
    size_t low = 2 * y * parent->width, right = parent->width > 1;
    size_t high = parent->height > 1 ? low + parent->width : low;
    const uint16_t *integers = parent->texels;
    const float *floats = parent->texels;
    for (size_t x = 0; x < self->image->width; x++, low += 2, high += 2) {
        if (parent->type == TESS_TEXEL_U16) {
            means[x] = (2U + integers[low] + integers[high] + integers[low + right] +
                        integers[high + right]) /
                       4;
            continue;
        }
        float mean =
            ((floats[low] + floats[high]) + (floats[low + right] + floats[high + right])) * 0.25f;
        if (isnan(mean)) mean = 0; /* its bits would depend on the processor */
        memcpy(&means[x], &mean, sizeof mean);
        means[x] = reorder(means[x]);
    }
}

static inline uint32_t sign_extend(uint32_t value, uint32_t bits) {
    uint32_t sign = 1U << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

/* Of `row[0]`, from the two samples before it and the three in the same places of the last row. */
static inline uint32_t predict(predictor kind, const uint32_t *row, const uint32_t *before,
                               uint32_t bits) {
    uint32_t left = row[-1], difference = sign_extend(before[0] - left, bits);
    switch (kind) {
    case LEFT: return left;
    case AVERAGE: return left + ((difference >> 1) | (difference & SIGN_BIT));
    case PLANAR: return left + before[0] - before[-1];
    case CURVED: return before[0] + 2 * (left - before[-1]) - (row[-2] - before[-2]);
    default: return 0;
    }
}

/* Small residuals of either sign become small numbers: 0, -1, 1, -2 are 0, 1, 2, 3. */
static inline uint32_t zigzag(uint32_t residual, uint32_t bits) {
    residual = sign_extend(residual, bits);
    return residual << 1 ^ (0 - (residual >> 31));
}

static inline void subtract_with(predictor kind, uint32_t *restrict residuals, const uint32_t *row,
                                 const uint32_t *before, size_t width, uint32_t bits) {
    for (size_t x = 0; x < width; x++)
        residuals[x] = zigzag(row[x] - predict(kind, row + x, before + x, bits), bits);
}

static inline void add_with(predictor kind, uint32_t *restrict row, const uint32_t *residuals,
                            const uint32_t *before, size_t width, uint32_t bits) {
    for (size_t x = 0; x < width; x++)
        row[x] = predict(kind, row + x, before + x, bits) +
                 (residuals[x] >> 1 ^ (0 - (residuals[x] & 1)));
}

/* Each predictor gets a loop of its own, with no branch inside. */
#define FOR_PREDICTOR(kind, loop, ...)                                                             \
    do {                                                                                           \
        if ((kind) == LEFT) loop(LEFT, __VA_ARGS__);                                               \
        else if ((kind) == AVERAGE) loop(AVERAGE, __VA_ARGS__);                                    \
        else if ((kind) == PLANAR) loop(PLANAR, __VA_ARGS__);                                      \
        else if ((kind) == CURVED) loop(CURVED, __VA_ARGS__);                                      \
        else loop(NONE, __VA_ARGS__);                                                              \
    } while (0)

/* About the bits that they take: a float's bits rise with its logarithm. */
static uint64_t cost_of(const uint32_t *residuals, size_t width) {
    uint64_t cost = 0;
    for (size_t x = 0; x < width; x++) {
        float size = (float)(int32_t)(residuals[x] >> 1) + (float)(int32_t)(residuals[x] & 1) + 1;
        uint32_t bits = 0;
        memcpy(&bits, &size, sizeof bits);
        cost += bits;
    }
    return cost;
}

static void take_rows(uint32_t *rows[SCRATCH_ROWS], const coder *self, uint32_t worker) {
    size_t stride = MARGIN + self->image->width;
    uint32_t *scratch = self->scratch + (size_t)worker * SCRATCH_ROWS * stride;
    memset(scratch, 0, SCRATCH_ROWS * stride * sizeof *scratch);
    for (size_t i = 0; i < SCRATCH_ROWS; i++) rows[i] = scratch + i * stride + MARGIN;
}

static void next_row(uint32_t *rows[SCRATCH_ROWS]) {
    for (size_t i = SAMPLES; i <= MEANS; i++) {
        uint32_t *kept = rows[i];
        rows[i] = rows[i + SAMPLES_BEFORE];
        rows[i + SAMPLES_BEFORE] = kept;
    }
}

/* `samples`, or in `room` their difference from the parent's means. */
static const uint32_t *relative(uint32_t *restrict room, const uint32_t *samples,
                                const uint32_t *means, size_t width, unsigned mode) {
    if (!(mode & FROM_PARENT)) return samples;
    for (size_t x = 0; x < width; x++) room[x] = samples[x] - means[x];
    return room;
}

static void find_residuals(uint32_t *rows[SCRATCH_ROWS], const coder *self, unsigned mode) {
    size_t width = self->image->width;
    const uint32_t *row = relative(rows[ROW], rows[SAMPLES], rows[MEANS], width, mode);
    const uint32_t *before =
        relative(rows[ROW_BEFORE], rows[SAMPLES_BEFORE], rows[MEANS_BEFORE], width, mode);
    FOR_PREDICTOR(mode & PREDICTOR_MASK, subtract_with, rows[RESIDUALS], row, before, width,
                  self->bits);
}

static uint8_t choose_mode(uint32_t *rows[SCRATCH_ROWS], const coder *self) {
    static const uint8_t modes[] = {LEFT,
                                    AVERAGE,
                                    PLANAR,
                                    CURVED,
                                    FROM_PARENT | NONE,
                                    FROM_PARENT | LEFT,
                                    FROM_PARENT | PLANAR};
    uint64_t least = UINT64_MAX;
    uint8_t best = 0;
    for (size_t i = 0; i < TESS_COUNT(modes) && (self->parent || modes[i] < FROM_PARENT); i++) {
        find_residuals(rows, self, modes[i]);
        uint64_t cost = cost_of(rows[RESIDUALS], self->image->width);
        if (cost < least) best = modes[i];
        least = TESS_MIN(cost, least);
    }
    return best;
}

static void split_bytes(uint8_t *restrict planes, size_t plane_size, size_t count,
                        const uint32_t *values, size_t width) {
    for (size_t byte = 0; byte < count; byte++, planes += plane_size)
        for (size_t x = 0; x < width; x++) planes[x] = (uint8_t)(values[x] >> 8 * byte);
}

static void join_bytes(uint32_t *restrict values, size_t width, const uint8_t *planes,
                       size_t plane_size, size_t count) {
    memset(values, 0, width * sizeof *values);
    for (size_t byte = 0; byte < count; byte++, planes += plane_size)
        for (size_t x = 0; x < width; x++) values[x] |= (uint32_t)planes[x] << 8 * byte;
}

static void encode_band(void *context, size_t begin, size_t end, uint32_t worker) {
    const coder *self = context;
    size_t width = self->image->width, bytes = self->bits / 8;
    for (size_t channel = 0; channel < self->image->channels; channel++) {
        uint32_t *rows[SCRATCH_ROWS];
        take_rows(rows, self, worker);
        for (size_t y = begin; y < end; y++, next_row(rows)) {
            load_row(rows[SAMPLES], self->image, y, channel);
            load_means(rows[MEANS], self, y);
            if (self->step > 1) {
                for (size_t x = 0; x < width; x++) {
                    rows[ROW][x] = rows[SAMPLES][x] % self->step;
                    rows[SAMPLES][x] /= self->step;
                }
                split_bytes(self->remainders + y * width, self->texels, REMAINDER_BYTES, rows[ROW],
                            width);
            }
            uint8_t mode = self->modes[channel * self->image->height + y] = choose_mode(rows, self);
            find_residuals(rows, self, mode);
            split_bytes(self->planes + channel * bytes * self->texels + y * width, self->texels,
                        bytes, rows[RESIDUALS], width);
        }
    }
}

static void decode_row(uint32_t *rows[SCRATCH_ROWS], const coder *self, size_t y, size_t channel) {
    size_t width = self->image->width, bytes = self->bits / 8;
    unsigned mode = self->modes[channel * self->image->height + y];
    uint32_t *samples = rows[SAMPLES], *row = rows[ROW];
    load_means(rows[MEANS], self, y);
    join_bytes(rows[RESIDUALS], width, self->planes + channel * bytes * self->texels + y * width,
               self->texels, bytes);
    const uint32_t *before =
        relative(rows[ROW_BEFORE], rows[SAMPLES_BEFORE], rows[MEANS_BEFORE], width, mode);
    FOR_PREDICTOR(mode & PREDICTOR_MASK, add_with, samples, rows[RESIDUALS], before, width,
                  self->bits);
    for (size_t x = 0; mode & FROM_PARENT && x < width; x++) samples[x] += rows[MEANS][x];
    join_bytes(row, width, self->remainders + (self->step > 1 ? y * width : 0), self->texels,
               self->step > 1 ? REMAINDER_BYTES : 0);
    uint32_t step = self->step;
    for (size_t x = 0; x < width; x++) row[x] += samples[x] * step;
    store_row(self->image, y, channel, row);
}

static void decode_band(void *context, size_t begin, size_t end, uint32_t worker) {
    const coder *self = context;
    size_t channels = self->image->channels;
    for (size_t i = 0; i < channels; i++) {
        uint32_t *rows[SCRATCH_ROWS];
        take_rows(rows, self, worker);
        for (size_t y = begin; y < end; y++, next_row(rows))
            decode_row(rows, self, y, (GREEN + i) % channels);
    }
}

/* The largest likely step of which a third of the samples are multiples. Runs count once, so that
 * a flat background decides nothing. */
static uint32_t choose_step(const tess_image *image, uint32_t *row) {
    enum { LEAST_SHIFT = 4, SHIFTS = 17 }; /* by chance, half of all numbers are even */
    size_t changes = 0, multiples[SHIFTS] = {0}, bytes = 0;
    for (size_t y = 0; y < image->height;
         y += (size_t)image->width * image->height / STEP_SAMPLES + 1) {
        load_row(row, image, y, 0);
        for (size_t x = 1; x < image->width; x++) {
            if (row[x] == row[x - 1]) continue;
            changes++;
            bytes += row[x] % BYTE_STEP == 0;
            for (size_t shift = 1; shift < SHIFTS && row[x] % (1U << shift) == 0; shift++)
                multiples[shift]++;
        }
    }
    if (image->type == TESS_TEXEL_U16 && 3 * bytes > changes) return BYTE_STEP;
    for (size_t shift = LEAST_SHIFT; shift < SHIFTS && 3 * multiples[shift] > changes; shift++)
        if (shift + 1 == SHIFTS || 4 * multiples[shift + 1] < 3 * multiples[shift])
            return 1U << shift;
    return 1;
}

/* Returns the size of the whole, and points into `bytes` unless that is NULL. */
static size_t lay_out(coder *self, uint8_t *bytes) {
    const tess_image *image = self->image;
    self->bits = 8 * (uint32_t)tess_texel_bytes(image->type);
    self->texels = (size_t)image->width * image->height;
    size_t planes = HEADER_SIZE + (size_t)image->channels * image->height,
           remainders = planes + tess_image_bytes(image);
    if (bytes) {
        self->modes = bytes + HEADER_SIZE;
        self->planes = bytes + planes;
        self->remainders = bytes + remainders;
    }
    return remainders + (self->step > 1 ? REMAINDER_BYTES * self->texels : 0);
}

static uint32_t prepare_threads(coder *self, tess_pool *pool, uint32_t wanted) {
    uint32_t threads = TESS_MIN(tess_thread_count(wanted), self->image->height / BAND_ROWS + 1);
    self->scratch =
        TESS_NEW(pool, uint32_t, (size_t)threads * SCRATCH_ROWS * (MARGIN + self->image->width));
    return threads;
}

tess_byte_span tess_residuals_encode(tess_pool *pool, const tess_image *image,
                                     const tess_image *parent, uint32_t threads) {
    coder self = {.image = image, .parent = parent, .step = 1};
    threads = prepare_threads(&self, pool, threads);
    if (self.scratch && !parent && image->channels == 1)
        self.step = choose_step(image, self.scratch);
    size_t size = lay_out(&self, NULL);
    uint8_t *bytes = self.scratch ? TESS_NEW(pool, uint8_t, size) : NULL;
    if (bytes) {
        memcpy(bytes, &self.step, HEADER_SIZE);
        lay_out(&self, bytes);
        tess_parallel_for(threads, image->height, BAND_ROWS, encode_band, &self);
    }
    tess_pool_release(pool, self.scratch);
    return (tess_byte_span){bytes, size};
}

static bool modes_are_valid(const coder *self) {
    for (size_t i = 0; i < (size_t)self->image->channels * self->image->height; i++)
        if ((self->modes[i] & ~(self->parent ? FROM_PARENT : 0)) >= PREDICTORS) return false;
    return true;
}

bool tess_residuals_decode(tess_image *image, tess_pool *pool, const tess_image *parent,
                           tess_byte_span residuals, tess_error *error) {
    coder self = {.image = image, .parent = parent};
    if (residuals.size >= HEADER_SIZE) memcpy(&self.step, residuals.data, HEADER_SIZE);
    bool valid = self.step >= 1 && self.step <= (image->channels == 1 && !parent ? MAX_STEP : 1) &&
                 lay_out(&self, NULL) == residuals.size;
    if (valid) lay_out(&self, (uint8_t *)residuals.data);
    if (!valid || !modes_are_valid(&self))
        return tess_fail_damaged(error,
                                 "a compact level of %u x %u texels has a wrong size, step or mode",
                                 image->width, image->height);
    *image = tess_image_new(pool, image->width, image->height, image->channels, image->type);
    uint32_t threads = prepare_threads(&self, pool, 0);
    if (!image->texels || !self.scratch) return tess_fail_memory(error);
    tess_parallel_for(threads, image->height, BAND_ROWS, decode_band, &self);
    tess_pool_release(pool, self.scratch);
    return true;
}
