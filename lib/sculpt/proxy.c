#include "sculpt/proxy.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/parallel.h"
#include "surface/evaluate.h"

#include <tesskit/terrain.h>

enum { MIN_TRIANGLES = 50000, MAX_TRIANGLES = 2000000, NEWTON_STEPS = 4, PATCHES_PER_JOB = 16 };

static const tess_shape true_shape;

static v3 surface_point(const tess_patch_surface *surface, float v, float w) {
    return tess_surface_point(surface, (float[]){TESS_MAX(1 - v - w, 0), v, w});
}

/* Each patch is a regular grid of its own. The gaps between grids do no harm. */
typedef struct patch_grid {
    uint32_t steps, first_vertex, first_triangle;
} patch_grid;

typedef struct tessellation {
    tess_proxy *proxy;
    const patch_grid *grids;
    float *positions;
    uint32_t *indices;
} tessellation;

static void tessellate_patch(const tessellation *self, uint32_t patch) {
    tess_patch_surface surface;
    tess_surface_setup(&surface, self->proxy->asset, &true_shape, patch);
    patch_grid grid = self->grids[patch];
    uint32_t at = grid.first_vertex, *indices = self->indices + 3 * (size_t)grid.first_triangle;
    for (uint32_t row = 0; row <= grid.steps; row++) {
        uint32_t length = grid.steps + 1 - row;
        for (uint32_t column = 0; column < length; column++, at++) {
            float v = (float)column / (float)grid.steps, w = (float)row / (float)grid.steps;
            self->proxy->origins[at] = (tess_triangle_point){patch, v, w};
            v3_store(self->positions + 3 * (size_t)at, surface_point(&surface, v, w));
            const uint32_t pair[6] = {at,     at + 1,          at + length,
                                      at + 1, at + length + 1, at + length};
            for (uint32_t i = 0; i < 3 * TESS_MIN(length - 1 - column, 2U); i++)
                *indices++ = pair[i];
        }
    }
}

static void tessellate_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    (void)worker;
    for (size_t patch = begin; patch < end; patch++) tessellate_patch(context, (uint32_t)patch);
}

static double longest_side(const tess_asset *asset, size_t patch) {
    v3 corners[3];
    for (uint32_t i = 0; i < 3; i++) corners[i] = tess_asset_corner(asset, patch, i);
    float longest = 0;
    for (int i = 0; i < 3; i++)
        longest = fmaxf(longest, tess_box_diagonal((tess_box){corners[i], corners[(i + 1) % 3]}));
    return longest;
}

/* About a triangle for every two height texels. */
static double triangle_budget(const tess_asset *asset) {
    double texels = 0;
    for (uint32_t i = 0; i < asset->material_count; i++) {
        uint32_t map = asset->materials[i].height.map;
        if (map == TESS_NO_MAP) continue;
        texels += (double)asset->maps[map].levels[0].width * asset->maps[map].levels[0].height;
    }
    return TESS_MIN(TESS_MAX(texels / 2, MIN_TRIANGLES), MAX_TRIANGLES);
}

static bool tessellate_mesh(tess_proxy *proxy, uint32_t threads, tess_error *error) {
    const tess_asset *asset = proxy->asset;
    patch_grid *grids = TESS_NEW(&proxy->pool, patch_grid, asset->patch_count);
    if (!grids) return tess_fail_memory(error);
    double squares = DBL_MIN;
    for (size_t patch = 0; patch < asset->patch_count; patch++)
        squares += longest_side(asset, patch) * longest_side(asset, patch);
    double spacing = sqrt(squares / triangle_budget(asset));
    uint32_t vertex_count = 0, triangle_count = 0;
    for (size_t patch = 0; patch < asset->patch_count; patch++) {
        uint32_t steps = (uint32_t)(longest_side(asset, patch) / spacing) + 1;
        grids[patch] = (patch_grid){steps, vertex_count, triangle_count};
        vertex_count += (steps + 1) * (steps + 2) / 2;
        triangle_count += steps * steps;
    }
    tessellation self = {proxy, grids, TESS_NEW(&proxy->pool, float, 3 * (size_t)vertex_count),
                         TESS_NEW(&proxy->pool, uint32_t, 3 * (size_t)triangle_count)};
    proxy->origins = TESS_NEW(&proxy->pool, tess_triangle_point, vertex_count);
    if (proxy->pool.failed) return tess_fail_memory(error);
    tess_parallel_for(threads, asset->patch_count, PATCHES_PER_JOB, tessellate_patches, &self);
    proxy->mesh = (tess_triangles){self.positions, self.indices, triangle_count};
    return true;
}

