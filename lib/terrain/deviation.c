/* The distance is exact. Between the lines that join texel centres the height is bilinear, so its
 * distance from a triangle peaks only on a texel centre or on a side, where it is a parabola from
 * one line to the next. */
#include "terrain/deviation.h"

/* x and z count texels from the first one's centre; y is the height. */
static v3 grid_point(const tess_terrain *terrain, size_t quad, const float coord[2]) {
    const tess_image *heights = &terrain->heights;
    float uv[2];
    tess_quad_uv(uv, terrain, quad, coord);
    float offset = tess_texel_offset(terrain);
    return (v3){uv[0] * tess_texels_across(terrain, heights->width) - offset,
                tess_terrain_sample(terrain, heights, 0, uv),
                uv[1] * tess_texels_across(terrain, heights->height) - offset};
}

static float miss_at(const tess_terrain *terrain, v3 point) {
    float uv[2];
    tess_texel_uv(uv, terrain, &terrain->heights, point.x, point.z);
    return tess_terrain_sample(terrain, &terrain->heights, 0, uv) - point.y;
}

/* The share of the way from `from` to `to` at which whole number `index` + 1 is passed. */
static float crossing(float from, float to, int index) {
    if (from == to) return INFINITY;
    float first = to > from ? floorf(from) + 1 - from : from - ceilf(from) + 1;
    return (first + (float)index) / fabsf(to - from);
}

static float parabola_peak(float start, float middle, float end) {
    float bend = 2 * (start + end) - 4 * middle, slope = end - start - bend;
    float t = tess_clamp(-slope / (2 * bend), 0, 1);
    return TESS_MAX(fabsf(start + (slope + bend * t) * t), fabsf(end));
}

static float side_error(const tess_terrain *terrain, v3 from, v3 to) {
    v3 step = v3_sub(to, from);
    float worst = 0, last = 0, last_miss = 0;
    for (int columns = 0, rows = 0; last < 1;) {
        float column = crossing(from.x, to.x, columns), row = crossing(from.z, to.z, rows);
        float next = TESS_MIN(TESS_MIN(column, row), 1);
        ++*(column < row ? &columns : &rows);
        float middle = miss_at(terrain, v3_add_scaled(from, step, (last + next) / 2));
        float miss = miss_at(terrain, v3_add_scaled(from, step, next));
        worst = fmaxf(worst, parabola_peak(last_miss, middle, miss));
        last = next;
        last_miss = miss;
    }
    return worst;
}

static float face_error(const tess_image *heights, v3 a, v3 b, v3 c) {
    v3 low = v3_min(a, v3_min(b, c)), high = v3_max(a, v3_max(b, c));
    v3 ab = v3_sub(b, a), ac = v3_sub(c, a);
    float area = ab.x * ac.z - ab.z * ac.x, worst = 0;
    int last_x = TESS_MIN((int)floorf(high.x), (int)heights->width - 1);
    int last_z = TESS_MIN((int)floorf(high.z), (int)heights->height - 1);
    for (int z = (int)ceilf(low.z); z <= last_z; z++)
        for (int x = (int)ceilf(low.x); x <= last_x; x++) {
            float along_b = (((float)x - a.x) * ac.z - ((float)z - a.z) * ac.x) / area;
            float along_c = (((float)z - a.z) * ab.x - ((float)x - a.x) * ab.z) / area;
            if (!(along_b >= 0 && along_c >= 0 && along_b + along_c <= 1)) continue;
            float height = tess_texel_get(heights, (size_t)z * heights->width + (size_t)x);
            worst = fmaxf(worst, fabsf(height - (a.y + ab.y * along_b + ac.y * along_c)));
        }
    return worst;
}

float tess_terrain_deviation(const tess_terrain *terrain, size_t quad,
                             const float *const coords[3]) {
    v3 corners[3];
    for (int i = 0; i < 3; i++) corners[i] = grid_point(terrain, quad, coords[i]);
    float worst = face_error(&terrain->heights, corners[0], corners[1], corners[2]);
    for (int i = 0; i < 3; i++)
        worst = fmaxf(worst, side_error(terrain, corners[i], corners[(i + 1) % 3]));
    return worst;
}

float tess_line_deviation(const tess_terrain *terrain, size_t quad, const float from[2],
                          const float to[2]) {
    return side_error(terrain, grid_point(terrain, quad, from), grid_point(terrain, quad, to));
}
