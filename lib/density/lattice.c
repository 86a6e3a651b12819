#include "density/lattice.h"

enum { BENDS = 7 }; /* two per edge, then the centre's */

typedef struct bundle {
    tess_lanes3 bends[BENDS], directions[3];
    tess_lanes uvs[3][2];
} bundle;

static void set_lane(tess_lanes3 *vector, int lane, v3 value) {
    vector->of[0][lane] = value.x;
    vector->of[1][lane] = value.y;
    vector->of[2][lane] = value.z;
}

static void load_lane(bundle *patches, int lane, const tess_patch_surface *surface) {
    set_lane(&patches->bends[BENDS - 1], lane, surface->centre_offset);
    for (int i = 0; i < 3; i++) {
        set_lane(&patches->directions[i], lane, surface->directions[i]);
        for (int k = 0; k < 2; k++) {
            set_lane(&patches->bends[2 * i + k], lane, surface->control_offsets[i][k]);
            patches->uvs[i][k][lane] = surface->uvs[i][k];
        }
    }
}

static tess_lanes blend(tess_lanes a, tess_lanes b, tess_lanes c, float v, float w) {
    return a + (b - a) * v + (c - a) * w;
}

static tess_lanes3 offset_at(const bundle *patches, const tess_patch_surface *surfaces, int count,
                             float v, float w) {
    const tess_lanes(*uvs)[2] = patches->uvs;
    tess_lanes map_u = blend(uvs[0][0], uvs[1][0], uvs[2][0], v, w),
               map_v = blend(uvs[0][1], uvs[1][1], uvs[2][1], v, w);
    float heights[TESS_LANES] = {0};
    for (int lane = 0; lane < count; lane++)
        heights[lane] = tess_relief_height(&surfaces[lane].relief, map_u[lane], map_v[lane]);

    const tess_lanes3 *corners = patches->directions;
    tess_lanes3 offset;
    tess_lanes square = {0}, lift = {heights[0], heights[1], heights[2], heights[3]};
    for (int axis = 0; axis < 3; axis++) {
        offset.of[axis] =
            blend(corners[0].of[axis], corners[1].of[axis], corners[2].of[axis], v, w);
        square += offset.of[axis] * offset.of[axis];
    }
    lift /=
        tess_lanes_sqrt(tess_lanes_max(square, (tess_lanes){0} + TESS_SHORTEST_DIRECTION_SQUARED));

    float u = 1 - v - w;
    const float weights[BENDS] = {u * u * v, u * v * v, v * v * w, v * w * w,
                                  w * w * u, w * u * u, u * v * w};
    for (int axis = 0; axis < 3; axis++) {
        offset.of[axis] *= lift;
        for (int k = 0; k < BENDS; k++) offset.of[axis] += patches->bends[k].of[axis] * weights[k];
    }
    return offset;
}

void tess_lattice_fill(tess_lanes3 *lattice, uint32_t steps, const tess_patch_surface *surfaces,
                       int count) {
    bundle patches = {0};
    for (int lane = 0; lane < count; lane++) load_lane(&patches, lane, &surfaces[lane]);
    float step = 1 / (float)steps;
    for (uint32_t j = 0; j <= steps; j++)
        for (uint32_t i = 0; i + j <= steps; i++)
            *lattice++ = offset_at(&patches, surfaces, count, (float)i * step, (float)j * step);
}
