/* Spreading a repair over the texels beside the seams. The change there is a membrane, held at the
 * seams' texels and at zero farther away, and found by successive over-relaxation.
 *
 * The image is worked on in tiles, which fit the cache. Each is relaxed with a margin around it,
 * wide enough that the membrane does not feel where it was cut.
 */
#include "seam/methods.h"

enum { NEIGHBOURS = 4, SWEEPS_PER_TEXEL = 2, SMALLEST_TILE = 128, EXTRA_MARGIN = 3 };

/* A seam's own texels lie up to sqrt(2) from it, and the texel under it half as far again. */
#define SEAM_WIDTH 2.2f

#define OUTSIDE                                                                                    \
    UINT32_MAX /* a column or row past the margin, or past an image that does not repeat */

/* The membrane of the changes, and beside it one that is held at 1: how much of them is left. */
typedef struct membrane {
    float change, share;
} membrane;

typedef struct member {
    uint16_t x, y;    /* in the tile with its margin */
    int8_t offset[2]; /* from the seam's texel that the membrane grew from */
} member;

/* Members are numbered from 1, the held ones first. Number 0 stands for all that stays at zero. */
typedef struct tile {
    tess_region *region;
    float radius;
    uint32_t map, margin, side; /* the side includes both margins */
    uint32_t *texels[2];        /* per axis: the image's column or row */
    uint32_t *numbers;          /* per texel */
    member *members;
    uint32_t (*neighbours)[NEIGHBOURS];
    membrane *values;
    uint32_t count, held;
} tile;

static void place_axis(tile *self, int axis, uint32_t first) {
    const tess_image *image = &self->region->images[self->map];
    int32_t size = (int32_t)(axis ? image->height : image->width);
    bool repeats = self->region->maps[self->map].wrap[axis] == TESS_WRAP_REPEAT;
    for (uint32_t i = 0; i < self->side; i++) {
        int32_t at = (int32_t)(first + i) - (int32_t)self->margin;
        bool inside = i > 0 && i + 1 < self->side && at < size + (int32_t)self->margin &&
                      (repeats || (at >= 0 && at < size));
        self->texels[axis][i] =
            inside ? tess_wrap_texel(at, (uint32_t)size, TESS_WRAP_REPEAT) : OUTSIDE;
    }
}

static uint32_t add_member(tile *self, member added, membrane value) {
    self->members[self->count] = added;
    self->values[self->count] = value;
    return self->numbers[added.y * self->side + added.x] = self->count++;
}

static void hold_row(tile *self, uint32_t y) {
    const tess_region *region = self->region;
    uint32_t width = region->images[self->map].width, row = self->texels[1][y];
    for (uint32_t x = 0, run = 1; x < self->side; x += run) {
        uint32_t column = self->texels[0][x];
        run = 1;
        if (column == OUTSIDE) continue;
        run = TESS_MIN(TESS_TILE_SIDE - column % TESS_TILE_SIDE, width - column);
        if (!*tess_region_tile(region, self->map, column, row)) continue;
        const uint32_t *nodes = tess_region_slot(region, self->map, column, row);
        for (uint32_t i = 0; i < run && self->texels[0][x + i] != OUTSIDE; i++)
            if (nodes[i] != TESS_NO_NUMBER)
                add_member(self, (member){(uint16_t)(x + i), (uint16_t)y, {0, 0}},
                           (membrane){region->nodes[nodes[i]].change, 1});
    }
}

/* A neighbour off the charts is the member itself, which leaves the membrane free there. */
static uint32_t neighbour_of(tile *self, uint32_t number, int axis, int step) {
    member next = self->members[number];
    next.x = (uint16_t)(next.x + (axis ? 0 : step));
    next.y = (uint16_t)(next.y + (axis ? step : 0));
    uint32_t known = self->numbers[next.y * self->side + next.x];
    if (known) return known;
    const tess_region *region = self->region;
    uint32_t x = self->texels[0][next.x], y = self->texels[1][next.y];
    if (x == OUTSIDE || y == OUTSIDE || !tess_region_coverage(region, self->map, x, y))
        return number;
    next.offset[axis] = (int8_t)(next.offset[axis] + step);
    int squared = next.offset[0] * next.offset[0] + next.offset[1] * next.offset[1];
    if ((float)squared > self->radius * self->radius) return 0;
    if (!region->change_shared &&
        tess_texel_is_shared(&region->maps[self->map], &region->images[self->map], x, y))
        return 0;
    TESS_PREFETCH(tess_texel_address(&region->images[self->map], x, y));
    return add_member(self, next, (membrane){0, 0});
}

