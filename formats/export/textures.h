/* The images that an exported material reads: the asset's own maps where a format can use them as
 * they are, and else new ones made from them. A binding's `map` numbers both, the asset's first. */
#ifndef TESS_FORMATS_EXPORT_TEXTURES_H
#define TESS_FORMATS_EXPORT_TEXTURES_H

#include "base/pool.h"

#include <tesskit/asset.h>

/* When memory runs out, a call returns no map and leaves `pool->failed` set. */
typedef struct tess_textures {
    const tess_asset *asset;
    tess_pool *pool;
    struct tess_derived_map *derived;
    size_t count, capacity;
} tess_textures;

/* A limit to the maps' numbers: no format makes more than four new ones for a material. */
static inline size_t tess_most_textures(const tess_asset *asset) {
    return asset->map_count + 4 * (size_t)asset->material_count;
}

const tess_image *tess_texture_image(const tess_textures *textures, uint32_t map);

/* The baked normal map, the detail one, or the sum of both. */
tess_binding tess_normal_texture(tess_textures *textures, const tess_material *material);

/* Roughness in green and metalness in blue, as glTF has them. */
tess_binding tess_metallic_roughness_texture(tess_textures *textures,
                                             const tess_material *material);

/* A map with the role's channel in red. */
tess_binding tess_red_texture(tess_textures *textures, tess_role_binding source);

/* A grey map of the role's channel, multiplied by `factor`. */
tess_binding tess_grey_texture(tess_textures *textures, tess_role_binding source, float factor);

/* The opacity that the alpha mode makes of the colour map and its factor. It is in both grey and
 * alpha, since programs differ on which they read. No map for an opaque material. */
tess_binding tess_opacity_texture(tess_textures *textures, const tess_material *material);

/* The material's factors. One that states none is blended if its base colour is not opaque. */
tess_pbr tess_exported_pbr(const tess_material *material);

static inline bool tess_has_map(const tess_material *material, tess_map_role role) {
    return tess_material_map(material, role).binding.map != TESS_NO_MAP;
}

static inline bool tess_has_normal_map(const tess_material *material) {
    return tess_has_map(material, TESS_MAP_NORMAL) ||
           tess_has_map(material, TESS_MAP_DETAIL_NORMAL);
}

#endif
