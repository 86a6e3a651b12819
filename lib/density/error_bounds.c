/* A GPU may put its vertices anywhere, so the error is measured for pieces of a given length in
 * any place. The surface is sampled on a lattice, and chords slide along the lattice's lines: as
 * long as a piece in the directions of the three edges, and as long as a ring's diagonal across
 * them. What the map does between the lattice's points is added as a residual, so the lattice can
 * be much coarser than the texels. Factor 1 has only one triangle, which is measured as it is.
 *
 * The third of a patch that is nearest to an edge is that edge's sector. Its triangles have sides
 * along that edge and across the other two, so only those chords count there. An interior takes the
 * worst of its sectors, and an edge the worst of those beside it. */
#include "density/error_bounds.h"

#include "base/asset.h"
#include "base/material.h"
#include "base/parallel.h"
#include "base/progress.h"
#include "density/lattice.h"

#include <stdlib.h>
#include <string.h>

#define CURVE_TO_TRIANGLE 1.45f  /* without a map, a sliver misses by the square of its length */
#define BETWEEN_SAMPLES 1.1f     /* for factor 1 */
#define HIDDEN_CREASE 1.12f      /* the shortest chord sees only part of a crease between samples */
#define RING_DIAGONAL (2.0f / 3) /* in steps across the lattice, per step of a piece along it */
#define RING_DIAGONAL_SQUARED (4.0f / 3) /* its length in pieces */
#define SPARSE_MAP_MARGIN 1.7f           /* for the creases between ten samples */
#define CURVE_SPAN 4.0f /* the curvature alone is sampled like a map of this many texels */
#define SIZE_SLACK 1.2f /* halfway between two lattice sizes, as a ratio */
#define MOST_SAMPLES_PER_TEXEL 3.0 /* along a line */
#define SAMPLES 2e6                /* shared out among the patches, but each takes at least ten */
#define MOST_TEXEL_VISITS 4.0      /* by the residuals, however often a map tiles */
#define SLIDE_DISCOUNT (1 - TESS_SLIDE_WEIGHT * TESS_SLIDE_WEIGHT)

enum { CODES_PER_OCTAVE = 8, TOP_CODE = 255, MOST_STEPS = 192 };

/* By level, from factor 2. The rings' triangles are right-angled, so they miss by little more than
 * their sides do. Few chords fit a patch at the low factors, and the slivers between an edge and a
 * ring that is cut differently are about as long as the pieces at factor 8. */
static const float chord_to_triangle[TESS_ERROR_STEPS] = {0,     1.09f, 1.09f, 1.135f,
                                                          1.05f, 1.05f, 1.05f};
/* How many codes an edge may lie below its interior. More would lengthen those slivers. */
static const int edge_allowance[TESS_ERROR_STEPS] = {4, 4, 4, 2, 2, 2, 2};

/* Few sizes, so that patches of one size can fill the lanes. */
static const uint32_t lattice_steps[] = {3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, MOST_STEPS};
enum { SIZES = TESS_COUNT(lattice_steps) };

typedef struct error_job {
    const tess_asset *asset;
    tess_detail *details;
    float *spans; /* per patch: tess_patch_texel_span() */
    float samples_per_texel;
    int32_t texel_stride;
    size_t scratch_size;
    tess_lattice_point *scratch; /* a lattice per worker */
} error_job;

typedef struct group {
    size_t patches[TESS_LANES];
    int count;
} group;

typedef struct lanes {
    float of[TESS_LANES];
} lanes;

/* A group's patches on their lattice. */
typedef struct sampled {
    const tess_lattice_point *lattice;
    uint32_t steps;
    tess_lanes3 corners[3]; /* of the flat triangle, from the first */
    lanes texel_spans;
} sampled;

/* Lattice points in a row, and the way between two of them on the flat triangle. */
typedef struct line {
    const tess_lanes3 *points[MOST_STEPS + 1];
    uint32_t last;
    uint32_t sector[2]; /* the first and last point where a GPU's triangles have sides like it */
    tess_lanes3 flat_step;
} line;

static size_t size_for(const error_job *self, float texel_span) {
    float wanted = TESS_MAX(texel_span, CURVE_SPAN) * self->samples_per_texel;
    size_t size = 0;
    while (size + 1 < SIZES && (float)lattice_steps[size] * SIZE_SLACK < wanted) size++;
    return size;
}

