/* The sizes of mip levels, in every format. */
#ifndef TESS_BASE_MIPS_H
#define TESS_BASE_MIPS_H

#include "base/vec.h"

#include <tesskit/asset.h>

enum { TESS_FORMAT_COUNT = TESS_FORMAT_BC5 + 1, TESS_BLOCK_SIDE = 4 };

/* The levels down to 1 x 1. */
static inline uint32_t tess_full_level_count(const tess_image *base) {
    uint32_t count = 0;
    for (uint32_t side = TESS_MAX(base->width, base->height); side; side /= 2) count++;
    return count;
}

/* The size and type of a mip level of `base`, without texels. */
static inline tess_image tess_mip_shape(const tess_image *base, uint32_t level) {
    return (tess_image){.width = TESS_MAX(base->width >> level, 1U),
                        .height = TESS_MAX(base->height >> level, 1U),
                        .channels = base->channels,
                        .type = base->type};
}

static inline bool tess_format_has_blocks(tess_format format) {
    return format >= TESS_FORMAT_BC1;
}

/* The bytes of a block, or of a texel in a format without blocks. */
static inline size_t tess_format_block_bytes(tess_format format) {
    switch (format) {
    case TESS_FORMAT_R16: return 2;
    case TESS_FORMAT_BC1:
    case TESS_FORMAT_BC1_SRGB:
    case TESS_FORMAT_BC4: return 8;
    case TESS_FORMAT_BC3:
    case TESS_FORMAT_BC3_SRGB:
    case TESS_FORMAT_BC5: return 16;
    default: return 4;
    }
}

/* A mip level of `base` in `format`, without its bytes. */
static inline tess_mip_level tess_level_shape(tess_format format, const tess_image *base,
                                              uint32_t level) {
    tess_image shape = tess_mip_shape(base, level);
    size_t side = tess_format_has_blocks(format) ? TESS_BLOCK_SIDE : 1;
    size_t blocks = ((shape.width + side - 1) / side) * ((shape.height + side - 1) / side);
    return (tess_mip_level){shape.width, shape.height, blocks * tess_format_block_bytes(format),
                            NULL};
}

#endif
