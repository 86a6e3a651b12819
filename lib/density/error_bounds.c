/* A GPU may put its vertices anywhere, so the error is measured for pieces of a given length in
 * any place. The surface is sampled on a lattice, and chords slide along the lattice's lines: as
 * long as a piece in the directions of the three edges, and as long as a ring's diagonal across
 * them. The lattice holds offsets from the flat patch, which no chord misses.
 *
 * An interior takes the widest miss in any direction, and an edge that of the worst interior beside
 * it. The edge's own line would not do: a GPU joins it to the first inner ring by slivers, which
 * grow long where the two are cut differently. */
#include "density/error_bounds.h"

#include "base/asset.h"
#include "base/material.h"
#include "base/parallel.h"
#include "density/lattice.h"

#include <stdlib.h>
#include <string.h>

/* A triangle can miss by 4/3 of what its sides do; the rest is for what falls between samples. */
#define CHORD_TO_TRIANGLE 1.5f
#define HIDDEN_CREASE                                                                              \
    1.25f /* the shortest chord sees only part of a crease between two samples                     \
           */
#define RING_DIAGONAL (2.0f / 3) /* in steps across the lattice, per step of a piece along it */
#define CURVE_SPAN 4.0f          /* the curvature alone is sampled like a map of this many texels */
#define SIZE_SLACK 1.2f          /* halfway between two lattice sizes, as a ratio */
#define MOST_SAMPLES_PER_TEXEL 3.0 /* along a line */
#define SPARE_SAMPLES 2e6          /* what a small asset may spend on oversampling */

enum { CODES_PER_OCTAVE = 8, TOP_CODE = 255 };

/* Few sizes, so that patches of one size can fill the lanes. */
static const uint32_t lattice_steps[] = {4,  6,   8,   12,  16,  24,  32,  48,  64,
                                         96, 128, 192, 256, 384, 512, 768, 1024};
enum { SIZES = TESS_COUNT(lattice_steps) };

typedef struct error_job {
    const tess_asset *asset;
    tess_detail *details;
    float *spans; /* per patch: tess_patch_texel_span() */
    float samples_per_texel;
    size_t scratch_size;
    tess_lanes3 *scratch; /* per worker: a lattice, then one line */
} error_job;

typedef struct group {
    size_t patches[TESS_LANES];
    int count;
} group;

static size_t size_for(const error_job *self, float texel_span) {
    float wanted = TESS_MAX(texel_span, CURVE_SPAN) * self->samples_per_texel;
    size_t size = 0;
    while (size + 1 < SIZES && (float)lattice_steps[size] * SIZE_SLACK < wanted) size++;
    return size;
}

static inline tess_lanes squared_miss(const tess_lanes3 *point, const tess_lanes3 *from,
                                      const tess_lanes3 *to, float t) {
    tess_lanes sum = {0};
    for (int axis = 0; axis < 3; axis++) {
        tess_lanes miss = point->of[axis] - from->of[axis] - (to->of[axis] - from->of[axis]) * t;
        sum += miss * miss;
    }
    return sum;
}

/* A long chord may skip: what is narrow enough to be skipped, the shorter chords find. */
static uint32_t stride_of(uint32_t span) {
    return span / 24 + 1;
}

/* A curve is missed most at a chord's middle, and a cliff near its ends. At the line's ends the
 * chord stops sliding, and a line shorter than it is one chord. */
static tess_lanes slide_chord(tess_lanes widest, const tess_lanes3 *line, uint32_t last,
                              uint32_t span) {
    span = TESS_MIN(span, last);
    uint32_t middle = span / 2, outer = (span + 3) / 6, stride = stride_of(span);
    float step = 1 / (float)span, t = (float)outer * step;
    for (uint32_t x = stride; x < span; x += stride) {
        const tess_lanes3 *from = 2 * x < span ? line : line + last - span;
        widest = tess_lanes_max(widest, squared_miss(from + x, from, from + span, (float)x * step));
    }
    for (uint32_t x = 0; last > span && x + span <= last; x += stride) {
        const tess_lanes3 *from = line + x, *to = from + span;
        tess_lanes miss = squared_miss(from + middle, from, to, (float)middle * step);
        if (outer)
            miss = tess_lanes_max(miss, tess_lanes_max(squared_miss(from + outer, from, to, t),
                                                       squared_miss(to - outer, to, from, t)));
        widest = tess_lanes_max(widest, miss);
    }
    return widest;
}

/* The lattice lines along an edge, or those that cross it toward the opposite corner. */
typedef struct line_family {
    bool across;
    uint32_t steps;
} line_family;

