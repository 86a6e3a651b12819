/* shaders/terrain_shading.glsl without its fine grain, its water and its light. */
#include "terrain/paint.h"

#define BANK_SHARE 0.08f /* of a quad's side */
#define FEWEST_QUADS 16U /* a coarser lattice does not widen the banks any further */
#define FULL_SHADE 0.75f /* the light that full occlusion takes away */

const v3 tess_palette[TESS_PAINTS] = {
    [TESS_PAINT_SOIL] = {0.21f, 0.115f, 0.055f},
    [TESS_PAINT_GRASS] = {0.125f, 0.29f, 0.035f},
    [TESS_PAINT_FLOWERS] = {0.27f, 0.21f, 0.07f},
    [TESS_PAINT_SEDIMENT] = {0.50f, 0.41f, 0.24f},
};

float tess_bank_height(const tess_terrain *terrain) {
    uint32_t quads = TESS_MAX(TESS_MAX(terrain->columns, terrain->rows), FEWEST_QUADS);
    return BANK_SHARE * TESS_MAX(terrain->size[0], terrain->size[1]) / (float)quads;
}

static v3 blend_paint(v3 color, int paint, float share) {
    return v3_add_scaled(color, v3_sub(tess_palette[paint], color), tess_clamp(share, 0, 1));
}

static v3 color_of(const tess_terrain *terrain, size_t x, size_t y) {
    const tess_image *layers = &terrain->layers;
    size_t at = (y * layers->width + x) * TESS_TERRAIN_LAYERS;
    float uv[2];
    tess_texel_uv(uv, terrain, layers, (float)x, (float)y);
    float above = tess_terrain_sample(terrain, &terrain->heights, 0, uv) - terrain->water_level;
    v3 color = tess_palette[TESS_PAINT_SOIL];
    color = blend_paint(color, TESS_PAINT_GRASS, tess_texel_get(layers, at + TESS_LAYER_GRASS));
    color = blend_paint(color, TESS_PAINT_FLOWERS, tess_texel_get(layers, at + TESS_LAYER_FLOWERS));
    color = blend_paint(color, TESS_PAINT_SEDIMENT, 1.5f - above / tess_bank_height(terrain));
    return v3_scale(color, 1 - FULL_SHADE * tess_texel_get(layers, at + TESS_LAYER_OCCLUSION));
}

/* Corner samples begin half a texel inside a texture. */
static tess_sampler layer_sampler(const tess_terrain *terrain) {
    float width = (float)terrain->layers.width, height = (float)terrain->layers.height;
    float inset = 0.5f - tess_texel_offset(terrain);
    return (tess_sampler){
        {TESS_WRAP_CLAMP, TESS_WRAP_CLAMP},
        {1 - 2 * inset / width, 0, inset / width, 0, 1 - 2 * inset / height, inset / height}};
}

const tess_asset *tess_terrain_painted(tess_pool *pool, const tess_asset *asset) {
    const tess_image *layers = &asset->terrain->layers;
    tess_map map = {1, {tess_image_new(pool, layers->width, layers->height, 4, TESS_TEXEL_U8)}};
    for (size_t y = 0, at = 0; map.levels->texels && y < layers->height; y++)
        for (size_t x = 0; x < layers->width; x++) {
            v3 color = color_of(asset->terrain, x, y);
            const float rgba[] = {tess_srgb_of(color.x), tess_srgb_of(color.y),
                                  tess_srgb_of(color.z), 1};
            for (size_t c = 0; c < 4; c++) tess_texel_set(map.levels, at++, rgba[c]);
        }
    tess_material material = asset->materials[0];
    for (size_t c = 0; c < 4; c++) material.base_color[c] = 1;
    material.color = (tess_binding){0, layer_sampler(asset->terrain)};
    tess_asset painted = *asset;
    painted.materials = tess_pool_copy(pool, &material, 1, sizeof material);
    painted.maps = tess_pool_copy(pool, &map, 1, sizeof map);
    painted.map_count = 1;
    const tess_asset *copy = tess_pool_copy(pool, &painted, 1, sizeof painted);
    return pool->failed ? NULL : copy;
}
