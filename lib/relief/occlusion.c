/* A sphere inside the body hides a point from a cone of directions. Its shadow is convex, so it
 * hides a patch where it hides the corners of the patch's hull. The drawn triangles have their
 * vertices on the patch, and so lie in that hull at any factor. */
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

/* Of the cells, in diagonals. A solid hides its own patches at grazing angles, where a little more
 * height costs many directions. */
#define SOLID_SLACK (1.0f / 2000)
#define OTHER_SLACK (1.0f / 400)

enum { RINGS = 32, AZIMUTHS = 64, LEVELS = 3, ARC_STEPS = 1024, MOST_PATCHES = 32768 };

/* How far the drawn triangles may stray, in diagonals. */
static const float tolerances[LEVELS] = {1.0f / 480, 1.0f / 200, 1.0f / 80};

typedef struct direction_set {
    uint64_t rings[RINGS];
} direction_set;

enum { PATCH_TEXELS = LEVELS * sizeof(direction_set) / sizeof(uint32_t[4]) };

typedef struct occlusion_job {
    const tess_asset *asset;
    const bool *solid;
    tess_cells solid_cells, other_cells; /* the former hide, and both are hidden */
    tess_sphere spheres[TESS_MOST_OCCLUDERS];
    size_t sphere_count;
    float cosines[RINGS + 1], sines[RINGS + 1]; /* of the circles between the rings */
    float arcs[ARC_STEPS]; /* at most the arc cosine of each step from -1 to 1, in azimuths */
    tess_sphere *hulls;    /* room for `hull_size` corners a worker */
    size_t hull_size;
    uint32_t (*texels)[4];
} occlusion_job;

/* A set of directions with no bit outside rings `first` up to `end`. */
typedef struct band {
    direction_set set;
    int first, end;
} band;

typedef struct cone {
    float cosine, sine; /* of the angle from the inward normal to its axis */
    float half_cosine;  /* of its half angle */
} cone;

/* The azimuths within `half_width` of `middle`, both counted in azimuths. */
static uint64_t arc_of(float middle, float half_width) {
    if (half_width >= AZIMUTHS / 2.0f) return UINT64_MAX;
    int first = (int)(middle - half_width + 2 * AZIMUTHS) + 1;
    int count = (int)(middle + half_width + 2 * AZIMUTHS) - first;
    if (count <= 0) return 0;
    uint64_t bits = UINT64_MAX >> (AZIMUTHS - count);
    return bits << (first % AZIMUTHS) | bits >> ((AZIMUTHS - first % AZIMUTHS) % AZIMUTHS);
}

/* Half the number of a circle's azimuths that lie in the cone. */
static float half_width_at(const occlusion_job *job, int circle, const cone *hidden) {
    float needed = hidden->half_cosine - job->cosines[circle] * hidden->cosine,
          most = job->sines[circle] * hidden->sine;
    if (needed >= most) return 0;
    if (needed <= -most) return AZIMUTHS;
    int step = (int)((needed / most + 1) * (ARC_STEPS / 2.0f));
    return job->arcs[TESS_MIN(step, ARC_STEPS - 1)];
}

/* Keeps the directions from which the occluder hides the corner, and returns whether any are left.
 * Both are in the patch's frame. */
