#include "density/trial_set.h"

/* A value that changes evenly between two numbers of pieces. */
typedef struct ramp {
    float few_pieces, with_few, many_pieces, with_many;
} ramp;

/* Margins for the factors between those that are tried. With many triangles, some vertex falls as
 * badly as any can in every trial. But the strips' trials lie farther apart there. */
static const ramp patch_margin = {9, 1.14f, 24, 1.08f}, strip_margin = {3, 1.14f, 7, 1.35f};

#define FIRST_RING_MARGIN 1.05f /* up to factor 3 without a map, where misses change smoothly */

/* What a miss runs along its triangle only slides the texture, and is left out as long as the whole
 * miss is at most so many times the error. Few triangles may all happen to lean away from their
 * misses in a trial, and not at the next factor. A lattice that is coarser than the map does not
 * know how they lean on its cliffs, so there the whole miss counts. */
static const ramp most_slide = {5, 1.1f, 20, 1.25f};

/* For factor 1 on the smallest lattices. */
#define SPARSE_MAP_MARGIN 1.8f   /* for the creases between the samples */
#define SPARSE_CURVE_MARGIN 1.6f /* for the slivers, which miss by the square of their length */

#define SHORTEST_SLIVERS 0.7f /* at factor 64, over those of the last trial */
#define MOST_SKEW 1.4f        /* the ratio of two factors that gives the longest slivers */

/* The numbers of pieces that are tried, as far as a piece spans two steps of the lattice. */
static const float patch_pieces[] = {
    1,     1.07f, 1.18f, 1.33f, 3,  3.4f,  4,  4.5f,  5,  5.6f, 6.3f, 7,  8,  9,  10, 11.3f,
    12.7f, 14.3f, 16,    18,    20, 22.6f, 25, 28.5f, 32, 36,   40,   45, 51, 57, 63};
static const float strip_pieces[] = {1, 1, 1.07f, 1.18f, 1.33f, 3,  3.4f, 4,  5,
                                     6, 7, 9,     11,    13,    17, 25,   33, 45};

enum { PATCH_TRIALS = TESS_COUNT(patch_pieces), STRIP_TRIALS = TESS_COUNT(strip_pieces) };

struct tess_trial_set {
    uint32_t steps;
    size_t patch_count, strip_count;
    tess_trial patches[PATCH_TRIALS], strips[3][TESS_STRIP_KINDS][STRIP_TRIALS];
};

typedef struct sample_list {
    tess_error_sample items[PATCH_TRIALS + TESS_ERROR_STEPS];
    size_t count;
} sample_list;

/* As tess_fractional_factor() in the shaders, for odd spacing. */
static float factor_for(float wanted) {
    float pieces = TESS_MAX(wanted, 3), fewer = 2 * floorf((pieces - 1) / 2) + 1;
    return fminf(fewer + (1 - fewer / pieces) * (fewer + 2), 4 * wanted - 3);
}

static void add_strips(tess_trial_set *set, tess_trial_builder *builder, float pieces) {
    size_t at = set->strip_count++;
    float low = factor_for(pieces), high = low < 3 ? 3 : factor_for(MOST_SKEW * pieces);
    if (at == 0) high = 2; /* an uncut edge also meets a ring that has only begun to grow */
    for (int edge = 0; edge < 3; edge++) {
        set->strips[edge][TESS_LOW_EDGE][at] =
            tess_trial_of_strip(builder, set->steps, edge, low, high);
        if (low >= 3) /* below that, the runtime lets the interior follow */
            set->strips[edge][TESS_LOW_INTERIOR][at] =
                tess_trial_of_strip(builder, set->steps, edge, high, low);
    }
}

const tess_trial_set *tess_trial_set_new(tess_pool *pool, tess_trial_builder *builder,
                                         uint32_t steps) {
    tess_trial_set *set = TESS_ZEROED(pool, tess_trial_set, 1);
    if (!set) return NULL;
    set->steps = steps;
    float most = tess_lattice_resolves_strips(steps) ? (float)steps / 2 : 1;
    for (size_t i = 0; i < PATCH_TRIALS && patch_pieces[i] <= most; i++)
        set->patches[set->patch_count++] =
            tess_trial_of_patch(builder, steps, factor_for(patch_pieces[i]));
    for (size_t i = 0; most > 1 && i < STRIP_TRIALS && strip_pieces[i] <= most; i++)
        add_strips(set, builder, strip_pieces[i]);
    return set;
}

/* From 0 on a lattice as fine as the texels to 1 on one that is half as fine. */
static inline float coarseness(const tess_trial_set *set, const tess_sampled_patches *patches,
                               int lane) {
    return tess_clamp(patches->texel_spans.of[lane] * (1 / (float)set->steps) - 1, 0, 1);
}

/* On a lattice as fine as the texels, the residual's peaks and the triangles' seldom meet, and the
 * two add as squares. A coarser one blunts the very cliffs at which the triangles miss most. The
 * residual falls only once the pieces are shorter than both the lattice's steps and two texels. */
static tess_lanes codes_for(const tess_trial_set *set, const tess_sampled_patches *patches,
                            tess_lanes misses, float pieces) {
    const float per_unit = 1 / patches->error_unit, per_piece = 1 / pieces;
    for (int lane = 0; lane < TESS_LANES; lane++) {
        float resolved = TESS_MAX((float)set->steps, patches->texel_spans.of[lane] / 2);
        float residual = patches->residuals.of[lane] * TESS_MIN(resolved * per_piece, 1);
        float miss = misses.of[lane], meeting = coarseness(set, patches, lane);
        misses.of[lane] = tess_code_of(
            sqrtf(miss * miss + residual * (residual + 2 * meeting * miss)) * per_unit);
    }
    return misses;
}

