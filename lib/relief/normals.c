/* A map that was baked from flat faces has a crease along every edge of the cage, and the faces
 * have the opposite crease. Neither can be filtered alone, but the displaced positions are smooth.
 * So each texel's normal comes from the positions of the texels around it, across the edges. */
#include "relief/derived_map.h"

#include "base/hash.h"
#include "base/mips.h"
#include "base/parallel.h"
#include "mesh/tangent.h"
#include "raster/padding.h"
#include "surface/evaluate.h"

#include <string.h>

#define ON_OUTLINE 1e-6     /* texels: a centre this near a triangle is inside it */
#define FARTHEST_STEP 4.0f  /* texel sizes: a neighbour beyond that belongs to another chart */
#define UNLIKE_COSINE 0.98f /* of two normals that want one texel */
#define MOST_UNLIKE 0.1     /* the share of the area that may show another place's normals */
#define MOST_OVERLAP 64.0   /* times the map's area */

enum { ROWS_PER_TASK = 64, PADDING_TEXELS = 4 };

/* A patch as it lies on the map. */
typedef struct mapped_patch {
    uint32_t number;
    tess_patch_surface surface;
    tess_texel_coord corners[3];
    double area;
    int32_t first[2];    /* the lowest texel centre that it can cover, along each axis */
    v3 origin, sides[2]; /* the former from the first vertex of the asset, for precision */
    v3 normals[3], tangents[3];
    float hand, facing; /* the bitangent's sign; that of cross(along u, along v) to the normals */
    float farthest;     /* squared */
} mapped_patch;

typedef struct surface_point {
    v3 flat, displaced, normal, tangent;
    float hand, facing, farthest; /* the last is negative where no patch is */
} surface_point;

typedef struct normal_job {
    const tess_asset *asset;
    uint32_t map;
    const tess_image *heights;
    tess_wrap wrap[2];
    uint32_t *owners; /* per texel: a patch, or TESS_NONE */
    tess_image channels[3];
    uint8_t *coverage;
    surface_point *scratch; /* three rows a worker */
} normal_job;

static bool is_derived(const normal_job *job, uint32_t patch) {
    const tess_material *material = &job->asset->materials[job->asset->patches[patch].material];
    return tess_has_own_normals(material) && material->height.map == job->map;
}

static void map_patch(mapped_patch *patch, const normal_job *job, uint32_t number) {
    const tess_asset *asset = job->asset;
    patch->number = number;
    tess_surface_setup_interior(&patch->surface, asset, &(tess_shape){0}, number);
    const tess_vertex *const *corners = patch->surface.corners;
    tess_uvs_to_texels(
        patch->corners, (const float *[]){corners[0]->uv, corners[1]->uv, corners[2]->uv}, 3,
        &asset->materials[asset->patches[number].material].height.sampler, job->heights);
    patch->area = tess_signed_area(patch->corners);
    v3 first = v3_load(corners[0]->position);
    patch->origin = v3_sub(first, v3_load(asset->vertices->position));
    for (int i = 0; i < 3; i++) {
        patch->normals[i] = v3_load(corners[i]->normal);
        patch->tangents[i] = tess_tangent_unpack(corners[i]->tangent);
        if (i) patch->sides[i - 1] = v3_sub(v3_load(corners[i]->position), first);
    }
    patch->hand = tess_tangent_sign(corners[0]->tangent);
    v3 mean = v3_add(patch->normals[0], v3_add(patch->normals[1], patch->normals[2]));
    bool flipped = v3_dot(v3_cross(patch->sides[0], patch->sides[1]), mean) < 0;
    patch->facing = flipped == (patch->area < 0) ? 1 : -1;
    patch->farthest = 0;
    if (patch->area == 0 || tess_scan_cost(patch->corners) == HUGE_VAL) return;
    for (int axis = 0; axis < 2; axis++) {
        const tess_texel_coord *at = patch->corners;
        double lowest = TESS_MIN(at[0].at[axis], TESS_MIN(at[1].at[axis], at[2].at[axis]));
        double weights[2];
        patch->first[axis] = -tess_floor(ON_OUTLINE - lowest);
        tess_barycentric(weights, at, at->at[0] + !axis, at->at[1] + axis);
        v3 step = v3_add_scaled(v3_scale(patch->sides[0], (float)weights[0]), patch->sides[1],
                                (float)weights[1]);
        patch->farthest += FARTHEST_STEP * FARTHEST_STEP * v3_dot(step, step);
    }
}

