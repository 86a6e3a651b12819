/* Plain PNG: 8 or 16 bits, no palette, not interlaced. Large maps are nearly always such files, and
 * libdeflate handles their one stream much faster than libpng does, row by row, with zlib. */
#ifndef TESS_FORMATS_IMAGE_PNG_PLAIN_H
#define TESS_FORMATS_IMAGE_PNG_PLAIN_H

#include "formats/image/codec.h"

/* Fills `image`, which has the shape in the file's header. Gives up on anything irregular and on a
 * lack of memory, leaving libpng to read the file or to tell what is wrong with it. */
bool tess_png_decode_plain(const tess_image *image, const uint8_t *data, size_t size);

#endif
