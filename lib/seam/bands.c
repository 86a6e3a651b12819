/* Each band is flooded over the patches that it reaches, across edges and around points, so that
 * all patches on an edge or corner within its radius list it. */
#include "seam/bands.h"

/* A band needs no more than this many times the range of the heights to be a gentle ramp... */
#define RADIUS_PER_RANGE 1.5
/* ...but is not made narrower for that than this share of its map, which few triangles resolve. */
#define MAP_SHARE (1.0 / 128)
/* Relative to the edge's length. The upper limit keeps the patches' lists short. */
#define WIDEST 3.0
#define NARROWEST (1.0 / 1024)

/* The flood reaches farther than the band, by more than the shaders' rounding. */
#define RADIUS_MARGIN 1.01
#define COORDINATE_MARGIN 2e-6

enum { MAX_BAND_PATCHES = 1024, MAX_SHRINKS = 4 };

typedef struct listing {
    uint32_t patch, band;
} listing;

typedef struct builder {
    tess_pool pool;
    const tess_atlas *atlas;
    const tess_topology *topology;
    float (*ranges)[2];          /* per image */
    uint32_t *fan_starts, *fans; /* per vertex that is a point: the triangles around it */
    uint32_t *reached, *fanned;  /* per triangle and per point: the last flood to get there */
    uint32_t flood;
    uint32_t *counts; /* per triangle: its bands so far */
    uint32_t queue[MAX_BAND_PATCHES];
    size_t queued;
    tess_seam_band *bands;
    listing *listings;
    size_t band_count, listing_count, listing_capacity;
} builder;

typedef struct segment {
    double from[3], to[3];
} segment;

static segment segment_between(const tess_vertex *a, const tess_vertex *b) {
    const float *from = a->position, *to = b->position;
    return (segment){{from[0], from[1], from[2]}, {to[0], to[1], to[2]}};
}

static double unit_clamp(double value) {
    return value > 0 ? TESS_MIN(value, 1) : 0;
}

/* By the closest points of Ericson, "Real-Time Collision Detection". `b` has a length. */
static bool is_within(const segment *a, const segment *b, double radius) {
    double aa = 0, bb = 0, ab = 0, ar = 0, br = 0, largest = 0;
    for (int i = 0; i < 3; i++) {
        double da = a->to[i] - a->from[i], db = b->to[i] - b->from[i], r = a->from[i] - b->from[i];
        aa += da * da, bb += db * db, ab += da * db, ar += da * r, br += db * r;
        largest = TESS_MAX(largest, fabs(a->from[i]) + fabs(da) + fabs(db));
    }
    double determinant = aa * bb - ab * ab;
    double s = determinant > 0 ? unit_clamp((ab * br - ar * bb) / determinant) : 0;
    double t = unit_clamp((ab * s + br) / bb), squared = 0;
    s = aa > 0 ? unit_clamp((ab * t - ar) / aa) : 0;
    for (int i = 0; i < 3; i++) {
        double apart =
            a->from[i] + (a->to[i] - a->from[i]) * s - b->from[i] - (b->to[i] - b->from[i]) * t;
        squared += apart * apart;
    }
    return sqrt(squared) <= radius * RADIUS_MARGIN + largest * COORDINATE_MARGIN;
}

/* False if the band is then too wide. A face without a map keeps its shape. */
static bool reach(builder *self, uint32_t triangle) {
    if (self->reached[triangle] == self->flood || !tess_mapped_material(self->atlas, triangle))
        return true;
    if (self->queued == MAX_BAND_PATCHES || self->counts[triangle] == TESS_MAX_PATCH_BANDS)
        return false;
    self->reached[triangle] = self->flood;
    self->queue[self->queued++] = triangle;
    return true;
}

