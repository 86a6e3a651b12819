#include "density/lattice.h"

#include "base/compiler.h"

enum { OFFSETS = 7 }; /* two per edge, then the centre's */

typedef struct patch_lanes {
    tess_lanes3 offsets[OFFSETS], directions[3];
} patch_lanes;

static void load_lane(patch_lanes *patches, int lane, const tess_patch_surface *surface) {
    tess_set_lane(&patches->offsets[OFFSETS - 1], lane, surface->centre_offset);
    for (int i = 0; i < 3; i++) {
        tess_set_lane(&patches->directions[i], lane, surface->directions[i]);
        for (int k = 0; k < 2; k++)
            tess_set_lane(&patches->offsets[2 * i + k], lane, surface->control_offsets[i][k]);
    }
}

/* The usual case, which needs no wrapping: a 16-bit map, and a patch clear of its borders. */
static bool lies_inside(float texels[3][2], const tess_patch_surface *surface) {
    const tess_image *image = surface->relief.image;
    bool inside = image && image->type == TESS_TEXEL_U16;
    for (int i = 0; inside && i < 6; i++) {
        float size = (float)(i % 2 ? image->height : image->width);
        float at = texels[i / 2][i % 2] = surface->uvs[i / 2][i % 2] * size - 0.5f;
        inside = at > 0.1f && at < size - 1.1f;
    }
    return inside;
}

static void sample_inside(tess_lattice_point *point, uint32_t steps, int lane,
                          const tess_relief *relief, float texels[3][2]) {
    const uint16_t *values = relief->image->texels;
    const size_t width = relief->image->width;
    const float step = 1 / (float)steps, gain = relief->scale / UINT16_MAX,
                bias = relief->midlevel * relief->scale;
    const float x0 = texels[0][0], x_i = (texels[1][0] - x0) * step,
                x_j = (texels[2][0] - x0) * step;
    const float y0 = texels[0][1], y_i = (texels[1][1] - y0) * step,
                y_j = (texels[2][1] - y0) * step;
    for (int32_t j = 0; j <= (int32_t)steps; j++)
        for (int32_t i = 0; i + j <= (int32_t)steps; i++, point++) {
            float x = x0 + x_j * (float)j + x_i * (float)i,
                  y = y0 + y_j * (float)j + y_i * (float)i;
            int32_t left = (int32_t)x, bottom = (int32_t)y;
            const uint16_t *low = values + (size_t)bottom * width + left, *high = low + width;
            float below = (float)low[0] + (float)(low[1] - low[0]) * (x - (float)left);
            float above = (float)high[0] + (float)(high[1] - high[0]) * (x - (float)left);
            point->offset.x[lane] = point->height[lane] =
                (below + (above - below) * (y - (float)bottom)) * gain - bias;
        }
}

/* Leaves the whole displacement in `offset.x`. */
static void fill_heights(tess_lattice_point *point, uint32_t steps, int lane,
                         const tess_patch_surface *surface) {
    const float(*uvs)[2] = surface->uvs, *masks = surface->masks, step = 1 / (float)steps;
    bool plain = !surface->bands.count && masks[0] == 1 && masks[1] == 1 && masks[2] == 1;
    float texels[3][2];
    if (plain && lies_inside(texels, surface)) {
        sample_inside(point, steps, lane, &surface->relief, texels);
        return;
    }
    for (uint32_t j = 0; j <= steps; j++)
        for (uint32_t i = 0; i + j <= steps; i++, point++) {
            float v = (float)i * step, w = (float)j * step;
            point->height[lane] = tess_relief_height(
                &surface->relief,
                uvs[0][0] + (uvs[1][0] - uvs[0][0]) * v + (uvs[2][0] - uvs[0][0]) * w,
                uvs[0][1] + (uvs[1][1] - uvs[0][1]) * v + (uvs[2][1] - uvs[0][1]) * w);
            point->offset.x[lane] =
                plain ? point->height[lane] : tess_surface_height(surface, v, w);
        }
}

static void displace(tess_lanes3 *restrict offset, const patch_lanes *restrict patches, float v,
                     float w) {
    float u = 1 - v - w;
    const float weights[OFFSETS] = {u * u * v, u * v * v, v * v * w, v * w * w,
                                    w * w * u, w * u * u, u * v * w};
    const tess_lanes3 *corners = patches->directions;
    for (int lane = 0; lane < TESS_LANES; lane++) {
        v3 blend = tess_blend3(tess_lane(&corners[0], lane), tess_lane(&corners[1], lane),
                               tess_lane(&corners[2], lane), v, w);
        v3 sum = v3_scale(tess_direction_of(blend), offset->x[lane]);
        for (int k = 0; k < OFFSETS; k++)
            sum = v3_add_scaled(sum, tess_lane(&patches->offsets[k], lane), weights[k]);
        tess_set_lane(offset, lane, sum);
    }
}

TESS_WIDE_VECTORS static void displace_all(tess_lattice_point *lattice, uint32_t steps,
                                           const patch_lanes *patches, int count) {
    float step = 1 / (float)steps;
    for (uint32_t j = 0; j <= steps; j++)
        for (uint32_t i = 0; i + j <= steps; i++, lattice++) {
            for (int lane = count; lane < TESS_LANES; lane++) lattice->offset.x[lane] = 0;
            displace(&lattice->offset, patches, (float)i * step, (float)j * step);
        }
}

void tess_lattice_fill(tess_lattice_point *lattice, uint32_t steps,
                       const tess_patch_surface *surfaces, int count) {
    patch_lanes patches = {0};
    for (int lane = 0; lane < count; lane++) {
        load_lane(&patches, lane, &surfaces[lane]);
        fill_heights(lattice, steps, lane, &surfaces[lane]);
    }
    displace_all(lattice, steps, &patches, count);
}