/* Copies line `number` of the family to behind the lattice, and returns its last point's place. */
static uint32_t gather_line(tess_lanes3 *lattice, line_family lines, int edge, uint32_t number) {
    int from = edge, to = (from + 1) % 3, apex = (from + 2) % 3, at[3] = {0}, step[3];
    int steps = (int)lines.steps, side = (int)number - steps;
    if (lines.across) {
        at[side < 0 ? from : to] = abs(side);
        at[apex] = steps - abs(side);
    } else {
        at[from] = -side;
        at[apex] = (int)number;
    }
    step[from] = lines.across ? 1 : -1;
    step[to] = 1;
    step[apex] = lines.across ? -2 : 0;
    uint32_t last = (uint32_t)(lines.across ? at[apex] / 2 : at[from]);
    tess_lanes3 *line = lattice + tess_lattice_size(lines.steps);
    for (int x = 0; x <= (int)last; x++)
        line[x] = lattice[tess_lattice_index(lines.steps, (uint32_t)(at[1] + x * step[1]),
                                             (uint32_t)(at[2] + x * step[2]))];
    return last;
}

/* Raises `errors` to those of the chords along the edges, or across them. Past the lattice's
 * resolution the error is continued. It does not fall while a piece spans more than two texels,
 * then halves with each doubling, as at a crease; a mere curve's quarters. */
static void raise_errors(tess_lanes errors[TESS_ERROR_STEPS], tess_lanes3 *lattice,
                         line_family lines, tess_lanes texel_spans) {
    tess_lanes widest[TESS_ERROR_STEPS] = {0}, finer = {0};
    float longest = (float)lines.steps * (lines.across ? RING_DIAGONAL : 1);
    uint32_t spans[TESS_ERROR_STEPS];
    int measured = 0;
    do spans[measured] = TESS_MAX((uint32_t)ceilf(longest / (float)(1 << measured) - 0.01f), 2);
    while (spans[measured++] > 2 && measured < TESS_ERROR_STEPS);
    const tess_lanes3 *line = lattice + tess_lattice_size(lines.steps);
    uint32_t first = lines.across ? 4 : 0,
             final = lines.across ? 2 * lines.steps - 4 : lines.steps - 2;
    for (uint32_t number = first; number <= final; number++)
        for (int edge = 0; edge < 3; edge++) {
            uint32_t last = gather_line(lattice, lines, edge, number);
            for (int level = 0; level < measured; level++)
                if (stride_of(spans[level]) == 1 || number % stride_of(spans[level]) == 0)
                    widest[level] = slide_chord(widest[level], line, last, spans[level]);
        }
    for (int lane = 0; lane < TESS_LANES; lane++)
        if (spans[measured - 1] == 2 && texel_spans[lane] > 0)
            widest[measured - 1][lane] *= HIDDEN_CREASE * HIDDEN_CREASE;
    for (int level = TESS_ERROR_STEPS - 1; level >= 0; level--) {
        int nearest = TESS_MIN(level, measured - 1);
        tess_lanes resolved = (tess_lanes){0} + longest / (float)spans[nearest];
        tess_lanes fall = (nearest < level ? tess_lanes_max(resolved, texel_spans / 2) : resolved) /
                          (float)(1 << level);
        for (int lane = 0; lane < TESS_LANES; lane++)
            fall[lane] = TESS_MIN(fall[lane], 1) * (texel_spans[lane] > 0 ? 1 : fall[lane]);
        finer = tess_lanes_max(finer, tess_lanes_sqrt(widest[nearest]) * CHORD_TO_TRIANGLE * fall);
        errors[level] = tess_lanes_max(errors[level], finer);
    }
}

/* Rounds up, using no logarithm, whose last bit varies between machines. */
static void encode(uint8_t codes[TESS_LANES], tess_lanes relative_errors) {
    typedef int32_t integers __attribute__((vector_size(sizeof(tess_lanes))));
    /* The mantissas of 2^(k / 8). */
    static const int32_t marks[CODES_PER_OCTAVE] = {0,        0x0b95c1, 0x1837f0, 0x25fed6,
                                                    0x3504f3, 0x45672a, 0x5744fc, 0x6ac0c6};
    integers bits = (integers)relative_errors,
             code = TOP_CODE + ((bits >> 23 & 0xff) - 127) * CODES_PER_OCTAVE;
    for (int k = 0; k < CODES_PER_OCTAVE; k++)
        code -= (bits & 0x7fffff) > marks[k]; /* true is -1 */
    for (int lane = 0; lane < TESS_LANES; lane++)
        codes[lane] = (uint8_t)TESS_MAX(0, TESS_MIN(code[lane], TOP_CODE));
}