static bool cross_side(builder *self, uint32_t side, const segment *seam, double radius) {
    const tess_topology *topology = self->topology;
    const tess_vertex *vertices = self->atlas->cage->vertices;
    const tess_vertex *from = &vertices[topology->indices[side]];
    segment edge = segment_between(from, &vertices[topology->indices[tess_next_corner(side)]]);
    if (!is_within(&edge, seam, radius)) return true;
    for (uint32_t other = topology->ring[side]; other != side; other = topology->ring[other])
        if (!reach(self, other / 3)) return false;
    uint32_t point = tess_corner_point(topology, side);
    segment corner = segment_between(from, from);
    if (self->fanned[point] == self->flood || !is_within(&corner, seam, radius)) return true;
    self->fanned[point] = self->flood;
    for (uint32_t i = self->fan_starts[point]; i < self->fan_starts[point + 1]; i++)
        if (!reach(self, self->fans[i])) return false;
    return true;
}

/* Fills the queue with the band's patches. False if they are too many, or one's list is full. */
static bool flood(builder *self, uint32_t first, const segment *seam, double radius) {
    self->flood++;
    self->queued = 0;
    if (!reach(self, first)) return false;
    for (size_t i = 0; i < self->queued; i++)
        for (uint32_t side = 3 * self->queue[i]; side < 3 * self->queue[i] + 3; side++)
            if (!cross_side(self, side, seam, radius)) return false;
    return true;
}

static double radius_of(const builder *self, const tess_seams *seams, uint32_t seam, double length,
                        uint32_t texels) {
    tess_segment_pair pair = tess_seam_segments(seams, seam, self->atlas->images);
    double low = HUGE_VAL, high = -HUGE_VAL, map_side = 0;
    for (int k = 0; k < 4; k++) {
        const tess_material *material = &seams->materials[seams->items[seam].sides[k / 2].material];
        const tess_image *image = pair.segments[k / 2].image;
        double height =
            ((double)self->ranges[material->height.map][k % 2] - (double)material->midlevel) *
            (double)material->scale;
        low = TESS_MIN(low, height);
        high = TESS_MAX(high, height);
        map_side = TESS_MAX(map_side, TESS_MAX(image->width, image->height));
    }
    double texel = pair.length > 0 ? length / pair.length : length * WIDEST / texels;
    double enough = TESS_MAX(RADIUS_PER_RANGE * (high - low), MAP_SHARE * map_side * texel);
    double radius = TESS_MIN(texels * texel, enough);
    return TESS_MAX(TESS_MIN(radius, WIDEST * length), NARROWEST * length);
}

static bool list_band(builder *self, const tess_seam_band *band) {
    self->listings = tess_pool_reserve(&self->pool, self->listings, &self->listing_capacity,
                                       self->listing_count + self->queued, sizeof *self->listings);
    if (!self->listings || self->listing_count + self->queued > UINT32_MAX) return false;
    for (size_t i = 0; i < self->queued; i++) {
        self->listings[self->listing_count++] =
            (listing){self->queue[i], (uint32_t)self->band_count};
        self->counts[self->queue[i]]++;
    }
    self->bands[self->band_count++] = *band;
    return true;
}

/* Whether the edge can have a band. If so, its patches are left in the queue. */
static bool fit_band(tess_seam_band *band, builder *self, const tess_seams *seams,
                     const tess_seam_edge *edge, uint32_t texels) {
    const tess_cage *cage = self->atlas->cage;
    for (int side = 0; side < 2; side++) {
        tess_side_vertices(band->vertices[side], self->topology, edge->sides[side], edge->sides[0]);
        band->materials[side] = cage->triangle_materials[edge->sides[side] / 3];
    }
    const tess_vertex *from = &cage->vertices[band->vertices[0][0]];
    const tess_vertex *to = &cage->vertices[band->vertices[0][1]];
    v3 axis = v3_sub(v3_load(to->position), v3_load(from->position));
    if (!isnormal(v3_dot(axis, axis))) return false;
    segment seam = segment_between(from, to);
    band->radius = (float)radius_of(self, seams, edge->seam, v3_length(axis), texels);
    for (int i = 0; i <= MAX_SHRINKS && isnormal(band->radius * band->radius); i++) {
        if (flood(self, edge->sides[0] / 3, &seam, band->radius)) return true;
        band->radius /= 2;
    }
    return false;
}

