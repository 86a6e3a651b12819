#include "density/lattice.h"

#include "raster/scan.h"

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

void tess_lattice_fill(tess_lattice_point *lattice, uint32_t steps,
                       const tess_patch_surface *surfaces, int count) {
    patch_lanes patches = {0};
    for (int lane = 0; lane < count; lane++) {
        load_lane(&patches, lane, &surfaces[lane]);
        fill_heights(lattice, steps, lane, &surfaces[lane]);
    }
    float step = 1 / (float)steps;
    for (uint32_t j = 0; j <= steps; j++)
        for (uint32_t i = 0; i + j <= steps; i++, lattice++) {
            for (int lane = count; lane < TESS_LANES; lane++) lattice->offset.x[lane] = 0;
            displace(&lattice->offset, &patches, (float)i * step, (float)j * step);
        }
}

enum { QUEUED_TEXELS = 64 };

/* Texels are queued and then compared together, in loops that have no branches: on a small patch,
 * both the rows' lengths and which texel is the worst so far are too random to predict. */
typedef struct residual_search {
    const tess_lattice_point *lattice;
    uint32_t steps;
    int lane, count;
    float cell_length, worst_squared;
    /* x and y count the lattice's steps toward corners 1 and 2. */
    float x[QUEUED_TEXELS], y[QUEUED_TEXELS], heights[QUEUED_TEXELS];
} residual_search;

static void compare_queued(residual_search *search) {
    float misses[QUEUED_TEXELS], rights[QUEUED_TEXELS], aboves[QUEUED_TEXELS];
    const int32_t steps = (int32_t)search->steps, lane = search->lane, count = search->count;
    int kept = 0;
    for (int k = 0; k < count; k++) {
        int32_t i = (int32_t)search->x[k], j = (int32_t)search->y[k];
        if (i + j >= steps) continue; /* on the far edge, or just past it */
        const tess_lattice_point *low =
            search->lattice + tess_lattice_index(search->steps, (uint32_t)i, (uint32_t)j);
        const tess_lattice_point *high = low + (steps + 1 - j);
        float s = search->x[k] - (float)i, t = search->y[k] - (float)j;
        float origin = low->height[lane], right = low[1].height[lane] - origin,
              above = high->height[lane] - origin;
        /* The cell's two triangles differ by its twist. */
        int upper = (s + t > 1) & (i + j + 1 < steps);
        float twist = (high[upper].height[lane] - origin - right - above) * (float)upper;
        float miss = search->heights[k] - origin - right * s - above * t - twist * (s + t - 1);
        misses[kept] = miss * miss;
        rights[kept] = right + twist;
        aboves[kept] = above + twist;
        if (miss * miss > search->worst_squared) kept++;
    }
    /* On a slope, part of a miss runs along the surface. */
    const float run = search->cell_length * search->cell_length + FLT_MIN;
    for (int k = 0; k < kept; k++) {
        float steeper = TESS_MAX(fabsf(rights[k]), fabsf(aboves[k]));
        float rise = TESS_MAX(fabsf(rights[k] - aboves[k]), steeper),
              slide = TESS_SLIDE_WEIGHT * rise;
        misses[k] *= (run + slide * slide) / (run + rise * rise);
    }
    for (int k = 0; k < kept; k++)
        search->worst_squared = TESS_MAX(misses[k], search->worst_squared);
    search->count = 0;
}

float tess_lattice_residual(const tess_lattice_point *lattice, uint32_t steps, int lane,
                            const tess_patch_surface *surface, int32_t stride) {
    const tess_relief relief = surface->relief;
    const tess_wrap *wrap = relief.sampler->wrap;
    const tess_vertex *const *corners = surface->corners;
    const tess_image image = *relief.image;
    tess_texel_coord at[3];
    tess_uvs_to_texels(at, (const float *[]){corners[0]->uv, corners[1]->uv, corners[2]->uv}, 3,
                       relief.sampler, &image);
    if (tess_signed_area(at) == 0 || tess_scan_cost(at) == HUGE_VAL) return 0;
    residual_search search; /* its queue is left unset */
    search.lattice = lattice;
    search.steps = steps;
    search.lane = lane;
    search.count = 0;
    search.cell_length = search.worst_squared = 0;
    for (int i = 0; i < 3; i++) {
        float length =
            v3_distance(v3_load(corners[i]->position), v3_load(corners[(i + 1) % 3]->position));
        search.cell_length = TESS_MAX(search.cell_length, length / (float)steps);
    }
    double per_texel[2], per_row[2];
    tess_barycentric(per_row, at, at->at[0], at->at[1] + 1);
    tess_barycentric(per_texel, at, at->at[0] + 1, at->at[1]);
    const float across = (float)(per_texel[0] * steps), up = (float)(per_texel[1] * steps),
                top = (float)steps;
    tess_scan scan = tess_scan_begin(at[0], at[1], at[2], 0);
    for (int32_t y = scan.first_row; y <= scan.last_row; y += stride) {
        tess_texel_span span = tess_scan_row(&scan, y);
        size_t row = (size_t)tess_wrap_texel(y, image.height, wrap[1]) * image.width;
        double right = (span.first - at->at[0]) * steps, above = (y - at->at[1]) * steps;
        const float left = (float)(per_texel[0] * right + per_row[0] * above),
                    bottom = (float)(per_texel[1] * right + per_row[1] * above);
        for (int32_t x = 0; x <= span.last - span.first; x += stride) {
            size_t texel = row + tess_wrap_texel(span.first + x, image.width, wrap[0]);
            float value = image.type == TESS_TEXEL_U16
                              ? (float)((const uint16_t *)image.texels)[texel] * (1.0f / UINT16_MAX)
                              : tess_texel_get(&image, texel);
            search.x[search.count] = tess_clamp(left + across * (float)x, 0, top);
            search.y[search.count] = tess_clamp(bottom + up * (float)x, 0, top);
            search.heights[search.count] = (value - relief.midlevel) * relief.scale;
            if (++search.count == QUEUED_TEXELS) compare_queued(&search);
        }
    }
    compare_queued(&search);
    return sqrtf(search.worst_squared) *
           TESS_MAX(surface->masks[0], TESS_MAX(surface->masks[1], surface->masks[2]));
}