static bool keep_hidden(band *kept, const occlusion_job *job, tess_sphere occluder,
                        tess_sphere corner) {
    v3 way = v3_sub(occluder.centre, corner.centre);
    float distance = v3_length(way), half_sine = (occluder.radius - corner.radius) / distance;
    if (half_sine >= 1) return true;
    if (!(half_sine >= NARROWEST_CONE)) return false;
    cone hidden = {-way.z / distance, sqrtf(way.x * way.x + way.y * way.y) / distance,
                   sqrtf(1 - half_sine * half_sine) + ROUNDING};
    float middle = hidden.cosine * hidden.half_cosine, reach = hidden.sine * half_sine;
    float highest = hidden.cosine > hidden.half_cosine ? 1 : middle + reach,
          lowest = -hidden.cosine > hidden.half_cosine ? -1 : middle - reach;
    int first = TESS_MAX((int)((1 - highest) * RINGS_PER_COSINE), kept->first),
        end = TESS_MIN((int)((1 - lowest) * RINGS_PER_COSINE), kept->end);
    float azimuth = (atan2f(way.y, way.x) + TESS_PI) / AZIMUTH_ANGLE;
    kept->first = RINGS, kept->end = 0;
    for (int ring = first; ring < end; ring++) {
        uint64_t *bits = &kept->set.rings[ring];
        if (!*bits) continue;
        float inner = half_width_at(job, ring, &hidden),
              outer = half_width_at(job, ring + 1, &hidden);
        *bits &= arc_of(azimuth, TESS_MIN(inner, outer));
        if (*bits) kept->first = TESS_MIN(kept->first, ring), kept->end = ring + 1;
    }
    return kept->first < kept->end;
}

/* Returns whether the occluder adds any direction. A corner that rules one occluder out often rules
 * out the next, so it moves to the front. */
static bool add_occluder(direction_set *hidden, const occlusion_job *job, tess_sphere occluder,
                         tess_sphere *hull, size_t count) {
    band gained = {.end = RINGS};
    for (int ring = 0; ring < RINGS; ring++) gained.set.rings[ring] = ~hidden->rings[ring];
    for (size_t i = 0; i < count; i++) {
        if (keep_hidden(&gained, job, occluder, hull[i])) continue;
        tess_sphere ruling = hull[i];
        memmove(hull + 1, hull, i * sizeof *hull);
        hull[0] = ruling;
        return false;
    }
    for (int ring = gained.first; ring < gained.end; ring++)
        hidden->rings[ring] |= gained.set.rings[ring];
    return true;
}

/* A mask is read along the ray from the centroid. The rays from the patch to a near eye close in on
 * that one, as if their starts moved toward the centroid. So the hull takes that in too. */
static size_t gather_hull(tess_sphere *hull, const tess_cells *cells, size_t patch, v3 centroid,
                          const tess_triangle_frame *frame) {
    size_t count = 0;
    hull[count++] = (tess_sphere){tess_into_frame(frame, centroid), 0};
    for (int side = 0; side < 2; side++)
        for (uint32_t at = cells->starts[patch]; at < cells->starts[patch + 1]; at++)
            for (int i = 0; i < 3; i++) {
                const tess_cell *cell = &cells->items[at];
                v3 corner = v3_add_scaled(cell->corners[i], cell->normal,
                                          side ? cell->bottoms[i] : cell->tops[i]);
                hull[count++] = (tess_sphere){tess_into_frame(frame, corner), cell->margin};
            }
    return count;
}

static uint32_t *start_of(const occlusion_job *job, size_t patch) {
    return job->texels[patch];
}

static const tess_cells *cells_of(const occlusion_job *job, size_t patch) {
    return job->solid[patch] ? &job->solid_cells : &job->other_cells;
}

static void measure_patch(const occlusion_job *job, size_t patch, tess_sphere *hull) {
    const tess_cells *cells = cells_of(job, patch);
    v3 corners[3], centroid = {0, 0, 0};
    for (uint32_t i = 0; i < 3; i++) {
        corners[i] = tess_asset_corner(job->asset, patch, i);
        centroid =
            v3_add_scaled(centroid, v3_sub(corners[i], cells->origin), 1 / (3 * cells->diagonal));
    }
    tess_triangle_frame frame = tess_frame_of_triangle(corners[0], corners[1], corners[2]);
    if (!(v3_dot(frame.axes[2], frame.axes[2]) > 0)) return;
    size_t count = gather_hull(hull, cells, patch, centroid, &frame);
    direction_set hidden[LEVELS] = {0};
    for (const tess_sphere *each = job->spheres; each < job->spheres + job->sphere_count; each++)
        for (int level = 0; level < LEVELS; level++) {
            tess_sphere shrunk = {tess_into_frame(&frame, each->centre),
                                  each->radius - tolerances[level]};
            if (!add_occluder(&hidden[level], job, shrunk, hull, count)) break;
        }
    uint32_t(*texels)[4] = job->texels + *start_of(job, patch);
    for (int word = 0; word < 2 * RINGS * LEVELS; word++)
        texels[word / 4][word % 4] =
            (uint32_t)(hidden[word / (2 * RINGS)].rings[word / 2 % RINGS] >> 32 * (word % 2));
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    const occlusion_job *job = context;
    for (size_t patch = begin; patch < end; patch++)
        if (*start_of(job, patch)) measure_patch(job, patch, job->hulls + worker * job->hull_size);
}

