/* A sphere inside the body hides a cell from a cone of directions. A cell is hidden in the union of
 * its cones, and a patch where all its cells are. */
#include "relief/occlusion.h"

#include "base/asset.h"
#include "base/parallel.h"
#include "relief/cones.h"
#include "relief/occluders.h"
#include "relief/solids.h"

#include <string.h>

#define RINGS_PER_COSINE 20.0f
#define AZIMUTH_ANGLE (2 * TESS_PI / AZIMUTHS)
#define ROUNDING 0.001f           /* of a cosine */
#define AZIMUTH_ERROR 0.05f       /* of azimuth_of() in the shader */
#define NARROWEST_CONE 0.1f       /* the sine of its half angle */
#define BOUND_MARGIN 1.1f         /* the stored errors are measured, not proved */
#define FLAT_ENOUGH (1.0f / 1200) /* in diagonals */

enum { RINGS = 32, AZIMUTHS = 64, LEVELS = 3, ARC_STEPS = 1024, MOST_PATCHES = 32768 };

/* How far the drawn triangles may stray, in diagonals. */
static const float tolerances[LEVELS] = {1.0f / 480, 1.0f / 200, 1.0f / 80};

typedef struct direction_set {
    uint64_t rings[RINGS];
} direction_set;

enum { PATCH_TEXELS = LEVELS * sizeof(direction_set) / sizeof(uint32_t[4]) };

typedef struct occlusion_job {
    const tess_asset *asset;
    tess_cells cells;
    tess_sphere spheres[TESS_MOST_OCCLUDERS];
    size_t sphere_count;
    float cosines[RINGS + 1], sines[RINGS + 1]; /* of the circles between the rings */
    float arcs[ARC_STEPS]; /* at most the arc cosine of each step from -1 to 1, in azimuths */
    uint32_t (*texels)[4];
} occlusion_job;

/* A sphere as a cell sees it. */
typedef struct sighting {
    /* The direction to its centre, from the inward normal. */
    float cosine, sine, azimuth;
    float radius;
    float farthest;                   /* of the cell's points from its centre */
    float spread_sine, spread_cosine; /* of the angle by which their own directions differ */
} sighting;

/* The azimuths within `half_width` of `middle`, both counted in azimuths. */
static uint64_t arc_of(float middle, float half_width) {
    if (half_width >= AZIMUTHS / 2.0f) return UINT64_MAX;
    int first = (int)(middle - half_width + 2 * AZIMUTHS) + 1;
    int count = (int)(middle + half_width + 2 * AZIMUTHS) - first;
    if (count <= 0) return 0;
    uint64_t bits = UINT64_MAX >> (AZIMUTHS - count);
    return bits << (first % AZIMUTHS) | bits >> ((AZIMUTHS - first % AZIMUTHS) % AZIMUTHS);
}

/* Half the number of a circle's azimuths that lie in a cone around the sphere's centre. */
static float half_width_at(const occlusion_job *job, int circle, const sighting *sphere,
                           float cosine) {
    float needed = cosine - job->cosines[circle] * sphere->cosine,
          most = job->sines[circle] * sphere->sine;
    if (needed >= most) return 0;
    if (needed <= -most) return AZIMUTHS;
    int step = (int)((needed / most + 1) * (ARC_STEPS / 2.0f));
    return job->arcs[TESS_MIN(step, ARC_STEPS - 1)];
}

/* Takes from `open` what the sphere hides. Both the patch and what hides it may stray. */
static void hide_behind(direction_set *open, const occlusion_job *job, const sighting *sphere,
                        float tolerance) {
    float whole_sine = (sphere->radius - 2 * tolerance) / sphere->farthest;
    float whole_cosine = sqrtf(TESS_MAX(1 - whole_sine * whole_sine, 0));
    float sine = whole_sine * sphere->spread_cosine - whole_cosine * sphere->spread_sine;
    if (sine < NARROWEST_CONE) return;
    float cosine =
        whole_cosine * sphere->spread_cosine + whole_sine * sphere->spread_sine + ROUNDING;
    float highest = sphere->cosine > cosine ? 1 : sphere->cosine * cosine + sphere->sine * sine;
    float lowest = -sphere->cosine > cosine ? -1 : sphere->cosine * cosine - sphere->sine * sine;
    int end = TESS_MIN((int)((1 - lowest) * RINGS_PER_COSINE), RINGS);
    for (int ring = (int)((1 - highest) * RINGS_PER_COSINE); ring < end; ring++) {
        if (!open->rings[ring]) continue;
        float inner = half_width_at(job, ring, sphere, cosine),
              outer = half_width_at(job, ring + 1, sphere, cosine);
        open->rings[ring] &= ~arc_of(sphere->azimuth, TESS_MIN(inner, outer));
    }
}

