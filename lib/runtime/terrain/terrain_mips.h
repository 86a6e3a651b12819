/* A terrain's texture with its mip levels, which are also kept in memory, so that an edit costs in
 * proportion to its region. glGenerateMipmap() would make whole levels again. */
#ifndef TESS_RUNTIME_TERRAIN_MIPS_H
#define TESS_RUNTIME_TERRAIN_MIPS_H

#include "runtime/gl/gl.h"
#include "terrain/lattice.h"

typedef struct tess_mipped_texture {
    GLuint name;
    uint32_t level_count;
    tess_image levels[TESS_MAX_MIP_LEVELS]; /* the first has no texels: the caller brings those */
} tess_mipped_texture;

/* For an image of this size and type. The levels' memory comes from `pool`. */
bool tess_mipped_texture_create(tess_mipped_texture *texture, tess_pool *pool,
                                const tess_image *shape, tess_error *error);

/* Uploads a box of the first level from `texels`, which hold all of it, and what that changes in
 * the others. It cannot fail for lack of memory. */
void tess_mipped_texture_update(const tess_mipped_texture *texture, const void *texels,
                                tess_texel_box box);

#endif
