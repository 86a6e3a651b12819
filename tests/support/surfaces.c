#include "tests/support/surfaces.h"

#include <tesskit/blob.h>

tess_asset *cook_with(const tess_source *source, tess_cook_options_extension more) {
    tess_asset *asset = cook(source, &(tess_cook_options){.extension = &more});
    tess_error error;
    tess_blob *blob = tess_blob_encode(asset, &(tess_blob_options){.store = true}, &error);
    assert_ok(blob, error);
    tess_blob_free(blob);
    return asset;
}

surface_sample *sample_surface(size_t *count, const tess_asset *asset, uint32_t steps) {
    size_t per_patch = (size_t)(steps + 1) * (steps + 2) / 2;
    surface_sample *samples = TESS_NEW(test_pool(), surface_sample, per_patch * asset->patch_count);
    *count = 0;
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        for (uint32_t i = 0; i <= steps; i++)
            for (uint32_t j = 0; i + j <= steps; j++) {
                float coord[3] = {(float)(steps - i - j) / (float)steps, (float)i / (float)steps,
                                  (float)j / (float)steps};
                float position[3], base[3];
                tess_evaluate(position, asset, NULL, patch, coord);
                tess_evaluate(base, asset, &(tess_shape){.undisplaced = true}, patch, coord);
                samples[(*count)++] = (surface_sample){v3_load(position), v3_load(base), patch};
            }
    return samples;
}

size_t cracks_without(const tess_asset *asset, uint32_t remedies_off) {
    tess_cracks cracks;
    tess_error error;
    tess_bake_desc desc = {.level = 3, .shape.remedies_off = remedies_off};
    assert_ok(tess_verify(&cracks, asset, &desc, &error), error);
    return cracks.cracks;
}

tess_image *image_of(uint32_t size, float (*function)(float u, float v)) {
    float *texels = TESS_NEW(test_pool(), float, (size_t)size *size);
    for (uint32_t y = 0; y < size; y++)
        for (uint32_t x = 0; x < size; x++)
            texels[y * size + x] =
                function(((float)x + 0.5f) / (float)size, ((float)y + 0.5f) / (float)size);
    tess_image image = {size, size, 1, TESS_TEXEL_F32, texels};
    return tess_pool_copy(test_pool(), &image, 1, sizeof image);
}