static surface_point point_at(const mapped_patch *patch, double x, double y) {
    double weights[2];
    tess_barycentric(weights, patch->corners, x, y);
    float v = (float)weights[0], w = (float)weights[1];
    const v3 *normals = patch->normals, *tangents = patch->tangents;
    v3 flat = v3_add_scaled(v3_add_scaled(patch->origin, patch->sides[0], v), patch->sides[1], w);
    return (surface_point){flat,
                           v3_add(flat, tess_surface_offset(&patch->surface, v, w)),
                           tess_blend3(normals[0], normals[1], normals[2], v, w),
                           tess_blend3(tangents[0], tangents[1], tangents[2], v, w),
                           patch->hand,
                           patch->facing,
                           patch->farthest};
}

/* The copy of a texel's row or column that lies under the patch. */
static double unwrapped(const mapped_patch *patch, const normal_job *job, int axis, uint32_t at) {
    uint32_t size = axis ? job->heights->height : job->heights->width;
    if (job->wrap[axis] != TESS_WRAP_REPEAT) return at;
    int32_t first = patch->first[axis];
    return first + (double)tess_wrap_texel((int32_t)at - first, size, TESS_WRAP_REPEAT);
}

/* The inverse of tess_from_tangent_space() in shading.glsl, by Cramer's rule. */
static v3 tangent_space_normal(const surface_point *at, v3 along_u, v3 along_v) {
    v3 normal = v3_scale(v3_cross(v3_unit_or(along_u, along_u), along_v), at->facing);
    v3 bitangent = v3_scale(v3_cross(at->normal, at->tangent), at->hand);
    v3 solved = {v3_dot(normal, v3_cross(bitangent, at->normal)),
                 v3_dot(normal, v3_cross(at->normal, at->tangent)),
                 v3_dot(normal, v3_cross(at->tangent, bitangent))};
    return v3_unit_or(v3_scale(solved, at->hand), (v3){0, 0, 1});
}

/* From the one patch alone, continued past its edges if need be. */
static v3 lone_normal(const mapped_patch *patch, double x, double y) {
    surface_point middle = point_at(patch, x, y);
    return tangent_space_normal(
        &middle,
        v3_sub(point_at(patch, x + 0.5, y).displaced, point_at(patch, x - 0.5, y).displaced),
        v3_sub(point_at(patch, x, y + 0.5).displaced, point_at(patch, x, y - 0.5).displaced));
}

static void store_normal(const normal_job *job, size_t texel, v3 normal) {
    const float values[3] = {normal.x, normal.y, normal.z};
    for (int i = 0; i < 3; i++) tess_texel_set(&job->channels[i], texel, 0.5f * values[i] + 0.5f);
    job->coverage[texel] = TESS_TEXEL_INSIDE;
}

/* Whether the patch covers no texel twice, and none by clamping or mirroring. */
static bool lies_once(const mapped_patch *patch, const normal_job *job) {
    for (int axis = 0; axis < 2; axis++) {
        double size = axis ? job->heights->height : job->heights->width, slack = 1 + size / 64;
        for (int i = 0; i < 3; i++) {
            double at = patch->corners[i].at[axis];
            bool inside = job->wrap[axis] == TESS_WRAP_REPEAT
                              ? at < patch->first[axis] + size + slack
                              : at > -slack && at < size + slack;
            if (!inside) return false;
        }
    }
    return true;
}

static bool texel_index(size_t *texel, const normal_job *job, int32_t x, int32_t y) {
    const uint32_t width = job->heights->width, height = job->heights->height;
    *texel = (size_t)tess_wrap_texel(y, height, job->wrap[1]) * width +
             tess_wrap_texel(x, width, job->wrap[0]);
    return ((uint32_t)x < width || job->wrap[0] == TESS_WRAP_REPEAT) &&
           ((uint32_t)y < height || job->wrap[1] == TESS_WRAP_REPEAT);
}

static void claim_texels(const normal_job *job, const mapped_patch *patch) {
    const tess_texel_coord *at = patch->corners;
    tess_scan scan = tess_scan_begin(at[0], at[1], at[2], ON_OUTLINE);
    for (int32_t y = scan.first_row; y <= scan.last_row; y++) {
        tess_texel_span span = tess_scan_row(&scan, y);
        size_t texel;
        for (int32_t x = span.first; x <= span.last; x++)
            if (texel_index(&texel, job, x, y) && job->owners[texel] == TESS_NONE)
                job->owners[texel] = patch->number;
    }
}