static void measure_group(const error_job *self, const group *members, uint32_t steps,
                          tess_lanes3 *lattice) {
    tess_patch_surface surfaces[TESS_LANES];
    tess_lanes spans = {0}, errors[TESS_ERROR_STEPS] = {0};
    for (int lane = 0; lane < members->count; lane++) {
        tess_surface_setup_interior(&surfaces[lane], self->asset, &(tess_shape){0},
                                    members->patches[lane]);
        spans[lane] = self->spans[members->patches[lane]];
    }
    tess_lattice_fill(lattice, steps, surfaces, members->count);
    raise_errors(errors, lattice, (line_family){false, steps}, spans);
    raise_errors(errors, lattice, (line_family){true, steps}, spans);
    uint8_t codes[TESS_ERROR_STEPS][TESS_LANES];
    for (int level = 0; level < TESS_ERROR_STEPS; level++)
        encode(codes[level], errors[level] / self->asset->error_unit);
    for (int lane = 0; lane < members->count; lane++)
        for (size_t part = 0; part < 4; part++)
            for (int level = 0; level < TESS_ERROR_STEPS; level++)
                self->details[4 * members->patches[lane] + part].error[level] = codes[level][lane];
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const error_job *self = context;
    tess_lanes3 *lattice = self->scratch + worker * self->scratch_size;
    group waiting[SIZES] = {0};
    for (size_t patch = begin; patch < end; patch++) {
        size_t size = size_for(self, self->spans[patch]);
        waiting[size].patches[waiting[size].count++] = patch;
        if (waiting[size].count < TESS_LANES) continue;
        measure_group(self, &waiting[size], lattice_steps[size], lattice);
        waiting[size].count = 0;
    }
    for (size_t size = 0; size < SIZES; size++)
        if (waiting[size].count) measure_group(self, &waiting[size], lattice_steps[size], lattice);
}

static void measure_spans(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const error_job *self = context;
    for (size_t patch = begin; patch < end; patch++)
        self->spans[patch] = tess_patch_texel_span(self->asset, patch);
}

/* The samples are shared out by texels, and their number follows the size of the asset, however
 * often its maps tile. */
static void plan_sampling(error_job *self, const bool *displaces) {
    const tess_asset *asset = self->asset;
    double wanted = 0, affordable = SPARE_SAMPLES + 4.0 * asset->patch_count;
    float widest = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        float span = tess_clamp(self->spans[patch], CURVE_SPAN, (float)lattice_steps[SIZES - 1]);
        wanted += (double)(span * span) / 2;
        widest = TESS_MAX(widest, self->spans[patch]);
    }
    for (const tess_map *map = asset->maps; map < asset->maps + asset->map_count; map++)
        if (displaces[map - asset->maps])
            affordable += (double)map->levels[0].width * map->levels[0].height;
    self->samples_per_texel =
        (float)TESS_MIN(sqrt(affordable / (wanted + 1)), MOST_SAMPLES_PER_TEXEL);
    uint32_t steps = lattice_steps[size_for(self, widest)];
    self->scratch_size = tess_lattice_size(steps) + steps + 1;
}

/* A pinned edge is straight whatever lies beside it, and so is cut alike in every piece. */
static void share_edge_errors(const error_job *self, const tess_topology *topology) {
    for (uint32_t first = 0; first < 3 * self->asset->patch_count; first++) {
        if (topology->dominant[first] != first) continue;
        uint8_t *worst = self->details[tess_detail_of_side(first)].error;
        if (tess_edge_is_pinned(&self->asset->patches[first / 3], first % 3))
            memset(worst, 0, TESS_ERROR_STEPS);
        for (uint32_t side = topology->ring[first]; side != first; side = topology->ring[side]) {
            const uint8_t *own = self->details[tess_detail_of_side(side)].error;
            for (int level = 0; level < TESS_ERROR_STEPS; level++)
                worst[level] = TESS_MAX(worst[level], own[level]);
        }
        for (uint32_t side = topology->ring[first]; side != first; side = topology->ring[side])
            memcpy(self->details[tess_detail_of_side(side)].error, worst, TESS_ERROR_STEPS);
    }
}

bool tess_measure_errors(tess_detail *details, const tess_asset *asset,
                         const tess_topology *topology, uint32_t threads) {
    tess_pool pool = {0};
    error_job self = {
        .asset = asset, .details = details, .spans = TESS_NEW(&pool, float, asset->patch_count)};
    threads = tess_thread_count(threads);
    const bool *displaces =
        tess_find_height_maps(&pool, asset->materials, asset->material_count, asset->map_count);
    if (!pool.failed) {
        tess_parallel_for(threads, asset->patch_count, 1 << 14, measure_spans, &self);
        plan_sampling(&self, displaces);
        self.scratch = TESS_NEW(&pool, tess_lanes3, threads * self.scratch_size);
    }
    if (self.scratch) {
        size_t grain = TESS_MIN(asset->patch_count / 16 + TESS_LANES, 4096);
        tess_parallel_for(threads, asset->patch_count, grain, measure_patches, &self);
        share_edge_errors(&self, topology);
    }
    tess_pool_free(&pool);
    return self.scratch != NULL;
}

float tess_factor_for_error(const tess_detail *detail, float error_unit, float tolerance) {
    float allowed = TESS_MAX(TOP_CODE + CODES_PER_OCTAVE * log2f(tolerance / error_unit), 0);
    const uint8_t *codes = detail->error;
    if ((float)codes[0] <= allowed) return 1;
    for (int level = 1; level < TESS_ERROR_STEPS; level++)
        if ((float)codes[level] <= allowed)
            return exp2f((float)level - (allowed - (float)codes[level]) /
                                            (float)(codes[level - 1] - codes[level]));
    return TESS_MAX_FACTOR;
}
