#include "density/trials.h"

#include "base/compiler.h"
#include "raster/scan.h"

#define ON_THE_SIDE 1e-3 /* in steps: a lattice point this near to a triangle is in it */

enum { MOST_SAMPLES_PER_SIDE = 8 };

struct tess_trial_builder {
    tess_pool *pool;
    tess_pattern pattern;
    tess_trial trial;
    tess_blend points[TESS_TRIAL_POINTS];
    tess_texel_coord places[TESS_TRIAL_POINTS]; /* of those, in steps toward corners 1 and 2 */
    tess_facet *facets;
    tess_probe *probes;
    size_t facet_capacity, probe_capacity;
};

tess_trial_builder *tess_trial_builder_new(tess_pool *pool) {
    tess_trial_builder *self = TESS_ZEROED(pool, tess_trial_builder, 1);
    if (self) self->pool = pool;
    return self;
}

static uint16_t index_of(uint32_t steps, int32_t i, int32_t j) {
    return (uint16_t)tess_lattice_index(steps, (uint32_t)i, (uint32_t)j);
}

static tess_blend blend_at(uint32_t steps, tess_texel_coord place) {
    const int32_t last = (int32_t)steps - 1;
    int32_t j = TESS_MIN((int32_t)place.at[1], last), i = TESS_MIN((int32_t)place.at[0], last - j);
    float s = (float)(place.at[0] - i), t = (float)(place.at[1] - j);
    bool upper = s + t > 1 && i + j < last; /* of the cell's two triangles */
    return (tess_blend){{index_of(steps, i + upper, j + upper), index_of(steps, i + 1, j),
                         index_of(steps, i, j + 1)},
                        upper ? 1 - t : s,
                        upper ? 1 - s : t};
}

/* Returns its number among the trial's own points. */
static uint16_t add_point(tess_trial_builder *self, tess_texel_coord place) {
    uint32_t number = self->trial.point_count++;
    self->places[number] = place;
    self->points[number] = blend_at(self->trial.steps, place);
    return (uint16_t)number;
}

static void add_probe(tess_trial_builder *self, size_t point, double second, double third) {
    tess_probe *probes = tess_pool_reserve(self->pool, self->probes, &self->probe_capacity,
                                           self->trial.probe_count + (size_t)1, sizeof *probes);
    if (!probes) return;
    self->probes = probes;
    probes[self->trial.probe_count++] = (tess_probe){(uint32_t)point, (float)second, (float)third};
}

/* For the probes from `first_probe` on, if any. `corners` are among the trial's own points. */
static void add_facet(tess_trial_builder *self, const uint16_t corners[3], uint32_t first_probe) {
    tess_trial *trial = &self->trial;
    if (trial->probe_count == first_probe) return;
    tess_facet *facets = tess_pool_reserve(self->pool, self->facets, &self->facet_capacity,
                                           trial->facet_count + (size_t)1, sizeof *facets);
    if (!facets) return;
    self->facets = facets;
    tess_facet *facet = &facets[trial->facet_count++];
    facet->probe_count = (uint16_t)(trial->probe_count - first_probe);
    for (int i = 0; i < 3; i++)
        facet->corners[i] = (uint16_t)(tess_lattice_size(trial->steps) + corners[i]);
    const double *first = self->places[corners[0]].at;
    for (int i = 0; i < 2; i++)
        for (int k = 0; k < 2; k++)
            facet->sides[i][k] =
                (float)((self->places[corners[i + 1]].at[k] - first[k]) / trial->steps);
}

/* At the lattice's points, every `stride`th along both axes. */
static void probe_triangle(tess_trial_builder *self, const uint16_t corners[3], int32_t stride) {
    const int32_t steps = (int32_t)self->trial.steps;
    const tess_texel_coord at[3] = {self->places[corners[0]], self->places[corners[1]],
                                    self->places[corners[2]]};
    if (fabs(tess_signed_area(at)) < ON_THE_SIDE) return;
    const uint32_t first_probe = self->trial.probe_count;
    tess_scan scan = tess_scan_begin(at[0], at[1], at[2], ON_THE_SIDE);
    for (int32_t j = scan.first_row; j <= scan.last_row; j++) {
        if (j % stride) continue;
        tess_texel_span span = tess_scan_row(&scan, j);
        for (int32_t i = TESS_MAX(span.first, 0); i <= TESS_MIN(span.last, steps - j); i++) {
            if (i % stride || i == steps || j == steps || i + j == 0) continue;
            double weights[2];
            tess_barycentric(weights, at, i, j);
            add_probe(self, index_of(self->trial.steps, i, j), weights[0], weights[1]);
        }
    }
    add_facet(self, corners, first_probe);
}

