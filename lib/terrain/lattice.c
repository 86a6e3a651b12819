#include "terrain/lattice.h"

bool tess_quad_across(size_t *neighbour, const tess_terrain *terrain, size_t quad, int side) {
    size_t columns = terrain->columns, column = quad % columns, row = quad / columns;
    const size_t across[] = {quad - columns, quad + 1, quad + columns, quad - 1};
    const bool inside[] = {row > 0, column + 1 < columns, row + 1 < terrain->rows, column > 0};
    *neighbour = across[side];
    return inside[side];
}

void tess_quad_uv(float uv[2], const tess_terrain *terrain, size_t quad, const float coord[2]) {
    size_t column = quad % terrain->columns, row = quad / terrain->columns;
    uv[0] = ((float)column + coord[0]) / (float)terrain->columns;
    uv[1] = ((float)row + coord[1]) / (float)terrain->rows;
}

float tess_sample_channel(const tess_image *image, uint32_t channel, const float uv[2]) {
    static const tess_wrap clamped[2] = {TESS_WRAP_CLAMP, TESS_WRAP_CLAMP};
    tess_image shifted = *image;
    shifted.texels = (char *)image->texels + channel * tess_texel_bytes(image->type);
    return tess_image_sample(&shifted, clamped, uv[0], uv[1]);
}

tess_taps tess_terrain_taps(const tess_terrain *terrain, float coordinate, uint32_t side) {
    if (!tess_has_corner_samples(terrain)) return tess_taps_at(coordinate, side, TESS_WRAP_CLAMP);
    float at = tess_clamp(coordinate, 0, 1) * (float)(side - 1);
    uint32_t first = (uint32_t)at;
    return (tess_taps){first, first + (at > (float)first), at - (float)first};
}

float tess_terrain_sample(const tess_terrain *terrain, const tess_image *image, uint32_t channel,
                          const float uv[2]) {
    if (!tess_has_corner_samples(terrain)) return tess_sample_channel(image, channel, uv);
    tess_taps x = tess_terrain_taps(terrain, uv[0], image->width);
    tess_taps y = tess_terrain_taps(terrain, uv[1], image->height);
    float rows[2];
    for (int i = 0; i < 2; i++) {
        size_t row = (size_t)(i ? y.second : y.first) * image->width;
        float left = tess_texel_get(image, (row + x.first) * image->channels + channel);
        float right = tess_texel_get(image, (row + x.second) * image->channels + channel);
        rows[i] = left + (right - left) * x.weight;
    }
    return rows[0] + (rows[1] - rows[0]) * y.weight;
}

v3 tess_quad_point(const tess_terrain *terrain, size_t quad, const float coord[2], float scale) {
    float uv[2], origin[2];
    tess_quad_uv(uv, terrain, quad, coord);
    tess_origin_uv(origin, terrain);
    return (v3){(uv[0] - origin[0]) * terrain->size[0],
                tess_terrain_sample(terrain, &terrain->heights, 0, uv) * scale,
                (origin[1] - uv[1]) * terrain->size[1]};
}

void tess_terrain_uv(float uv[2], const tess_terrain *terrain, float x, float z) {
    tess_origin_uv(uv, terrain);
    uv[0] += x / terrain->size[0];
    uv[1] -= z / terrain->size[1];
}

float tess_terrain_height(const tess_terrain *terrain, float x, float z) {
    float uv[2];
    tess_terrain_uv(uv, terrain, x, z);
    return tess_terrain_sample(terrain, &terrain->heights, 0, uv);
}

static tess_texel_box texels_between(const tess_terrain *terrain, const tess_image *image,
                                     const float low[2], const float high[2]) {
    const uint32_t sides[] = {image->width, image->height};
    tess_texel_box box;
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] = tess_terrain_taps(terrain, low[axis], sides[axis]).first;
        uint32_t last = tess_terrain_taps(terrain, high[axis], sides[axis]).second;
        box.high[axis] = TESS_MAX(last + 1, box.low[axis]);
    }
    return box;
}

tess_texel_box tess_texels_of_region(const tess_terrain *terrain, const tess_image *image,
                                     const tess_terrain_region *region) {
    float low[2], high[2];
    tess_terrain_uv(low, terrain, region->low[0], region->high[1]);
    tess_terrain_uv(high, terrain, region->high[0], region->low[1]);
    return texels_between(terrain, image, low, high);
}

tess_texel_box tess_texels_of_quad(const tess_terrain *terrain, const tess_image *image,
                                   size_t quad) {
    float low[2], high[2];
    tess_quad_uv(low, terrain, quad, (const float[]){0, 0});
    tess_quad_uv(high, terrain, quad, (const float[]){1, 1});
    return texels_between(terrain, image, low, high);
}

void tess_box_range(float range[2], const tess_image *image, uint32_t channel, tess_texel_box box) {
    float low = INFINITY, high = -INFINITY;
    for (size_t y = box.low[1]; y < box.high[1]; y++)
        for (size_t x = box.low[0]; x < box.high[0]; x++) {
            float value = tess_texel_get(image, (y * image->width + x) * image->channels + channel);
            low = TESS_MIN(low, value);
            high = TESS_MAX(high, value);
        }
    range[0] = low;
    range[1] = high;
}

tess_coverage tess_quad_coverage(const tess_terrain *terrain, size_t quad) {
    return tess_coverage_between(terrain, quad, (const float[]){0, 0}, (const float[]){1, 1});
}

tess_coverage tess_coverage_between(const tess_terrain *terrain, size_t quad, const float from[2],
                                    const float to[2]) {
    float low[2], high[2], range[2];
    tess_quad_uv(low, terrain, quad, from);
    tess_quad_uv(high, terrain, quad, to);
    tess_box_range(range, &terrain->layers, TESS_LAYER_GROUND,
                   texels_between(terrain, &terrain->layers, low, high));
    if (range[1] < TESS_GROUND_THRESHOLD) return TESS_COVERAGE_NONE;
    return range[0] < TESS_GROUND_THRESHOLD ? TESS_COVERAGE_PART : TESS_COVERAGE_WHOLE;
}

float tess_ground_share(const tess_terrain *terrain) {
    const tess_image *layers = &terrain->layers;
    size_t count = (size_t)layers->width * layers->height, ground = 0;
    for (size_t i = 0; i < count; i++)
        ground += tess_texel_get(layers, i * TESS_TERRAIN_LAYERS + TESS_LAYER_GROUND) >=
                  TESS_GROUND_THRESHOLD;
    return (float)((double)ground / (double)count);
}
