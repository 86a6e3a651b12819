#include "terrain/lattice.h"

#include "base/error.h"
#include "base/reserved.h"

#define DEFAULT_SIZE 16.0f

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

void tess_terrain_complete_size(float size[2], const float given[2], const tess_image *heights) {
    const float sides[] = {(float)heights->width, (float)heights->height};
    int known = given[0] == 0;
    float length = given[known] != 0 ? given[known] : DEFAULT_SIZE;
    float texels = given[known] != 0 ? sides[known] : TESS_MAX(sides[0], sides[1]);
    for (int axis = 0; axis < 2; axis++)
        size[axis] = given[axis] != 0 ? given[axis] : length * (sides[axis] / texels);
}

float tess_sample_channel(const tess_image *image, uint32_t channel, const float uv[2]) {
    static const tess_wrap clamped[2] = {TESS_WRAP_CLAMP, TESS_WRAP_CLAMP};
    tess_image shifted = *image;
    shifted.texels = (char *)image->texels + channel * tess_texel_bytes(image->type);
    return tess_image_sample(&shifted, clamped, uv[0], uv[1]);
}

v3 tess_quad_point(const tess_terrain *terrain, size_t quad, const float coord[2], float scale) {
    float uv[2];
    tess_quad_uv(uv, terrain, quad, coord);
    return (v3){(uv[0] - 0.5f) * terrain->size[0],
                tess_sample_channel(&terrain->heights, 0, uv) * scale,
                (0.5f - uv[1]) * terrain->size[1]};
}

void tess_terrain_uv(float uv[2], const tess_terrain *terrain, float x, float z) {
    uv[0] = 0.5f + x / terrain->size[0];
    uv[1] = 0.5f - z / terrain->size[1];
}

float tess_terrain_height(const tess_terrain *terrain, float x, float z) {
    float uv[2];
    tess_terrain_uv(uv, terrain, x, z);
    return tess_sample_channel(&terrain->heights, 0, uv);
}

static tess_texel_box texels_between(const tess_image *image, const float low[2],
                                     const float high[2]) {
    const uint32_t sides[] = {image->width, image->height};
    tess_texel_box box;
    for (int axis = 0; axis < 2; axis++) {
        box.low[axis] = tess_taps_at(low[axis], sides[axis], TESS_WRAP_CLAMP).first;
        uint32_t last = tess_taps_at(high[axis], sides[axis], TESS_WRAP_CLAMP).second;
        box.high[axis] = TESS_MAX(last + 1, box.low[axis]);
    }
    return box;
}

tess_texel_box tess_texels_of_region(const tess_terrain *terrain, const tess_image *image,
                                     const tess_terrain_region *region) {
    float low[2], high[2];
    tess_terrain_uv(low, terrain, region->low[0], region->high[1]);
    tess_terrain_uv(high, terrain, region->high[0], region->low[1]);
    return texels_between(image, low, high);
}

tess_texel_box tess_texels_of_quad(const tess_terrain *terrain, const tess_image *image,
                                   size_t quad) {
    float low[2], high[2];
    tess_quad_uv(low, terrain, quad, (const float[]){0, 0});
    tess_quad_uv(high, terrain, quad, (const float[]){1, 1});
    return texels_between(image, low, high);
}

void tess_quad_range(float range[2], const tess_terrain *terrain, const tess_image *image,
                     uint32_t channel, size_t quad) {
    tess_texel_box box = tess_texels_of_quad(terrain, image, quad);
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
    float range[2];
    tess_quad_range(range, terrain, &terrain->layers, TESS_LAYER_GROUND, quad);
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

#define broken(error, ...) tess_fail(error, TESS_ERROR_INPUT, __VA_ARGS__)

static bool has_shape(const tess_image *image, uint32_t channels, tess_texel type) {
    return image->width - 1 < TESS_MAX_IMAGE_SIDE && image->height - 1 < TESS_MAX_IMAGE_SIDE &&
           image->channels == channels && image->type == type;
}

bool tess_terrain_check_shape(const tess_terrain *terrain, tess_error *error) {
    if (!terrain) return broken(error, "the asset is a mesh, not a terrain");
    if (!TESS_CHECK_RESERVED(terrain, tess_terrain, error)) return false;
    if (terrain->columns - 1 >= TESS_MAX_LATTICE || terrain->rows - 1 >= TESS_MAX_LATTICE)
        return broken(error, "the lattice is %u x %u, and a side must have 1 to %u quads",
                      terrain->columns, terrain->rows, TESS_MAX_LATTICE);
    for (int axis = 0; axis < 2; axis++)
        if (!(terrain->size[axis] >= TESS_TERRAIN_MIN_SIZE &&
              terrain->size[axis] <= TESS_TERRAIN_RANGE))
            return broken(error, "the terrain's size is not from %g to %g",
                          (double)TESS_TERRAIN_MIN_SIZE, (double)TESS_TERRAIN_RANGE);
    if (!(fabsf(terrain->water_level) <= TESS_TERRAIN_RANGE))
        return broken(error, "the water level is not within %g of 0", (double)TESS_TERRAIN_RANGE);
    if (!(terrain->min_factor >= 1 && terrain->min_factor <= TESS_MAX_FACTOR))
        return broken(error, "the minimum factor is not from 1 to %d", TESS_MAX_FACTOR);
    return (has_shape(&terrain->heights, 1, TESS_TEXEL_F32) &&
            has_shape(&terrain->layers, TESS_TERRAIN_LAYERS, TESS_TEXEL_U8)) ||
           broken(error, "the terrain's heights or layers have a wrong size or type");
}

bool tess_terrain_check(const tess_terrain *terrain, tess_error *error) {
    if (!tess_terrain_check_shape(terrain, error)) return false;
    const float *heights = terrain->heights.texels;
    if (!heights || !terrain->layers.texels)
        return broken(error, "the terrain's heights or layers are missing");
    int bad = 0;
    for (size_t i = 0; i < (size_t)terrain->heights.width * terrain->heights.height; i++)
        bad |= !(fabsf(heights[i]) <= TESS_TERRAIN_RANGE);
    return !bad || broken(error, "a height is not within %g of 0", (double)TESS_TERRAIN_RANGE);
}
