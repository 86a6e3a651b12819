/* Triangles are scan-converted onto a grid of samples over the map, through its transform and wrap
 * mode. Testing pairs would be exact, but quadratic in the depth of stacked charts. Both sides of
 * an edge compute the same crossings and spans are half-open, so neighbours never overlap. */
#include "mesh/overlap.h"

#include "base/hash.h"
#include "base/texels.h"
#include "mesh/geometry.h"

#define SAMPLE_BUDGET 1e8 /* a mesh that covers its maps very often gets a coarser grid */

enum {
    FINEST_GRID = 1024,
    COARSEST_GRID = 4,
    MOST_TILES = 3 /* along each axis, for one triangle; by then it has met itself */
};

typedef struct map_triangle {
    float uvs[3][2]; /* by ascending v */
    const tess_wrap *wrap;
} map_triangle;

typedef struct material_map {
    tess_sampler sampler;
    uint32_t map; /* the first material that has it */
} material_map;

typedef struct sample {
    uint32_t map, first_triangle; /* that is TESS_NONE once a second has come */
} sample;

typedef struct canvas {
    const tess_cage *cage;
    const material_map *materials;
    uint32_t side;
    sample *samples;
    bool *overlaps;
    size_t used, reused;
} canvas;

static const material_map *material_of(const canvas *self, size_t triangle) {
    return &self->materials[self->cage->triangle_materials[triangle]];
}

static map_triangle map_triangle_of(const canvas *self, size_t triangle) {
    const tess_sampler *sampler = &material_of(self, triangle)->sampler;
    map_triangle mapped = {.wrap = sampler->wrap};
    for (size_t k = 0; k < 3; k++) {
        float uv[2];
        uint32_t vertex = self->cage->topology.indices[3 * triangle + k];
        tess_sampler_apply(uv, sampler, self->cage->vertices[vertex].uv);
        size_t at = k;
        for (; at > 0 && mapped.uvs[at - 1][1] > uv[1]; at--)
            memcpy(mapped.uvs[at], mapped.uvs[at - 1], sizeof uv);
        memcpy(mapped.uvs[at], uv, sizeof uv);
    }
    return mapped;
}

static uint32_t grid_side(const canvas *self) {
    double area = 0, height = 0;
    for (size_t triangle = 0; triangle < self->cage->topology.triangle_count; triangle++) {
        map_triangle t = map_triangle_of(self, triangle);
        area += fmin(fabs(tess_uv_area(t.uvs[0], t.uvs[1], t.uvs[2])) / 2, MOST_TILES * MOST_TILES);
        height += fmin(t.uvs[2][1] - t.uvs[0][1], MOST_TILES);
    }
    uint32_t side = FINEST_GRID;
    while (side > COARSEST_GRID && (area * side + height) * side > SAMPLE_BUDGET) side /= 2;
    return side;
}

/* The samples whose centres lie from `from` up to but not at `to`. */
typedef struct span {
    int32_t begin, end;
} span;

static int32_t first_sample_from(const canvas *self, double coordinate) {
    double at = ceil(coordinate * self->side - 0.5);
    return (int32_t)fmin(fmax(at, -(double)TESS_TEXEL_RANGE), (double)TESS_TEXEL_RANGE);
}

static span span_of(const canvas *self, double from, double to, tess_wrap wrap) {
    span all = {first_sample_from(self, from), first_sample_from(self, to)};
    int32_t side = (int32_t)self->side;
    if (wrap == TESS_WRAP_CLAMP) return (span){TESS_MAX(all.begin, 0), TESS_MIN(all.end, side)};
    return (span){all.begin, TESS_MIN(all.end, all.begin + MOST_TILES * side)};
}

static double crossing(const float low[2], const float high[2], double v) {
    double part = (v - (double)low[1]) / ((double)high[1] - (double)low[1]);
    return (double)low[0] + part * ((double)high[0] - (double)low[0]);
}

static void cover(canvas *self, sample *at, uint32_t map, uint32_t triangle) {
    if (at->map != map) {
        *at = (sample){map, triangle};
        self->used++;
        return;
    }
    self->overlaps[triangle] = true;
    if (at->first_triangle == TESS_NONE) return;
    self->overlaps[at->first_triangle] = true;
    at->first_triangle = TESS_NONE;
    self->reused++;
}

static void draw(canvas *self, uint32_t triangle) {
    map_triangle t = map_triangle_of(self, triangle);
    uint32_t map = material_of(self, triangle)->map;
    span rows = span_of(self, t.uvs[0][1], t.uvs[2][1], t.wrap[1]);
    for (int32_t y = rows.begin; y < rows.end; y++) {
        double v = (y + 0.5) / self->side;
        int upper = v >= (double)t.uvs[1][1];
        double a = crossing(t.uvs[0], t.uvs[2], v), b = crossing(t.uvs[upper], t.uvs[upper + 1], v);
        span columns = span_of(self, fmin(a, b), fmax(a, b), t.wrap[0]);
        sample *row = self->samples + tess_wrap_texel(y, self->side, t.wrap[1]) * self->side;
        for (int32_t x = columns.begin; x < columns.end; x++)
            cover(self, &row[tess_wrap_texel(x, self->side, t.wrap[0])], map, triangle);
    }
}

static void find_maps(material_map *maps, size_t count, const tess_source *source) {
    for (uint32_t i = 0; i < count; i++) {
        tess_texture height =
            source->material_count ? source->materials[i].height : (tess_texture){0};
        maps[i] = (material_map){tess_sampler_spelled_out(height.sampler), height.image ? 0 : i};
        while (height.image && source->materials[maps[i].map].height.image != height.image)
            maps[i].map++;
    }
}

/* One map after another, so that the grid serves them all without being cleared. */
static void draw_all(canvas *self, uint32_t *heads, size_t map_count, uint32_t *next) {
    memset(heads, 0xff, map_count * sizeof *heads);
    for (uint32_t triangle = 0; triangle < self->cage->topology.triangle_count; triangle++) {
        uint32_t *head = &heads[material_of(self, triangle)->map];
        next[triangle] = *head;
        *head = triangle;
    }
    memset(self->samples, 0xff, (size_t)self->side * self->side * sizeof *self->samples);
    for (size_t map = 0; map < map_count; map++)
        for (uint32_t triangle = heads[map]; triangle != TESS_NONE; triangle = next[triangle])
            draw(self, triangle);
}

bool tess_find_overlaps(bool *overlaps, float *part, const tess_cage *cage,
                        const tess_source *source) {
    tess_pool scratch = {0};
    size_t count = TESS_MAX(source->material_count, 1U);
    material_map *materials = TESS_NEW(&scratch, material_map, count);
    uint32_t *heads = TESS_NEW(&scratch, uint32_t, count);
    uint32_t *next = TESS_NEW(&scratch, uint32_t, cage->topology.triangle_count);
    canvas self = {.cage = cage, .materials = materials, .overlaps = overlaps};
    self.samples = TESS_NEW(&scratch, sample, FINEST_GRID * FINEST_GRID);
    bool ok = !scratch.failed;
    if (ok) {
        find_maps(materials, count, source);
        self.side = grid_side(&self);
        draw_all(&self, heads, count, next);
        *part = self.used ? (float)self.reused / (float)self.used : 0;
    }
    tess_pool_free(&scratch);
    return ok;
}
