/* Dilation, one ring at a time: each unused texel beside used ones takes their mean. */
#include "raster/padding.h"

#include <assert.h>
#include <string.h>

enum { AROUND = 9, CHUNK = 64 };

typedef struct ring_texel {
    uint16_t x, y;
    float value;
} ring_texel;

typedef struct dilation {
    const tess_image *image;
    uint8_t *coverage;
    const tess_wrap *wrap;
    tess_pool pool;
    ring_texel *texels; /* ring after ring */
    size_t count, capacity;
    uint8_t *queued; /* a bit per texel */
} dilation;

static void look_around(uint32_t xs[3], uint32_t ys[3], const dilation *self, int32_t x,
                        int32_t y) {
    assert(self->image->width > 0 && self->image->height > 0);
    for (int32_t i = 0; i < 3; i++) {
        xs[i] = tess_wrap_texel(x + i - 1, self->image->width, self->wrap[0]);
        ys[i] = tess_wrap_texel(y + i - 1, self->image->height, self->wrap[1]);
    }
}

static bool queue_around(dilation *self, int32_t x, int32_t y) {
    uint32_t xs[3], ys[3];
    look_around(xs, ys, self, x, y);
    for (int i = 0; i < AROUND; i++) {
        size_t at = (size_t)ys[i / 3] * self->image->width + xs[i % 3];
        if (self->coverage[at] || self->queued[at / 8] >> at % 8 & 1) continue;
        self->texels = tess_pool_reserve(&self->pool, self->texels, &self->capacity,
                                         self->count + 1, sizeof *self->texels);
        if (!self->texels) return false;
        self->texels[self->count++] = (ring_texel){(uint16_t)xs[i % 3], (uint16_t)ys[i / 3], 0};
        self->queued[at / 8] |= (uint8_t)(1U << at % 8);
    }
    return true;
}

/* Whether the chunk at x has used texels and unused ones about it. A vectorised look, which lets
 * the search for the first ring skip most of the image. */
static bool is_mixed(const dilation *self, uint32_t x, uint32_t y) {
    uint32_t width = self->image->width;
    if (x == 0 || y == 0 || x + CHUNK >= width || y + 1 == self->image->height) return true;
    const uint8_t *row = self->coverage + (size_t)y * width + x;
    const uint8_t *below = row - width, *above = row + width;
    uint8_t lowest = UINT8_MAX, highest = 0;
    for (int i = 0; i < CHUNK; i++) {
        lowest = TESS_MIN(lowest, TESS_MIN(row[i], TESS_MIN(below[i], above[i])));
        highest = TESS_MAX(highest, row[i]);
    }
    const uint8_t ends[] = {below[-1], row[-1], above[-1], below[CHUNK], row[CHUNK], above[CHUNK]};
    return highest && (!lowest || memchr(ends, 0, sizeof ends));
}

static bool queue_first_ring(dilation *self) {
    uint32_t width = self->image->width;
    for (uint32_t y = 0; y < self->image->height; y++) {
        const uint8_t *row = self->coverage + (size_t)y * width;
        for (uint32_t chunk = 0; chunk < width; chunk += CHUNK) {
            if (!is_mixed(self, chunk, y)) continue;
            for (uint32_t x = chunk; x < TESS_MIN(chunk + CHUNK, width); x++)
                if (row[x] && !queue_around(self, (int32_t)x, (int32_t)y)) return false;
        }
    }
    return true;
}

static void fill_ring(dilation *self, size_t begin, size_t end) {
    size_t width = self->image->width;
    for (size_t k = begin; k < end; k++) {
        uint32_t xs[3], ys[3];
        look_around(xs, ys, self, self->texels[k].x, self->texels[k].y);
        double sum = 0, count = 0;
        for (int i = 0; i < AROUND; i++) {
            size_t at = ys[i / 3] * width + xs[i % 3];
            if (!self->coverage[at]) continue;
            sum += (double)tess_texel_get(self->image, at);
            count++;
        }
        self->texels[k].value = (float)(sum / count);
    }
    for (size_t k = begin; k < end; k++) {
        size_t at = self->texels[k].y * width + self->texels[k].x;
        tess_texel_set(self->image, at, self->texels[k].value);
        self->coverage[at] = TESS_TEXEL_FRINGE;
    }
}

bool tess_dilate(const tess_image *image, uint8_t *coverage, const tess_wrap wrap[2],
                 uint32_t distance) {
    size_t area = (size_t)image->width * image->height;
    if (distance == 0 || !memchr(coverage, TESS_TEXEL_UNUSED, area)) return true;
    dilation self = {image, coverage, wrap, .count = 0};
    self.queued = TESS_ZEROED(&self.pool, uint8_t, area / 8 + 1);
    bool ok = self.queued && queue_first_ring(&self);
    for (size_t begin = 0; ok && begin < self.count;) {
        size_t end = self.count;
        fill_ring(&self, begin, end);
        if (--distance == 0) break;
        for (; ok && begin < end; begin++)
            ok = queue_around(&self, self.texels[begin].x, self.texels[begin].y);
    }
    tess_pool_free(&self.pool);
    return ok;
}
