/* Khronos Data Format Specification, "S3TC" and "RGTC Compressed Texture Image Formats". */
#include "base/bc_decode.h"

#include "base/mips.h"

#include <string.h>

enum { BLOCK_TEXELS = TESS_BLOCK_SIDE * TESS_BLOCK_SIDE, HALF_BLOCK = 8, ALPHA = 3 };

typedef uint8_t block_texels[BLOCK_TEXELS][4];

static void decode_colors(block_texels texels, const uint8_t *block, bool may_have_three) {
    unsigned ends[2] = {block[0] | (unsigned)block[1] << 8, block[2] | (unsigned)block[3] << 8},
             palette[4][3];
    for (int i = 0; i < 2; i++) {
        unsigned red = ends[i] >> 11, green = ends[i] >> 5 & 63, blue = ends[i] & 31;
        palette[i][0] = red << 3 | red >> 2;
        palette[i][1] = green << 2 | green >> 4;
        palette[i][2] = blue << 3 | blue >> 2;
    }
    bool three = may_have_three && ends[0] <= ends[1];
    for (int c = 0; c < 3; c++) {
        unsigned a = palette[0][c], b = palette[1][c];
        palette[2][c] = three ? (a + b) / 2 : (2 * a + b) / 3;
        palette[3][c] = three ? 0 : (a + 2 * b) / 3;
    }
    for (int i = 0; i < BLOCK_TEXELS; i++)
        for (int c = 0; c < 3; c++)
            texels[i][c] = (uint8_t)palette[block[4 + i / 4] >> 2 * (i % 4) & 3][c];
}

static void decode_channel(block_texels texels, int channel, const uint8_t *block) {
    unsigned a = block[0], b = block[1], steps = a > b ? 7 : 5,
             palette[8] = {a, b, [7] = UINT8_MAX};
    for (unsigned i = 1; i < steps; i++) palette[1 + i] = ((steps - i) * a + i * b) / steps;
    uint64_t indices = 0;
    for (int i = HALF_BLOCK - 1; i >= 2; i--) indices = indices << 8 | block[i];
    for (int i = 0; i < BLOCK_TEXELS; i++)
        texels[i][channel] = (uint8_t)palette[indices >> 3 * i & 7];
}

static void decode_block(block_texels texels, tess_format format, const uint8_t *block) {
    memset(texels, UINT8_MAX, sizeof(block_texels));
    if (format == TESS_FORMAT_BC1 || format == TESS_FORMAT_BC1_SRGB)
        decode_colors(texels, block, true);
    else if (format == TESS_FORMAT_BC4) {
        decode_channel(texels, 0, block);
        for (int i = 0; i < BLOCK_TEXELS; i++) memset(texels[i], texels[i][0], sizeof texels[i]);
    } else if (format == TESS_FORMAT_BC5) {
        decode_channel(texels, 0, block);
        decode_channel(texels, 1, block + HALF_BLOCK);
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            int x = 2 * texels[i][0] - UINT8_MAX, y = 2 * texels[i][1] - UINT8_MAX;
            int z = (int)sqrtf((float)TESS_MAX(UINT8_MAX * UINT8_MAX - x * x - y * y, 0));
            texels[i][2] = (uint8_t)(128 + z / 2);
        }
    } else {
        decode_channel(texels, ALPHA, block);
        decode_colors(texels, block + HALF_BLOCK, false);
    }
}

void tess_bc_decode(const tess_image *rgba, tess_format format, const void *blocks) {
    const uint8_t *block = blocks;
    for (size_t y = 0; y < rgba->height; y += TESS_BLOCK_SIDE)
        for (size_t x = 0; x < rgba->width;
             x += TESS_BLOCK_SIDE, block += tess_format_block_bytes(format)) {
            block_texels texels;
            decode_block(texels, format, block);
            for (size_t row = 0; row < TESS_MIN(TESS_BLOCK_SIDE, rgba->height - y); row++)
                memcpy((uint8_t *)rgba->texels + 4 * ((y + row) * rgba->width + x),
                       texels[row * TESS_BLOCK_SIDE],
                       4 * TESS_MIN(TESS_BLOCK_SIDE, rgba->width - x));
        }
}
