/* A triangle soup in UV charts, and what an artist's tools do with one: lay the charts out, bake
 * maps, export. */
#ifndef TESS_TESTDATA_MODEL_H
#define TESS_TESTDATA_MODEL_H

#include "base/error.h"
#include "base/texels.h"

enum { MODEL_MAX_TRIANGLES = 2048, MODEL_MAX_CHARTS = 64 };

typedef struct model_corner {
    v3 position, normal;
    double uv[2]; /* in texels */
} model_corner;

typedef struct model_triangle {
    model_corner corners[3];
    uint32_t chart; /* numbered from 0, with no gaps */
} model_triangle;

typedef struct model {
    model_triangle triangles[MODEL_MAX_TRIANGLES];
    size_t triangle_count;
    uint32_t map_size;
} model;

/* Moves the charts apart within the map, largest first, keeping their scale and rotation. */
bool model_lay_out(model *mesh, tess_error *error);

typedef struct model_texel {
    double height; /* 0..1 */
    v3 color;      /* sRGB */
} model_texel;

typedef model_texel model_shader(const void *context, uint32_t chart, v3 position);

/* Bakes NAME_height.png and NAME_color.png. The height is padded by only two texels, on black. */
bool model_bake(const model *mesh, const char *name, model_shader *shade, const void *context,
                tess_pool *pool, tess_error *error);

/* Writes NAME.obj and NAME.mtl, with a displacement of base + gain * height. */
bool model_write_obj(const model *mesh, const char *name, double base, double gain, tess_pool *pool,
                     tess_error *error);

#endif
