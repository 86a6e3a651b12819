/* A GPU may put its vertices anywhere, so the error is measured for pieces of a given length in
 * any place. The surface is sampled on a lattice, and a chord as long as one piece slides along
 * each lattice line; its widest miss is the error of that factor in that direction.
 *
 * An edge takes the error along its own direction from all its sides, which covers the slivers
 * between it and the patches' first inner rings. An interior takes the worst of its three. */
#include "density/error_bounds.h"

#include "base/asset.h"
#include "base/parallel.h"
#include "surface/evaluate.h"

#include <string.h>

/* From a chord's miss at its middle to a triangle's anywhere: the rings' diagonals are longer than
 * the pieces, a triangle misses by more than its sides, and a cliff by more off the middle. */
#define CHORD_TO_TRIANGLE 2.0f
#define MOST_SAMPLES_PER_TEXEL 3.0 /* along a line */
#define SPARE_SAMPLES 4e6          /* what a small asset may spend on oversampling */

enum { FEWEST_STEPS = 4, MOST_STEPS = 1024, CODES_PER_OCTAVE = 8, TOP_CODE = 255 };

/* Four lanes, so that the inner loops become vector instructions. */
typedef struct lanes {
    float of[4];
} lanes;

typedef struct survey {
    const tess_asset *asset;
    tess_detail *details;
    float samples_per_texel;
    uint32_t most_steps;
    lanes *scratch; /* per worker: a lattice, then one line */
} survey;

static size_t lattice_size(uint32_t steps) {
    return ((size_t)steps + 1) * (steps + 2) / 2;
}

static size_t scratch_size(uint32_t steps) {
    return lattice_size(steps) + steps + 1;
}

/* Point (i, j) has weights i / steps on corner 1 and j / steps on corner 2. */
static size_t lattice_index(uint32_t steps, uint32_t i, uint32_t j) {
    return (size_t)j * (2 * steps + 3 - j) / 2 + i;
}

static uint32_t steps_for(float texel_span, float samples_per_texel) {
    return 2 * (uint32_t)ceilf(
                   tess_clamp(texel_span * samples_per_texel, FEWEST_STEPS, MOST_STEPS) / 2);
}

static inline void widen(lanes *widest, lanes point, lanes from, lanes to, float t) {
    for (int i = 0; i < 4; i++) {
        float miss = fabsf(point.of[i] - from.of[i] - (to.of[i] - from.of[i]) * t);
        widest->of[i] = TESS_MAX(widest->of[i], miss);
    }
}

static float length_of(lanes vector) {
    return v3_length(v3_load(vector.of));
}

/* Near the line's ends the chord stops sliding, and a line shorter than it is one chord. */
static lanes slide_chord(lanes widest, const lanes *line, uint32_t last, uint32_t reach) {
    uint32_t span = TESS_MIN(2 * reach, last);
    float step = 1 / (float)span;
    for (uint32_t x = 1; 2 * x < span; x++) {
        widen(&widest, line[x], line[0], line[span], (float)x * step);
        widen(&widest, line[last - x], line[last], line[last - span], (float)x * step);
    }
    for (uint32_t x = 0; span % 2 == 0 && x + span <= last; x++)
        widen(&widest, line[x + span / 2], line[x], line[x + span], 0.5f);
    return widest;
}

/* The lattice line that runs along `edge`, `depth` steps in. */
static const lanes *line_of(lanes *copy, const lanes *lattice, uint32_t steps, int edge,
                            uint32_t depth) {
    if (edge == 0) return lattice + lattice_index(steps, 0, depth);
    for (uint32_t j = 0; j <= steps - depth; j++)
        copy[j] = lattice[lattice_index(steps, edge == 1 ? steps - depth - j : depth, j)];
    return copy;
}

/* Past the lattice's resolution the error is continued. It does not fall while a piece spans more
 * than two texels, then halves with each doubling, as at a crease; a mere curve's quarters. */
static void errors_along(float errors[TESS_ERROR_STEPS], lanes *lattice, uint32_t steps, int edge,
                         float texel_span) {
    lanes widest[TESS_ERROR_STEPS] = {0};
    uint32_t reaches[TESS_ERROR_STEPS];
    int measured = 0;
    do reaches[measured] = (steps + (2U << measured) - 1) >> (measured + 1);
    while (reaches[measured++] > 1 && measured < TESS_ERROR_STEPS);
    for (uint32_t depth = 0; depth + 2 <= steps; depth++) {
        const lanes *line = line_of(lattice + lattice_size(steps), lattice, steps, edge, depth);
        for (int level = 0; level < measured; level++)
            widest[level] = slide_chord(widest[level], line, steps - depth, reaches[level]);
    }
    float finer = 0;
    for (int level = TESS_ERROR_STEPS - 1; level >= 0; level--) {
        int nearest = TESS_MIN(level, measured - 1);
        float resolved =
            TESS_MAX((float)steps / (float)reaches[nearest], nearest < level ? texel_span : 0);
        float fall = TESS_MIN(1, resolved / (float)(2 << level));
        float error =
            length_of(widest[nearest]) * CHORD_TO_TRIANGLE * (texel_span > 0 ? fall : fall * fall);
        errors[level] = finer = TESS_MAX(error, finer);
    }
}

