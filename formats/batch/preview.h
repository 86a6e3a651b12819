/* A small shaded picture of an asset, drawn without OpenGL. */
#ifndef TESS_FORMATS_BATCH_PREVIEW_H
#define TESS_FORMATS_BATCH_PREVIEW_H

#include "base/pool.h"

#include <tesskit/asset.h>

/* The displaced surface in its colours, seen from the front, a little to the right and above. The
 * picture is `side` pixels square, with four U8 channels and a transparent background. */
bool tess_draw_preview(tess_image *picture, tess_pool *pool, const tess_asset *asset, uint32_t side,
                       uint32_t threads, tess_error *error);

#endif