/* A mask is read along the ray from the centroid. A cell's own ray closes in on that one, so at the
 * sphere it is as if the cell had moved `toward` the centroid: not at all for a far eye, and by
 * some share for the nearest. The cell that is returned holds all those places. */
static tess_cell swept_cell(tess_cell cell, v3 toward, float distance) {
    float half = TESS_MIN((distance + v3_length(toward)) / TESS_NEAREST_OCCLUDED_EYE, 1) / 2;
    float aside, above;
    tess_cell_offsets(&aside, &above, &cell, v3_add(cell.centre, toward));
    cell.centre = v3_add_scaled(cell.centre, toward, half);
    cell.radius += half * aside;
    cell.half_height += half * above;
    return cell;
}

static bool sight(sighting *seen, const tess_sphere *sphere, const tess_cell *own, v3 centroid,
                  const tess_triangle_frame *frame) {
    float distance = v3_distance(sphere->centre, own->centre), aside, above;
    if (sphere->radius < own->radius + NARROWEST_CONE * distance) return false;
    tess_cell cell = swept_cell(*own, v3_sub(centroid, own->centre), distance);
    v3 way = v3_sub(sphere->centre, cell.centre);
    distance = v3_length(way);
    tess_cell_offsets(&aside, &above, &cell, sphere->centre);
    aside += cell.radius, above += cell.half_height;
    float spread =
        sqrtf(cell.radius * cell.radius + cell.half_height * cell.half_height) / distance;
    if (!(spread < 1)) return false;
    v3 axis = tess_into_frame(frame, v3_scale(way, 1 / distance));
    *seen = (sighting){-axis.z,
                       sqrtf(axis.x * axis.x + axis.y * axis.y),
                       (atan2f(axis.y, axis.x) + TESS_PI) / AZIMUTH_ANGLE,
                       sphere->radius,
                       sqrtf(aside * aside + above * above),
                       spread,
                       sqrtf(1 - spread * spread)};
    return true;
}

static bool is_empty(const direction_set *set) {
    uint64_t any = 0;
    for (int ring = 0; ring < RINGS; ring++) any |= set->rings[ring];
    return !any;
}

/* Leaves in `hidden` what hides the cell too. */
static void narrow_by_cell(direction_set hidden[LEVELS], const occlusion_job *job,
                           const tess_cell *cell, v3 centroid, const tess_triangle_frame *frame) {
    direction_set open[LEVELS];
    memcpy(open, hidden, sizeof open);
    for (size_t i = 0; i < job->sphere_count; i++) {
        sighting seen;
        if (!sight(&seen, &job->spheres[i], cell, centroid, frame)) continue;
        for (int level = 0; level < LEVELS; level++)
            hide_behind(&open[level], job, &seen, tolerances[level]);
    }
    for (int level = 0; level < LEVELS; level++)
        for (int ring = 0; ring < RINGS; ring++)
            hidden[level].rings[ring] &= ~open[level].rings[ring];
}

static uint32_t *start_of(const occlusion_job *job, size_t patch) {
    return job->texels[patch];
}

static void measure_patch(const occlusion_job *job, size_t patch) {
    const tess_cells *cells = &job->cells;
    v3 corners[3], centroid = {0, 0, 0};
    for (uint32_t i = 0; i < 3; i++) {
        corners[i] = tess_asset_corner(job->asset, patch, i);
        centroid =
            v3_add_scaled(centroid, v3_sub(corners[i], cells->origin), 1 / (3 * cells->diagonal));
    }
    tess_triangle_frame frame = tess_frame_of_triangle(corners[0], corners[1], corners[2]);
    direction_set hidden[LEVELS];
    memset(hidden, v3_dot(frame.axes[2], frame.axes[2]) > 0 ? 0xff : 0, sizeof hidden);
    for (uint32_t i = cells->starts[patch]; i < cells->starts[patch + 1] && !is_empty(hidden); i++)
        narrow_by_cell(hidden, job, &cells->items[i], centroid, &frame);
    uint32_t(*texels)[4] = job->texels + *start_of(job, patch);
    for (int word = 0; word < 2 * RINGS * LEVELS; word++)
        texels[word / 4][word % 4] =
            (uint32_t)(hidden[word / (2 * RINGS)].rings[word / 2 % RINGS] >> 32 * (word % 2));
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const occlusion_job *job = context;
    for (size_t patch = begin; patch < end; patch++)
        if (*start_of(job, patch)) measure_patch(job, patch);
}