static void find_largest_errors(tess_occlusion *occlusion, const tess_asset *asset,
                                const bool *solid, float diagonal) {
    for (size_t patch = 0; patch < asset->patch_count; patch++)
        for (int level = 0; solid[patch] && level < TESS_ERROR_STEPS; level++)
            occlusion->errors[level] =
                fmaxf(occlusion->errors[level],
                      tess_detail_error(asset, &asset->details[4 * patch + 3], level) / diagonal);
}

/* A patch that stays one triangle in a picture of the whole asset is not worth a mask. */
static bool deserves_mask(const tess_asset *asset, size_t patch, float diagonal) {
    return tess_detail_error(asset, &asset->details[4 * patch + 3], 0) > FLAT_ENOUGH * diagonal;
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

/* Says where each patch's masks start, and returns the number of texels. */
static size_t place_masks(occlusion_job *job, float diagonal) {
    size_t count = job->asset->patch_count;
    for (size_t patch = 0; patch < job->asset->patch_count; patch++) {
        if (!deserves_mask(job->asset, patch, diagonal)) continue;
        *start_of(job, patch) = (uint32_t)count;
        count += PATCH_TEXELS;
        const uint32_t *starts = cells_of(job, patch)->starts;
        job->hull_size =
            TESS_MAX(job->hull_size, 1 + 6 * (size_t)(starts[patch + 1] - starts[patch]));
    }
    return count;
}

static bool measure_all(tess_occlusion *occlusion, tess_pool *pool, tess_pool *scratch,
                        const tess_asset *asset) {
    const bool *solid = tess_find_solids(scratch, asset);
    bool *others = TESS_NEW(scratch, bool, asset->patch_count);
    occlusion_job *job = TESS_ZEROED(scratch, occlusion_job, 1);
    if (!solid || !others || !job) return false;
    float diagonal = v3_distance(v3_load(asset->bounds[0]), v3_load(asset->bounds[1]));
    size_t deserving = 0;
    for (size_t patch = 0; patch < asset->patch_count; patch++) {
        bool deserves = deserves_mask(asset, patch, diagonal);
        others[patch] = deserves && !solid[patch];
        deserving += deserves;
    }
    find_largest_errors(occlusion, asset, solid, diagonal);
    if (deserving == 0 || !tess_occlusion_level(occlusion, 0, TESS_MAX_FACTOR)) return true;
    job->asset = asset;
    job->solid = solid;
    if (!tess_cut_cells(&job->solid_cells, scratch, asset, solid, SOLID_SLACK)) return false;
    job->sphere_count = tess_find_occluders(job->spheres, &job->solid_cells);
    if (job->sphere_count == 0) return true;
    job->texels =
        tess_pool_zeroed(pool, asset->patch_count + PATCH_TEXELS * deserving, sizeof *job->texels);
    if (!job->texels || !tess_cut_cells(&job->other_cells, scratch, asset, others, OTHER_SLACK))
        return false;
    size_t count = place_masks(job, diagonal);
    uint32_t threads = tess_thread_count(0);
    job->hulls = TESS_NEW(scratch, tess_sphere, threads * job->hull_size);
    if (!job->hulls) return false;
    fill_tables(job);
    tess_parallel_for(threads, asset->patch_count, 8, measure_patches, job);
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
