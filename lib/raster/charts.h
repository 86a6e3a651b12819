/* The charts of an atlas: pieces of surface that lie on one image without a cut or a fold. */
#ifndef TESS_RASTER_CHARTS_H
#define TESS_RASTER_CHARTS_H

#include "base/union_find.h"
#include "raster/atlas.h"
#include "raster/scan.h"

/* The triangles that read one image. */
typedef struct tess_image_use {
    uint32_t *triangles;
    size_t triangle_count;
    double area, scan_cost; /* their sums, in texels */
    tess_wrap wrap[2];      /* the first one's */
} tess_image_use;

typedef struct tess_charts {
    tess_atlas atlas;     /* with the samplers spelled out */
    uint32_t *chart;      /* per triangle, counted from 0 */
    uint8_t *outline;     /* per triangle: bit e is set if its chart may end at edge e */
    tess_image_use *uses; /* per image */
} tess_charts;

/* Fails only for lack of memory. */
bool tess_charts_find(tess_charts *charts, tess_pool *pool, const tess_atlas *atlas);

/* A triangle's corners in the texel space of `image`, which is its map at any size. */
static inline void tess_triangle_texels(tess_texel_coord corners[3], const tess_cage *cage,
                                        size_t triangle, const tess_material *material,
                                        const tess_image *image) {
    const float *uvs[3];
    for (size_t i = 0; i < 3; i++) uvs[i] = tess_corner_uv(cage, 3 * triangle + i);
    tess_uvs_to_texels(corners, uvs, 3, &material->height.sampler, image);
}

#endif
