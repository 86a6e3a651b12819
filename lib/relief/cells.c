#include "relief/cells.h"

#include "base/asset.h"
#include "base/parallel.h"
#include "surface/evaluate.h"

#define SMALLEST_CELL (1.0f / 56) /* its longest side, in diagonals */
#define GROWTH 1.3f               /* of the cells, while there are too many */

enum { MOST_SPLITS = 12, MOST_EXTRA_CELLS = 12000 };

typedef struct cell_job {
    const tess_asset *asset;
    tess_cells *cells;
    float slack;
    float longest_side; /* in the mesh's units */
} cell_job;

/* A triangle within a patch, in barycentric coordinates. */
typedef struct part {
    v3 coords[3];
    int splits;
} part;

/* Halves the longest side until all are short. Leaves each part's coordinates in the `corners` of
 * a cell, unless `cells` is NULL, and returns their number. */
static uint32_t bisect(tess_cell *cells, const cell_job *job, size_t patch) {
    const v3 first = tess_asset_corner(job->asset, patch, 0),
             second = v3_sub(tess_asset_corner(job->asset, patch, 1), first),
             third = v3_sub(tess_asset_corner(job->asset, patch, 2), first);
    part waiting[MOST_SPLITS + 1] = {{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 0}};
    uint32_t count = 0;
    for (int depth = 1; depth > 0;) {
        part *top = &waiting[depth - 1];
        int from = -1;
        float longest = job->longest_side;
        for (int i = 0; i < 3 && top->splits < MOST_SPLITS; i++) {
            v3 side = v3_sub(top->coords[(i + 1) % 3], top->coords[i]);
            float length = v3_length(v3_add_scaled(v3_scale(second, side.y), third, side.z));
            if (length > longest) longest = length, from = i;
        }
        if (from < 0) {
            for (int i = 0; cells && i < 3; i++) cells[count].corners[i] = top->coords[i];
            count++, depth--;
            continue;
        }
        top->splits++;
        part *other = &waiting[depth++];
        *other = *top;
        top->coords[from] = other->coords[(from + 1) % 3] =
            v3_scale(v3_add(top->coords[from], top->coords[(from + 1) % 3]), 0.5f);
    }
    return count;
}

static v3 point_at(const tess_cells *cells, const tess_patch_surface *surface, v3 coord) {
    v3 point = tess_surface_point(surface, (float[]){coord.x, coord.y, coord.z});
    return v3_scale(v3_sub(point, cells->origin), 1 / cells->diagonal);
}

typedef struct range {
    float low, high;
} range;

static void include(range *around, float value) {
    around->low = TESS_MIN(around->low, value);
    around->high = TESS_MAX(around->high, value);
}

/* Each end of the prism is level, which suits a cliff, or parallel to the corners, which suits a
 * slope. `level` holds the heights over the centre, and `sloping` those over the corners' plane. */
static void fit_prism(tess_cell *cell, range level, range sloping) {
    for (int i = 0; i < 3; i++) {
        float corner = v3_dot(v3_sub(cell->corners[i], cell->centre), cell->normal);
        cell->tops[i] = level.high < sloping.high ? level.high - corner : sloping.high;
        cell->bottoms[i] = level.low > sloping.low ? level.low - corner : sloping.low;
    }
}

