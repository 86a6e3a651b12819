/* Nearness to a seam is judged on each chart's own unwrapped plane, which is kept as a sparse
 * bitmap. What a chart reads outside that bitmap is then wrapped into the image's. */
#include "seam/shared.h"

#include "raster/capsule.h"
#include "seam/numbering.h"

#include <string.h>

enum {
    WORD = 64,         /* texels of a row that are handled at once */
    ROWS = 8,          /* words, one above the other, in a block of the sparse bitmap */
    SQUARE = 32,       /* the side of the squares by which small triangles are passed over */
    NARROWEST_BAND = 4 /* the texels on a seam change whatever the band */
};

#define READ_REACH 0.999 /* a texel at the full bilinear reach has no weight */

typedef struct search {
    tess_pool pool;
    const tess_charts *charts;
    const tess_seams *seams;
    double band;
    bool *on_seam;         /* per vertex that is a point */
    tess_numbering blocks; /* of the sparse bitmap */
    uint64_t (*near)[ROWS];
    size_t capacity;
    /* Of the image at hand: */
    const tess_image *image;
    uint8_t *squares; /* whether each holds a texel near a seam */
    uint64_t *shared;
} search;

static int32_t word_of(int32_t x) {
    return x >= 0 ? x / WORD : -((WORD - 1 - x) / WORD);
}

static uint64_t hash_block(uint64_t chart_hash, int32_t word, int32_t row) {
    return tess_hash_mix(chart_hash + ((uint64_t)(uint32_t)word << 32 | (uint32_t)row / ROWS));
}

/* A word of the sparse bitmap, made if need be; NULL for lack of memory. */
static uint64_t *near_word(search *self, uint64_t chart_hash, int32_t word, int32_t row) {
    size_t known = self->blocks.count;
    uint32_t number = tess_numbering_add(&self->blocks, hash_block(chart_hash, word, row));
    if (number == TESS_NO_NUMBER) return NULL;
    if (number == known) {
        self->near = tess_pool_reserve(&self->pool, self->near, &self->capacity, known + 1,
                                       sizeof *self->near);
        if (!self->near) return NULL;
        memset(self->near[number], 0, sizeof *self->near);
    }
    return &self->near[number][(uint32_t)row % ROWS];
}

static uint64_t bits_of(tess_texel_span span, int32_t word) {
    int32_t first = TESS_MAX(span.first - word * WORD, 0);
    int32_t last = TESS_MIN(span.last - word * WORD, WORD - 1);
    return UINT64_MAX << first & UINT64_MAX >> (WORD - 1 - last);
}

static size_t square_of(const search *self, uint32_t x, uint32_t y) {
    return (size_t)(y / SQUARE) * (self->image->width / SQUARE + 1) + x / SQUARE;
}

static const tess_wrap *lay_triangle(tess_texel_coord corners[3], const search *self,
                                     uint32_t triangle) {
    const tess_atlas *atlas = &self->charts->atlas;
    const tess_material *material = &atlas->materials[atlas->cage->triangle_materials[triangle]];
    tess_triangle_texels(corners, atlas->cage, triangle, material, self->image);
    return material->height.sampler.wrap;
}

static bool mark_near(search *self, uint32_t triangle, const tess_wrap wrap[2], tess_texel_coord a,
                      tess_texel_coord b) {
    uint64_t chart_hash = tess_hash_mix(self->charts->chart[triangle]);
    tess_capsule capsule = tess_capsule_begin(a, b, self->band);
    for (int32_t row = capsule.first_row; row <= capsule.last_row; row++) {
        tess_texel_span span = tess_capsule_row(&capsule, row), run;
        if (span.first > span.last) continue;
        for (int32_t word = word_of(span.first); word <= word_of(span.last); word++) {
            uint64_t *near = near_word(self, chart_hash, word, row);
            if (!near) return false;
            *near |= bits_of(span, word);
        }
        uint32_t y = tess_wrap_texel(row, self->image->height, wrap[1]);
        while (tess_texel_span_next_run(&run, &span, self->image->width, wrap[0]))
            for (int32_t column = run.first / SQUARE; column <= run.last / SQUARE; column++)
                self->squares[square_of(self, (uint32_t)column * SQUARE, y)] = 1;
    }
    return true;
}

/* A chart is near a seam also where it only touches one, as a folded sliver may. */
static bool mark_seams(search *self, uint32_t triangle) {
    uint8_t seams = self->seams->sides[triangle], outline = self->charts->outline[triangle];
    if (!outline) return true;
    tess_texel_coord corners[3];
    const tess_wrap *wrap = lay_triangle(corners, self, triangle);
    const tess_topology *topology = &self->charts->atlas.cage->topology;
    for (uint32_t e = 0; e < 3; e++) {
        uint32_t at_corner = 1U << e | 1U << (e + 2) % 3;
        bool touches = !(seams & at_corner) && outline & at_corner &&
                       self->on_seam[tess_corner_point(topology, 3 * triangle + e)];
        if ((seams >> e & 1 || touches) &&
            !mark_near(self, triangle, wrap, corners[e], corners[touches ? e : (e + 1) % 3]))
            return false;
    }
    return true;
}

/* Whether a small triangle inside the image reads no texel near a seam. */
static bool is_clear(const search *self, const tess_texel_coord corners[3]) {
    uint32_t box[2][2];
    for (int axis = 0; axis < 2; axis++) {
        double a = corners[0].at[axis], b = corners[1].at[axis], c = corners[2].at[axis];
        double low = TESS_MIN(TESS_MIN(a, b), c), high = TESS_MAX(TESS_MAX(a, b), c) + 1;
        if (low < 0 || high >= (axis ? self->image->height : self->image->width) ||
            high - low >= SQUARE - 1)
            return false;
        box[axis][0] = (uint32_t)low;
        box[axis][1] = (uint32_t)high;
    }
    for (int i = 0; i < 4; i++)
        if (self->squares[square_of(self, box[0][i % 2], box[1][i / 2])]) return false;
    return true;
}

