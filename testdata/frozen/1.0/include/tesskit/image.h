/* Images in memory, and how a material samples them.
 *
 * Row 0 lies at v = 0, the bottom of the picture. Sampling is bilinear with texel centres at
 * half-integers. Integer texels stand for 0..1; heights are never sRGB-decoded.
 */
#ifndef TESSKIT_IMAGE_H
#define TESSKIT_IMAGE_H

#include "base.h"

typedef enum tess_texel { TESS_TEXEL_U8, TESS_TEXEL_U16, TESS_TEXEL_F32 } tess_texel;

typedef struct tess_image {
    uint32_t width, height;
    uint32_t channels; /* 1 grey, 2 grey and alpha, 3 RGB, 4 RGBA; interleaved, rows unpadded */
    tess_texel type;
    void *texels;
} tess_image;

typedef enum tess_wrap { TESS_WRAP_REPEAT, TESS_WRAP_CLAMP, TESS_WRAP_MIRROR } tess_wrap;

typedef struct tess_sampler {
    tess_wrap wrap[2]; /* along u, along v */
    /* Mesh UV to map UV: u' = t[0] u + t[1] v + t[2], v' = t[3] u + t[4] v + t[5]. In a source,
     * all zeros stand for the identity; an asset always spells the matrix out. */
    float transform[6];
} tess_sampler;

#endif
