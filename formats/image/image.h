/* Image files. They keep their depth and channels, and row 0 is the bottom of the picture. */
#ifndef TESS_FORMATS_IMAGE_H
#define TESS_FORMATS_IMAGE_H

#include "formats/base/file.h"
#include "formats/base/notes.h"

#include <tesskit/image.h>

#define TESS_MAX_IMAGE_MEBIBYTES 4096U /* decoded: 16384 x 16384 texels of four floats */

/* The format is told by the content; `name` only by its extension where there is no signature. */
bool tess_image_decode(tess_image *image, tess_pool *pool, const void *data, size_t size,
                       const char *name, tess_error *error);
bool tess_image_read(tess_image *image, tess_pool *pool, const char *path, tess_error *error);

/* The format is told by the extension. One that cannot hold the image's type is an error. */
bool tess_image_write(const char *path, const tess_image *image, tess_error *error);
/* Fails as tess_image_write() would for that extension and type, before the work is done. */
bool tess_image_check_output(const char *path, tess_texel type, tess_error *error);
bool tess_png_encode(tess_bytes *png, tess_pool *pool, const tess_image *image, tess_error *error);

typedef enum tess_channel {
    TESS_CHANNEL_AUTO, /* the alpha of a normal map, or the only channel that varies, or luma */
    TESS_CHANNEL_R,
    TESS_CHANNEL_G,
    TESS_CHANNEL_B,
    TESS_CHANNEL_A,
    TESS_CHANNEL_LUMA
} tess_channel;

bool tess_image_is_grey(const tess_image *image); /* also if stored as equal R, G and B */
bool tess_looks_like_normal_map(const tess_image *image);

/* The one-channel height in `image`, with no loss of precision. `*channel` is replaced by the one
 * used. Non-finite texels and a missing channel are errors; a constant map and a normal map are
 * warned of. Messages begin with `name`. The result may share the texels of `image`. */
bool tess_height_from_image(tess_image *height, tess_pool *pool, const tess_image *image,
                            tess_channel *channel, const char *name, tess_notes *notes,
                            tess_error *error);

#endif