static void share_word(uint64_t *line, uint64_t bits, int32_t word, uint32_t width,
                       tess_wrap wrap) {
    if (word >= 0 && (uint32_t)word < width / WORD) {
        line[word] |= bits;
    } else if (wrap == TESS_WRAP_REPEAT && width % WORD == 0) {
        line[tess_wrap_texel(word, width / WORD, wrap)] |= bits;
    } else {
        for (int32_t at = word * WORD; bits; at++, bits >>= 1) {
            if (!(bits & 1)) continue;
            uint32_t x = tess_wrap_texel(at, width, wrap);
            line[x / WORD] |= (uint64_t)1 << x % WORD;
        }
    }
}

static void share_the_rest(search *self, uint32_t triangle) {
    tess_texel_coord corners[3];
    const tess_wrap *wrap = lay_triangle(corners, self, triangle);
    if (is_clear(self, corners)) return;
    uint64_t chart_hash = tess_hash_mix(self->charts->chart[triangle]);
    uint32_t width = self->image->width;
    tess_scan scan = tess_scan_begin(corners[0], corners[1], corners[2], READ_REACH);
    for (int32_t row = scan.first_row; row <= scan.last_row; row++) {
        size_t y = tess_wrap_texel(row, self->image->height, wrap[1]);
        tess_texel_span span = tess_scan_row(&scan, row);
        if (span.first > span.last) continue;
        for (int32_t word = word_of(span.first); word <= word_of(span.last); word++) {
            uint32_t number = tess_numbering_find(&self->blocks, hash_block(chart_hash, word, row));
            uint64_t near = number == TESS_NO_NUMBER ? 0 : self->near[number][(uint32_t)row % ROWS];
            share_word(self->shared + y * tess_shared_stride(self->image),
                       bits_of(span, word) & ~near, word, width, wrap[0]);
        }
    }
}

static bool search_image(search *self, tess_map_coverage *map, tess_pool *pool, uint32_t index) {
    const tess_image_use *use = &self->charts->uses[index];
    const tess_image *image = self->image = &self->charts->atlas.images[index];
    bool has_seams = false;
    for (size_t i = 0; i < use->triangle_count && !has_seams; i++)
        has_seams = self->seams->sides[use->triangles[i]];
    if (!has_seams) return true;
    size_t words = tess_shared_stride(image) * image->height;
    map->shared = self->shared = TESS_ZEROED(pool, uint64_t, words);
    if (!self->shared) return false;
    /* Heavily overlapping charts are not scanned. They may also be slivers that do not overlap. */
    if (tess_charts_overlap_heavily(self->charts, index)) {
        if (!(use->area <= (double)image->width * image->height))
            memset(self->shared, 0xff, words * sizeof *self->shared);
        return true;
    }
    self->squares =
        TESS_ZEROED(&self->pool, uint8_t, square_of(self, image->width, image->height) + 1);
    if (!self->squares) return false;
    for (size_t i = 0; i < use->triangle_count; i++)
        if (!mark_seams(self, use->triangles[i])) return false;
    for (size_t i = 0; i < use->triangle_count; i++) share_the_rest(self, use->triangles[i]);
    return true;
}

bool tess_find_shared_texels(tess_map_coverage *maps, tess_pool *pool, const tess_charts *charts,
                             const tess_seams *seams, uint32_t band) {
    if (!seams->count) return true;
    const tess_topology *topology = &charts->atlas.cage->topology;
    search self = {.charts = charts, .seams = seams, .band = TESS_MAX(band, NARROWEST_BAND)};
    self.blocks.pool = &self.pool;
    self.on_seam = TESS_ZEROED(&self.pool, bool, topology->vertex_count);
    bool ok = self.on_seam;
    for (size_t i = 0; ok && i < seams->edge_count; i++) {
        uint32_t side = seams->edges[i].sides[0];
        self.on_seam[tess_corner_point(topology, side)] = true;
        self.on_seam[tess_corner_point(topology, tess_next_corner(side))] = true;
    }
    for (uint32_t i = 0; ok && i < charts->atlas.image_count; i++)
        ok = search_image(&self, &maps[i], pool, i);
    tess_pool_free(&self.pool);
    return ok;
}

static bool segment_is_shared(const tess_texel_segment *segment, const tess_map_coverage *map) {
    const tess_image *image = segment->image;
    tess_texel_coord from = {{segment->start[0], segment->start[1]}};
    tess_texel_coord to = {{from.at[0] + segment->delta[0], from.at[1] + segment->delta[1]}};
    tess_scan scan = tess_scan_begin(from, from, to, READ_REACH);
    for (int32_t row = scan.first_row; row <= scan.last_row; row++) {
        uint32_t y = tess_wrap_texel(row, image->height, segment->wrap[1]);
        tess_texel_span span = tess_scan_row(&scan, row), run;
        while (tess_texel_span_next_run(&run, &span, image->width, segment->wrap[0]))
            for (int32_t x = run.first; x <= run.last; x++)
                if (tess_texel_is_shared(map, image, (uint32_t)x, y)) return true;
    }
    return false;
}

bool tess_pair_is_shared(const tess_segment_pair *pair, const tess_map_coverage *maps) {
    return segment_is_shared(&pair->segments[0], &maps[pair->segments[0].map]) ||
           segment_is_shared(&pair->segments[1], &maps[pair->segments[1].map]);
}
