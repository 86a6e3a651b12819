/* A patch lies in a slab around the triangle through its displaced corners, as thick as its error
 * at factor 1. Patches come in a spatial order, so boxes around runs of them make a hierarchy. */
#include "relief/thin.h"

#include "base/asset.h"
#include "base/parallel.h"
#include "surface/evaluate.h"

#include <string.h>

#define OPPOSED (-0.6f) /* the cosine between two normals */

enum { FAN_OUT = 8, MOST_LEVELS = 12, MOST_VISITS = 4096 };

typedef struct box {
    v3 low, high;
} box;

typedef struct slab {
    v3 corners[3], normal;
    float thickness; /* to either side */
} slab;

typedef struct thin_job {
    const tess_asset *asset;
    bool *solid;
    slab *slabs;
    box *levels[MOST_LEVELS]; /* the first has one a patch, around its cage triangle too */
    size_t counts[MOST_LEVELS];
    int top;
} thin_job;

static box joined(box a, box b) {
    return (box){v3_min(a.low, b.low), v3_max(a.high, b.high)};
}

static bool overlap(const box *a, const box *b) {
    return a->low.x <= b->high.x && b->low.x <= a->high.x && a->low.y <= b->high.y &&
           b->low.y <= a->high.y && a->low.z <= b->high.z && b->low.z <= a->high.z;
}

static v3 normal_of(const v3 corners[3]) {
    return v3_unit_or(v3_cross(v3_sub(corners[1], corners[0]), v3_sub(corners[2], corners[0])),
                      (v3){0, 0, 0});
}

static slab cage_triangle(const tess_asset *asset, size_t patch) {
    slab flat = {.thickness = 0};
    for (uint32_t i = 0; i < 3; i++) flat.corners[i] = tess_asset_corner(asset, patch, i);
    flat.normal = normal_of(flat.corners);
    return flat;
}

static void measure_slabs(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const thin_job *job = context;
    for (size_t patch = begin; patch < end; patch++) {
        tess_patch_surface surface;
        tess_surface_setup_interior(&surface, job->asset, &(tess_shape){0}, patch);
        slab *own = &job->slabs[patch];
        own->thickness = tess_detail_error(job->asset, &job->asset->details[4 * patch + 3], 0);
        v3 pad = {own->thickness, own->thickness, own->thickness};
        box bounds = {{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}};
        for (int i = 0; i < 3; i++) {
            v3 flat = v3_load(surface.corners[i]->position);
            v3 corner = own->corners[i] =
                v3_add(flat, tess_surface_offset(&surface, (float)(i == 1), (float)(i == 2)));
            bounds = joined(bounds, (box){v3_min(flat, v3_sub(corner, pad)),
                                          v3_max(flat, v3_add(corner, pad))});
        }
        own->normal = normal_of(own->corners);
        job->levels[0][patch] = bounds;
    }
}

/* 1 if `other` is wholly in front of the slab, -1 if wholly behind it, else 0. */
static int side_of(const slab *own, const slab *other) {
    float clear = own->thickness + other->thickness;
    int sum = 0;
    for (int i = 0; i < 3; i++) {
        float height = v3_dot(v3_sub(other->corners[i], own->corners[0]), own->normal);
        sum += (height > clear) - (height < -clear);
    }
    return sum / 3;
}

/* Two patches that face each other are apart, unless only displacement has made them do so. */
static bool is_apart(const thin_job *job, size_t patch, size_t other) {
    int side = side_of(&job->slabs[patch], &job->slabs[other]);
    if (side <= 0) return side < 0;
    slab flat = cage_triangle(job->asset, patch), other_flat = cage_triangle(job->asset, other);
    return side_of(&flat, &other_flat) >= 0;
}

static bool is_thin(const thin_job *job, size_t patch) {
    int level = job->top;
    size_t node = 0;
    for (int visits = 0; visits < MOST_VISITS; visits++) {
        bool near = overlap(&job->levels[level][node], &job->levels[0][patch]);
        if (near && level > 0) {
            level--, node *= FAN_OUT;
            continue;
        }
        if (near && v3_dot(job->slabs[patch].normal, job->slabs[node].normal) < OPPOSED &&
            !is_apart(job, patch, node) && !is_apart(job, node, patch))
            return true;
        for (; node % FAN_OUT == FAN_OUT - 1 || node + 1 == job->counts[level]; node /= FAN_OUT)
            if (level++ == job->top) return false;
        node++;
    }
    return true;
}

static void check_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const thin_job *job = context;
    for (size_t patch = begin; patch < end; patch++)
        job->solid[patch] = job->solid[patch] && !is_thin(job, patch);
}

static bool build_levels(thin_job *job, tess_pool *pool) {
    for (; job->counts[job->top] > 1; job->top++) {
        size_t below = job->counts[job->top];
        const box *children = job->levels[job->top];
        job->counts[job->top + 1] = (below + FAN_OUT - 1) / FAN_OUT;
        box *boxes = job->levels[job->top + 1] = TESS_NEW(pool, box, job->counts[job->top + 1]);
        if (!boxes) return false;
        for (size_t i = 0; i < below; i++)
            boxes[i / FAN_OUT] =
                i % FAN_OUT ? joined(boxes[i / FAN_OUT], children[i]) : children[i];
    }
    return true;
}

bool tess_exclude_thin_patches(bool *solid, const tess_asset *asset) {
    size_t count = asset->patch_count;
    if (!memchr(solid, true, count)) return true;
    tess_pool pool = {0};
    thin_job job = {.asset = asset,
                    .slabs = TESS_NEW(&pool, slab, count),
                    .levels = {TESS_NEW(&pool, box, count)},
                    .counts = {count}};
    job.solid = solid;
    if (!pool.failed) tess_parallel_for(tess_thread_count(0), count, 1024, measure_slabs, &job);
    bool done = !pool.failed && build_levels(&job, &pool);
    if (done) tess_parallel_for(tess_thread_count(0), count, 1024, check_patches, &job);
    tess_pool_free(&pool);
    return done;
}
