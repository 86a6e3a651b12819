#include "seam/choose.h"

#include "seam/shared.h"

/* Where charts lie over an image this many times and seams cross this share of the texels, each
 * seam ties the map to itself somewhere else, and only a flat map would satisfy them all. */
#define CROWDED_OVERLAP 2.5
#define CROWDED_SHARE 0.25

#define MAX_REPEATS 64       /* times that one side may run across its image */
#define MAX_IMAGE_LENGTH 1e7 /* texels of side on one image */

#define MIP_EDGES_PER_TEXEL 4.0 /* along a seam */
/* Seams that are longer than this on a level have long since tied each texel to its neighbours. */
#define MIP_LENGTH_PER_TEXEL 1.0
#define MIP_LENGTH_BESIDES 500.0

typedef struct map_load {
    double length;
    size_t used_texels, seam_texels;
    uint8_t *crossed; /* a bit per texel, where charts overlap enough to look */
} map_load;

static bool is_traceable(const tess_segment_pair *pair) {
    for (int side = 0; side < 2; side++) {
        const tess_texel_segment *segment = &pair->segments[side];
        double side_length = TESS_MAX(segment->image->width, segment->image->height);
        if (!(segment->length <= TESS_MIN(MAX_REPEATS * side_length, TESS_MAX_SEGMENT_LENGTH)))
            return false;
    }
    return true;
}

static bool is_crowded(const map_load *self) {
    return self->length > MAX_IMAGE_LENGTH ||
           (double)self->seam_texels > CROWDED_SHARE * (double)self->used_texels;
}

static void add_segment(map_load *self, const tess_texel_segment *segment, double length) {
    self->length += length;
    if (!self->crossed || is_crowded(self)) return;
    for (int step = 0, steps = (int)segment->length + 1; step <= steps; step++) {
        tess_cell cell = tess_segment_cell(segment, (double)step / steps);
        for (int i = 0; i < 4; i++) {
            size_t at = (size_t)cell.y[i / 2] * segment->image->width + cell.x[i % 2];
            self->seam_texels += !(self->crossed[at / 8] >> at % 8 & 1);
            self->crossed[at / 8] |= (uint8_t)(1U << at % 8);
        }
    }
}

static map_load *measure_loads(tess_pool *pool, const tess_seams *seams, const tess_charts *charts,
                               const tess_map_coverage *maps) {
    const tess_image *images = charts->atlas.images;
    map_load *loads = TESS_ZEROED(pool, map_load, charts->atlas.image_count);
    for (size_t i = 0; loads && i < charts->atlas.image_count; i++) {
        size_t area = maps[i].coverage ? (size_t)images[i].width * images[i].height : 0;
        uint32_t used = 0;
        for (size_t at = 0; at < area; at++) used += maps[i].coverage[at] != TESS_TEXEL_UNUSED;
        loads[i].used_texels = used;
        if (charts->uses[i].area > CROWDED_OVERLAP * used)
            loads[i].crossed = TESS_ZEROED(pool, uint8_t, area / 8 + 1);
    }
    if (!loads || pool->failed) return NULL;
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, images);
        for (int side = 0; side < 2 && is_traceable(&pair); side++)
            add_segment(&loads[pair.segments[side].map], &pair.segments[side], pair.length);
    }
    return loads;
}

bool tess_seams_choose(tess_seams *chosen, uint8_t *choices, tess_pool *pool,
                       const tess_seams *seams, const tess_charts *charts,
                       const tess_map_coverage *maps, bool change_shared) {
    *chosen = (tess_seams){seams->materials, .items = TESS_NEW(pool, tess_seam, seams->count)};
    const map_load *loads = measure_loads(pool, seams, charts, maps);
    if (!loads) return false;
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, charts->atlas.images);
        if (!is_traceable(&pair) || is_crowded(&loads[pair.segments[0].map]) ||
            is_crowded(&loads[pair.segments[1].map]))
            choices[i] = TESS_SEAM_CROWDED;
        else if (!change_shared && tess_pair_is_shared(&pair, maps)) choices[i] = TESS_SEAM_SHARED;
        else choices[i] = TESS_SEAM_REPAIRED;
        if (choices[i] == TESS_SEAM_REPAIRED) chosen->items[chosen->count++] = seams->items[i];
    }
    return true;
}

static bool is_on_level(const tess_segment_pair *pair) {
    return pair->segments[0].image->texels && pair->segments[1].image->texels;
}

/* Equal for seams whose sides start in the same fractions of texels. */
static uint64_t hash_seam_location(const tess_seam *seam, const tess_segment_pair *pair) {
    uint64_t hash = 0;
    for (int side = 0; side < 2; side++) {
        uint64_t own = seam->sides[side].material;
        for (int axis = 0; axis < 2; axis++)
            own = tess_hash_mix(own) +
                  (uint32_t)tess_floor(pair->segments[side].start[axis] * MIP_EDGES_PER_TEXEL);
        hash += tess_hash_mix(own);
    }
    return hash;
}

bool tess_seams_subsample(tess_seams *sample, tess_pool *pool, const tess_seams *seams,
                          const tess_image *images, size_t image_count) {
    *sample = (tess_seams){seams->materials, .items = TESS_NEW(pool, tess_seam, seams->count)};
    if (!sample->items) return false;
    double length = 0, area = 0;
    for (size_t i = 0; i < image_count; i++) area += (double)images[i].width * images[i].height;
    for (size_t i = 0; i < seams->count; i++) {
        tess_segment_pair pair = tess_seam_segments(seams, i, images);
        if (is_on_level(&pair)) length += pair.length;
    }
    double allowed = MIP_LENGTH_BESIDES + MIP_LENGTH_PER_TEXEL * area;
    tess_numbering places = {.pool = pool};
    for (size_t i = 0; i < seams->count; i++) {
        if ((double)(tess_hash_mix(i) >> 32) * 0x1p-32 * length > allowed) continue;
        tess_segment_pair pair = tess_seam_segments(seams, i, images);
        if (!is_on_level(&pair)) continue;
        if (pair.length * MIP_EDGES_PER_TEXEL < 1) {
            size_t known = places.count;
            uint32_t place =
                tess_numbering_add(&places, hash_seam_location(&seams->items[i], &pair));
            if (place == TESS_NO_NUMBER) return false;
            if (place < known) continue;
        }
        sample->items[sample->count++] = seams->items[i];
    }
    return true;
}