static float ramp_at(const ramp *line, float pieces) {
    float share = (pieces - line->few_pieces) / (line->many_pieces - line->few_pieces);
    return line->with_few + (line->with_many - line->with_few) * tess_clamp(share, 0, 1);
}

static tess_lanes run_with_margin(const tess_trial_set *set, const tess_trial *trial,
                                  const tess_sampled_patches *patches, const ramp *margin,
                                  float pieces) {
    tess_misses misses = tess_trial_run(trial, patches->lattice, patches->sides);
    const float times = ramp_at(margin, pieces), discount = 1 - 1 / ramp_at(&most_slide, pieces);
    for (int lane = 0; lane < TESS_LANES; lane++) {
        float least = misses.whole.of[lane] * (1 - discount * (1 - coarseness(set, patches, lane)));
        bool smooth = pieces <= 3 && patches->texel_spans.of[lane] == 0;
        misses.upright.of[lane] =
            (smooth ? FIRST_RING_MARGIN : times) * TESS_MAX(misses.upright.of[lane], least);
    }
    return misses.upright;
}

static void add_sample(sample_list *list, float pieces, tess_lanes codes) {
    if (pieces == 3) /* as many are drawn where two are asked for */
        list->items[list->count++] = (tess_error_sample){1, codes};
    list->items[list->count++] = (tess_error_sample){tess_octaves_of(pieces), codes};
}

static tess_lanes scaled(tess_lanes misses, const tess_sampled_patches *patches, float with_map,
                         float without) {
    for (int lane = 0; lane < TESS_LANES; lane++)
        misses.of[lane] *= patches->texel_spans.of[lane] > 0 ? with_map : without;
    return misses;
}

/* With pieces `ratio` times as long. Past the lattice's resolution the error halves with each
 * doubling, as at a crease; a mere curve's quarters. */
static tess_lanes at_length(tess_lanes misses, const tess_sampled_patches *patches, float ratio) {
    return scaled(misses, patches, ratio, ratio * ratio);
}

static void extrapolate(tess_error_curve *curve, const tess_trial_set *set,
                        const tess_sampled_patches *patches) {
    tess_lanes misses = tess_trial_run(set->patches, patches->lattice, patches->sides).whole;
    misses = scaled(misses, patches, SPARSE_MAP_MARGIN, SPARSE_CURVE_MARGIN);
    for (int level = 0; level < TESS_ERROR_STEPS; level++) {
        tess_lanes codes = codes_for(set, patches, misses, (float)(1 << level));
        for (int lane = 0; lane < TESS_LANES; lane++)
            curve->levels[level].of[lane] = tess_round_code_up(codes.of[lane]);
        /* Factor 2 may miss a crease as widely as 1, and its diagonals are long. */
        misses = level ? at_length(misses, patches, 0.5f) : scaled(misses, patches, 1, 2.0f / 3);
    }
}

void tess_measure_interiors(tess_error_curve *curve, const tess_trial_set *set,
                            const tess_sampled_patches *patches) {
    if (!set->strip_count) {
        extrapolate(curve, set, patches);
        return;
    }
    sample_list list;
    list.count = 0;
    const float finest = patch_pieces[set->patch_count - 1];
    tess_lanes at_finest = {{0}}; /* by the worst of the last octave */
    for (size_t i = 0; i < set->patch_count; i++) {
        tess_lanes misses =
            run_with_margin(set, &set->patches[i], patches, &patch_margin, patch_pieces[i]);
        add_sample(&list, patch_pieces[i], codes_for(set, patches, misses, patch_pieces[i]));
        if (2 * patch_pieces[i] <= finest || patch_pieces[i] < 3) continue;
        misses = at_length(misses, patches, patch_pieces[i] / finest);
        for (int lane = 0; lane < TESS_LANES; lane++)
            at_finest.of[lane] = TESS_MAX(at_finest.of[lane], misses.of[lane]);
    }
    for (int level = 2; level < TESS_ERROR_STEPS; level++) {
        float pieces = (float)(1 << level);
        if (pieces <= finest) continue;
        tess_lanes misses = at_length(at_finest, patches, finest / pieces);
        add_sample(&list, pieces, codes_for(set, patches, misses, pieces));
    }
    tess_fit_error_curve(curve, list.items, list.count);
}

void tess_measure_strips(tess_error_curve *curve, const tess_trial_set *set,
                         const tess_sampled_patches *patches, int edge, int kind) {
    sample_list list;
    list.count = 0;
    tess_lanes misses = {{0}};
    for (size_t i = 0; i < set->strip_count; i++) {
        float pieces = strip_pieces[i];
        misses = run_with_margin(set, &set->strips[edge][kind][i], patches, &strip_margin, pieces);
        add_sample(&list, pieces, codes_for(set, patches, misses, pieces));
    }
    misses = scaled(misses, patches, SHORTEST_SLIVERS, SHORTEST_SLIVERS);
    add_sample(&list, TESS_MAX_FACTOR, codes_for(set, patches, misses, TESS_MAX_FACTOR));
    tess_fit_error_curve(curve, list.items, list.count);
}
