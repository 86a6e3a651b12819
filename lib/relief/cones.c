/* Shirman and Abi-Ezzi, "The Cone of Normals Technique for Fast Processing of Curved Patches".
 * Badoiu and Clarkson, "Smaller Core-Sets for Balls" (the search for the axis). */
#include "relief/cones.h"

#include "base/asset.h"
#include "base/hash.h"
#include "base/parallel.h"
#include "relief/solids.h"
#include "relief/thin.h"
#include "surface/evaluate.h"

#define MARGIN 0.1f      /* radians, for the triangles that a GPU puts between the samples */
#define MOST_SAMPLES 2e6 /* shared out among the patches */

enum { FEWEST_STEPS = 2, CURVE_STEPS = 4, MOST_STEPS = 32, SEARCH_ROUNDS = 12, MOST_VALENCE = 64 };

enum { STRIP_TRIANGLES = 8 };

/* A patch's own normals. */
typedef struct own_cone {
    v3 axis;
    float cosine;
    v3 at_corners[3], uncut; /* the normal of the one triangle at factor 1 */
} own_cone;

typedef struct cone_job {
    const tess_asset *asset;
    const float *widening;
    bool *enclosed;
    uint32_t most_steps;
    uint32_t *cones;
    own_cone *own;
    uint32_t *first, *next; /* lists of the corners at a point, by its dominant vertex */
} cone_job;

typedef struct normal_set {
    v3 normals[MOST_STEPS * MOST_STEPS + 1 + 3 * STRIP_TRIANGLES];
    size_t count;
} normal_set;

tess_triangle_frame tess_frame_of_triangle(v3 a, v3 b, v3 c) {
    v3 none = {0, 0, 0}, along = v3_unit_or(v3_sub(b, a), none);
    v3 normal = v3_unit_or(v3_cross(along, v3_sub(c, a)), none);
    return (tess_triangle_frame){{along, v3_cross(normal, along), normal}};
}

static void add_normal(normal_set *set, v3 a, v3 b, v3 c) {
    v3 normal = v3_cross(v3_sub(b, a), v3_sub(c, a));
    set->normals[set->count++] = v3_unit_or(normal, (v3){0, 0, 0});
}

/* The triangles of a lattice, and the one through the displaced corners. */
static void sample_normals(normal_set *set, const tess_patch_surface *surface, uint32_t steps) {
    v3 rows[2][MOST_STEPS + 1], corners[2] = {{0, 0, 0}, {0, 0, 0}};
    v3 first = v3_load(surface->corners[0]->position);
    v3 second = v3_sub(v3_load(surface->corners[1]->position), first);
    v3 third = v3_sub(v3_load(surface->corners[2]->position), first);
    set->count = 0;
    for (uint32_t j = 0; j <= steps; j++) {
        v3 *row = rows[j % 2];
        const v3 *below = rows[(j + 1) % 2];
        for (uint32_t i = 0; i + j <= steps; i++) {
            float v = (float)i / (float)steps, w = (float)j / (float)steps;
            row[i] = v3_add_scaled(v3_add_scaled(tess_surface_offset(surface, v, w), second, v),
                                   third, w);
            if (j) add_normal(set, below[i], below[i + 1], row[i]);
            if (j && i) add_normal(set, row[i - 1], below[i], row[i]);
        }
        if (j == 0) corners[0] = row[0], corners[1] = row[steps];
    }
    add_normal(set, corners[0], corners[1], rows[steps % 2][0]);
}

static v3 point_between(const tess_patch_surface *surface, int edge, float along, float inward) {
    float coord[3];
    coord[edge] = 1 - along - inward;
    coord[(edge + 1) % 3] = along;
    coord[(edge + 2) % 3] = inward;
    v3 first = v3_load(surface->corners[0]->position);
    v3 point = v3_add_scaled(tess_surface_offset(surface, coord[1], coord[2]),
                             v3_sub(v3_load(surface->corners[1]->position), first), coord[1]);
    return v3_add_scaled(point, v3_sub(v3_load(surface->corners[2]->position), first), coord[2]);
}

