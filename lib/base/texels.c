#include "base/texels.h"

#include "base/error.h"

#include <string.h>

tess_sampler tess_sampler_spelled_out(tess_sampler sampler) {
    for (size_t i = 0; i < TESS_COUNT(sampler.transform); i++)
        if (sampler.transform[i] != 0) return sampler;
    sampler.transform[0] = sampler.transform[4] = 1;
    return sampler;
}

tess_image tess_image_new(tess_pool *pool, uint32_t width, uint32_t height, uint32_t channels,
                          tess_texel type) {
    void *texels = tess_pool_alloc(pool, (size_t)width * height, channels * tess_texel_bytes(type));
    return (tess_image){width, height, channels, type, texels};
}

tess_image tess_image_channel(tess_pool *pool, const tess_image *image, uint32_t channel,
                              tess_texel type) {
    tess_image single = tess_image_new(pool, image->width, image->height, 1, type);
    if (!single.texels) return single;
    if (image->channels == 1 && image->type == type) {
        memcpy(single.texels, image->texels, tess_image_bytes(image));
        return single;
    }
    for (size_t i = 0; i < (size_t)image->width * image->height; i++)
        tess_texel_set(&single, i, tess_texel_get(image, i * image->channels + channel));
    return single;
}

tess_image tess_image_rgba(tess_pool *pool, const tess_image *image, bool color) {
    tess_image rgba = tess_image_new(pool, image->width, image->height, 4, TESS_TEXEL_U8);
    bool linear = color && image->type == TESS_TEXEL_F32;
    for (size_t i = 0; rgba.texels && i < (size_t)image->width * image->height; i++) {
        size_t first = i * image->channels, last = first + image->channels - 1;
        for (size_t c = 0; c < 3; c++) {
            float value = tess_texel_get(image, first + (image->channels < 3 ? 0 : c));
            tess_texel_set(&rgba, 4 * i + c, linear ? tess_srgb_of(value) : value);
        }
        tess_texel_set(&rgba, 4 * i + 3, image->channels % 2 ? 1 : tess_texel_get(image, last));
    }
    return rgba;
}

void tess_image_range(float range[2], const tess_image *image) {
    size_t count = (size_t)image->width * image->height;
    if (image->type == TESS_TEXEL_U16 && image->channels == 1) { /* the usual case, vectorised */
        const uint16_t *texels = image->texels;
        uint16_t low = UINT16_MAX, high = 0;
        for (size_t i = 0; i < count; i++) {
            low = TESS_MIN(low, texels[i]);
            high = TESS_MAX(high, texels[i]);
        }
        range[0] = (float)low / 65535;
        range[1] = (float)high / 65535;
        return;
    }
    float low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        float value = tess_texel_get(image, i * image->channels);
        low = TESS_MIN(low, value);
        high = TESS_MAX(high, value);
    }
    range[0] = low;
    range[1] = high;
}

bool tess_image_check(const tess_image *image, tess_error *error) {
    if (!image->texels || !image->width || !image->height || image->channels < 1 ||
        image->channels > 4 || (unsigned)image->type > TESS_TEXEL_F32)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "it has no texels, or no valid channels and type");
    if (image->width > TESS_MAX_IMAGE_SIDE || image->height > TESS_MAX_IMAGE_SIDE)
        return tess_fail(error, TESS_ERROR_LIMIT, "it is %u x %u, and the limit is %u a side",
                         image->width, image->height, TESS_MAX_IMAGE_SIDE);
    return true;
}

float tess_srgb_of(float linear) {
    double value = tess_clamp(linear, 0, 1);
    return (float)(value <= 0.0031308 ? 12.92 * value : 1.055 * pow(value, 1 / 2.4) - 0.055);
}
