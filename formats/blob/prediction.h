/* The compact form of a mip level, as tesskit-blob(5) gives it under TEXC: what is left of each
 * texel after predicting it, arranged so that it compresses well. Nothing is lost. */
#ifndef TESS_FORMATS_BLOB_PREDICTION_H
#define TESS_FORMATS_BLOB_PREDICTION_H

#include "base/pool.h"
#include "formats/blob/chunk.h"

#include <tesskit/image.h>

/* `parent` is the level before `image`, or NULL. The bytes come from `pool`; NULL if memory ran
 * out. */
tess_byte_span tess_residuals_encode(tess_pool *pool, const tess_image *image,
                                     const tess_image *parent, uint32_t threads);

/* Gives `image`, which has a valid shape, its texels from `pool`. */
bool tess_residuals_decode(tess_image *image, tess_pool *pool, const tess_image *parent,
                           tess_byte_span residuals, tess_error *error);

#endif
