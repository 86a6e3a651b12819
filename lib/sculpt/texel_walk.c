/* A texel belongs to the triangle nearest to its centre. In the fringe, the patch is continued past
 * its edge, so that a filtered sample on the edge is as exact as one inside, slope included. */
#include "sculpt/texel_walk.h"

#include "base/hash.h"
#include "base/parallel.h"
#include "raster/coverage.h"

enum { BAND_ROWS = 16, TEXELS_PER_TRIANGLE = 4, SMALLEST_DEFAULT = 256, LARGEST_DEFAULT = 4096 };
#define FRINGE_TEXELS 2.0
#define FARTHEST_BEYOND 0.5 /* in barycentric weight; a sliver's fringe is many times its width */

typedef struct face_texels {
    tess_texel_coord corners[3];
    double low, high; /* rows */
} face_texels;

typedef struct texel_owner {
    uint32_t face; /* counted within the map */
    float squared; /* its distance in texels */
} texel_owner;

typedef struct walker {
    tess_texel_walk *walk;
    const tess_baker *baker;
    face_texels *faces;
    size_t face_count;
    texel_owner *owners; /* a band of them per worker */
    size_t inside[TESS_MAX_THREADS], missed[TESS_MAX_THREADS];
} walker;

void tess_base_surface_of(tess_patch_surface *surface, const tess_bake_layout *layout,
                          size_t face) {
    static const tess_shape undisplaced = {.undisplaced = true};
    tess_surface_setup(surface, layout->base, &undisplaced, layout->patches[face]);
}

/* Gives the weights of corners 1 and 2 for a texel's centre, and returns its squared distance. */
static double locate(double weights[2], const tess_texel_coord corners[3], double x, double y) {
    tess_barycentric(weights, corners, x, y);
    const double beyond[3] = {1 - weights[0] - weights[1], weights[0], weights[1]};
    if (beyond[0] >= 0 && beyond[1] >= 0 && beyond[2] >= 0) return 0;
    double least = HUGE_VAL, nearest[3] = {0};
    for (int from = 0; from < 3; from++) {
        const double *a = corners[from].at, *b = corners[(from + 1) % 3].at;
        double across = b[0] - a[0], up = b[1] - a[1];
        double part = ((x - a[0]) * across + (y - a[1]) * up) / (across * across + up * up);
        part = TESS_MIN(TESS_MAX(part, 0), 1);
        double right = a[0] + across * part - x, above = a[1] + up * part - y;
        if (right * right + above * above >= least) continue;
        least = right * right + above * above;
        nearest[from] = 1 - part;
        nearest[(from + 1) % 3] = part;
        nearest[(from + 2) % 3] = 0;
    }
    double excess = FARTHEST_BEYOND;
    for (int i = 0; i < 3; i++) excess = TESS_MAX(excess, fabs(beyond[i] - nearest[i]));
    for (int i = 0; i < 2; i++)
        weights[i] = nearest[i + 1] + (beyond[i + 1] - nearest[i + 1]) * (FARTHEST_BEYOND / excess);
    return least;
}

static void claim_texels(texel_owner *owners, const walker *self, uint32_t face, int32_t first_row,
                         int32_t last_row) {
    const tess_texel_coord *corners = self->faces[face].corners;
    int32_t size = (int32_t)self->walk->size;
    tess_scan scan = tess_scan_begin(corners[0], corners[1], corners[2], FRINGE_TEXELS);
    for (int32_t y = TESS_MAX(scan.first_row, first_row); y <= TESS_MIN(scan.last_row, last_row);
         y++) {
        tess_texel_span span = tess_scan_row(&scan, y);
        for (int32_t x = TESS_MAX(span.first, 0); x <= TESS_MIN(span.last, size - 1); x++) {
            texel_owner *owner = &owners[(y - first_row) * size + x];
            if (owner->squared == 0) continue;
            double weights[2];
            float squared = (float)locate(weights, corners, x, y);
            if (squared < owner->squared) *owner = (texel_owner){face, squared};
        }
    }
}