/* At factor 3, the triangles between the ring and an edge, cut or not, are long and may lean more
 * than the surface does. */
static void sample_strips(normal_set *set, const tess_patch_surface *surface) {
    static const uint8_t triangles[STRIP_TRIANGLES][3] = {
        {0, 1, 2}, {0, 1, 3}, {1, 3, 2}, {0, 3, 2}, {0, 4, 2}, {4, 3, 2}, {4, 5, 3}, {5, 1, 3}};
    v3 corners[3], ring[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = point_between(surface, i, 0, 0);
        ring[i] = point_between(surface, i, 2.0f / 9, 2.0f / 9);
    }
    for (int edge = 0; edge < 3; edge++) {
        const v3 points[] = {corners[edge],
                             corners[(edge + 1) % 3],
                             ring[edge],
                             ring[(edge + 1) % 3],
                             point_between(surface, edge, 1.0f / 3, 0),
                             point_between(surface, edge, 2.0f / 3, 0)};
        for (int i = 0; i < STRIP_TRIANGLES; i++)
            add_normal(set, points[triangles[i][0]], points[triangles[i][1]],
                       points[triangles[i][2]]);
    }
}

/* Returns the cosine of the angle to it. */
static float farthest_normal(v3 *farthest, const normal_set *set, v3 axis) {
    float lowest = 2;
    size_t found = 0;
    for (size_t i = 0; i < set->count; i++) {
        float cosine = v3_dot(axis, set->normals[i]);
        if (cosine < lowest) lowest = cosine, found = i;
    }
    *farthest = set->normals[found];
    return lowest;
}

static v3 central_axis(const normal_set *set) {
    v3 centre = {0, 0, 0}, best = centre, farthest;
    for (size_t i = 0; i < set->count; i++)
        centre = v3_add_scaled(centre, set->normals[i], 1 / (float)set->count);
    float widest = -2;
    for (int round = 0; round < SEARCH_ROUNDS; round++) {
        v3 axis = v3_unit_or(centre, centre);
        float cosine = farthest_normal(&farthest, set, axis);
        if (cosine > widest) widest = cosine, best = axis;
        centre = v3_add_scaled(centre, v3_sub(farthest, centre), 1 / (float)(round + 6));
    }
    return best;
}

/* Returns the axis' fields, or 0 if it leans too far. */
static uint32_t measure_own(const cone_job *job, size_t patch, normal_set *set) {
    tess_patch_surface surface;
    tess_surface_setup_interior(&surface, job->asset, &(tess_shape){0}, patch);
    float wanted = TESS_MAX(tess_patch_texel_span(job->asset, patch) + 1, CURVE_STEPS);
    uint32_t steps = (uint32_t)TESS_MIN(wanted, (float)job->most_steps);
    sample_normals(set, &surface, steps);
    own_cone *own = &job->own[patch];
    own->at_corners[0] = set->normals[0];
    own->at_corners[1] = set->normals[2 * steps - 3];
    own->at_corners[2] = set->normals[set->count - 2];
    own->uncut = set->normals[set->count - 1];
    if (job->enclosed[patch]) sample_strips(set, &surface);
    tess_triangle_frame frame = tess_frame_of_triangle(v3_load(surface.corners[0]->position),
                                                       v3_load(surface.corners[1]->position),
                                                       v3_load(surface.corners[2]->position));
    v3 axis = tess_into_frame(&frame, central_axis(set)), farthest;
    if (!(axis.z > 0.2f)) return 0;
    uint32_t x = (uint32_t)(511.5f + 511 * axis.x), y = (uint32_t)(511.5f + 511 * axis.y);
    axis = (v3){(float)x / 511 - 1, (float)y / 511 - 1, 0};
    axis.z = sqrtf(TESS_MAX(1 - v3_dot(axis, axis), 0));
    own->axis = v3_add_scaled(v3_add_scaled(v3_scale(frame.axes[0], axis.x), frame.axes[1], axis.y),
                              frame.axes[2], axis.z);
    own->cosine = farthest_normal(&farthest, set, own->axis);
    return x | y << 10;
}

