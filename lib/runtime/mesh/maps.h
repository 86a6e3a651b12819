/* Making the textures that shading reads. Each call returns 0 on failure. */
#ifndef TESS_RUNTIME_MAPS_H
#define TESS_RUNTIME_MAPS_H

#include "runtime/gl/textures.h"

/* A map of any role but height. Blocks go up as they are, if the GPU can read them. */
GLuint tess_upload_map(tess_texture_set *textures, const tess_mip_chain *chain, const tess_map *map,
                       tess_map_role role, tess_error *error);

GLuint tess_upload_slopes(tess_texture_set *textures, const tess_map *heights,
                          const tess_wrap wrap[2], float unit, tess_error *error);

/* Sets `*texture` to 0 if no map can hold them. */
bool tess_upload_own_normals(GLuint *texture, tess_texture_set *textures, const tess_asset *asset,
                             uint32_t map, tess_error *error);

#endif