static void walk_band(void *context, size_t begin, size_t end, uint32_t worker) {
    walker *self = context;
    const tess_texel_walk *walk = self->walk;
    const tess_bake_layout *layout = &self->baker->layout;
    size_t size = walk->size, count = (end - begin) * size, inside = 0, missed = 0;
    texel_owner *owners = self->owners + (size_t)worker * BAND_ROWS * size;
    for (size_t i = 0; i < count; i++) owners[i] = (texel_owner){TESS_NONE, INFINITY};
    for (uint32_t face = 0; face < self->face_count; face++)
        if (self->faces[face].high >= (double)begin && self->faces[face].low < (double)end)
            claim_texels(owners, self, face, (int32_t)begin, (int32_t)end - 1);

    tess_patch_surface surface;
    uint32_t current = TESS_NONE;
    for (size_t i = 0; i < count; i++) {
        uint32_t face = owners[i].face;
        if (face == TESS_NONE) continue;
        if (face != current)
            tess_base_surface_of(&surface, layout, layout->starts[walk->map] + face);
        current = face;
        double weights[2];
        size_t row = begin + i / size;
        locate(weights, self->faces[face].corners, (double)(i % size), (double)row);
        tess_texel_visit texel = {begin * size + i, &surface, (float)weights[0],
                                  .w = (float)weights[1]};
        texel.projection = tess_project(&self->baker->projector, &surface, texel.v, texel.w);
        walk->visit(walk->context, &texel);
        bool centred = owners[i].squared == 0;
        walk->coverage[texel.at] = centred ? TESS_TEXEL_INSIDE : TESS_TEXEL_FRINGE;
        inside += centred;
        missed += centred && texel.projection.missed;
    }
    self->inside[worker] += inside;
    self->missed[worker] += missed;
}

static face_texels texels_of(const tess_bake_layout *layout, const tess_texel_walk *walk,
                             size_t face) {
    const float *uvs[3];
    for (size_t k = 0; k < 3; k++)
        uvs[k] = layout->base->vertices[layout->faces.indices[3 * face + k]].uv;
    face_texels placed = {.low = HUGE_VAL, .high = -HUGE_VAL};
    tess_uvs_to_texels(placed.corners, uvs, 3, &layout->maps[walk->map].sampler,
                       &(tess_image){.width = walk->size, .height = walk->size});
    if (tess_signed_area(placed.corners) == 0) return placed;
    for (size_t k = 0; k < 3; k++) {
        placed.low = TESS_MIN(placed.low, placed.corners[k].at[1] - FRINGE_TEXELS);
        placed.high = TESS_MAX(placed.high, placed.corners[k].at[1] + FRINGE_TEXELS);
    }
    return placed;
}

bool tess_walk_texels(tess_texel_walk *walk, tess_pool *pool, const tess_baker *baker) {
    const tess_bake_layout *layout = &baker->layout;
    size_t size = walk->size, count = tess_faces_of_map(layout, walk->map).count;
    uint32_t threads = tess_thread_count(baker->threads);
    walker self = {walk, baker, TESS_NEW(pool, face_texels, count), count,
                   .owners = TESS_NEW(pool, texel_owner, threads * BAND_ROWS * size)};
    walk->coverage = TESS_ZEROED(pool, uint8_t, size * size);
    if (pool->failed) return false;
    for (size_t i = 0; i < count; i++)
        self.faces[i] = texels_of(layout, walk, layout->starts[walk->map] + i);
    tess_parallel_for(threads, size, BAND_ROWS, walk_band, &self);
    walk->inside = walk->missed = 0;
    for (uint32_t i = 0; i < threads; i++) {
        walk->inside += self.inside[i];
        walk->missed += self.missed[i];
    }
    tess_pool_release(pool, self.faces);
    tess_pool_release(pool, self.owners);
    return true;
}

uint32_t tess_size_for_detail(const tess_baker *baker, size_t map, double cage_area) {
    const tess_bake_layout *layout = &baker->layout;
    tess_triangles faces = tess_faces_of_map(layout, map);
    double used = 0, share = tess_triangles_area(&faces) / cage_area;
    for (size_t i = 0; i < faces.count; i++)
        used += tess_face_uv_area(layout, map, layout->starts[map] + i);
    double wanted = TEXELS_PER_TRIANGLE * share * (double)baker->sculpt->triangle_count;
    wanted = TESS_MAX(wanted, share * used * SMALLEST_DEFAULT * SMALLEST_DEFAULT);
    uint32_t size = TESS_MIN_SCULPT_MAP_SIZE;
    while (used > 0 && size < LARGEST_DEFAULT && used * size * size < wanted) size *= 2;
    return size;
}
