/* Within one texel cell the height is bilinear, so its distance from a flat triangle has no peak
 * there. The peaks lie on texel centres, where the triangle's sides cross the lines between them,
 * or on a side midway between two crossings. All those are sampled, with a few fixed points for
 * the curvature. */
#include "surface/deviation.h"

enum { MOST_LINES = 2048 }; /* across one patch; a map tiled more finely is sampled at a stride */

/* A point of the patch: x and y count grid lines, and `offset` is from the flat patch. */
typedef struct patch_point {
    float v, w, x, y;
    v3 offset;
} patch_point;

typedef struct error_search {
    const tess_patch_surface *surface;
    float worst; /* squared */
} error_search;

static void measure(error_search *self, const patch_point corners[3], float second, float third) {
    const patch_point *a = &corners[0], *b = &corners[1], *c = &corners[2];
    v3 exact =
        tess_surface_offset(self->surface, a->v + (b->v - a->v) * second + (c->v - a->v) * third,
                            a->w + (b->w - a->w) * second + (c->w - a->w) * third);
    v3 miss = v3_sub(exact, tess_blend3(a->offset, b->offset, c->offset, second, third));
    self->worst = TESS_MAX(self->worst, v3_dot(miss, miss));
}

/* The first line that a walk from `from` to `to` meets, and the step between lines, in 0..1. */
static void line_crossings(float *next, float *step, float from, float to) {
    float length = fabsf(to - from), ahead = to > from ? ceilf(from) - from : from - floorf(from);
    *step = length > 0 ? 1 / TESS_MIN(length, MOST_LINES) : INFINITY;
    *next = length > 0 ? ahead * *step : INFINITY;
}

static void measure_side(error_search *self, const patch_point *from, const patch_point *to) {
    const patch_point ends[3] = {*from, *to, *from};
    float next[3] = {0, 0, 0.25f}, step[3] = {0, 0, 0.25f}; /* x lines, y lines, quarters */
    line_crossings(&next[0], &step[0], from->x, to->x);
    line_crossings(&next[1], &step[1], from->y, to->y);
    for (float last = 0; last < 1;) {
        int soonest = next[1] < next[2] ? 1 : 2;
        if (next[0] < next[soonest]) soonest = 0;
        measure(self, ends, (last + next[soonest]) / 2, 0);
        measure(self, ends, next[soonest], 0);
        last = next[soonest];
        next[soonest] += step[soonest];
    }
}

static void measure_texel_centres(error_search *self, const patch_point corners[3]) {
    const patch_point *a = &corners[0], *b = &corners[1], *c = &corners[2];
    float bx = b->x - a->x, by = b->y - a->y, cx = c->x - a->x, cy = c->y - a->y;
    float area = bx * cy - by * cx;
    if (!(fabsf(area) > 0)) return;
    float left = ceilf(a->x + TESS_MIN(0, TESS_MIN(bx, cx))) - a->x;
    float bottom = ceilf(a->y + TESS_MIN(0, TESS_MIN(by, cy))) - a->y;
    int columns = (int)tess_clamp(TESS_MAX(0, TESS_MAX(bx, cx)) - left + 1, 0, MOST_LINES);
    int rows = (int)tess_clamp(TESS_MAX(0, TESS_MAX(by, cy)) - bottom + 1, 0, MOST_LINES);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            float x = left + (float)column, y = bottom + (float)row;
            float second = (x * cy - y * cx) / area, third = (y * bx - x * by) / area;
            if (second >= 0 && third >= 0 && second + third <= 1)
                measure(self, corners, second, third);
        }
}

static patch_point patch_point_at(const tess_patch_surface *surface, const float coord[3],
                                  float stride) {
    patch_point at = {.v = coord[1], .w = coord[2]};
    at.offset = v3_sub(tess_surface_point(surface, coord), tess_surface_flat(surface, at.v, at.w));
    const tess_image *image = surface->relief.image;
    if (!image) return at;
    const float(*uvs)[2] = surface->uvs;
    float u = uvs[0][0] * coord[0] + uvs[1][0] * coord[1] + uvs[2][0] * coord[2];
    float v = uvs[0][1] * coord[0] + uvs[1][1] * coord[1] + uvs[2][1] * coord[2];
    at.x =
        tess_clamp((u * (float)image->width - 0.5f) / stride, -TESS_TEXEL_RANGE, TESS_TEXEL_RANGE);
    at.y =
        tess_clamp((v * (float)image->height - 0.5f) / stride, -TESS_TEXEL_RANGE, TESS_TEXEL_RANGE);
    return at;
}

float tess_deviation(const tess_patch_surface *surface, const tess_pattern *pattern,
                     float texel_span, float limit) {
    static const float fixed[][2] = {
        {1.0f / 3, 1.0f / 3}, {0.25f, 0.25f}, {0.5f, 0.25f}, {0.25f, 0.5f}};
    float stride = floorf(texel_span / MOST_LINES) + 1;
    error_search self = {surface, 0};
    for (uint32_t t = 0; t < pattern->size.triangles && !(self.worst > limit * limit); t++) {
        const uint16_t *points = pattern->triangles[t];
        patch_point corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] = patch_point_at(surface, pattern->coords[points[i]], stride);
        for (size_t i = 0; i < TESS_COUNT(fixed); i++)
            measure(&self, corners, fixed[i][0], fixed[i][1]);
        for (int i = 0; i < 3; i++) {
            /* An inner side comes up once in each direction. The boundary's last side runs back to
             * 0. */
            int next = (i + 1) % 3;
            if (points[i] < points[next] || points[i] + 1U == pattern->size.boundary_points)
                measure_side(&self, &corners[i], &corners[next]);
        }
        measure_texel_centres(&self, corners);
    }
    return sqrtf(self.worst);
}
