/* Image files. They keep their depth and channels, and row 0 is the bottom of the picture. */
#ifndef TESS_FORMATS_IMAGE_H
#define TESS_FORMATS_IMAGE_H

#include "formats/image/encoders.h"
#include "formats/image/options.h"

/* The format is told by the content; `name` only by its extension where there is no signature. */
bool tess_image_decode(tess_image *image, tess_pool *pool, const void *data, size_t size,
                       const char *name, tess_error *error);
bool tess_image_read(tess_image *image, tess_pool *pool, const char *path, tess_error *error);

/* The same with options. `facts` may be NULL. */
bool tess_image_decode_with(tess_image *image, tess_image_facts *facts, tess_pool *pool,
                            const void *data, size_t size, const char *name,
                            const tess_image_options *options, tess_error *error);
bool tess_image_read_with(tess_image *image, tess_image_facts *facts, tess_pool *pool,
                          const char *path, const tess_image_options *options, tess_error *error);

/* The format is told by the extension. One that cannot hold the image's type is an error. */
bool tess_image_write(const char *path, const tess_image *image, tess_error *error);
/* Fails as tess_image_write() would for that extension and type, before the work is done. */
bool tess_image_check_output(const char *path, tess_texel type, tess_error *error);
/* `wanted`, or if that extension cannot hold it, U8 for TGA and BMP and F32 for HDR. */
tess_texel tess_image_output_type(const char *path, tess_texel wanted);
/* Rounds float texels to what the file would hold. Only HDR, with 8 bits of mantissa, changes any.
 */
void tess_image_round_for_output(const tess_image *image, const char *path);

typedef enum tess_channel {
    TESS_CHANNEL_AUTO, /* the alpha of a normal map, or the only channel that varies, or luma */
    TESS_CHANNEL_R,
    TESS_CHANNEL_G,
    TESS_CHANNEL_B,
    TESS_CHANNEL_A,
    TESS_CHANNEL_LUMA,
    TESS_CHANNEL_TERRARIUM, /* metres: 256 R + G + B / 256 - 32768, of 8-bit colours */
    TESS_CHANNEL_MAPBOX     /* metres: (65536 R + 256 G + B) / 10 - 10000 */
} tess_channel;

enum { TESS_CHANNEL_COUNT = TESS_CHANNEL_MAPBOX + 1 };
extern const char *const tess_channel_names[]; /* for --height-channel; ends with NULL */

bool tess_image_is_grey(const tess_image *image); /* also if stored as equal R, G and B */
bool tess_looks_like_normal_map(const tess_image *image);

/* The one-channel height in `image`, with no loss of precision. `*channel` is replaced by the one
 * used. Non-finite texels and a missing channel are errors; a constant map, a normal map and
 * colours whose luma is unlikely to be the height are warned of. Messages begin with `name`. The
 * result may share the texels of `image`. */
bool tess_height_from_image(tess_image *height, tess_pool *pool, const tess_image *image,
                            tess_channel *channel, const char *name, tess_notes *notes,
                            tess_error *error);

/* The same where the user gave a `midlevel`; NaN if not. A constant height that differs from it is
 * a deliberate even offset, and gets a note in place of the warning. */
bool tess_height_with_midlevel(tess_image *height, tess_pool *pool, const tess_image *image,
                               tess_channel *channel, float midlevel, const char *name,
                               tess_notes *notes, tess_error *error);

/* For a height map that is about to get a float map's default midlevel, 0. */
void tess_warn_if_centred_on_half(const tess_image *height, const char *name, tess_notes *notes);

/* Whether the picture carries on across its borders, along u and along v. */
void tess_image_tiles(bool tiles[2], const tess_image *image);

#endif
