#include "formats/export/textures.h"

#include "base/texels.h"

#include <string.h>

enum { LARGEST_RESAMPLED_SIDE = 4096 };
enum { RED, GREEN, BLUE, ALPHA, RGBA };

typedef enum map_kind { NORMAL_SUM, METALLIC_ROUGHNESS, GREY, BLENDED, MASKED } map_kind;

/* Compared as bytes, so that materials that share maps share what is made of them. */
typedef struct map_recipe {
    map_kind kind;
    tess_role_binding sources[2]; /* the second may be no map */
    float factor, cutoff;
} map_recipe;

typedef struct tess_derived_map {
    map_recipe recipe;
    tess_sampler sampler;
    tess_image image;
} derived_map;

/* A source as seen from the texels of the new map. */
typedef struct map_reader {
    const tess_image *image; /* NULL reads as white */
    tess_sampler sampler;    /* from the new map's UVs to the source's */
} map_reader;

static const tess_binding no_map = {.map = TESS_NO_MAP};
static const tess_role_binding no_source = {.binding.map = TESS_NO_MAP};

const tess_image *tess_texture_image(const tess_textures *textures, uint32_t map) {
    const tess_asset *asset = textures->asset;
    return map < asset->map_count ? asset->maps[map].levels
                                  : &textures->derived[map - asset->map_count].image;
}

static bool same_bytes(const void *a, const void *b, size_t size) {
    return memcmp(a, b, size) == 0;
}

static float determinant(const float t[6]) {
    return t[0] * t[4] - t[1] * t[3];
}

static map_reader reader_of(const tess_textures *textures, tess_binding source,
                            const tess_sampler *target) {
    if (source.map == TESS_NO_MAP) return (map_reader){0};
    const float *s = source.sampler.transform, *t = target->transform;
    map_reader reader = {tess_texture_image(textures, source.map), source.sampler};
    float *m = reader.sampler.transform, area = determinant(t);
    if (same_bytes(s, t, sizeof(float[6])) || area == 0) {
        memcpy(m, (const float[]){1, 0, 0, 0, 1, 0}, sizeof(float[6]));
        return reader;
    }
    for (size_t row = 0; row < 6; row += 3) {
        m[row] = (s[row] * t[4] - s[row + 1] * t[3]) / area;
        m[row + 1] = (s[row + 1] * t[0] - s[row] * t[1]) / area;
        m[row + 2] = s[row + 2] - m[row] * t[2] - m[row + 1] * t[5];
    }
    return reader;
}

static float read_channel(const map_reader *reader, const float uv[2], uint32_t channel) {
    if (!reader->image) return 1;
    float mapped[2];
    tess_sampler_apply(mapped, &reader->sampler, uv);
    tess_image shifted = *reader->image; /* its texels are bytes */
    shifted.texels = (uint8_t *)shifted.texels + channel;
    return tess_image_sample(&shifted, reader->sampler.wrap, mapped[0], mapped[1]);
}

/* In the frame of the new map, which the source may be turned against. */
static v3 read_normal(const map_reader *reader, const float uv[2]) {
    const float *m = reader->sampler.transform;
    v3 u_axis = v3_unit_or((v3){m[0], m[1], 0}, (v3){1, 0, 0});
    v3 v_axis = v3_unit_or((v3){m[3], m[4], 0}, (v3){0, 1, 0});
    v3 normal = v3_add_scaled(v3_scale(u_axis, 2 * read_channel(reader, uv, RED) - 1), v_axis,
                              2 * read_channel(reader, uv, GREEN) - 1);
    normal.z = 2 * read_channel(reader, uv, BLUE) - 1;
    return normal;
}

static void derive_texel(float texel[RGBA], const map_recipe *recipe, const map_reader readers[2],
                         const float uv[2]) {
    if (recipe->kind ==
        NORMAL_SUM) { /* the detail lies on the baked normal's plane, as when drawn */
        v3 baked = v3_unit_or(read_normal(&readers[0], uv), (v3){0, 0, 1});
        v3 detail = read_normal(&readers[1], uv);
        v3 along_v = v3_unit_or(v3_cross(baked, (v3){1, 0, 0}), (v3){0, 1, 0});
        v3 lean = v3_add_scaled(v3_scale(v3_cross(along_v, baked), detail.x), along_v, detail.y);
        v3 sum = v3_unit_or(v3_add_scaled(lean, baked, detail.z), baked);
        v3_store(texel, v3_add_scaled((v3){0.5f, 0.5f, 0.5f}, sum, 0.5f));
        return;
    }
    float first = read_channel(&readers[0], uv, recipe->sources[0].channel);
    if (recipe->kind == METALLIC_ROUGHNESS) {
        v3_store(texel, (v3){1, first, read_channel(&readers[1], uv, recipe->sources[1].channel)});
        return;
    }
    first *= recipe->factor;
    texel[0] = texel[1] = recipe->kind == MASKED ? (float)(first >= recipe->cutoff) : first;
}

/* The texels along an axis of the new map that lose nothing of the source, within a limit. */
static uint32_t side_for(const map_reader *reader, size_t axis) {
    if (!reader->image) return 1;
    const float *m = reader->sampler.transform;
    const tess_image *image = reader->image;
    float texels =
        TESS_MAX(fabsf(m[axis]) * (float)image->width, fabsf(m[3 + axis]) * (float)image->height);
    uint32_t most = TESS_MAX(TESS_MAX(image->width, image->height), LARGEST_RESAMPLED_SIDE);
    return (uint32_t)tess_clamp(texels + 0.5f, 1, (float)most);
}