static void measure_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    const cone_job *job = context;
    normal_set set;
    for (size_t patch = begin; patch < end; patch++)
        job->cones[patch] = measure_own(job, patch, &set);
}

static uint32_t point_of(const tess_asset *asset, size_t patch, uint32_t corner) {
    return tess_asset_index(asset, patch,
                            tess_layout_slots(asset->layout).dominant_corners + corner);
}

/* Of two corners at one point. */
static bool share_an_edge(const tess_asset *asset, uint32_t a, uint32_t b) {
    for (uint32_t k = 0; k < 4; k++)
        if (point_of(asset, a / 3, (a + 1 + k / 2) % 3) ==
            point_of(asset, b / 3, (b + 1 + k % 2) % 3))
            return true;
    return false;
}

/* Where a crease lies on the outline, its back ties with its front for a pixel's depth, and may
 * win. So a cone also holds the normals of the patches across its edges, at both ends of each
 * and uncut. */
static float cosine_with_neighbours(const cone_job *job, size_t patch) {
    const own_cone *own = &job->own[patch];
    float lowest = 1;
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t other = job->first[point_of(job->asset, patch, i)];
        for (int count = 0; other != TESS_NONE; other = job->next[other], count++) {
            if (count == MOST_VALENCE) return -1;
            if (!share_an_edge(job->asset, 3 * (uint32_t)patch + i, other)) continue;
            const own_cone *across = &job->own[other / 3];
            float cosine = fminf(v3_dot(own->axis, across->at_corners[other % 3]),
                                 v3_dot(own->axis, across->uncut));
            lowest = TESS_MIN(lowest, cosine);
        }
    }
    return lowest;
}

static uint32_t finished_cone(const cone_job *job, size_t patch) {
    if (!job->cones[patch]) return 0;
    float angle = fmaxf(acosf(tess_clamp(job->own[patch].cosine, -1, 1)) + MARGIN,
                        acosf(tess_clamp(cosine_with_neighbours(job, patch), -1, 1))) +
                  (job->widening ? job->widening[patch] : 0);
    if (!(angle < TESS_PI / 2)) return 0;
    const tess_material *material = &job->asset->materials[job->asset->patches[patch].material];
    return job->cones[patch] | (uint32_t)ceilf(1022 * sinf(angle)) << 20 |
           (tess_material_pbr(material).double_sided ? 0 : TESS_CONE_SINGLE_SIDED) |
           (job->enclosed[patch] ? TESS_CONE_ENCLOSED : 0);
}

bool tess_measure_cones(uint32_t *cones, const tess_asset *asset, const float *widening) {
    tess_pool pool = {0};
    size_t count = asset->patch_count;
    float affordable = (float)sqrt(2 * MOST_SAMPLES / asset->patch_count);
    cone_job job = {asset,
                    widening,
                    tess_find_solids(&pool, asset),
                    (uint32_t)tess_clamp(affordable, FEWEST_STEPS, MOST_STEPS),
                    cones,
                    TESS_NEW(&pool, own_cone, count),
                    TESS_NEW(&pool, uint32_t, asset->vertex_count),
                    TESS_NEW(&pool, uint32_t, 3 * count)};
    bool done = job.enclosed && job.own && job.first && job.next &&
                tess_exclude_thin_patches(job.enclosed, asset);
    if (done) {
        memset(job.first, 0xff, asset->vertex_count * sizeof *job.first);
        for (uint32_t corner = 0; corner < 3 * count; corner++) {
            uint32_t *first = &job.first[point_of(asset, corner / 3, corner % 3)];
            job.next[corner] = *first;
            *first = corner;
        }
        tess_parallel_for(tess_thread_count(0), count, 256, measure_patches, &job);
        for (size_t patch = 0; patch < count; patch++) cones[patch] = finished_cone(&job, patch);
    }
    tess_pool_free(&pool);
    return done;
}
