/* Decoding the block-compressed formats BC1, BC3, BC4 and BC5. */
#ifndef TESS_BASE_BC_DECODE_H
#define TESS_BASE_BC_DECODE_H

#include <tesskit/asset.h>

/* Fills `rgba`, which has the level's size and four U8 channels. BC1 is opaque, BC4 goes into all
 * four channels, and BC5 gains the z of its normal. GPUs may round the in-between values otherwise.
 */
void tess_bc_decode(const tess_image *rgba, tess_format format, const void *blocks);

#endif
