/* Factors that hold a tolerance on a terrain. Each quad rises to the first level at which its own
 * triangles pass; its edges then lift its neighbours' rims, which are measured again.
 *
 * The error is vertical, and exact. Between the lines that join texel centres the height is
 * bilinear, so its distance from a triangle peaks only on a texel centre or on a side, where it is
 * a parabola from one line to the next. */
#include "base/parallel.h"
#include "terrain/plan.h"

#define ROUNDING_MARGIN 0.999f

/* x and z count texels from the first one's centre; y is the height. */
static v3 grid_point(const tess_terrain *terrain, size_t quad, const float coord[2]) {
    const tess_image *heights = &terrain->heights;
    float uv[2];
    tess_quad_uv(uv, terrain, quad, coord);
    return (v3){uv[0] * (float)heights->width - 0.5f, tess_sample_channel(heights, 0, uv),
                uv[1] * (float)heights->height - 0.5f};
}

static float miss_at(const tess_image *heights, v3 point) {
    const float uv[] = {(point.x + 0.5f) / (float)heights->width,
                        (point.z + 0.5f) / (float)heights->height};
    return tess_sample_channel(heights, 0, uv) - point.y;
}

/* The share of the way from `from` to `to` at which whole number `index` + 1 is passed. */
static float crossing(float from, float to, int index) {
    if (from == to) return INFINITY;
    float first = to > from ? floorf(from) + 1 - from : from - ceilf(from) + 1;
    return (first + (float)index) / fabsf(to - from);
}

static float parabola_peak(float start, float middle, float end) {
    float bend = 2 * (start + end) - 4 * middle, slope = end - start - bend;
    float t = tess_clamp(-slope / (2 * bend), 0, 1);
    return TESS_MAX(fabsf(start + (slope + bend * t) * t), fabsf(end));
}

static float side_error(const tess_image *heights, v3 from, v3 to) {
    v3 step = v3_sub(to, from);
    float worst = 0, last = 0, last_miss = 0;
    for (int columns = 0, rows = 0; last < 1;) {
        float column = crossing(from.x, to.x, columns), row = crossing(from.z, to.z, rows);
        float next = TESS_MIN(TESS_MIN(column, row), 1);
        ++*(column < row ? &columns : &rows);
        float middle = miss_at(heights, v3_add_scaled(from, step, (last + next) / 2));
        float miss = miss_at(heights, v3_add_scaled(from, step, next));
        worst = fmaxf(worst, parabola_peak(last_miss, middle, miss));
        last = next;
        last_miss = miss;
    }
    return worst;
}

static float face_error(const tess_image *heights, v3 a, v3 b, v3 c) {
    v3 low = v3_min(a, v3_min(b, c)), high = v3_max(a, v3_max(b, c));
    v3 ab = v3_sub(b, a), ac = v3_sub(c, a);
    float area = ab.x * ac.z - ab.z * ac.x, worst = 0;
    int last_x = TESS_MIN((int)floorf(high.x), (int)heights->width - 1);
    int last_z = TESS_MIN((int)floorf(high.z), (int)heights->height - 1);
    for (int z = (int)ceilf(low.z); z <= last_z; z++)
        for (int x = (int)ceilf(low.x); x <= last_x; x++) {
            float along_b = (((float)x - a.x) * ac.z - ((float)z - a.z) * ac.x) / area;
            float along_c = (((float)z - a.z) * ab.x - ((float)x - a.x) * ab.z) / area;
            if (!(along_b >= 0 && along_c >= 0 && along_b + along_c <= 1)) continue;
            float height = tess_texel_get(heights, (size_t)z * heights->width + (size_t)x);
            worst = fmaxf(worst, fabsf(height - (a.y + ab.y * along_b + ac.y * along_c)));
        }
    return worst;
}

/* Stops early once the error has passed `limit`. */
static float quad_error(const tess_quad_plan *plan, size_t quad, const tess_quad_pattern *pattern,
                        float limit) {
    const tess_image *heights = &plan->terrain->heights;
    float worst = 0, scale = fabsf(tess_shape_scale(&plan->common.shape));
    for (uint32_t t = 0; t < pattern->size.triangles && worst * scale <= limit; t++) {
        v3 corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] = grid_point(plan->terrain, quad, pattern->coords[pattern->triangles[t][i]]);
        worst = fmaxf(worst, face_error(heights, corners[0], corners[1], corners[2]));
        for (int i = 0; i < 3; i++)
            worst = fmaxf(worst, side_error(heights, corners[i], corners[(i + 1) % 3]));
    }
    return worst * scale;
}