/* The texel at the patch's middle may be another patch's, or nobody's if the patch is thin. Returns
 * whether it holds an unlike normal. */
static bool visit_middle(const normal_job *job, const mapped_patch *patch) {
    int32_t middle[2];
    for (int axis = 0; axis < 2; axis++) {
        const tess_texel_coord *at = patch->corners;
        middle[axis] = tess_floor((at[0].at[axis] + at[1].at[axis] + at[2].at[axis]) / 3 + 0.5);
    }
    size_t texel;
    if (!texel_index(&texel, job, middle[0], middle[1]) || job->owners[texel] == patch->number)
        return false;
    v3 own = lone_normal(patch, middle[0], middle[1]);
    if (job->owners[texel] == TESS_NONE) return store_normal(job, texel, own), false;
    double weights[2];
    tess_barycentric(weights, patch->corners, middle[0], middle[1]);
    if (weights[0] <= 0 || weights[1] <= 0 || weights[0] + weights[1] >= 1) return false;
    mapped_patch other;
    map_patch(&other, job, job->owners[texel]);
    uint32_t width = job->heights->width;
    return v3_dot(own, lone_normal(&other, unwrapped(&other, job, 0, (uint32_t)(texel % width)),
                                   unwrapped(&other, job, 1, (uint32_t)(texel / width)))) <
           UNLIKE_COSINE;
}

/* Gives the texels their owners. Returns whether one map can hold the normals. */
static bool rasterise(const normal_job *job) {
    double area = 0, unlike = 0, count = 0;
    double most = MOST_OVERLAP * job->heights->width * job->heights->height;
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t number = 0; number < job->asset->patch_count; number++) {
            if (!is_derived(job, number)) continue;
            mapped_patch patch;
            map_patch(&patch, job, number);
            if (patch.farthest == 0) continue;
            double own = fabs(patch.area);
            if (pass == 0) {
                area += own;
                count++;
                if (area > most) return false;
                if (lies_once(&patch, job)) claim_texels(job, &patch);
            } else if (!lies_once(&patch, job) || visit_middle(job, &patch)) unlike += own;
        }
    return area > count && unlike <= MOST_UNLIKE * area;
}

static void load_row(surface_point *points, mapped_patch *patch, const normal_job *job,
                     int32_t row) {
    uint32_t width = job->heights->width;
    uint32_t y = tess_wrap_texel(row, job->heights->height, TESS_WRAP_REPEAT);
    const uint32_t *owners = job->owners + (size_t)y * width;
    for (uint32_t x = 0; x < width; x++) {
        points[x].farthest = -1;
        if (owners[x] == TESS_NONE) continue;
        if (owners[x] != patch->number) map_patch(patch, job, owners[x]);
        points[x] = point_at(patch, unwrapped(patch, job, 0, x), unwrapped(patch, job, 1, y));
    }
}

static const surface_point *neighbour_or_self(const surface_point *at, const surface_point *next) {
    if (next->farthest < 0 || next->facing != at->facing) return at;
    v3 step = v3_sub(next->flat, at->flat);
    return v3_dot(step, step) < at->farthest ? next : at;
}

static void derive_rows(void *context, size_t begin, size_t end, uint32_t worker) {
    const normal_job *job = context;
    uint32_t width = job->heights->width;
    surface_point *below = job->scratch + (size_t)3 * width * worker, *row = below + width,
                  *above = row + width;
    mapped_patch patch = {.number = TESS_NONE};
    load_row(row, &patch, job, (int32_t)begin - 1);
    load_row(above, &patch, job, (int32_t)begin);
    for (size_t y = begin; y < end; y++) {
        surface_point *oldest = below;
        below = row, row = above, above = oldest;
        load_row(above, &patch, job, (int32_t)y + 1);
        for (uint32_t x = 0; x < width; x++) {
            const surface_point *at = &row[x];
            if (at->farthest < 0) continue;
            const surface_point *left = neighbour_or_self(at, &row[x ? x - 1 : width - 1]),
                                *right = neighbour_or_self(at, &row[x + 1 < width ? x + 1 : 0]),
                                *low = neighbour_or_self(at, &below[x]),
                                *high = neighbour_or_self(at, &above[x]);
            size_t texel = y * width + x;
            if (left != right && low != high) {
                store_normal(job, texel,
                             tangent_space_normal(at, v3_sub(right->displaced, left->displaced),
                                                  v3_sub(high->displaced, low->displaced)));
                continue;
            }
            map_patch(&patch, job, job->owners[texel]);
            store_normal(job, texel,
                         lone_normal(&patch, unwrapped(&patch, job, 0, x),
                                     unwrapped(&patch, job, 1, (uint32_t)y)));
        }
    }
}

