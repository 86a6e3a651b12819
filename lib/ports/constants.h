/* The constant buffer as shaders/port_constants.glsl declares it. */
#ifndef TESS_PORTS_CONSTANTS_H
#define TESS_PORTS_CONSTANTS_H

#include <tesskit/port.h>

enum {
    TESS_PORT_HAS_NEIGHBOURS = 1 << 0,
    TESS_PORT_HAS_LAYERS = 1 << 1,
    TESS_PORT_HAS_MASK = 1 << 2,
    TESS_PORT_UNIFORM = 1 << 3,
    TESS_PORT_CULL = 1 << 4
};

typedef struct tess_port_values {
    float mesh_to_clip[16], mesh_to_lod_view[16], cull_planes[6][4];
    float normal_to_world[3][4], light[4];
    float pixel_error, pixels, error_unit, axis;
    float near_w, corner_cosine, level, mip_pixels;
    float scale, reach, curvature;
    uint32_t surface;
    uint32_t patch_start, corner_start, flags, remedies_off;
} tess_port_values;

#endif