typedef struct search {
    const tess_quad_plan *plan;
    float limit;
    float *factors, *errors;
    bool *stale; /* per quad: its edges have changed since it was measured */
} search;

static float *node_factors(const search *self, size_t quad) {
    return self->factors + TESS_NODE_FACTORS * tess_node_of(self->plan->terrain, quad);
}

/* Writes only the quad's interior, so that no thread reads what another one writes. */
static void raise_quad(const search *self, size_t quad, tess_quad_pattern *pattern) {
    float *own = node_factors(self, quad);
    for (uint32_t level = (uint32_t)own[TESS_INNER_U];; level += 1 + level / 16) {
        bool top = level >= TESS_MAX_FACTOR;
        own[TESS_INNER_U] = own[TESS_INNER_V] = top ? TESS_MAX_FACTOR : (float)level;
        tess_quad_factors factors = tess_quad_plan_factors(self->plan, quad);
        for (int side = 0; side < TESS_QUAD_SIDES; side++)
            factors.sides[side] = TESS_MAX(factors.sides[side], factors.inner[0]);
        tess_quad_dice(pattern, &factors, self->plan->common.spacing);
        self->errors[quad] = quad_error(self->plan, quad, pattern, top ? INFINITY : self->limit);
        if (top || self->errors[quad] <= self->limit) return;
    }
}

static void raise_stale_quads(void *context, size_t begin, size_t end, uint32_t worker) {
    const search *self = context;
    for (size_t quad = begin; quad < end; quad++) {
        if (self->stale[quad] && self->plan->covers[quad] != TESS_COVER_NONE)
            raise_quad(self, quad, &self->plan->patterns[worker]);
        self->stale[quad] = false;
    }
}

/* Returns whether any quad became stale. */
static bool share_levels(const search *self) {
    const tess_terrain *terrain = self->plan->terrain;
    const size_t edges[] = {TESS_EDGE_U, TESS_NODE_FACTORS + TESS_EDGE_V,
                            TESS_NODE_FACTORS * ((size_t)terrain->columns + 1) + TESS_EDGE_U,
                            TESS_EDGE_V};
    bool changed = false;
    for (size_t quad = 0, other = 0; quad < tess_quad_count(terrain); quad++) {
        float *own = node_factors(self, quad), level = own[TESS_INNER_U];
        for (int side = 0; side < TESS_QUAD_SIDES; side++) {
            if (own[edges[side]] >= level) continue;
            own[edges[side]] = level;
            if (tess_quad_across(&other, terrain, quad, side) &&
                node_factors(self, other)[TESS_INNER_U] < level)
                changed = self->stale[other] = true;
        }
    }
    return changed;
}

/* Where the mask's outline runs, vertices start a texel apart, or small holes would be missed. */
static float first_level(const tess_quad_plan *plan, size_t quad) {
    if (plan->covers[quad] != TESS_COVER_PART) return 1;
    const tess_terrain *terrain = plan->terrain;
    return tess_clamp(ceilf(TESS_MAX((float)terrain->layers.width / (float)terrain->columns,
                                     (float)terrain->layers.height / (float)terrain->rows)),
                      1, TESS_MAX_FACTOR);
}

bool tess_quad_plan_for_tolerance(tess_quad_plan *plan, tess_pool *pool, float tolerance) {
    size_t quads = tess_quad_count(plan->terrain);
    size_t factors = TESS_NODE_FACTORS * tess_node_count(plan->terrain);
    search self = {plan, tolerance * ROUNDING_MARGIN, TESS_NEW(pool, float, factors),
                   TESS_ZEROED(pool, float, quads), TESS_NEW(pool, bool, quads)};
    if (pool->failed) return false;
    plan->common.factors = self.factors;
    plan->common.errors = self.errors;
    for (size_t i = 0; i < factors; i++) self.factors[i] = 1;
    for (size_t quad = 0; quad < quads; quad++) {
        node_factors(&self, quad)[TESS_INNER_U] = first_level(plan, quad);
        self.stale[quad] = true;
    }
    do tess_parallel_for(plan->common.threads, quads, 4, raise_stale_quads, &self);
    while (share_levels(&self));
    return true;
}