/* Rounds up, using no logarithm, whose last bit varies between machines. */
static uint8_t code_of(float relative_error) {
    /* The mantissas of 2^(k / 8). */
    static const uint32_t marks[CODES_PER_OCTAVE] = {0,        0x0b95c1, 0x1837f0, 0x25fed6,
                                                     0x3504f3, 0x45672a, 0x5744fc, 0x6ac0c6};
    uint32_t bits;
    memcpy(&bits, &relative_error, sizeof bits);
    int code = TOP_CODE + ((int)(bits >> 23 & 0xff) - 127) * CODES_PER_OCTAVE;
    for (int k = 0; k < CODES_PER_OCTAVE; k++) code += (bits & 0x7fffff) > marks[k];
    return (uint8_t)TESS_MAX(0, TESS_MIN(code, TOP_CODE));
}

/* The lattice holds offsets from the flat patch, which no chord misses. */
static void measure_patch(const survey *self, size_t patch, lanes *lattice) {
    tess_patch_surface surface;
    tess_surface_setup_interior(&surface, self->asset, &(tess_shape){0}, patch);
    float span = tess_patch_texel_span(self->asset, patch);
    uint32_t steps = TESS_MIN(steps_for(span, self->samples_per_texel), self->most_steps);
    float step = 1 / (float)steps;
    lanes *point = lattice;
    for (uint32_t j = 0; j <= steps; j++)
        for (uint32_t i = 0; i + j <= steps; i++) {
            v3 offset = tess_surface_offset(&surface, (float)i * step, (float)j * step);
            *point++ = (lanes){{offset.x, offset.y, offset.z, 0}};
        }
    tess_detail *details = &self->details[4 * patch];
    memset(details[3].error, 0, TESS_ERROR_STEPS);
    float per_unit = 1 / self->asset->error_unit;
    for (int edge = 0; edge < 3; edge++) {
        float errors[TESS_ERROR_STEPS];
        errors_along(errors, lattice, steps, edge, span);
        bool pinned = tess_edge_is_pinned(&self->asset->patches[patch], (uint32_t)edge);
        for (int level = 0; level < TESS_ERROR_STEPS; level++) {
            uint8_t code = code_of(errors[level] * per_unit);
            details[edge].error[level] = pinned ? 0 : code;
            details[3].error[level] = TESS_MAX(details[3].error[level], code);
        }
    }
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const survey *self = context;
    lanes *lattice = self->scratch + worker * scratch_size(self->most_steps);
    for (size_t patch = begin; patch < end; patch++) measure_patch(self, patch, lattice);
}

/* The samples are shared out by texels, and their number follows the size of the asset, however
 * often its maps tile. */
static void plan_sampling(survey *self) {
    const tess_asset *asset = self->asset;
    double wanted = 0, affordable = SPARE_SAMPLES + 4.0 * asset->patch_count;
    float widest = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++) {
        float span = TESS_MIN(tess_patch_texel_span(asset, patch), MOST_STEPS);
        wanted += (double)(span * span) / 2;
        widest = TESS_MAX(widest, span);
    }
    for (const tess_map *map = asset->maps; map < asset->maps + asset->map_count; map++)
        if (map->levels[0].channels == 1)
            affordable += (double)map->levels[0].width * map->levels[0].height;
    self->samples_per_texel =
        (float)TESS_MIN(sqrt(affordable / (wanted + 1)), MOST_SAMPLES_PER_TEXEL);
    self->most_steps = steps_for(widest, self->samples_per_texel);
}

static void share_edge_errors(tess_detail *details, const tess_topology *topology) {
    uint32_t sides = 3 * (uint32_t)topology->triangle_count;
    for (uint32_t side = 0; side < sides; side++) {
        uint8_t *shared = details[tess_detail_of_side(topology->dominant[side])].error;
        const uint8_t *own = details[tess_detail_of_side(side)].error;
        for (int level = 0; level < TESS_ERROR_STEPS; level++)
            shared[level] = TESS_MAX(shared[level], own[level]);
    }
    for (uint32_t side = 0; side < sides; side++)
        memmove(details[tess_detail_of_side(side)].error,
                details[tess_detail_of_side(topology->dominant[side])].error, TESS_ERROR_STEPS);
}

bool tess_measure_errors(tess_detail *details, const tess_asset *asset,
                         const tess_topology *topology, uint32_t threads) {
    survey self = {.asset = asset, .details = details};
    plan_sampling(&self);
    threads = tess_thread_count(threads);
    tess_pool pool = {0};
    self.scratch = TESS_NEW(&pool, lanes, threads * scratch_size(self.most_steps));
    if (!self.scratch) return false;
    size_t grain = TESS_MIN(asset->patch_count / 256 + 1, 1024);
    tess_parallel_for(threads, asset->patch_count, grain, measure_patches, &self);
    share_edge_errors(details, topology);
    tess_pool_free(&pool);
    return true;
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
