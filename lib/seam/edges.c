#include "seam/edges.h"

#include "seam/numbering.h"

#include <string.h>

enum { MAX_PAIRED_SIDES = 4 }; /* further sides of an edge are paired with the first few only */

#define SAME_COORD 1e-3 /* texels; what adding a whole period to a float UV may lose */

static tess_texel_segment segment_of(const tess_seam_side *side, const tess_material *material,
                                     const tess_image *images) {
    const tess_binding *height = &material->height;
    tess_texel_segment segment = {height->map, &images[height->map], height->sampler.wrap,
                                  .gain = 0};
    tess_texel_coord ends[2];
    tess_uvs_to_texels(ends, (const float *[]){side->uvs[0], side->uvs[1]}, 2, &height->sampler,
                       segment.image);
    for (int axis = 0; axis < 2; axis++) {
        segment.start[axis] = ends[0].at[axis];
        segment.delta[axis] = ends[1].at[axis] - ends[0].at[axis];
    }
    segment.length =
        sqrt(segment.delta[0] * segment.delta[0] + segment.delta[1] * segment.delta[1]);
    return segment;
}

static tess_segment_pair pair_of(const tess_seam *seam, const tess_material *materials,
                                 const tess_image *images) {
    const tess_material *a = &materials[seam->sides[0].material];
    const tess_material *b = &materials[seam->sides[1].material];
    tess_segment_pair pair = {.segments = {segment_of(&seam->sides[0], a, images),
                                           segment_of(&seam->sides[1], b, images)}};
    double unit = TESS_MAX(fabs((double)a->scale), fabs((double)b->scale));
    pair.segments[0].gain = (double)a->scale / unit;
    pair.segments[1].gain = -(double)b->scale / unit;
    pair.offset =
        -(double)a->midlevel * pair.segments[0].gain - (double)b->midlevel * pair.segments[1].gain;
    pair.length = TESS_MAX(pair.segments[0].length, pair.segments[1].length);
    return pair;
}

tess_segment_pair tess_seam_segments(const tess_seams *seams, size_t seam,
                                     const tess_image *images) {
    return pair_of(&seams->items[seam], seams->materials, images);
}

/* Whether the sides read the same place all along, at once or whole periods apart. */
static bool agrees(const tess_segment_pair *pair) {
    const tess_texel_segment *a = &pair->segments[0], *b = &pair->segments[1];
    if (a->map != b->map || a->gain != -b->gain || pair->offset != 0) return false;
    for (int axis = 0; axis < 2; axis++) {
        double size = axis ? a->image->height : a->image->width;
        double apart = a->start[axis] - b->start[axis];
        if (a->wrap[axis] != TESS_WRAP_CLAMP)
            apart = remainder(apart, a->wrap[axis] == TESS_WRAP_MIRROR ? 2 * size : size);
        if (a->wrap[axis] != b->wrap[axis] || fabs(apart) > SAME_COORD ||
            fabs(apart + a->delta[axis] - b->delta[axis]) > SAME_COORD)
            return false;
    }
    return true;
}

typedef struct finder {
    const tess_atlas *atlas;
    tess_pool *pool;
    tess_seams *seams;
    size_t capacity, edge_capacity;
} finder;

/* False for a side that no change to a map could make follow another. */
static bool read_side(tess_seam_side *result, const tess_atlas *atlas, uint32_t side,
                      uint32_t along) {
    const tess_material *material = tess_mapped_material(atlas, side / 3);
    if (!material || material->scale == 0) return false;
    uint32_t pair[2];
    tess_side_vertices(pair, &atlas->cage->topology, side, along);
    const float *from = atlas->cage->vertices[pair[0]].uv, *to = atlas->cage->vertices[pair[1]].uv;
    *result = (tess_seam_side){{{from[0], from[1]}, {to[0], to[1]}},
                               atlas->cage->triangle_materials[side / 3]};
    return from[0] != to[0] || from[1] != to[1];
}

static uint64_t hash_side(const tess_seam_side *side, int first_end) {
    uint64_t ends[2];
    memcpy(ends, side->uvs, sizeof ends);
    return tess_hash_mix(tess_hash_mix(tess_hash_mix(side->material) + ends[first_end]) +
                         ends[!first_end]);
}

/* The same whichever side comes first and whichever way they run. */
static uint64_t hash_seam(const tess_seam *seam) {
    const tess_seam_side *sides = seam->sides;
    return tess_hash_mix(hash_side(&sides[0], 0) + hash_side(&sides[1], 0)) +
           tess_hash_mix(hash_side(&sides[0], 1) + hash_side(&sides[1], 1));
}

static bool add_edge(finder *self, uint32_t dominant) {
    tess_seams *seams = self->seams;
    tess_seam_side firsts[MAX_PAIRED_SIDES];
    uint32_t first_sides[MAX_PAIRED_SIDES], first_count = 0, side = dominant;
    size_t count_before = seams->count;
    do {
        tess_seam seam;
        bool usable = read_side(&seam.sides[1], self->atlas, side, dominant);
        for (uint32_t i = 0; usable && i < first_count; i++) {
            seam.sides[0] = firsts[i];
            seam.edge_count = seams->count == count_before;
            tess_segment_pair pair = pair_of(&seam, seams->materials, self->atlas->images);
            if (agrees(&pair)) continue;
            seams->items = tess_pool_reserve(self->pool, seams->items, &self->capacity,
                                             seams->count + 1, sizeof seam);
            seams->edges = tess_pool_reserve(self->pool, seams->edges, &self->edge_capacity,
                                             seams->count + 1, sizeof *seams->edges);
            if (!seams->items || !seams->edges) return false;
            seams->edges[seams->edge_count++] = (tess_seam_edge){.sides = {first_sides[i], side}};
            seams->items[seams->count++] = seam;
            seams->sides[side / 3] |= (uint8_t)(1U << side % 3);
            seams->sides[first_sides[i] / 3] |= (uint8_t)(1U << first_sides[i] % 3);
        }
        if (usable && first_count < MAX_PAIRED_SIDES) {
            firsts[first_count] = seam.sides[1];
            first_sides[first_count++] = side;
        }
        side = self->atlas->cage->topology.ring[side];
    } while (side != dominant);
    return true;
}

static bool merge_copies(tess_seams *seams, tess_pool *pool) {
    tess_numbering distinct = {.pool = pool};
    size_t count = 0;
    for (size_t i = 0; i < seams->count; i++) {
        uint32_t number = tess_numbering_add(&distinct, hash_seam(&seams->items[i]));
        if (number == TESS_NO_NUMBER) return false;
        seams->edges[i].seam = number;
        if (number == count) seams->items[count++] = seams->items[i];
        else seams->items[number].edge_count += seams->items[i].edge_count;
    }
    seams->count = count;
    tess_pool_release(pool, distinct.slots);
    return true;
}

bool tess_seams_find(tess_seams *seams, tess_pool *pool, const tess_charts *charts) {
    const tess_topology *topology = &charts->atlas.cage->topology;
    *seams = (tess_seams){charts->atlas.materials,
                          .sides = TESS_ZEROED(pool, uint8_t, topology->triangle_count)};
    if (!seams->sides) return false;
    finder self = {&charts->atlas, pool, seams, 0, 0};
    for (uint32_t i = 0; i < topology->triangle_count; i++) {
        if (!charts->outline[i]) continue;
        for (uint32_t side = 3 * i; side < 3 * i + 3; side++)
            if (charts->outline[i] >> side % 3 & 1 && topology->dominant[side] == side &&
                !add_edge(&self, side))
                return false;
    }
    return merge_copies(seams, pool);
}
