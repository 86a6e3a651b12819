/* Dilation, one ring at a time: each unused texel beside used ones takes their mean. The rings are
 * found on a bitmap of the used texels, a word at a time. */
#include "raster/padding.h"

#include <assert.h>
#include <string.h>

enum { WORD = 64, AROUND = 9, ROWS_AHEAD = 3 };

typedef struct dilation {
    const tess_image *image;
    const tess_wrap *wrap;
    size_t stride;          /* words per row */
    uint64_t *used, *grown; /* before and after the ring at hand */
    uint64_t *near;         /* one row: used there, above or below */
} dilation;

/* The number of the lowest bit that is set, by counting those below it. */
static uint32_t lowest_bit(uint64_t bits) {
    uint64_t below = ~bits & (bits - 1);
    below -= below >> 1 & 0x5555555555555555U;
    below = (below & 0x3333333333333333U) + (below >> 2 & 0x3333333333333333U);
    return (uint32_t)(((below + (below >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

static uint64_t bit_at(const uint64_t *row, uint32_t x) {
    return row[x / WORD] >> x % WORD & 1;
}

/* Of at most a word of coverage. Most words are all alike, which a vector loop sees quickly. */
static uint64_t used_bits(const uint8_t *coverage, uint32_t count) {
    uint8_t used = 0;
    for (uint32_t i = 0; count == WORD && i < WORD; i++)
        used = (uint8_t)(used + (coverage[i] != TESS_TEXEL_UNUSED));
    if (count == WORD && used % WORD == 0) return used ? UINT64_MAX : 0;
    uint64_t bits = 0;
    for (uint32_t i = 0; i < count; i++) bits |= (uint64_t)(coverage[i] != TESS_TEXEL_UNUSED) << i;
    return bits;
}

static void fill_texel(const dilation *self, uint32_t x, const uint32_t ys[3]) {
    const tess_image *image = self->image;
    const uint32_t xs[3] = {tess_wrap_texel((int32_t)x - 1, image->width, self->wrap[0]), x,
                            tess_wrap_texel((int32_t)x + 1, image->width, self->wrap[0])};
    size_t own = (size_t)ys[1] * image->width + x;
    /* A chart's outline goes on in the next rows, each of which lies on another page. */
    if (ys[1] + ROWS_AHEAD < image->height)
        TESS_PREFETCH(tess_texel_address(image, x, ys[1] + ROWS_AHEAD));
    uint32_t count = 0, whole_sum = 0;
    double sum = 0;
    for (int i = 0; i < AROUND; i++) {
        uint32_t used = (uint32_t)bit_at(self->used + ys[i / 3] * self->stride, xs[i % 3]);
        size_t at = (size_t)ys[i / 3] * image->width + xs[i % 3];
        count += used;
        if (image->type == TESS_TEXEL_U16) whole_sum += used * ((uint16_t *)image->texels)[at];
        else if (used) sum += (double)tess_texel_get(image, at);
    }
    assert(count > 0);
    if (image->type == TESS_TEXEL_U16)
        ((uint16_t *)image->texels)[own] = (uint16_t)((whole_sum + count / 2) / count);
    else tess_texel_set(image, own, (float)(sum / count));
}

/* Returns whether the ring has a texel in the row. */
static bool grow_row(const dilation *self, uint32_t y) {
    uint32_t width = self->image->width, ys[3];
    for (int32_t i = 0; i < 3; i++)
        ys[i] = tess_wrap_texel((int32_t)y + i - 1, self->image->height, self->wrap[1]);
    size_t stride = self->stride;
    const uint64_t *used = self->used;
    uint64_t *near = self->near, *grown = self->grown + y * stride, any = 0;
    for (size_t i = 0; i < stride; i++)
        near[i] = used[ys[0] * stride + i] | used[y * stride + i] | used[ys[2] * stride + i];
    for (size_t i = 0; i < stride; i++) {
        uint32_t last = i + 1 < stride ? WORD - 1 : (width - 1) % WORD;
        uint32_t left = tess_wrap_texel((int32_t)i * WORD - 1, width, self->wrap[0]);
        uint32_t right = tess_wrap_texel((int32_t)(i * WORD + last + 1), width, self->wrap[0]);
        grown[i] = (near[i] | near[i] << 1 | near[i] >> 1 | bit_at(near, left) |
                    bit_at(near, right) << last) &
                   UINT64_MAX >> (WORD - 1 - last);
        uint64_t ring = grown[i] & ~used[y * stride + i];
        for (any |= ring; ring; ring &= ring - 1)
            fill_texel(self, (uint32_t)i * WORD + lowest_bit(ring), ys);
    }
    return any;
}

bool tess_dilate(const tess_image *image, uint8_t *coverage, const tess_wrap wrap[2],
                 uint32_t distance) {
    uint32_t width = image->width;
    if (distance == 0 || !memchr(coverage, TESS_TEXEL_UNUSED, (size_t)width * image->height))
        return true;
    size_t stride = (width + WORD - 1) / WORD, words = stride * image->height;
    tess_pool pool = {0};
    uint64_t *charts = TESS_NEW(&pool, uint64_t, 3 * words + stride);
    if (!charts) return false;
    dilation self = {image, wrap, stride, charts + words, charts + 2 * words, charts + 3 * words};
    for (size_t y = 0; y < image->height; y++)
        for (uint32_t x = 0; x < width; x += WORD)
            charts[y * stride + x / WORD] =
                used_bits(coverage + y * width + x, TESS_MIN(width - x, WORD));
    memcpy(self.used, charts, words * sizeof *charts);
    for (bool grew = true; grew && distance > 0; distance--) {
        grew = false;
        for (uint32_t y = 0; y < image->height; y++) grew |= grow_row(&self, y);
        uint64_t *spare = self.used;
        self.used = self.grown;
        self.grown = spare;
    }
    for (size_t i = 0; i < words; i++)
        for (uint64_t added = self.used[i] & ~charts[i]; added; added &= added - 1)
            coverage[i / stride * width + i % stride * WORD + lowest_bit(added)] =
                TESS_TEXEL_FRINGE;
    tess_pool_free(&pool);
    return true;
}
