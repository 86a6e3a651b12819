/* The height map that a tangent-space normal map implies. */
#ifndef TESS_HEIGHT_HEIGHT_H
#define TESS_HEIGHT_HEIGHT_H

#include "base/pool.h"

#include <tesskit/image.h>

/* Which way in the picture a surface faces where green is high: up for OpenGL, down for DirectX. */
typedef enum tess_green { TESS_GREEN_AUTO, TESS_GREEN_UP, TESS_GREEN_DOWN } tess_green;

typedef enum tess_tiling {
    TESS_TILING_AUTO,
    TESS_TILING_NONE,
    TESS_TILING_U,
    TESS_TILING_V,
    TESS_TILING_BOTH
} tess_tiling;

typedef struct tess_height_options {
    tess_green green;
    tess_tiling tiling;
    uint32_t threads;
} tess_height_options;

typedef struct tess_height_result {
    tess_image height; /* floats of zero mean, with the width of the map as the unit */
    tess_green green;  /* as used */
    tess_tiling tiling;
    tess_green detected_green; /* as the slopes show it; AUTO if they fit both alike */
    float curl_up, curl_down;  /* the mean size of the curl under each: 0 for a true surface */
} tess_height_result;

/* `normals` has three or four channels. Black texels count as flat. If blue is zero throughout, it
 * is worked out from red and green. Floats run from 0 to 1, or from -1 if any is well below 0. */
bool tess_height_from_normals(tess_height_result *result, tess_pool *pool,
                              const tess_image *normals, const tess_height_options *options,
                              tess_error *error);

#endif
