/* A sphere inside the body hides a patch where it hides the patch's convex hull. The drawn
 * triangles have their vertices on the patch, and so lie in that hull at any factor. */
#include "relief/occlusion.h"

#include "base/asset.h"
#include "base/parallel.h"
#include "relief/cones.h"
#include "relief/directions.h"
#include "relief/solids.h"

#define BOUND_MARGIN 1.1f         /* the stored errors are measured, not proved */
#define FLAT_ENOUGH (1.0f / 1200) /* in diagonals */

/* Of the cells, in diagonals. A solid hides its own patches at grazing angles, where a little more
 * height costs many directions. */
#define SOLID_SLACK (1.0f / 2000)
#define OTHER_SLACK (1.0f / 400)

enum { LEVELS = 3, MOST_PATCHES = 32768 };

/* How far the solids' drawn triangles may stray, in diagonals. */
static const float tolerances[LEVELS] = {1.0f / 480, 1.0f / 200, 1.0f / 80};

enum { PATCH_TEXELS = LEVELS * sizeof(tess_directions) / sizeof(uint32_t[4]) };

typedef struct occlusion_job {
    const tess_asset *asset;
    const bool *solid;
    tess_cells solid_cells, other_cells; /* the former hide, and both are hidden */
    tess_sphere spheres[TESS_MOST_OCCLUDERS];
    size_t sphere_count;
    tess_direction_grid grid;
    tess_sphere *hulls; /* room for `hull_size` corners a worker */
    size_t hull_size;
    uint32_t (*texels)[4];
} occlusion_job;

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
    tess_directions hidden[LEVELS] = {0};
    for (const tess_sphere *each = job->spheres; each < job->spheres + job->sphere_count; each++)
        for (int level = 0; level < LEVELS; level++) {
            tess_sphere shrunk = {tess_into_frame(&frame, each->centre),
                                  each->radius - tolerances[level]};
            if (!tess_add_hidden_directions(&hidden[level], &job->grid, shrunk, hull, count)) break;
        }
    uint32_t(*texels)[4] = job->texels + *start_of(job, patch);
    for (int word = 0; word < 2 * TESS_RINGS * LEVELS; word++)
        texels[word / 4][word % 4] =
            (uint32_t)(hidden[word / (2 * TESS_RINGS)].rings[word / 2 % TESS_RINGS] >>
                       32 * (word % 2));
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
    tess_direction_grid_init(&job->grid);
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
