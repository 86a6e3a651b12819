#include "terrain/mosaic.h"

#include "base/error.h"

typedef struct fit_sums {
    tess_mosaic_fit fit;
    double total[2], count[2];
} fit_sums;

/* Compares `count` texels of `a`, from `first` and `step` apart, with those of `b` from 0. */
static void compare_border(fit_sums *sums, int axis, const tess_image *a, const tess_image *b,
                           size_t first, size_t step, size_t count) {
    for (size_t i = 0; a->texels && b->texels && i < count; i++) {
        float own = tess_texel_get(a, first + i * step);
        float difference = fabsf(own - tess_texel_get(b, i * step));
        if (isnan(difference)) continue;
        sums->fit.varies |= own != tess_texel_get(a, first);
        sums->fit.largest = TESS_MAX(sums->fit.largest, difference);
        sums->total[axis] += (double)difference;
        sums->count[axis]++;
    }
}

tess_mosaic_fit tess_mosaic_measure(const tess_mosaic *mosaic) {
    fit_sums sums = {0};
    size_t width = mosaic->width, height = mosaic->height;
    const tess_image *tile = mosaic->tiles;
    for (size_t row = 0; row < mosaic->rows; row++)
        for (size_t column = 0; column < mosaic->columns; column++, tile++) {
            if (column) compare_border(&sums, 0, tile - 1, tile, width - 1, width, height);
            if (row)
                compare_border(&sums, 1, tile, tile - mosaic->columns, (height - 1) * width, 1,
                               width);
        }
    for (int axis = 0; axis < 2; axis++)
        sums.fit.mean[axis] = (float)(sums.total[axis] / TESS_MAX(sums.count[axis], 1));
    return sums.fit;
}

void tess_mosaic_flip(const tess_mosaic *mosaic) {
    for (size_t row = 0; row < mosaic->rows / 2; row++)
        for (size_t column = 0; column < mosaic->columns; column++) {
            tess_image *a = &mosaic->tiles[row * mosaic->columns + column];
            tess_image *b = &mosaic->tiles[(mosaic->rows - 1 - row) * mosaic->columns + column];
            tess_image kept = *a;
            *a = *b;
            *b = kept;
        }
}

static void paste(float *to, size_t stride, const tess_image *tile) {
    for (size_t y = 0; y < tile->height; y++, to += stride)
        for (size_t x = 0; x < tile->width; x++) {
            float value = tess_texel_get(tile, y * tile->width + x);
            if (!isnan(value)) to[x] = isnan(to[x]) ? value : to[x] + (value - to[x]) / 2;
        }
}

bool tess_mosaic_join(tess_image *whole, tess_pool *pool, const tess_mosaic *mosaic,
                      bool shared_borders, tess_error *error) {
    size_t step_x = mosaic->width - shared_borders, step_y = mosaic->height - shared_borders;
    size_t width = mosaic->columns * step_x + shared_borders;
    size_t height = mosaic->rows * step_y + shared_borders;
    if (TESS_MAX(width, height) > TESS_MAX_IMAGE_SIDE)
        return tess_fail(error, TESS_ERROR_LIMIT,
                         "together the tiles have %zu x %zu samples, and the limit is %u a side",
                         width, height, TESS_MAX_IMAGE_SIDE);
    *whole = tess_image_new(pool, (uint32_t)width, (uint32_t)height, 1, TESS_TEXEL_F32);
    float *texels = whole->texels;
    if (!texels) return tess_fail_memory(error);
    for (size_t i = 0; i < width * height; i++) texels[i] = NAN;
    for (size_t i = 0; i < (size_t)mosaic->columns * mosaic->rows; i++) {
        size_t x = i % mosaic->columns * step_x;
        size_t y = (mosaic->rows - 1 - i / mosaic->columns) * step_y;
        if (mosaic->tiles[i].texels) paste(texels + y * width + x, width, &mosaic->tiles[i]);
    }
    return true;
}