/* A sliver may hold none of the lattice's points, so its sides get points of their own. */
static void probe_side(tess_trial_builder *self, uint16_t from, uint16_t to) {
    const double *start = self->places[from].at, *end = self->places[to].at;
    double right = end[0] - start[0], up = end[1] - start[1];
    double length = TESS_MAX(fabs(right + up), TESS_MAX(fabs(right), fabs(up)));
    int pieces = TESS_MIN(2 * (int)(length / 2 + 1), MOST_SAMPLES_PER_SIDE);
    const uint32_t first_probe = self->trial.probe_count;
    for (int k = 1; k < pieces; k++) {
        double t = (double)k / pieces;
        uint16_t point =
            add_point(self, (tess_texel_coord){{start[0] + right * t, start[1] + up * t}});
        add_probe(self, tess_lattice_size(self->trial.steps) + point, t, 0);
    }
    add_facet(self, (uint16_t[]){from, to, from}, first_probe);
}

/* Large triangles may skip points: what is narrow enough to be skipped, the smaller ones find. */
static int32_t stride_for(uint32_t steps, float factor) {
    return factor == 1 ? 1 : (int32_t)((float)steps / factor / 10) + 1;
}

static tess_trial finish(tess_trial_builder *self) {
    tess_trial trial = self->trial;
    trial.points = tess_pool_copy(self->pool, self->points, trial.point_count, sizeof(tess_blend));
    trial.facets = tess_pool_copy(self->pool, self->facets, trial.facet_count, sizeof(tess_facet));
    trial.probes = tess_pool_copy(self->pool, self->probes, trial.probe_count, sizeof(tess_probe));
    return trial;
}

tess_trial tess_trial_of_patch(tess_trial_builder *self, uint32_t steps, float factor) {
    tess_pattern *pattern = &self->pattern;
    tess_pattern_make(pattern, (float[]){factor, factor, factor, factor},
                      TESS_SPACING_FRACTIONAL_ODD);
    self->trial = (tess_trial){.steps = steps};
    for (uint32_t i = 0; i < pattern->size.boundary_points + pattern->size.inner_points; i++)
        add_point(self, (tess_texel_coord){{(double)pattern->coords[i][1] * steps,
                                            (double)pattern->coords[i][2] * steps}});
    for (uint32_t i = 0; i < pattern->size.triangles; i++)
        probe_triangle(self, pattern->triangles[i], stride_for(steps, factor));
    return finish(self);
}

/* The points along an edge at `depth` 0, or along the first ring at 1. */
static void add_row(tess_trial_builder *self, tess_row *row, const tess_cuts *cuts, int edge,
                    uint32_t depth) {
    *row = (tess_row){.pieces = cuts->pieces - 2 * depth, .at = cuts->at + depth};
    double steps = self->trial.steps, inward = 2.0 / 3 * row->at[0] / TESS_CUT_ONE, coord[3];
    for (uint32_t i = 0; i <= row->pieces; i++) {
        double along = (double)row->at[i] / TESS_CUT_ONE - inward / 2;
        coord[edge] = 1 - along - inward;
        coord[(edge + 1) % 3] = along;
        coord[(edge + 2) % 3] = inward;
        row->points[i] = add_point(self, (tess_texel_coord){{coord[1] * steps, coord[2] * steps}});
    }
}

tess_trial tess_trial_of_strip(tess_trial_builder *self, uint32_t steps, int edge, float outer,
                               float inner) {
    tess_cuts cuts[2];
    tess_row rows[2];
    self->trial = (tess_trial){.steps = steps};
    for (uint32_t depth = 0; depth < 2; depth++) {
        tess_cut_edge(&cuts[depth], depth ? inner : outer, TESS_SPACING_FRACTIONAL_ODD);
        add_row(self, &rows[depth], &cuts[depth], edge, depth);
    }
    uint16_t triangles[2 * TESS_MAX_FACTOR][3];
    uint32_t count = tess_stitch_as_gpu(triangles, &rows[0], &rows[1]);
    for (uint32_t i = 0; i < count; i++) {
        probe_triangle(self, triangles[i], stride_for(steps, inner));
        if (i) probe_side(self, triangles[i][0], triangles[i][2]);
    }
    for (uint32_t i = 0; i < rows[0].pieces; i++)
        probe_side(self, rows[0].points[i], rows[0].points[i + 1]);
    return finish(self);
}