static bool new_level(tess_image channels[3], uint8_t **coverage, tess_pool *pool,
                      tess_image shape) {
    for (int i = 0; i < 3; i++)
        channels[i] = tess_image_new(pool, shape.width, shape.height, 1, TESS_TEXEL_U16);
    *coverage = TESS_ZEROED(pool, uint8_t, (size_t)shape.width * shape.height);
    return !pool->failed;
}

/* Pads the charts, then packs the channels. */
static bool finish_level(tess_mip_level *level, tess_pool *pool, const normal_job *job) {
    size_t count = (size_t)job->channels->width * job->channels->height;
    uint32_t *texels = TESS_ZEROED(pool, uint32_t, count);
    uint8_t *padded = TESS_NEW(pool, uint8_t, count);
    if (!texels || !padded) return false;
    for (uint32_t i = 0; i < 3; i++) {
        memcpy(padded, job->coverage, count);
        if (!tess_dilate(&job->channels[i], padded, job->wrap, PADDING_TEXELS)) return false;
        const uint16_t *values = job->channels[i].texels;
        for (size_t k = 0; k < count; k++)
            texels[k] |= (values[k] * 1022U + UINT16_MAX / 2) / UINT16_MAX << 10 * i;
    }
    tess_pool_release(pool, padded);
    *level = (tess_mip_level){job->channels->width, job->channels->height, count * sizeof *texels,
                              texels};
    return true;
}

static bool halve(normal_job *job, tess_pool *scratch) {
    tess_image halves[3];
    uint8_t *coverage;
    if (!new_level(halves, &coverage, scratch, tess_mip_shape(job->channels, 1))) return false;
    for (int i = 0; i < 3; i++) {
        if (!tess_downsample(&halves[i], coverage, &job->channels[i], job->coverage, 0))
            return false;
        tess_pool_release(scratch, job->channels[i].texels);
        job->channels[i] = halves[i];
    }
    job->coverage = coverage;
    return true;
}

static bool derive(tess_derived_map *normals, tess_pool *pool, tess_pool *scratch,
                   normal_job *job) {
    const tess_image *heights = job->heights;
    size_t count = (size_t)heights->width * heights->height;
    uint32_t threads = tess_thread_count(0), level_count = job->asset->maps[job->map].level_count;
    job->owners = TESS_NEW(scratch, uint32_t, count);
    job->scratch = TESS_NEW(scratch, surface_point, (size_t)3 * heights->width * threads);
    if (!new_level(job->channels, &job->coverage, scratch, *heights)) return false;
    memset(job->owners, 0xff, count * sizeof *job->owners);
    for (int i = 0; i < 3; i++)
        for (size_t k = 0; k < count; k++)
            ((uint16_t *)job->channels[i].texels)[k] = i == 2 ? UINT16_MAX : UINT16_MAX / 2;
    if (!rasterise(job)) return true;
    tess_parallel_for(threads, heights->height, ROWS_PER_TASK, derive_rows, job);
    tess_pool_release(scratch, job->owners);
    for (uint32_t i = 0; i < level_count; i++)
        if ((i && !halve(job, scratch)) || !finish_level(&normals->levels[i], pool, job))
            return false;
    normals->level_count = level_count;
    return true;
}

bool tess_derive_normals(tess_derived_map *normals, tess_pool *pool, const tess_asset *asset,
                         uint32_t map) {
    normal_job job = {.asset = asset, .map = map, .heights = &asset->maps[map].levels[0]};
    for (const tess_material *each = asset->materials;
         each < asset->materials + asset->material_count; each++)
        if (tess_has_own_normals(each) && each->height.map == map)
            memcpy(job.wrap, each->height.sampler.wrap, sizeof job.wrap);
    normals->level_count = 0;
    tess_pool scratch = {0};
    bool done = derive(normals, pool, &scratch, &job);
    tess_pool_free(&scratch);
    return done;
}