static void grow(tile *self) {
    for (uint32_t i = 1; i < self->count; i++) {
        self->neighbours[i][0] = neighbour_of(self, i, 0, -1);
        self->neighbours[i][1] = neighbour_of(self, i, 0, 1);
        self->neighbours[i][2] = neighbour_of(self, i, 1, -1);
        self->neighbours[i][3] = neighbour_of(self, i, 1, 1);
    }
}

static void relax(const tile *self) {
    membrane *values = self->values;
    float relaxation = 2 / (1 + TESS_PI / (self->radius + 3));
    float kept = 1 - relaxation, taken = relaxation / NEIGHBOURS;
    for (int sweep = 0; sweep < (int)(SWEEPS_PER_TEXEL * self->radius) + 1; sweep++) {
        for (uint32_t i = self->held; i < self->count; i++) {
            const uint32_t *around = self->neighbours[i];
            membrane a = values[around[0]], b = values[around[1]], c = values[around[2]],
                     d = values[around[3]], own = values[i];
            values[i] = (membrane){
                kept * own.change + taken * ((a.change + b.change) + (c.change + d.change)),
                kept * own.share + taken * ((a.share + b.share) + (c.share + d.share))};
        }
    }
}

/* A membrane falls in a straight line, whose foot would show as a crease in the lighting. This
 * turns the line into a smoothstep. */
static void store(const tile *self, const uint32_t size[2]) {
    for (uint32_t i = self->held; i < self->count; i++) {
        member at = self->members[i];
        if (at.x - self->margin >= size[0] || at.y - self->margin >= size[1]) continue;
        float share = tess_clamp(self->values[i].share, 0, 1);
        tess_region_change(self->region, self->map, self->texels[0][at.x], self->texels[1][at.y],
                           self->values[i].change * share * (3 - 2 * share));
    }
}

static void spread_image(tile *self) {
    const tess_image *image = &self->region->images[self->map];
    uint32_t step = self->side - 2 * self->margin;
    for (uint32_t bottom = 0; bottom < image->height; bottom += step) {
        place_axis(self, 1, bottom);
        for (uint32_t left = 0; left < image->width; left += step) {
            place_axis(self, 0, left);
            self->count = 1;
            for (uint32_t y = 0; y < self->side; y++)
                if (self->texels[1][y] != OUTSIDE) hold_row(self, y);
            self->held = self->count;
            grow(self);
            relax(self);
            store(self, (const uint32_t[]){TESS_MIN(step, image->width - left),
                                           TESS_MIN(step, image->height - bottom)});
            for (uint32_t i = 1; i < self->count; i++)
                self->numbers[self->members[i].y * self->side + self->members[i].x] = 0;
        }
    }
}

bool tess_seams_spread(tess_region *region, uint32_t band) {
    tile self = {region, (float)band - SEAM_WIDTH, .margin = band + EXTRA_MARGIN};
    if (self.radius < 1 || !region->count) return true;
    self.side = TESS_MAX(SMALLEST_TILE, 4 * self.margin) + 2 * self.margin;
    size_t area = (size_t)self.side * self.side;
    tess_pool pool = {0};
    for (int axis = 0; axis < 2; axis++) self.texels[axis] = TESS_NEW(&pool, uint32_t, self.side);
    self.numbers = TESS_ZEROED(&pool, uint32_t, area);
    self.members = TESS_NEW(&pool, member, area);
    self.neighbours = tess_pool_alloc(&pool, area, sizeof *self.neighbours);
    self.values = TESS_ZEROED(&pool, membrane, area);
    bool ok = !pool.failed;
    for (; ok && self.map < region->image_count; self.map++)
        if (region->tiles[self.map] && (region->spread_baked || !region->maps[self.map].baked))
            spread_image(&self);
    tess_pool_free(&pool);
    return ok;
}