static inline v3 blend_lane(const tess_lattice_point *lattice, const tess_blend *blend, int lane) {
    return tess_blend3(tess_lane(&lattice[blend->points[0]].offset, lane),
                       tess_lane(&lattice[blend->points[1]].offset, lane),
                       tess_lane(&lattice[blend->points[2]].offset, lane), blend->second,
                       blend->third);
}

/* A facet in each lane. */
typedef struct facet_lanes {
    tess_lanes3 first, second, third; /* corner 0's offset, and the others' from it */
    tess_lanes3 axis;                 /* a triangle's normal or a side's direction, or zero */
    tess_lanes around;                /* 1 if a miss counts around the axis, 0 if along it */
} facet_lanes;

static inline void load_facet(facet_lanes *restrict lanes, const tess_facet *facet,
                              const tess_lattice_point *lattice, const tess_lanes3 *sides) {
    const tess_lanes3 *a = &lattice[facet->corners[0]].offset,
                      *b = &lattice[facet->corners[1]].offset,
                      *c = &lattice[facet->corners[2]].offset;
    const float(*shares)[2] = facet->sides, is_side = a == c ? 1 : 0;
    for (int lane = 0; lane < TESS_LANES; lane++) {
        v3 first = tess_lane(a, lane), along = tess_lane(&sides[0], lane),
           across = tess_lane(&sides[1], lane);
        v3 second = v3_sub(tess_lane(b, lane), first), third = v3_sub(tess_lane(c, lane), first);
        tess_set_lane(&lanes->first, lane, first);
        tess_set_lane(&lanes->second, lane, second);
        tess_set_lane(&lanes->third, lane, third);
        second = v3_add_scaled(v3_add_scaled(second, along, shares[0][0]), across, shares[0][1]);
        third = v3_add_scaled(v3_add_scaled(third, along, shares[1][0]), across, shares[1][1]);
        v3 axis = v3_add_scaled(v3_cross(second, third), second, is_side);
        float squared = v3_dot(axis, axis);
        bool usable = (squared >= FLT_MIN) & (squared <= FLT_MAX);
        tess_set_lane(&lanes->axis, lane, v3_scale(axis, usable ? 1 / sqrtf(squared) : 0));
        lanes->around.of[lane] = usable ? is_side : 1;
    }
}

TESS_WIDE_VECTORS static tess_misses
widest_misses(const tess_trial *trial, tess_lattice_point *lattice, const tess_lanes3 *sides) {
    tess_lattice_point *own = lattice + tess_lattice_size(trial->steps);
    for (uint32_t i = 0; i < trial->point_count; i++) {
        tess_lanes3 blended;
        for (int lane = 0; lane < TESS_LANES; lane++)
            tess_set_lane(&blended, lane, blend_lane(lattice, &trial->points[i], lane));
        own[i].offset = blended;
    }
    tess_lanes whole = {{0}}, upright = {{0}}; /* squared */
    const tess_probe *probe = trial->probes;
    for (uint32_t i = 0; i < trial->facet_count; i++) {
        facet_lanes facet;
        load_facet(&facet, &trial->facets[i], lattice, sides);
        for (const tess_probe *end = probe + trial->facets[i].probe_count; probe < end; probe++)
            for (int lane = 0; lane < TESS_LANES; lane++) {
                v3 miss = v3_sub(tess_lane(&facet.first, lane),
                                 tess_lane(&lattice[probe->point].offset, lane));
                miss = v3_add_scaled(miss, tess_lane(&facet.second, lane), probe->second);
                miss = v3_add_scaled(miss, tess_lane(&facet.third, lane), probe->third);
                float squared = v3_dot(miss, miss),
                      along = v3_dot(miss, tess_lane(&facet.axis, lane));
                float apart = fabsf(facet.around.of[lane] * squared - along * along);
                whole.of[lane] = TESS_MAX(squared, whole.of[lane]);
                upright.of[lane] = TESS_MAX(apart, upright.of[lane]);
            }
    }
    for (int lane = 0; lane < TESS_LANES; lane++) {
        whole.of[lane] = sqrtf(whole.of[lane]);
        upright.of[lane] = sqrtf(upright.of[lane]);
    }
    return (tess_misses){whole, upright};
}

tess_misses tess_trial_run(const tess_trial *trial, tess_lattice_point *lattice,
                           const tess_lanes3 sides[2]) {
    return widest_misses(trial, lattice, sides);
}
