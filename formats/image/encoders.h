/* An image as the bytes of a file, which come from `pool`. Errors leave out the file's name. */
#ifndef TESS_FORMATS_IMAGE_ENCODERS_H
#define TESS_FORMATS_IMAGE_ENCODERS_H

#include "formats/base/file.h"

#include <tesskit/image.h>

bool tess_png_encode(tess_bytes *png, tess_pool *pool, const tess_image *image, tess_error *error);
bool tess_tiff_encode(tess_bytes *tiff, tess_pool *pool, const tess_image *image,
                      tess_error *error);
bool tess_exr_encode(tess_bytes *exr, tess_pool *pool, const tess_image *image, tess_error *error);
bool tess_tga_encode(tess_bytes *tga, tess_pool *pool, const tess_image *image, tess_error *error);
bool tess_bmp_encode(tess_bytes *bmp, tess_pool *pool, const tess_image *image, tess_error *error);
bool tess_hdr_encode(tess_bytes *hdr, tess_pool *pool, const tess_image *image, tess_error *error);

/* Rounds float texels to what HDR holds. */
void tess_hdr_round(const tess_image *image);

#endif
