#include "surface/hull.h"

#include "base/asset.h"
#include "base/parallel.h"
#include "surface/evaluate.h"

typedef struct box {
    v3 low, high;
} box;

typedef struct boxing {
    const tess_asset *asset;
    box boxes[TESS_MAX_THREADS];
} boxing;

static void include(box *around, v3 point) {
    *around = (box){v3_min(around->low, point), v3_max(around->high, point)};
}

/* No control offset is longer than its edge, so a patch deep inside the box cannot widen it. */
static bool is_deep_inside(const box *around, const tess_asset *asset, size_t patch) {
    v3 first = tess_asset_corner(asset, patch, 0);
    box own = {first, first};
    for (uint32_t i = 1; i < 3; i++) include(&own, tess_asset_corner(asset, patch, i));
    v3 size = v3_sub(own.high, own.low);
    v3 room = v3_min(v3_sub(own.low, around->low), v3_sub(around->high, own.high));
    return TESS_MIN(room.x, TESS_MIN(room.y, room.z)) > size.x + size.y + size.z;
}

static void box_patches(void *context, size_t begin, size_t end, uint32_t worker) {
    boxing *self = context;
    box around = self->boxes[worker];
    for (size_t patch = begin; patch < end; patch++) {
        if (is_deep_inside(&around, self->asset, patch)) continue;
        tess_patch_surface surface;
        tess_surface_setup_interior(&surface, self->asset, &(tess_shape){.undisplaced = true},
                                    patch);
        for (int edge = 0; edge < 3; edge++) {
            v3 from = v3_load(surface.corners[edge]->position);
            v3 to = v3_load(surface.corners[(edge + 1) % 3]->position), along = v3_sub(to, from);
            include(&around, from);
            include(&around,
                    v3_add_scaled(from, v3_add(surface.control_offsets[edge][0], along), 1.0f / 3));
            include(&around,
                    v3_add_scaled(to, v3_sub(surface.control_offsets[edge][1], along), 1.0f / 3));
        }
        v3 centre = tess_surface_flat(&surface, 1.0f / 3, 1.0f / 3);
        include(&around, v3_add_scaled(centre, surface.centre_offset, 1.0f / 6));
    }
    self->boxes[worker] = around;
}

void tess_asset_bounds(float bounds[2][3], const tess_asset *asset, uint32_t threads) {
    boxing self = {.asset = asset};
    v3 start = v3_load(asset->vertices->position);
    box corners = {start, start};
    for (size_t i = 0; i < asset->vertex_count; i++)
        include(&corners, v3_load(asset->vertices[i].position));
    for (size_t i = 0; i < TESS_MAX_THREADS; i++) self.boxes[i] = corners;
    tess_parallel_for(threads, asset->patch_count, 1 << 14, box_patches, &self);
    box *around = self.boxes;
    for (size_t i = 1; i < TESS_MAX_THREADS; i++) {
        include(around, self.boxes[i].low);
        include(around, self.boxes[i].high);
    }
    float reach = tess_asset_reach(asset);
    /* Which zero a minimum keeps depends on the order of the work; adding 0 makes it +0. */
    v3_store(bounds[0], v3_add(v3_sub(around->low, (v3){reach, reach, reach}), (v3){0}));
    v3_store(bounds[1], v3_add(around->high, (v3){reach, reach, reach}));
}
