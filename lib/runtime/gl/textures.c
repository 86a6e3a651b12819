#include "runtime/gl/textures.h"

#include "base/error.h"
#include "base/hash.h"
#include "base/texels.h"

typedef struct cached_texture {
    tess_texture_key key;
    GLuint texture;
    size_t users;
} cached_texture;

struct tess_map_cache {
    size_t holders; /* its creator and its models */
    cached_texture *entries;
    size_t count, capacity;
};

tess_map_cache *tess_map_cache_create(tess_error *error) {
    tess_map_cache *cache = tess_owner_new(sizeof *cache);
    if (!cache) return tess_fail_memory(error), NULL;
    cache->holders = 1;
    return cache;
}

void tess_map_cache_free(tess_map_cache *cache) {
    if (cache && --cache->holders == 0) tess_owner_free(cache);
}

void tess_textures_begin(tess_texture_set *set, tess_pool *pool, tess_map_cache *cache) {
    *set = (tess_texture_set){.pool = pool, .cache = cache};
    if (cache) cache->holders++;
}

static void release(tess_map_cache *cache, GLuint texture) {
    for (size_t i = 0; cache && i < cache->count; i++) {
        if (cache->entries[i].texture != texture) continue;
        if (--cache->entries[i].users > 0) return;
        cache->entries[i] = cache->entries[--cache->count];
    }
    glDeleteTextures(1, &texture);
}

void tess_textures_free(tess_texture_set *set) {
    for (size_t i = 0; i < set->count; i++) release(set->cache, set->textures[i]);
    tess_map_cache_free(set->cache);
}

void tess_texture_key_add(tess_texture_key *key, const tess_texture_set *set, const void *bytes,
                          size_t size) {
    if (!set->cache) return;
    uint64_t first = tess_hash(key->hashes[0], size), second = key->hashes[1];
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        if (size - at >= sizeof word) memcpy(&word, (const char *)bytes + at, sizeof word);
        else memcpy(&word, (const char *)bytes + at, size - at);
        first = tess_hash(first, word);
        second = tess_hash_mix(second + word);
    }
    *key = (tess_texture_key){{first, second}};
}

void tess_texture_key_add_map(tess_texture_key *key, const tess_texture_set *set,
                              const tess_map *map) {
    for (const tess_image *level = map->levels; level < map->levels + map->level_count; level++) {
        const uint32_t shape[] = {level->width, level->height, level->channels, level->type};
        tess_texture_key_add(key, set, shape, sizeof shape);
        tess_texture_key_add(key, set, level->texels, tess_image_bytes(level));
    }
}

static bool make_room(tess_texture_set *set) {
    tess_map_cache *cache = set->cache;
    GLuint *textures = tess_pool_reserve(set->pool, set->textures, &set->capacity, set->count + 1,
                                         sizeof *textures);
    if (textures) set->textures = textures;
    if (!textures || !cache) return textures != NULL;
    cached_texture *entries =
        tess_pool_reserve(tess_owner_pool(cache), cache->entries, &cache->capacity,
                          cache->count + 1, sizeof *entries);
    if (entries) cache->entries = entries;
    return entries != NULL;
}

GLuint tess_textures_get(tess_texture_set *set, tess_texture_key key, GLenum target,
                         tess_texture_fill *fill, const void *context, tess_error *error) {
    if (!make_room(set)) return tess_fail_memory(error), 0;
    tess_map_cache *cache = set->cache;
    for (size_t i = 0; cache && i < cache->count; i++) {
        cached_texture *entry = &cache->entries[i];
        if (memcmp(&entry->key, &key, sizeof key) != 0) continue;
        entry->users++;
        return set->textures[set->count++] = entry->texture;
    }
    GLuint texture = 0;
    glGenTextures(1, &texture);
    tess_gl_bind(0, target, texture);
    if (!fill(context, error) || !tess_gl_check_texture(target, error)) {
        glDeleteTextures(1, &texture);
        return 0;
    }
    if (cache) cache->entries[cache->count++] = (cached_texture){key, texture, 1};
    return set->textures[set->count++] = texture;
}
