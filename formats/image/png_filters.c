/* A texel depends on the one to its left, so a row cannot be vectorised. The texels of a diagonal
 * depend only on the two diagonals before it, so a band of rows is undone one diagonal at a time.
 */
#include "formats/image/png_filters.h"

#include "base/texels.h"

#include <string.h>

enum { BAND = 32, MAX_TEXEL_BYTES = 8, LEAD = 2 /* diagonals of zeros before the first */ };

/* Texel x of row r lies at place r of diagonal LEAD + x + r. Row 0 is the one before the band. */
typedef struct band {
    uint8_t *diagonals;
    size_t width, texel, stride; /* texels of a row; bytes of a texel, and of a row in the file */
    uint8_t filters[BAND * MAX_TEXEL_BYTES]; /* per byte of a diagonal, from row 1 */
} band;

/* Inlined for each texel size, so that a texel is one move. */
__attribute__((always_inline)) static inline void skew_row(uint8_t *place, uint8_t *row,
                                                           size_t width, size_t texel, bool back) {
    for (size_t x = 0; x < width; x++, place += (BAND + 1) * texel, row += texel)
        memcpy(back ? row : place, back ? place : row, texel);
}

/* Copies rows `first` to `last` to their diagonals, or back, in runs that stay in the cache. */
static void skew(const band *self, uint8_t *rows, size_t first, size_t last, bool back) {
    enum { RUN = 128 };
    size_t texel = self->texel;
    for (size_t x = 0; x < self->width; x += RUN)
        for (size_t r = first, count = TESS_MIN(RUN, self->width - x); r <= last; r++) {
            uint8_t *place = self->diagonals + ((LEAD + x + r) * (BAND + 1) + r) * texel;
            uint8_t *row = rows + r * self->stride + 1 + x * texel;
            if (texel == 1) skew_row(place, row, count, 1, back);
            else if (texel == 2) skew_row(place, row, count, 2, back);
            else if (texel == 3) skew_row(place, row, count, 3, back);
            else if (texel == 4) skew_row(place, row, count, 4, back);
            else if (texel == 6) skew_row(place, row, count, 6, back);
            else skew_row(place, row, count, MAX_TEXEL_BYTES, back);
        }
}

/* Without a branch, so that undo_run() vectorises. */
static inline uint8_t only_if(bool condition, uint8_t value) {
    return value & (uint8_t) - (int)condition;
}

/* BAND bytes of a diagonal. */
static void undo_run(uint8_t *restrict bytes, const uint8_t *left, const uint8_t *above,
                     const uint8_t *corner, const uint8_t *filters) {
    for (size_t i = 0; i < BAND; i++) {
        uint8_t a = left[i], b = above[i], filter = filters[i];
        uint8_t paeth = (uint8_t)tess_paeth(a, b, corner[i]),
                mean = (uint8_t)((a & b) + ((a ^ b) >> 1));
        bytes[i] = (uint8_t)(bytes[i] + (only_if(filter == TESS_PNG_SUB, a) |
                                         only_if(filter == TESS_PNG_UP, b) |
                                         only_if(filter == TESS_PNG_AVERAGE, mean) |
                                         only_if(filter == TESS_PNG_PAETH, paeth)));
    }
}

/* `rows` starts with the one before the band. What lies left of the image stays zero. */
static bool undo_band(band *self, uint8_t *rows, size_t count) {
    size_t texel = self->texel, size = (BAND + 1) * texel;
    bool filtered = false;
    for (size_t r = 0; r < count; r++) {
        uint8_t filter = rows[(r + 1) * self->stride];
        if (filter > TESS_PNG_PAETH) return false;
        filtered |= filter != TESS_PNG_NONE;
        memset(self->filters + r * texel, filter, texel);
    }
    if (!filtered) return true;
    skew(self, rows, 0, count, false);
    for (size_t d = LEAD + 1; d < LEAD + self->width + count; d++) {
        for (size_t i = 0; i < count * texel; i += BAND) {
            uint8_t *above = self->diagonals + (d - 1) * size + i;
            undo_run(above + size + texel, above + texel, above, above - size, self->filters + i);
        }
    }
    skew(self, rows, 1, count, true);
    return true;
}

bool tess_png_unfilter(uint8_t *rows, const tess_image *shape) {
    tess_pool pool = {0};
    band self = {.width = shape->width, .texel = shape->channels * tess_texel_bytes(shape->type)};
    self.stride = 1 + self.width * self.texel;
    self.diagonals = tess_pool_zeroed(&pool, LEAD + self.width + BAND, (BAND + 1) * self.texel);
    bool sound = self.diagonals != NULL;
    for (size_t y = 0; sound && y < shape->height; y += BAND)
        sound = undo_band(&self, rows + y * self.stride, TESS_MIN(BAND, shape->height - y));
    tess_pool_free(&pool);
    return sound;
}
