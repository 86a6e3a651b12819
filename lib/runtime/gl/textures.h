/* The textures that a model holds, alone or with others through a tess_map_cache. */
#ifndef TESS_RUNTIME_TEXTURES_H
#define TESS_RUNTIME_TEXTURES_H

#include "base/pool.h"
#include "runtime/gl/gl.h"

/* All that a texture is made from, hashed. */
typedef struct tess_texture_key {
    uint64_t hashes[2];
} tess_texture_key;

typedef struct tess_texture_set {
    tess_pool *pool;
    tess_map_cache *cache; /* or NULL */
    GLuint *textures;
    size_t count, capacity;
} tess_texture_set;

void tess_textures_begin(tess_texture_set *set, tess_pool *pool, tess_map_cache *cache);
void tess_textures_free(tess_texture_set *set);

/* These do nothing if the set has no cache. */
void tess_texture_key_add(tess_texture_key *key, const tess_texture_set *set, const void *bytes,
                          size_t size);
void tess_texture_key_add_map(tess_texture_key *key, const tess_texture_set *set,
                              const tess_map *map);

/* Fills the texture that is bound to unit 0. */
typedef bool tess_texture_fill(const void *context, tess_error *error);

/* The cache's texture of that key, or a new one. Returns 0 on failure. */
GLuint tess_textures_get(tess_texture_set *set, tess_texture_key key, GLenum target,
                         tess_texture_fill *fill, const void *context, tess_error *error);

#endif
