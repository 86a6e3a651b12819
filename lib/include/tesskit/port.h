/* What the reference shaders for Vulkan and Direct3D read, prepared without any graphics API.
 *
 *   1. Per asset:  port = tess_port_create(asset, &error);
 *   2. Upload asset->vertices, port->table, port->heights and port->patches.
 *   3. Keep a copy of port->model, then  tess_port_free(port);
 *   4. Per draw:  tess_port_fill_constants(&constants, &model, &desc, &error);  upload them, and
 *      draw each material's range of `patches` as a patch list with one control point.
 *
 * tesskit-ports(7) lists the bindings. The layouts of the table and the constants belong to the
 * shaders that were installed with this library, so compile those again with each release.
 */
#ifndef TESSKIT_PORT_H
#define TESSKIT_PORT_H

#include "camera.h"
#include "surface.h"

/* The one vertex that a patch is drawn as: an attribute of two 32-bit unsigned integers. */
typedef struct tess_port_patch {
    uint32_t number;
    uint16_t material;
    uint16_t own_normals; /* 0 or 1, as in tess_material_extension */
} tess_port_patch;

/* All height maps as one 2D array texture, so that a patch can read its neighbour's. An asset
 * without any gets a small one too. Sample it with linear filters for texels and levels. */
typedef struct tess_port_heights {
    tess_format format; /* TESS_FORMAT_R16 or TESS_FORMAT_R32F */
    tess_wrap wrap[2];
    uint32_t layer_count, level_count;
    tess_mip_level levels[TESS_MAX_MIP_LEVELS]; /* each holds all layers, with no padding */
} tess_port_heights;

/* What a draw needs to know of the asset. Copy it, but do not fill it yourself. */
typedef struct tess_port_model {
    float diagonal, reach, error_unit, curvature;
    uint32_t patch_start, corner_start, flags;
    uint32_t reserved[9];
} tess_port_model;

typedef struct tess_port {
    tess_port_model model;
    uint32_t patch_count;
    const tess_port_patch *patches; /* a vertex buffer, in the asset's order */
    size_t table_size;              /* bytes */
    const void *table;              /* a storage buffer of 16-byte elements */
    tess_port_heights heights;
    uint64_t reserved[8];
} tess_port;

/* The result keeps no pointer into the asset. A terrain is an error. */
TESS_API tess_port *tess_port_create(const tess_asset *asset, tess_error *error);
TESS_API void tess_port_free(tess_port *port);

typedef struct tess_port_desc {
    /* It draws and culls. Its projection may be your API's own: either hand, y up or down, depth
     * from 0 or -1, reversed or not. */
    tess_camera camera;
    const tess_camera *lod_camera; /* chooses factors and mip levels; default: `camera` */
    const float *transform;        /* column-major 4 x 4, mesh to world; default: identity */
    tess_shape shape;
    float pixel_error; /* default 1 */
    float level;       /* the highest factor; default 64 */
    /* Displace by the mip level whose texels are this many pixels wide. The error bounds are of the
     * full-size map, which the default of 0 reads at any distance. */
    float mip_pixels;
    bool uniform;     /* `level` everywhere, whatever the error */
    bool no_cull;     /* keep the patches outside the frustum */
    bool depth_clamp; /* keep those beyond its near and far planes */
    uint64_t reserved[8];
} tess_port_desc;

#define TESS_PORT_CONSTANTS_SIZE 512

/* The bytes of the uniform or constant buffer. The installed port_constants.glsl names them. */
typedef struct tess_port_constants {
    uint32_t words[TESS_PORT_CONSTANTS_SIZE / 4];
} tess_port_constants;

TESS_API bool tess_port_fill_constants(tess_port_constants *constants, const tess_port_model *model,
                                       const tess_port_desc *desc, tess_error *error);

#endif