/* Of two sources, the one that repeats less often gives the new map its UVs. */
static tess_sampler sampler_for(const map_recipe *recipe) {
    const tess_binding *a = &recipe->sources[0].binding, *b = &recipe->sources[1].binding;
    if (a->map == TESS_NO_MAP) return b->sampler;
    bool second = b->map != TESS_NO_MAP && fabsf(determinant(b->sampler.transform)) <
                                               fabsf(determinant(a->sampler.transform));
    return second ? b->sampler : a->sampler;
}

static derived_map make_map(const tess_textures *textures, const map_recipe *recipe) {
    static const uint32_t channels[] = {
        [NORMAL_SUM] = 3, [METALLIC_ROUGHNESS] = 3, [GREY] = 1, [BLENDED] = 2, [MASKED] = 2};
    derived_map map = {.recipe = *recipe, .sampler = sampler_for(recipe)};
    const map_reader readers[] = {reader_of(textures, recipe->sources[0].binding, &map.sampler),
                                  reader_of(textures, recipe->sources[1].binding, &map.sampler)};
    uint32_t sides[2];
    for (size_t axis = 0; axis < 2; axis++)
        sides[axis] = TESS_MAX(side_for(&readers[0], axis), side_for(&readers[1], axis));
    map.image =
        tess_image_new(textures->pool, sides[0], sides[1], channels[recipe->kind], TESS_TEXEL_U8);
    for (size_t y = 0, at = 0; map.image.texels && y < sides[1]; y++)
        for (size_t x = 0; x < sides[0]; x++) {
            float texel[RGBA] = {0};
            const float uv[] = {((float)x + 0.5f) / (float)sides[0],
                                ((float)y + 0.5f) / (float)sides[1]};
            derive_texel(texel, recipe, readers, uv);
            for (size_t c = 0; c < map.image.channels; c++)
                tess_texel_set(&map.image, at++, texel[c]);
        }
    return map;
}

static tess_binding derive(tess_textures *textures, map_recipe recipe) {
    size_t at = 0;
    while (at < textures->count &&
           !same_bytes(&textures->derived[at].recipe, &recipe, sizeof recipe))
        at++;
    if (at == textures->count) {
        derived_map *list = tess_pool_reserve(textures->pool, textures->derived,
                                              &textures->capacity, at + 1, sizeof *list);
        if (!list) return no_map;
        textures->derived = list;
        list[at] = make_map(textures, &recipe);
        if (!list[at].image.texels) return no_map;
        textures->count++;
    }
    return (tess_binding){textures->asset->map_count + (uint32_t)at, textures->derived[at].sampler};
}

tess_binding tess_normal_texture(tess_textures *textures, const tess_material *material) {
    tess_role_binding baked = tess_material_map(material, TESS_MAP_NORMAL);
    tess_role_binding detail = tess_material_map(material, TESS_MAP_DETAIL_NORMAL);
    if (detail.binding.map == TESS_NO_MAP) return baked.binding;
    if (baked.binding.map == TESS_NO_MAP) return detail.binding;
    return derive(textures, (map_recipe){.kind = NORMAL_SUM, .sources = {baked, detail}});
}

tess_binding tess_metallic_roughness_texture(tess_textures *textures,
                                             const tess_material *material) {
    tess_role_binding rough = tess_material_map(material, TESS_MAP_ROUGHNESS);
    tess_role_binding metal = tess_material_map(material, TESS_MAP_METALNESS);
    if (rough.binding.map == TESS_NO_MAP && metal.binding.map == TESS_NO_MAP) return no_map;
    bool metal_fits = metal.binding.map == TESS_NO_MAP
                          ? tess_material_pbr(material).metalness == 0
                          : metal.channel == BLUE &&
                                same_bytes(&rough.binding, &metal.binding, sizeof metal.binding);
    if (rough.binding.map != TESS_NO_MAP && rough.channel == GREEN && metal_fits)
        return rough.binding;
    return derive(textures, (map_recipe){.kind = METALLIC_ROUGHNESS, .sources = {rough, metal}});
}

tess_binding tess_red_texture(tess_textures *textures, tess_role_binding source) {
    return source.channel == RED ? source.binding : tess_grey_texture(textures, source, 1);
}

tess_binding tess_grey_texture(tess_textures *textures, tess_role_binding source, float factor) {
    if (source.binding.map == TESS_NO_MAP) return no_map;
    return derive(textures, (map_recipe){GREY, {source, no_source}, factor, 0});
}

tess_binding tess_opacity_texture(tess_textures *textures, const tess_material *material) {
    tess_pbr pbr = tess_exported_pbr(material);
    if (pbr.alpha_mode == TESS_ALPHA_OPAQUE || material->color.map == TESS_NO_MAP) return no_map;
    return derive(textures, (map_recipe){pbr.alpha_mode == TESS_ALPHA_MASK ? MASKED : BLENDED,
                                         {{TESS_MAP_COLOR, ALPHA, material->color}, no_source},
                                         material->base_color[ALPHA],
                                         pbr.alpha_cutoff});
}

tess_pbr tess_exported_pbr(const tess_material *material) {
    tess_pbr pbr = tess_material_pbr(material);
    bool stated = material->extension && material->extension->pbr;
    if (!stated && material->base_color[ALPHA] < 1) pbr.alpha_mode = TESS_ALPHA_BLEND;
    return pbr;
}
