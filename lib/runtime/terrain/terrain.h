/* A terrain on the GPU. */
#ifndef TESS_RUNTIME_TERRAIN_H
#define TESS_RUNTIME_TERRAIN_H

#include "runtime/draw/program.h"
#include "runtime/terrain/terrain_mips.h"

#include <tesskit/terrain_render.h>

#define TESS_TERRAIN_EDGE_PIXELS 50.0f

struct tess_terrain_renderer {
    tess_terrain terrain;             /* without its texels */
    tess_terrain_extension extension; /* likewise */
    tess_mipped_texture heights, layers;
    /* With corner samples, the heights' texture has an apron on every side, and lacks the last of
     * its columns and rows. So its mip levels lie alike in tiles of 2^n + 1 samples. */
    uint32_t apron;
    float *padded_heights;
    tess_gl_table quads, factors; /* a texel per node */
    tess_programs programs;
    const tess_program *pre_pass;

    /* What the last pre-pass chose the factors by. */
    bool has_factors;
    tess_camera lod_camera;
    tess_lod lod;
};

/* Makes the textures and tables, and fills them. */
bool tess_terrain_upload(tess_terrain_renderer *renderer, const tess_terrain *terrain,
                         tess_error *error);

#endif