/* The surface is sampled as densely as at `factor`, and strays by `error` between the samples. */
static void bound_cell(tess_cell *cell, const tess_cells *cells, const tess_patch_surface *surface,
                       float factor, float error) {
    const v3 coords[3] = {cell->corners[0], cell->corners[1], cell->corners[2]};
    v3 low = v3_min(coords[0], v3_min(coords[1], coords[2])),
       extent = v3_sub(v3_max(coords[0], v3_max(coords[1], coords[2])), low);
    int steps = (int)ceilf(factor * TESS_MAX(extent.x, TESS_MAX(extent.y, extent.z)));
    v3 middle = tess_blend3(coords[0], coords[1], coords[2], 1.0f / 3, 1.0f / 3);
    v3 *corners = cell->corners;
    for (int i = 0; i < 3; i++) corners[i] = point_at(cells, surface, coords[i]);
    cell->centre = tess_blend3(corners[0], corners[1], corners[2], 1.0f / 3, 1.0f / 3);
    cell->normal =
        v3_unit_or(tess_interior_parts(surface, middle.y, middle.z).direction, (v3){0, 0, 1});
    range level = {0, 0}, sloping = {0, 0};
    float widest = 0, widest_slide = 0; /* both squared */
    for (int j = 0; j <= steps; j++)
        for (int i = 0; i + j <= steps; i++) {
            v3 coord =
                v3_add_scaled(v3_scale(coords[0], (float)(steps - i - j)), coords[1], (float)i);
            coord = v3_scale(v3_add_scaled(coord, coords[2], (float)j), 1 / (float)steps);
            v3 point = point_at(cells, surface, coord), way = v3_sub(point, cell->centre);
            v3 miss = v3_sub(point, tess_blend3(corners[0], corners[1], corners[2],
                                                (float)i / (float)steps, (float)j / (float)steps));
            float height = v3_dot(way, cell->normal), rise = v3_dot(miss, cell->normal);
            include(&level, height);
            include(&sloping, rise);
            widest = fmaxf(widest, v3_dot(way, way) - height * height);
            widest_slide = fmaxf(widest_slide, v3_dot(miss, miss) - rise * rise);
        }
    fit_prism(cell, level, sloping);
    cell->margin = sqrtf(widest_slide) + error;
    cell->centre = v3_add_scaled(cell->centre, cell->normal, (level.low + level.high) / 2);
    cell->half_height = (level.high - level.low) / 2 + error;
    cell->radius = sqrtf(widest) + error;
}

static void bound_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const cell_job *job = context;
    const tess_cells *cells = job->cells;
    for (size_t patch = begin; patch < end; patch++) {
        if (cells->starts[patch] == cells->starts[patch + 1]) continue;
        tess_cell *own = cells->items + cells->starts[patch];
        const tess_detail *interior = &job->asset->details[4 * patch + 3];
        int level = 0;
        while (level + 1 < TESS_ERROR_STEPS &&
               tess_detail_error(job->asset, interior, level) > job->slack * cells->diagonal)
            level++;
        float error = tess_detail_error(job->asset, interior, level) / cells->diagonal;
        tess_patch_surface surface;
        tess_surface_setup(&surface, job->asset, &(tess_shape){0}, patch);
        for (uint32_t i = bisect(own, job, patch); i-- > 0;)
            bound_cell(&own[i], cells, &surface, (float)(1 << level), error);
    }
}

static bool count_cells(const cell_job *job, const bool *chosen) {
    uint32_t *starts = job->cells->starts, extra = 0;
    starts[0] = 0;
    for (size_t patch = 0; patch < job->asset->patch_count; patch++) {
        uint32_t count = chosen[patch] ? bisect(NULL, job, patch) : 0;
        starts[patch + 1] = starts[patch] + count;
        extra += count ? count - 1 : 0;
        if (extra > MOST_EXTRA_CELLS) return false;
    }
    return true;
}

bool tess_cut_cells(tess_cells *cells, tess_pool *pool, const tess_asset *asset, const bool *chosen,
                    float slack) {
    v3 low = v3_load(asset->bounds[0]), high = v3_load(asset->bounds[1]);
    *cells = (tess_cells){.origin = v3_scale(v3_add(low, high), 0.5f),
                          .diagonal = TESS_MAX(v3_distance(low, high), FLT_MIN),
                          .starts = TESS_NEW(pool, uint32_t, asset->patch_count + (size_t)1)};
    if (!cells->starts) return false;
    cell_job job = {asset, cells, slack, TESS_MAX(SMALLEST_CELL * cells->diagonal, FLT_MIN)};
    while (!count_cells(&job, chosen)) job.longest_side *= GROWTH;
    cells->count = cells->starts[asset->patch_count];
    cells->items = TESS_NEW(pool, tess_cell, cells->count);
    if (cells->items)
        tess_parallel_for(tess_thread_count(0), asset->patch_count, 16, bound_patches, &job);
    return cells->items != NULL;
}