/* Raises `widest` to the squared miss at point `at` of the chord from `first` over `span` steps. */
static inline void raise_to_miss(lanes *restrict widest, const line *row, uint32_t first,
                                 uint32_t span, uint32_t at) {
    const tess_lanes3 *from = row->points[first], *to = row->points[first + span],
                      *point = row->points[first + at];
    float length = (float)span, t = (float)at / length;
    for (int lane = 0; lane < TESS_LANES; lane++) {
        v3 start = tess_lane(from, lane), rise = v3_sub(tess_lane(to, lane), start);
        v3 miss = v3_add_scaled(v3_sub(tess_lane(point, lane), start), rise, -t);
        v3 chord = v3_add_scaled(rise, tess_lane(&row->flat_step, lane), length);
        float slide = v3_dot(miss, chord);
        float squared = v3_dot(miss, miss) -
                        SLIDE_DISCOUNT * slide * (slide / (v3_dot(chord, chord) + FLT_MIN));
        widest->of[lane] = TESS_MAX(squared, widest->of[lane]);
    }
}

/* A long chord may skip: what is narrow enough to be skipped, the shorter chords find. */
static uint32_t stride_of(uint32_t span) {
    return span / 8 + 1;
}

/* A curve is missed most at a chord's middle, and a cliff near its ends. Only chords whose middle
 * is about within the line's sector count. At the line's ends the chord stops sliding, and a line
 * shorter than it is one chord. */
static void slide_chord(lanes *widest, const line *row, uint32_t span) {
    span = TESS_MIN(span, row->last);
    uint32_t outer = span < 4 ? span - 2 : (span + 2) / 4, stride = stride_of(span),
             end = row->last - span;
    uint32_t before = 3 * span / 4, after = span - before;
    uint32_t first = TESS_MIN(row->sector[0] - TESS_MIN(row->sector[0], before), end);
    uint32_t last =
        TESS_MAX(TESS_MIN(row->sector[1] - TESS_MIN(row->sector[1], after), end), first);
    for (uint32_t x = stride; x < span && span > 3; x += stride)
        if (2 * x < span ? first == 0 : last == end)
            raise_to_miss(widest, row, 2 * x < span ? 0 : end, span, x);
    for (uint32_t x = first; x <= last; x += stride) {
        raise_to_miss(widest, row, x, span, span / 2);
        if (span > 3) raise_to_miss(widest, row, x, span, outer);
        if (span > 2) raise_to_miss(widest, row, x, span, span - outer);
    }
}

/* Line `number` of those along an edge, or of those that cross it toward the opposite corner. */
static void gather_line(line *row, const sampled *patches, bool across, int edge, uint32_t number) {
    int from = edge, to = (from + 1) % 3, apex = (from + 2) % 3, at[3] = {0}, step[3];
    int steps = (int)patches->steps, side = (int)number - steps;
    if (across) {
        at[side < 0 ? from : to] = abs(side);
        at[apex] = steps - abs(side);
    } else {
        at[from] = -side;
        at[apex] = (int)number;
    }
    step[from] = across ? 1 : -1;
    step[to] = 1;
    step[apex] = across ? -2 : 0;
    row->last = (uint32_t)(across ? at[apex] / 2 : at[from]);
    row->sector[0] = across ? 0 : TESS_MIN(number, row->last / 2);
    row->sector[1] =
        across ? TESS_MIN((uint32_t)(at[apex] + 2) / 3, row->last) : row->last - row->sector[0];
    for (int x = 0; x <= (int)row->last; x++)
        row->points[x] =
            &patches
                 ->lattice[tess_lattice_index(patches->steps, (uint32_t)(at[1] + x * step[1]),
                                              (uint32_t)(at[2] + x * step[2]))]
                 .offset;
}

static void set_flat_step(line *row, const sampled *patches, bool across, int edge) {
    const tess_lanes3 *from = &patches->corners[edge], *to = &patches->corners[(edge + 1) % 3],
                      *apex = &patches->corners[(edge + 2) % 3];
    float step = 1 / (float)patches->steps, from_share = across ? 1 : -1,
          apex_share = across ? -2 : 0;
    for (int lane = 0; lane < TESS_LANES; lane++) {
        v3 way =
            v3_add_scaled(v3_add_scaled(tess_lane(to, lane), tess_lane(from, lane), from_share),
                          tess_lane(apex, lane), apex_share);
        tess_set_lane(&row->flat_step, lane, v3_scale(way, step));
    }
}