static bool tessellate_terrain(tess_proxy *proxy, uint32_t threads, tess_error *error) {
    const tess_terrain *terrain = proxy->asset->terrain;
    float quads = (float)terrain->columns * (float)terrain->rows;
    float level = tess_clamp(floorf(sqrtf(MAX_TRIANGLES / (2 * quads))), 1, TESS_MAX_FACTOR);
    tess_mesh *mesh =
        tess_bake(proxy->asset, &(tess_bake_desc){.level = level, .threads = threads}, error);
    if (!mesh) return false;
    float *positions = TESS_NEW(&proxy->pool, float, 3 * mesh->vertex_count);
    for (size_t i = 0; positions && i < mesh->vertex_count; i++)
        v3_store(positions + 3 * i, v3_load(mesh->vertices[i].position));
    size_t count = mesh->triangle_count;
    proxy->mesh = (tess_triangles){
        positions, tess_pool_copy(&proxy->pool, mesh->indices, 3 * count, sizeof(uint32_t)), count};
    tess_mesh_free(mesh);
    return !proxy->pool.failed || tess_fail_memory(error);
}

bool tess_proxy_build(tess_proxy *proxy, const tess_asset *asset, uint32_t threads,
                      tess_error *error) {
    *proxy = (tess_proxy){.asset = asset};
    if (!(asset->terrain ? tessellate_terrain : tessellate_mesh)(proxy, threads, error))
        return false;
    if (!proxy->mesh.count) return tess_fail(error, TESS_ERROR_INPUT, "the asset has no surface");
    return tess_bvh_build(&proxy->bvh, &proxy->mesh, threads, error);
}

void tess_proxy_free(tess_proxy *proxy) {
    tess_bvh_free(&proxy->bvh);
    tess_pool_free(&proxy->pool);
}

static tess_triangle_point on_patch(const tess_proxy *proxy, tess_triangle_point point) {
    const uint32_t *corners = proxy->mesh.indices + 3 * (size_t)point.triangle;
    tess_triangle_point a = proxy->origins[corners[0]], b = proxy->origins[corners[1]],
                        c = proxy->origins[corners[2]];
    return (tess_triangle_point){a.triangle, a.v + (b.v - a.v) * point.v + (c.v - a.v) * point.w,
                                 a.w + (b.w - a.w) * point.v + (c.w - a.w) * point.w};
}

v3 tess_proxy_point(const tess_proxy *proxy, tess_triangle_point point) {
    if (!proxy->origins) return tess_triangle_position(&proxy->mesh, point);
    tess_patch_surface surface;
    point = on_patch(proxy, point);
    tess_surface_setup(&surface, proxy->asset, &true_shape, point.triangle);
    return surface_point(&surface, point.v, point.w);
}

static tess_triangle_point moved_within(tess_triangle_point from, float v, float w) {
    v += from.v;
    w += from.w;
    float excess = TESS_MAX(v + w - 1, 0) / 2;
    v = tess_clamp(v - excess, 0, 1);
    return (tess_triangle_point){from.triangle, v, tess_clamp(w - excess, 0, 1 - v)};
}

/* A Gauss-Newton step from `at`, which lies at `position`. The derivatives are differences over
 * `span`, toward the patch's middle. */
static tess_triangle_point step_toward(const tess_patch_surface *surface, tess_triangle_point at,
                                       v3 position, v3 goal, float span) {
    tess_triangle_point a = at, b = at;
    if (at.v + at.w + span <= 1) a.v += span, b.w += span;
    else if (at.v > at.w) a.v -= span, b.v -= span, b.w += span;
    else a.w -= span, b.w -= span, b.v += span;
    v3 first = v3_sub(surface_point(surface, a.v, a.w), position);
    v3 second = v3_sub(surface_point(surface, b.v, b.w), position), gap = v3_sub(goal, position);
    double aa = v3_dot(first, first), ab = v3_dot(first, second), bb = v3_dot(second, second);
    double along_a = v3_dot(gap, first), along_b = v3_dot(gap, second), area = aa * bb - ab * ab;
    if (!(area > 0)) return at;
    /* The differences say little about what lies many spans away. */
    const double far = 16;
    double x = (along_a * bb - along_b * ab) / area, y = (along_b * aa - along_a * ab) / area;
    double cut = far / TESS_MAX(TESS_MAX(fabs(x), fabs(y)), far);
    float s = (float)(x * cut), t = (float)(y * cut);
    return moved_within(at, (a.v - at.v) * s + (b.v - at.v) * t,
                        (a.w - at.w) * s + (b.w - at.w) * t);
}

float tess_proxy_distance(const tess_proxy *proxy, v3 point) {
    tess_hit hit = tess_bvh_nearest(&proxy->bvh, point, INFINITY, (v3){0, 0, 0});
    if (!proxy->origins) return hit.distance;
    const uint32_t *corners = proxy->mesh.indices + 3 * (size_t)hit.point.triangle;
    float span = fabsf(proxy->origins[corners[0]].w - proxy->origins[corners[2]].w) / 4;
    tess_triangle_point at = on_patch(proxy, hit.point);
    tess_patch_surface surface;
    tess_surface_setup(&surface, proxy->asset, &true_shape, at.triangle);
    v3 position = surface_point(&surface, at.v, at.w);
    float least = v3_distance(position, point);
    for (int i = 0; i < NEWTON_STEPS; i++, span /= 2) {
        tess_triangle_point next = step_toward(&surface, at, position, point, span);
        v3 reached = surface_point(&surface, next.v, next.w);
        if (!(v3_distance(reached, point) < least)) continue;
        least = v3_distance(reached, point);
        position = reached;
        at = next;
    }
    return least;
}
