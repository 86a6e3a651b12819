/* Height maps that come as a grid of tiles, joined into the one map that terrains are cut from. */
#ifndef TESS_TERRAIN_MOSAIC_H
#define TESS_TERRAIN_MOSAIC_H

#include "base/texels.h"

typedef struct tess_mosaic {
    uint32_t columns, rows;
    uint32_t width, height; /* of every tile */
    /* One channel each, row by row from the top of the picture. Without texels: a missing tile. */
    tess_image *tiles;
} tess_mosaic;

/* How the facing columns and rows of neighbours compare. No-data is passed over. */
typedef struct tess_mosaic_fit {
    float mean[2], largest; /* difference: between columns, between rows, and of all */
    bool varies;            /* they are not all level, so their being equal means something */
} tess_mosaic_fit;

tess_mosaic_fit tess_mosaic_measure(const tess_mosaic *mosaic);

/* Reverses the order of the rows of tiles. */
void tess_mosaic_flip(const tess_mosaic *mosaic);

/* The whole as floats, with NaN for missing tiles. With `shared_borders`, neighbours overlap by one
 * sample, which becomes their mean. */
bool tess_mosaic_join(tess_image *whole, tess_pool *pool, const tess_mosaic *mosaic,
                      bool shared_borders, tess_error *error);

#endif