/* The chords of one direction, along the edges or across them, from factor 2 on. */
typedef struct chord_set {
    bool across;
    float longest; /* at factor 1, in steps */
    int finest;    /* the last level that the lattice resolves */
    uint32_t spans[TESS_ERROR_STEPS];
    lanes widest[3][TESS_ERROR_STEPS]; /* squared, by sector */
} chord_set;

static void slide_chords(chord_set *chords, const sampled *patches, int edge) {
    uint32_t steps = patches->steps;
    bool across = chords->across;
    line row;
    set_flat_step(&row, patches, across, edge);
    for (uint32_t number = across ? 4 : 0; number <= (across ? 2 * steps - 4 : (steps + 2) / 3);
         number++) {
        int sector = !across ? edge : number < steps ? (edge + 2) % 3 : (edge + 1) % 3;
        gather_line(&row, patches, across, edge, number);
        for (int level = 1; level <= chords->finest; level++)
            if (chords->spans[level] < 8 || number % stride_of(chords->spans[level]) == 0)
                slide_chord(&chords->widest[sector][level], &row, chords->spans[level]);
    }
}

/* Past the lattice's resolution the error halves with each doubling, as at a crease; a mere curve's
 * quarters. */
static void raise_errors(lanes errors[3][TESS_ERROR_STEPS], const sampled *patches, bool across) {
    chord_set chords = {across, (float)patches->steps * (across ? RING_DIAGONAL : 1), .finest = 0};
    do {
        float span = chords.longest / (float)(1 << ++chords.finest);
        chords.spans[chords.finest] = TESS_MAX((uint32_t)(span + 0.99f), 2);
    } while (chords.spans[chords.finest] > 2 && chords.finest + 1 < TESS_ERROR_STEPS);
    for (int edge = 0; edge < 3; edge++) slide_chords(&chords, patches, edge);
    for (int level = 1; level < TESS_ERROR_STEPS; level++) {
        int nearest = TESS_MIN(level, chords.finest);
        float fall = chords.longest / (float)chords.spans[nearest] / (float)(1 << level);
        float on_map = chord_to_triangle[level] * (chords.spans[nearest] == 2 ? HIDDEN_CREASE : 1);
        for (int sector = 0; sector < 3; sector++)
            for (int lane = 0; lane < TESS_LANES; lane++) {
                float error =
                    sqrtf(chords.widest[sector][nearest].of[lane]) * fall *
                    (patches->texel_spans.of[lane] > 0 ? on_map : CURVE_TO_TRIANGLE * fall);
                errors[sector][level].of[lane] = TESS_MAX(errors[sector][level].of[lane], error);
            }
    }
}

/* The distance from the triangle through the displaced corners. A miss in its plane counts in full
 * on the edges, where it may leave the triangle, less what runs along them. */
static lanes error_of_one_triangle(const sampled *patches) {
    uint32_t steps = patches->steps;
    const tess_lattice_point *point = patches->lattice;
    const tess_lanes3 *a = &point->offset, *b = &point[steps].offset,
                      *c = &point[tess_lattice_size(steps) - 1].offset;
    tess_lanes3 normals;
    for (int lane = 0; lane < TESS_LANES; lane++) {
        v3 second = v3_add(tess_lane(&patches->corners[1], lane),
                           v3_sub(tess_lane(b, lane), tess_lane(a, lane)));
        v3 third = v3_add(tess_lane(&patches->corners[2], lane),
                          v3_sub(tess_lane(c, lane), tess_lane(a, lane)));
        v3 normal = v3_cross(v3_scale(second, 1 / (v3_length(second) + FLT_MIN)), third);
        tess_set_lane(&normals, lane, v3_scale(normal, 1 / (v3_length(normal) + FLT_MIN)));
    }
    lanes widest = {{0}};
    float step = 1 / (float)steps;
    for (uint32_t j = 0; j <= steps; j++)
        for (uint32_t i = 0; i + j <= steps; i++, point++)
            for (int lane = 0; lane < TESS_LANES; lane++) {
                v3 miss = v3_sub(tess_lane(&point->offset, lane),
                                 tess_blend3(tess_lane(a, lane), tess_lane(b, lane),
                                             tess_lane(c, lane), (float)i * step, (float)j * step));
                float off = v3_dot(miss, tess_lane(&normals, lane));
                float squared =
                    SLIDE_DISCOUNT * off * off + (1 - SLIDE_DISCOUNT) * v3_dot(miss, miss);
                widest.of[lane] = TESS_MAX(squared, widest.of[lane]);
            }
    line row;
    for (int edge = 0; edge < 3; edge++) {
        set_flat_step(&row, patches, false, edge);
        gather_line(&row, patches, false, edge, 0);
        for (uint32_t x = 1; x < steps; x++) raise_to_miss(&widest, &row, 0, steps, x);
    }
    for (int lane = 0; lane < TESS_LANES; lane++)
        widest.of[lane] = sqrtf(widest.of[lane]) * BETWEEN_SAMPLES;
    return widest;
}

