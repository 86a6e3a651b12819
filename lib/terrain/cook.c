/* From images to a terrain asset. */
#include "base/asset.h"
#include "base/error.h"
#include "base/reserved.h"
#include "terrain/lattice.h"
#include "terrain/paint.h"

enum { DEFAULT_LATTICE = 16, DEFAULT_MIN_FACTOR = 3 };

static bool check_image(const tess_image *image, const char *role, tess_error *error) {
    return !image || tess_image_check(image, error) || tess_fail_in(error, role);
}

static tess_terrain lay_out(const tess_terrain_source *source) {
    const tess_image *heights = source->heights;
    tess_terrain terrain = {
        .columns = source->columns ? source->columns : DEFAULT_LATTICE,
        .rows = source->rows ? source->rows : DEFAULT_LATTICE,
        .water_level = source->water_level,
        .min_factor = source->min_factor != 0 ? source->min_factor : DEFAULT_MIN_FACTOR,
        .heights = {heights->width, heights->height, 1, TESS_TEXEL_F32, NULL},
        .layers = {heights->width, heights->height, TESS_TERRAIN_LAYERS, TESS_TEXEL_U8, NULL}};
    tess_terrain_complete_size(terrain.size, source->size, heights);
    /* Never coarser than the heights, or a spade could not leave its mark. */
    const tess_image *painted[] = {source->layers, source->mask};
    for (size_t i = 0; i < TESS_COUNT(painted); i++) {
        if (!painted[i]) continue;
        terrain.layers.width = TESS_MAX(terrain.layers.width, painted[i]->width);
        terrain.layers.height = TESS_MAX(terrain.layers.height, painted[i]->height);
    }
    return terrain;
}

static void fill_heights(const tess_image *heights, const tess_terrain_source *source) {
    for (size_t i = 0; i < (size_t)heights->width * heights->height; i++) {
        float sample = tess_texel_get(source->heights, i * source->heights->channels);
        tess_texel_set(heights, i, (sample - source->midlevel) * source->scale);
    }
}

/* Without an image, the layer is `fallback` all over. */
static void fill_layer(const tess_image *layers, uint32_t layer, const tess_image *image,
                       uint32_t channel, float fallback) {
    bool same_size = image && image->width == layers->width && image->height == layers->height;
    for (size_t y = 0, i = 0; y < layers->height; y++)
        for (size_t x = 0; x < layers->width; x++, i++) {
            float uv[2], value = fallback;
            tess_texel_uv(uv, layers, x, y);
            if (same_size) value = tess_texel_get(image, i * image->channels + channel);
            else if (image) value = tess_sample_channel(image, channel, uv);
            tess_texel_set(layers, i * TESS_TERRAIN_LAYERS + layer, value);
        }
}

static void fill_layers(const tess_image *layers, const tess_terrain_source *source) {
    const tess_image *rgb = source->layers && source->layers->channels >= 3 ? source->layers : NULL;
    fill_layer(layers, TESS_LAYER_GRASS, source->layers, 0, 1);
    fill_layer(layers, TESS_LAYER_FLOWERS, rgb, 1, 0);
    fill_layer(layers, TESS_LAYER_OCCLUSION, rgb, 2, 0);
    fill_layer(layers, TESS_LAYER_GROUND, source->mask, 0, 1);
}

static tess_material ground_material(void) {
    tess_binding none = {TESS_NO_MAP, tess_sampler_spelled_out((tess_sampler){.transform = {0}})};
    v3 grass = tess_palette[TESS_PAINT_GRASS];
    return (tess_material){.name = "ground",
                           .base_color = {grass.x, grass.y, grass.z, 1},
                           .height = none,
                           .color = none,
                           .normal = none};
}

static bool cook(tess_asset *asset, const tess_terrain_source *source, tess_error *error) {
    if (!TESS_CHECK_RESERVED(source, tess_terrain_source, error)) return false;
    if (!source || !source->heights)
        return tess_fail(error, TESS_ERROR_INPUT, "a terrain needs a height image");
    if (!check_image(source->heights, "the heights", error) ||
        !check_image(source->layers, "the layers", error) ||
        !check_image(source->mask, "the mask", error))
        return false;
    tess_terrain terrain = lay_out(source);
    if (!tess_terrain_check_shape(&terrain, error)) return false;

    tess_pool *pool = tess_owner_pool(asset);
    tess_material material = ground_material();
    terrain.heights.texels = tess_pool_alloc(pool, tess_image_bytes(&terrain.heights), 1);
    terrain.layers.texels = tess_pool_alloc(pool, tess_image_bytes(&terrain.layers), 1);
    *asset = (tess_asset){.index_size = tess_index_size_for(0),
                          .material_count = 1,
                          .materials = tess_pool_copy(pool, &material, 1, sizeof material),
                          .terrain = tess_pool_copy(pool, &terrain, 1, sizeof terrain)};
    if (pool->failed) return tess_fail_memory(error);
    fill_heights(&terrain.heights, source);
    fill_layers(&terrain.layers, source);

    float range[2], half_x = terrain.size[0] / 2, half_z = terrain.size[1] / 2;
    tess_image_range(range, &terrain.heights);
    v3_store(asset->bounds[0], (v3){-half_x, range[0], -half_z});
    v3_store(asset->bounds[1], (v3){half_x, range[1], half_z});
    return tess_terrain_check(&terrain, error);
}

tess_asset *tess_terrain_cook(const tess_terrain_source *source, tess_error *error) {
    tess_asset *asset = tess_owner_new(sizeof *asset);
    if (asset ? cook(asset, source, error) : tess_fail_memory(error)) return asset;
    tess_asset_free(asset);
    return NULL;
}
