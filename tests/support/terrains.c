#include "tests/support/terrains.h"

#include "formats/image/image.h"

static tess_asset *cooked(const tess_terrain_source *source) {
    tess_error error;
    tess_asset *asset = tess_terrain_cook(source, &error);
    assert_ok(asset, error);
    return asset;
}

tess_asset *garden_asset(uint32_t columns, uint32_t rows) {
    const char *const names[] = {"height", "layers", "mask"};
    tess_image images[3];
    tess_error error;
    for (size_t i = 0; i < TESS_COUNT(images); i++)
        assert_ok(tess_image_read(&images[i], test_pool(),
                                  text_of("testdata/garden_%s.png", names[i]), &error),
                  error);
    return cooked(&(tess_terrain_source){&images[0], &images[1], &images[2], .scale = 2,
                                         .midlevel = 0.5f, .water_level = GARDEN_WATER,
                                         .columns = columns, .rows = rows});
}

const char *garden_blob(void) {
    const char *path = scratch_path("garden.tess");
    run_ok("tesskit", "terrain", "testdata/garden_height.png", "--layers",
           "testdata/garden_layers.png", "--mask", "testdata/garden_mask.png", "-o", path);
    return path;
}

tess_asset *terrain_from(float (*height)(float x, float z), uint32_t side,
                         tess_terrain_source source) {
    tess_image image = tess_image_new(test_pool(), side, side, 1, TESS_TEXEL_F32);
    for (size_t row = 0; row < side; row++)
        for (size_t column = 0; column < side; column++)
            tess_texel_set(&image, row * side + column,
                           height((((float)column + 0.5f) / (float)side - 0.5f) * source.size[0],
                                  (0.5f - ((float)row + 0.5f) / (float)side) * source.size[1]));
    source.heights = &image;
    source.scale = 1;
    return cooked(&source);
}

float level_ground(float x, float z) {
    return 0;
}

float saddle(float x, float z) {
    return 0.25f + 0.1f * x - 0.05f * z + 0.02f * x * z;
}

tess_terrain_region apply_brush(tess_asset *asset, tess_terrain_tool tool, float x, float z,
                                float radius, float amount) {
    tess_terrain_brush brush = {.tool = tool, .x = x, .z = z, .radius = radius, .amount = amount};
    tess_terrain_region changed;
    tess_error error;
    assert_ok(tess_terrain_edit(asset, &brush, &changed, &error), error);
    return changed;
}

float layer_at(const tess_terrain *terrain, uint32_t layer, float x, float z) {
    float uv[2];
    tess_terrain_uv(uv, terrain, x, z);
    return tess_terrain_sample(terrain, &terrain->layers, layer, uv);
}
