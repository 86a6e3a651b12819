/* Cooking with the options of the extension, and sampling the true surface. */
#ifndef TESS_TESTS_SURFACES_H
#define TESS_TESTS_SURFACES_H

#include "tests/support/assets.h"

/* Also checks that the blob reader accepts the asset. Free it with tess_asset_free(). */
tess_asset *cook_with(const tess_source *source, tess_cook_options_extension more);

/* A point of the true surface, and of the base surface under it. */
typedef struct surface_sample {
    v3 position, base;
    uint32_t patch;
} surface_sample;

/* A triangular grid of `steps` pieces a side on every patch. Sets `*count`. */
surface_sample *sample_surface(size_t *count, const tess_asset *asset, uint32_t steps);

/* By the whole gate, with these remedies off. */
size_t cracks_without(const tess_asset *asset, uint32_t remedies_off);

/* A one-channel float image of `function` at its texels' centres. */
tess_image *image_of(uint32_t size, float (*function)(float u, float v));

#endif
