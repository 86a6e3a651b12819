#include "density/residual.h"

#include "raster/scan.h"

enum { QUEUED_TEXELS = 64 };

/* Texels are queued and then compared together, in loops that have no branches: on a small patch,
 * both the rows' lengths and which texel is the worst so far are too random to predict. */
typedef struct residual_search {
    const tess_lattice_point *lattice;
    uint32_t steps;
    int lane, count;
    float worst;
    /* x and y count the lattice's steps toward corners 1 and 2. */
    float x[QUEUED_TEXELS], y[QUEUED_TEXELS], heights[QUEUED_TEXELS];
} residual_search;

static void compare_queued(residual_search *search) {
    const int32_t steps = (int32_t)search->steps, lane = search->lane, count = search->count;
    float worst = search->worst;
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
        worst = TESS_MAX(fabsf(miss), worst);
    }
    search->worst = worst;
    search->count = 0;
}

/* A patch on its map. The weights are those of corners 1 and 2. */
typedef struct footprint {
    tess_scan scan;
    tess_texel_coord first_corner;
    double per_texel[2], per_row[2];
} footprint;

static inline bool find_footprint(footprint *found, const tess_patch_surface *surface) {
    const tess_vertex *const *corners = surface->corners;
    tess_texel_coord at[3];
    tess_uvs_to_texels(at, (const float *[]){corners[0]->uv, corners[1]->uv, corners[2]->uv}, 3,
                       surface->relief.sampler, surface->relief.image);
    if (tess_signed_area(at) == 0 || tess_scan_cost(at) == HUGE_VAL) return false;
    tess_barycentric(found->per_row, at, at->at[0], at->at[1] + 1);
    tess_barycentric(found->per_texel, at, at->at[0] + 1, at->at[1]);
    found->first_corner = at[0];
    found->scan = tess_scan_begin(at[0], at[1], at[2], 0);
    return true;
}

static inline double weight_at(const footprint *patch, int corner, int32_t x, int32_t y) {
    return patch->per_texel[corner] * (x - patch->first_corner.at[0]) +
           patch->per_row[corner] * (y - patch->first_corner.at[1]);
}

static inline float height_at(const tess_relief *relief, size_t row, int32_t x) {
    const tess_image *image = relief->image;
    size_t texel = row + tess_wrap_texel(x, image->width, relief->sampler->wrap[0]);
    float value = image->type == TESS_TEXEL_U16
                      ? (float)((const uint16_t *)image->texels)[texel] * (1.0f / UINT16_MAX)
                      : tess_texel_get(image, texel);
    return (value - relief->midlevel) * relief->scale;
}

static inline size_t row_of(const tess_relief *relief, int32_t y) {
    return (size_t)tess_wrap_texel(y, relief->image->height, relief->sampler->wrap[1]) *
           relief->image->width;
}

static float largest_mask(const tess_patch_surface *surface) {
    return TESS_MAX(surface->masks[0], TESS_MAX(surface->masks[1], surface->masks[2]));
}

float tess_lattice_residual(const tess_lattice_point *lattice, uint32_t steps, int lane,
                            const tess_patch_surface *surface, int32_t stride) {
    footprint patch;
    if (!find_footprint(&patch, surface)) return 0;
    const tess_image image = *surface->relief.image; /* no store can change a copy */
    tess_relief relief = surface->relief;
    relief.image = &image;
    residual_search search; /* its queue is left unset */
    search.lattice = lattice;
    search.steps = steps;
    search.lane = lane;
    search.count = 0;
    search.worst = 0;
    const float across = (float)(patch.per_texel[0] * steps),
                up = (float)(patch.per_texel[1] * steps), top = (float)steps;
    for (int32_t y = patch.scan.first_row; y <= patch.scan.last_row; y += stride) {
        tess_texel_span span = tess_scan_centres(&patch.scan, y);
        size_t row = row_of(&relief, y);
        const float left = (float)(weight_at(&patch, 0, span.first, y) * steps),
                    bottom = (float)(weight_at(&patch, 1, span.first, y) * steps);
        for (int32_t x = 0; x <= span.last - span.first; x += stride) {
            search.x[search.count] = tess_clamp(left + across * (float)x, 0, top);
            search.y[search.count] = tess_clamp(bottom + up * (float)x, 0, top);
            search.heights[search.count] = height_at(&relief, row, span.first + x);
            if (++search.count == QUEUED_TEXELS) compare_queued(&search);
        }
    }
    compare_queued(&search);
    return search.worst * largest_mask(surface);
}

float tess_plane_residual(const tess_lattice_point *lattice, uint32_t steps, int lane,
                          const tess_patch_surface *surface, int32_t stride) {
    footprint patch;
    if (!find_footprint(&patch, surface)) return 0;
    const double first = (double)lattice->height[lane];
    const double second = (double)lattice[steps].height[lane] - first,
                 third = (double)lattice[tess_lattice_size(steps) - 1].height[lane] - first;
    const float slope = (float)(second * patch.per_texel[0] + third * patch.per_texel[1]);
    float worst = 0;
    for (int32_t y = patch.scan.first_row; y <= patch.scan.last_row; y += stride) {
        tess_texel_span span = tess_scan_centres(&patch.scan, y);
        size_t row = row_of(&surface->relief, y);
        const float left = (float)(first + second * weight_at(&patch, 0, span.first, y) +
                                   third * weight_at(&patch, 1, span.first, y));
        for (int32_t x = 0; x <= span.last - span.first; x += stride) {
            float miss = height_at(&surface->relief, row, span.first + x) - left - slope * (float)x;
            worst = TESS_MAX(fabsf(miss), worst);
        }
    }
    return worst * largest_mask(surface);
}