static bool begin(builder *self, size_t most_bands) {
    const tess_topology *topology = self->topology;
    uint32_t corners = 3 * (uint32_t)topology->triangle_count;
    tess_pool *pool = &self->pool;
    self->ranges = tess_pool_alloc(pool, self->atlas->image_count, sizeof *self->ranges);
    self->fan_starts = TESS_ZEROED(pool, uint32_t, topology->vertex_count + 1);
    self->fans = TESS_NEW(pool, uint32_t, corners);
    self->reached = TESS_ZEROED(pool, uint32_t, topology->triangle_count);
    self->fanned = TESS_ZEROED(pool, uint32_t, topology->vertex_count);
    self->counts = TESS_ZEROED(pool, uint32_t, topology->triangle_count);
    self->bands = TESS_NEW(pool, tess_seam_band, most_bands);
    if (pool->failed) return false;
    for (size_t i = 0; i < self->atlas->image_count; i++)
        if (self->atlas->images[i].texels && self->atlas->images[i].channels == 1)
            tess_image_range(self->ranges[i], &self->atlas->images[i]);
    for (uint32_t i = 0; i < corners; i++) self->fan_starts[tess_corner_point(topology, i)]++;
    for (size_t i = 0; i < topology->vertex_count; i++)
        self->fan_starts[i + 1] += self->fan_starts[i];
    for (uint32_t i = corners; i-- > 0;)
        self->fans[--self->fan_starts[tess_corner_point(topology, i)]] = i / 3;
    return true;
}

static const tess_seam_bands *finish(builder *self, tess_pool *pool) {
    size_t patch_count = self->topology->triangle_count;
    tess_seam_bands *result = TESS_NEW(pool, tess_seam_bands, 1);
    tess_seam_band *bands = tess_pool_copy(pool, self->bands, self->band_count, sizeof *bands);
    uint32_t *starts = TESS_ZEROED(pool, uint32_t, patch_count + 1);
    uint32_t *indices = TESS_NEW(pool, uint32_t, self->listing_count);
    if (!result || !bands || !starts || !indices) return NULL;
    for (size_t i = 0; i < patch_count; i++) starts[i + 1] = starts[i] + self->counts[i];
    for (size_t i = self->listing_count; i-- > 0;) {
        uint32_t patch = self->listings[i].patch;
        indices[starts[patch] + --self->counts[patch]] = self->listings[i].band;
    }
    *result = (tess_seam_bands){(uint32_t)self->band_count, bands, starts, .indices = indices};
    return result;
}

/* One band serves all sides of an edge, since on the edge it replaces whatever they read. */
static bool add_bands(builder *self, bool *wanted, const tess_seams *seams, uint32_t texels) {
    bool *failed = TESS_ZEROED(&self->pool, bool, seams->count);
    if (!failed) return false;
    uint32_t last_edge = UINT32_MAX;
    for (const tess_seam_edge *edge = seams->edges; edge < seams->edges + seams->edge_count;
         edge++) {
        uint32_t dominant = self->topology->dominant[edge->sides[0]];
        if (!wanted[edge->seam] || dominant == last_edge) continue;
        tess_seam_band band;
        if (!fit_band(&band, self, seams, edge, texels)) failed[edge->seam] = true;
        else if (list_band(self, &band)) last_edge = dominant;
        else return false;
    }
    for (size_t i = 0; i < seams->count; i++) wanted[i] = wanted[i] && !failed[i];
    return true;
}

bool tess_seam_bands_build(const tess_seam_bands **bands, bool *wanted, tess_pool *pool,
                           const tess_atlas *atlas, const tess_seams *seams, uint32_t texels) {
    *bands = NULL;
    size_t most = 0;
    for (size_t i = 0; i < seams->edge_count; i++) most += wanted[seams->edges[i].seam];
    if (!most) return true;
    builder self = {.atlas = atlas, .topology = &atlas->cage->topology};
    bool ok = begin(&self, most) && add_bands(&self, wanted, seams, texels);
    if (ok && self.band_count) ok = (*bands = finish(&self, pool)) != NULL;
    tess_pool_free(&self.pool);
    return ok;
}