/* A mesh too dense for chords has factor 1 measured at ten points, and the rest follows from that.
 */
static void extrapolate(lanes errors[TESS_ERROR_STEPS], const sampled *patches) {
    for (int lane = 0; lane < TESS_LANES; lane++) {
        bool mapped = patches->texel_spans.of[lane] > 0;
        float error = errors[0].of[lane] *= mapped ? SPARSE_MAP_MARGIN : CURVE_TO_TRIANGLE;
        error *= mapped ? 2 : RING_DIAGONAL_SQUARED; /* factor 2 may miss a crease as widely as 1 */
        for (int level = 1; level < TESS_ERROR_STEPS; level++)
            errors[level].of[lane] = error *= mapped || level == 1 ? 0.5f : 0.25f;
    }
}

/* The residual's peaks and the chords' seldom meet, so the two add as squares. It falls only once
 * the pieces are shorter than both the lattice's steps and two texels. */
static void add_residuals(lanes errors[TESS_ERROR_STEPS], const sampled *patches,
                          const lanes *residuals) {
    for (int level = TESS_ERROR_STEPS; level-- > 0;)
        for (int lane = 0; lane < TESS_LANES; lane++) {
            float resolved = TESS_MAX((float)patches->steps, patches->texel_spans.of[lane] / 2);
            float residual = residuals->of[lane] * TESS_MIN(resolved / (float)(1 << level), 1);
            float *error = &errors[level].of[lane];
            *error = sqrtf(*error * *error + residual * residual);
        }
    for (int level = TESS_ERROR_STEPS - 1; level-- > 0;)
        for (int lane = 0; lane < TESS_LANES; lane++)
            errors[level].of[lane] = TESS_MAX(errors[level].of[lane], errors[level + 1].of[lane]);
}

/* Rounds up, using no logarithm, whose last bit varies between machines. */
static void encode(int32_t codes[TESS_LANES], lanes errors, float error_unit) {
    /* The mantissas of 2^(k / 8). */
    static const int32_t marks[CODES_PER_OCTAVE] = {0,        0x0b95c1, 0x1837f0, 0x25fed6,
                                                    0x3504f3, 0x45672a, 0x5744fc, 0x6ac0c6};
    int32_t bits[TESS_LANES];
    for (int lane = 0; lane < TESS_LANES; lane++) errors.of[lane] /= error_unit;
    memcpy(bits, errors.of, sizeof bits);
    for (int lane = 0; lane < TESS_LANES; lane++) {
        int32_t code = TOP_CODE + ((bits[lane] >> 23 & 0xff) - 127) * CODES_PER_OCTAVE;
        for (int k = 0; k < CODES_PER_OCTAVE; k++) code += (bits[lane] & 0x7fffff) > marks[k];
        codes[lane] = TESS_MAX(0, TESS_MIN(code, TOP_CODE));
    }
}

static void join_sectors(tess_detail details[4], size_t measured) {
    for (size_t i = measured; i < 3; i++)
        memcpy(details[i].error, details[0].error, TESS_ERROR_STEPS);
    int least = 0; /* for an edge; it never rises with the level, as no code may */
    for (int level = TESS_ERROR_STEPS; level-- > 0;) {
        int worst = 0;
        for (int i = 0; i < 3; i++) worst = TESS_MAX(worst, details[i].error[level]);
        details[3].error[level] = (uint8_t)worst;
        least = TESS_MAX(least, worst - edge_allowance[level]);
        for (int i = 0; i < 3; i++)
            details[i].error[level] = (uint8_t)TESS_MAX(details[i].error[level], least);
    }
}

