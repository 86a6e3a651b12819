/* Reading, writing and sampling a tess_image of any type. */
#ifndef TESS_BASE_TEXELS_H
#define TESS_BASE_TEXELS_H

#include "base/pool.h"
#include "base/vec.h"

#include <tesskit/image.h>

static inline size_t tess_texel_bytes(tess_texel type) {
    return (size_t)1 << type;
}

static inline size_t tess_image_bytes(const tess_image *image) {
    return (size_t)image->width * image->height * image->channels * tess_texel_bytes(image->type);
}

/* `at` counts values: (y * width + x) * channels + channel. */
static inline float tess_texel_get(const tess_image *image, size_t at) {
    if (image->type == TESS_TEXEL_U16) return (float)((const uint16_t *)image->texels)[at] / 65535;
    if (image->type == TESS_TEXEL_U8) return (float)((const uint8_t *)image->texels)[at] / 255;
    return ((const float *)image->texels)[at];
}

/* Integer types clamp to 0..1 and round to nearest. */
static inline void tess_texel_set(const tess_image *image, size_t at, float value) {
    if (image->type == TESS_TEXEL_U16)
        ((uint16_t *)image->texels)[at] = (uint16_t)(tess_clamp(value, 0, 1) * 65535 + 0.5f);
    else if (image->type == TESS_TEXEL_U8)
        ((uint8_t *)image->texels)[at] = (uint8_t)(tess_clamp(value, 0, 1) * 255 + 0.5f);
    else ((float *)image->texels)[at] = value;
}

static inline uint32_t tess_wrap_texel(int32_t at, uint32_t size, tess_wrap wrap) {
    if ((uint32_t)at < size) return (uint32_t)at;
    if (wrap == TESS_WRAP_CLAMP) return at < 0 ? 0 : size - 1;
    int32_t period = (int32_t)(wrap == TESS_WRAP_MIRROR ? 2 * size : size);
    uint32_t inside = (uint32_t)((at % period + period) % period);
    return inside < size ? inside : 2 * size - 1 - inside;
}

/* The two texels along one axis that a bilinear sample reads, and the weight of the second. */
typedef struct tess_taps {
    uint32_t first, second;
    float weight;
} tess_taps;

#define TESS_TEXEL_RANGE 1e9f /* texel coordinates are held within this, to fit an int32_t */

static inline tess_taps tess_taps_at(float coordinate, uint32_t size, tess_wrap wrap) {
    float x = tess_clamp(coordinate * (float)size - 0.5f, -TESS_TEXEL_RANGE, TESS_TEXEL_RANGE);
    int32_t left = (int32_t)x;
    left -= (float)left > x;
    if ((uint32_t)left < size - 1)
        return (tess_taps){(uint32_t)left, (uint32_t)left + 1, x - (float)left};
    return (tess_taps){tess_wrap_texel(left, size, wrap), tess_wrap_texel(left + 1, size, wrap),
                       x - (float)left};
}

/* The first channel at map coordinates (u, v). */
static inline float tess_image_sample(const tess_image *image, const tess_wrap wrap[2], float u,
                                      float v) {
    tess_taps x = tess_taps_at(u, image->width, wrap[0]);
    tess_taps y = tess_taps_at(v, image->height, wrap[1]);
    size_t low = (size_t)y.first * image->width, high = (size_t)y.second * image->width;
    const size_t at[4] = {low + x.first, low + x.second, high + x.first, high + x.second};
    float taps[4], range = 1;
    if (image->type == TESS_TEXEL_U16 && image->channels == 1) { /* the usual case: one division */
        for (int i = 0; i < 4; i++) taps[i] = ((const uint16_t *)image->texels)[at[i]];
        range = 65535;
    } else {
        for (int i = 0; i < 4; i++) taps[i] = tess_texel_get(image, at[i] * image->channels);
    }
    float bottom = taps[0] + (taps[1] - taps[0]) * x.weight,
          top = taps[2] + (taps[3] - taps[2]) * x.weight;
    return (bottom + (top - bottom) * y.weight) / range;
}

/* Mesh UV to map UV. The sampler's transform must be spelled out. */
static inline void tess_sampler_apply(float mapped[2], const tess_sampler *sampler,
                                      const float uv[2]) {
    const float *t = sampler->transform;
    float u = uv[0], v = uv[1];
    mapped[0] = t[0] * u + t[1] * v + t[2];
    mapped[1] = t[3] * u + t[4] * v + t[5];
}

/* `sampler` with an all-zero transform replaced by the identity. */
tess_sampler tess_sampler_spelled_out(tess_sampler sampler);

/* An image with unset texels from `pool`. They are NULL if memory ran out. */
tess_image tess_image_new(tess_pool *pool, uint32_t width, uint32_t height, uint32_t channels,
                          tess_texel type);

/* One channel of `image` as a new one-channel image of `type`. */
tess_image tess_image_channel(tess_pool *pool, const tess_image *image, uint32_t channel,
                              tess_texel type);

/* A copy with four U8 channels. The float texels of a `color` image are encoded as sRGB. */
tess_image tess_image_rgba(tess_pool *pool, const tess_image *image, bool color);

/* The lowest and highest value in the first channel. */
void tess_image_range(float range[2], const tess_image *image);

/* Whether an image that a caller gave can be read. The error is a clause that begins with "it". */
bool tess_image_check(const tess_image *image, tess_error *error);

/* Clamps to 0..1. */
float tess_srgb_of(float linear);

#endif