/* A patch that stays one triangle in a picture of the whole asset is not worth a mask. */
static bool deserves_mask(const tess_asset *asset, size_t patch, float diagonal) {
    return tess_detail_error(asset, &asset->details[4 * patch + 3], 0) > FLAT_ENOUGH * diagonal;
}

static size_t survey_patches(tess_occlusion *occlusion, const tess_asset *asset,
                             const bool *solid) {
    float diagonal = v3_distance(v3_load(asset->bounds[0]), v3_load(asset->bounds[1]));
    size_t deserving = 0;
    for (size_t patch = 0; patch < asset->patch_count; patch++) {
        if (!solid[patch]) continue;
        deserving += deserves_mask(asset, patch, diagonal);
        for (int level = 0; level < TESS_ERROR_STEPS; level++)
            occlusion->errors[level] =
                fmaxf(occlusion->errors[level],
                      tess_detail_error(asset, &asset->details[4 * patch + 3], level) / diagonal);
    }
    return tess_occlusion_level(occlusion, 0, TESS_MAX_FACTOR) ? deserving : 0;
}

static void fill_tables(occlusion_job *job) {
    for (int circle = 0; circle <= RINGS; circle++) {
        float cosine = job->cosines[circle] = 1 - (float)circle / RINGS_PER_COSINE;
        job->sines[circle] = sqrtf(1 - cosine * cosine);
    }
    for (int step = 0; step < ARC_STEPS; step++)
        job->arcs[step] =
            acosf((float)(step + 1) * 2 / ARC_STEPS - 1) / AZIMUTH_ANGLE - AZIMUTH_ERROR;
}

static bool measure_all(tess_occlusion *occlusion, tess_pool *pool, tess_pool *scratch,
                        const tess_asset *asset) {
    const bool *solid = tess_find_solids(scratch, asset);
    if (!solid) return false;
    size_t deserving = survey_patches(occlusion, asset, solid);
    if (deserving == 0) return true;
    occlusion_job *job = TESS_ZEROED(scratch, occlusion_job, 1);
    if (!job || !tess_cut_cells(&job->cells, scratch, asset, solid)) return false;
    job->asset = asset;
    job->sphere_count = tess_find_occluders(job->spheres, &job->cells);
    if (job->sphere_count == 0) return true;
    size_t count = asset->patch_count;
    job->texels = tess_pool_zeroed(pool, count + PATCH_TEXELS * deserving, sizeof *job->texels);
    if (!job->texels) return false;
    for (size_t patch = 0; patch < asset->patch_count; patch++)
        if (solid[patch] && deserves_mask(asset, patch, job->cells.diagonal)) {
            *start_of(job, patch) = (uint32_t)count;
            count += PATCH_TEXELS;
        }
    fill_tables(job);
    tess_parallel_for(tess_thread_count(0), asset->patch_count, 8, measure_patches, job);
    occlusion->texels = job->texels;
    occlusion->texel_count = count;
    return true;
}

bool tess_measure_occlusion(tess_occlusion *occlusion, tess_pool *pool, const tess_asset *asset) {
    *occlusion = (tess_occlusion){0};
    if (asset->patch_count > MOST_PATCHES) return true;
    tess_pool scratch = {0};
    bool done = measure_all(occlusion, pool, &scratch, asset);
    tess_pool_free(&scratch);
    return done;
}

uint32_t tess_occlusion_level(const tess_occlusion *occlusion, float tolerance, float top_factor) {
    int capped = 0;
    while (capped + 1 < TESS_ERROR_STEPS && (float)(2 << capped) <= top_factor) capped++;
    float strays = BOUND_MARGIN * fmaxf(tolerance, occlusion->errors[capped]);
    for (uint32_t level = 0; level < LEVELS; level++)
        if (strays <= tolerances[level]) return level + 1;
    return 0;
}