static void measure_group(const error_job *self, const group *members, uint32_t steps,
                          tess_lattice_point *lattice) {
    const int count = members->count;
    tess_patch_surface surfaces[TESS_LANES];
    sampled patches = {.lattice = lattice, .steps = steps};
    for (int lane = 0; lane < count; lane++) {
        tess_patch_surface *surface = &surfaces[lane];
        tess_surface_setup_interior(surface, self->asset, &(tess_shape){0}, members->patches[lane]);
        patches.texel_spans.of[lane] = self->spans[members->patches[lane]];
        for (int i = 1; i < 3; i++)
            tess_set_lane(&patches.corners[i], lane,
                          v3_sub(v3_load(surface->corners[i]->position),
                                 v3_load(surface->corners[0]->position)));
    }
    tess_lattice_fill(lattice, steps, surfaces, count);
    lanes one = error_of_one_triangle(&patches),
          errors[3][TESS_ERROR_STEPS] = {{one}, {one}, {one}}, residuals = {{0}};
    size_t sectors = steps > 3 ? 3 : 1;
    if (steps > 3) {
        raise_errors(errors, &patches, false);
        raise_errors(errors, &patches, true);
    } else {
        extrapolate(errors[0], &patches);
    }
    for (int lane = 0; lane < count; lane++)
        if (surfaces[lane].relief.image && 2 * patches.texel_spans.of[lane] > (float)steps)
            residuals.of[lane] =
                tess_lattice_residual(lattice, steps, lane, &surfaces[lane], self->texel_stride);
    for (size_t sector = 0; sector < sectors; sector++) {
        add_residuals(errors[sector], &patches, &residuals);
        for (int level = 0; level < TESS_ERROR_STEPS; level++) {
            int32_t codes[TESS_LANES];
            encode(codes, errors[sector][level], self->asset->error_unit);
            for (int lane = 0; lane < count; lane++)
                self->details[4 * members->patches[lane] + sector].error[level] =
                    (uint8_t)codes[lane];
        }
    }
    for (int lane = 0; lane < count; lane++)
        join_sectors(&self->details[4 * members->patches[lane]], sectors);
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const error_job *self = context;
    tess_lattice_point *lattice = self->scratch + worker * self->scratch_size;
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

/* The samples are shared out by texels. Their number follows the number of patches, and that of the
 * texels visited the size of the maps. */
static void plan_sampling(error_job *self, const bool *displaces) {
    const tess_asset *asset = self->asset;
    double wanted = 0, visits = 0, texels = SAMPLES;
    float widest = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        double span = self->spans[patch],
               sampled_span = tess_clamp(self->spans[patch], CURVE_SPAN, 8 * MOST_STEPS);
        wanted += sampled_span * sampled_span / 2;
        visits += span * span / 2;
        widest = TESS_MAX(widest, self->spans[patch]);
    }
    for (const tess_map *map = asset->maps; map < asset->maps + asset->map_count; map++)
        if (displaces[map - asset->maps])
            texels += (double)map->levels[0].width * map->levels[0].height;
    self->samples_per_texel = (float)TESS_MIN(sqrt(SAMPLES / (wanted + 1)), MOST_SAMPLES_PER_TEXEL);
    self->texel_stride =
        1 + (int32_t)TESS_MIN(sqrt(visits / (MOST_TEXEL_VISITS * texels)), 1 << 26);
    self->scratch_size = tess_lattice_size(lattice_steps[size_for(self, widest)]);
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
    tess_progress_stage("measuring error bounds");
    tess_pool pool = {0};
    error_job self = {
        .asset = asset, .details = details, .spans = TESS_NEW(&pool, float, asset->patch_count)};
    threads = tess_thread_count(threads);
    const bool *displaces =
        tess_find_height_maps(&pool, asset->materials, asset->material_count, asset->map_count);
    if (!pool.failed) {
        tess_parallel_for(threads, asset->patch_count, 1 << 14, measure_spans, &self);
        plan_sampling(&self, displaces);
        self.scratch = TESS_NEW(&pool, tess_lattice_point, threads * self.scratch_size);
    }
    if (self.scratch) {
        size_t grain = TESS_MIN(asset->patch_count / 8 + 2 * TESS_LANES, 4096);
        tess_parallel_for(threads, asset->patch_count, grain, measure_patches, &self);
        share_edge_errors(&self, topology);
    }
    tess_pool_free(&pool);
    return self.scratch != NULL;
}
