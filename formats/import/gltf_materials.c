#include "formats/import/gltf_materials.h"

#include "base/texels.h"
#include "formats/base/text.h"
#include "formats/import/gltf_rewrite.h"

#include <assimp/material.h>

enum { CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648 };

static tess_wrap wrap_of(size_t mode) {
    if (mode == MIRRORED_REPEAT) return TESS_WRAP_MIRROR;
    return mode == CLAMP_TO_EDGE ? TESS_WRAP_CLAMP : TESS_WRAP_REPEAT;
}

/* KHR_texture_transform's own formula, between two flips of v. */
static void read_transform(tess_map_reference *map, const cJSON *transform) {
    float offset[2] = {0, 0}, scale[2] = {1, 1};
    tess_gltf_numbers(offset, 2, transform, "offset");
    tess_gltf_numbers(scale, 2, transform, "scale");
    double angle = tess_gltf_number(transform, "rotation", 0), c = cos(angle), s = sin(angle),
           x = scale[0], y = scale[1];
    const double t[6] = {c * x, -s * y, s * y + (double)offset[0],
                         s * x, c * y,  1 - c * y - (double)offset[1]};
    for (int i = 0; i < 6; i++)
        if (!(fabs(t[i]) <= (double)FLT_MAX)) return;
    for (int i = 0; i < 6; i++) map->sampler.transform[i] = (float)t[i] + 0; /* never -0 */
}

static bool read_image(tess_map_reference *map, tess_gltf *gltf, size_t place) {
    tess_reader *reader = gltf->reader;
    const cJSON *image = gltf->items[TESS_GLTF_IMAGES][place],
                *view = tess_gltf_member(image, "bufferView");
    const char *uri = tess_gltf_text(image, "uri");
    map->named_in = reader->path;
    if (*uri && strncmp(uri, "data:", strlen("data:")) != 0) {
        map->name = tess_pool_text(&reader->pool, uri);
        return true;
    }
    map->name = tess_pool_format(&reader->pool, "image %zu", place);
    map->embedded = (uint32_t)place + 1;
    tess_embedded *embedded = &reader->scene.embedded[place];
    if (embedded->data || reader->options->geometry_only) return true;
    tess_bytes bytes = tess_gltf_data_uri(&reader->pool, uri);
    if (!*uri && view && !tess_gltf_view(&bytes, gltf, view)) return false;
    *embedded = (tess_embedded){.data = bytes.data, .size = bytes.size};
    return true;
}

/* `info` may be NULL. A plain image is preferred to its WebP twin, which is usually lossy. */
static bool read_map(tess_map_reference *map, tess_gltf *gltf, const cJSON *info,
                     tess_channel channel) {
    size_t place;
    if (!info) return true;
    if (!tess_gltf_place(&place, gltf, TESS_GLTF_TEXTURES, tess_gltf_member(info, "index")))
        return false;
    const cJSON *texture = gltf->items[TESS_GLTF_TEXTURES][place],
                *source = tess_gltf_member(texture, "source");
    const cJSON *sampler = tess_gltf_member(texture, "sampler"),
                *transform = tess_gltf_extension(info, "KHR_texture_transform");
    if (!source)
        source = tess_gltf_member(tess_gltf_extension(texture, "EXT_texture_webp"), "source");
    if (!source) {
        tess_drop(gltf->reader, "textures without a readable image");
        return true;
    }
    if (sampler && !tess_gltf_place(&place, gltf, TESS_GLTF_SAMPLERS, sampler)) return false;
    if (sampler) sampler = gltf->items[TESS_GLTF_SAMPLERS][place];
    size_t set = tess_gltf_size(transform, "texCoord", tess_gltf_size(info, "texCoord", 0));
    *map = (tess_map_reference){.uv_set = set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? (uint32_t)set : 0,
                                .sampler.wrap = {wrap_of(tess_gltf_size(sampler, "wrapS", 0)),
                                                 wrap_of(tess_gltf_size(sampler, "wrapT", 0))},
                                .wrap_stated = {true, true},
                                .channel = channel};
    if (transform) read_transform(map, transform);
    return tess_gltf_place(&place, gltf, TESS_GLTF_IMAGES, source) && read_image(map, gltf, place);
}

static bool read_metallic_roughness(tess_scene_material *out, tess_gltf *gltf, const cJSON *pbr) {
    const cJSON *packed = tess_gltf_member(pbr, "metallicRoughnessTexture");
    tess_gltf_numbers(out->color, 4, pbr, "baseColorFactor");
    out->pbr.roughness = tess_gltf_number(pbr, "roughnessFactor", 1);
    out->pbr.metalness = tess_gltf_number(pbr, "metallicFactor", 1);
    return read_map(&out->maps[TESS_SLOT_COLOR], gltf, tess_gltf_member(pbr, "baseColorTexture"),
                    TESS_CHANNEL_AUTO) &&
           read_map(&out->maps[TESS_SLOT_ROUGHNESS], gltf, packed, TESS_CHANNEL_G) &&
           read_map(&out->maps[TESS_SLOT_METALNESS], gltf, packed, TESS_CHANNEL_B);
}

/* It becomes a dielectric of the diffuse colour. */
static bool read_specular_glossiness(tess_scene_material *out, tess_gltf *gltf, const cJSON *pbr) {
    tess_map_reference *gloss = &out->maps[TESS_SLOT_ROUGHNESS];
    tess_gltf_numbers(out->color, 4, pbr, "diffuseFactor");
    tess_drop(gltf->reader, "specular colours");
    if (!read_map(&out->maps[TESS_SLOT_COLOR], gltf, tess_gltf_member(pbr, "diffuseTexture"),
                  TESS_CHANNEL_AUTO) ||
        !read_map(gloss, gltf, tess_gltf_member(pbr, "specularGlossinessTexture"), TESS_CHANNEL_A))
        return false;
    gloss->is_gloss = true;
    gloss->gloss = tess_gltf_number(pbr, "glossinessFactor", 1);
    out->pbr.roughness = 1 - gloss->gloss;
    return true;
}

static void read_factors(tess_scene_material *out, const cJSON *material) {
    tess_pbr *pbr = &out->pbr;
    const char *mode = tess_gltf_text(material, "alphaMode");
    if (strcmp(mode, "MASK") == 0) pbr->alpha_mode = TESS_ALPHA_MASK;
    if (strcmp(mode, "BLEND") == 0) pbr->alpha_mode = TESS_ALPHA_BLEND;
    pbr->alpha_cutoff = tess_gltf_number(material, "alphaCutoff", pbr->alpha_cutoff);
    pbr->double_sided = cJSON_IsTrue(tess_gltf_member(material, "doubleSided"));
    pbr->occlusion_strength =
        tess_gltf_number(tess_gltf_member(material, "occlusionTexture"), "strength", 1);
    tess_gltf_numbers(pbr->emission, 3, material, "emissiveFactor");
    float strength = tess_gltf_number(
        tess_gltf_extension(material, "KHR_materials_emissive_strength"), "emissiveStrength", 1);
    for (int i = 0; i < 3; i++) out->mapped_emission[i] = pbr->emission[i] *= strength;
    out->maps[TESS_SLOT_NORMAL].has_strength = true;
    out->maps[TESS_SLOT_NORMAL].strength =
        tess_gltf_number(tess_gltf_member(material, "normalTexture"), "scale", 1);
    /* A colour of all zeros would ask for the default. */
    out->color[3] = TESS_MAX(out->color[3], FLT_MIN);
}

static bool uses_quantization(const tess_gltf *gltf) {
    for (const cJSON *item = tess_gltf_first(gltf->json, "extensionsUsed"); item; item = item->next)
        if (cJSON_IsString(item) && strcmp(item->valuestring, "KHR_mesh_quantization") == 0)
            return true;
    return false;
}

static bool transforms_equal(const tess_sampler *a, const tess_sampler *b) {
    for (int i = 0; i < 6; i++)
        if (a->transform[i] != b->transform[i]) return false;
    return true;
}

/* Quantized UVs are restored by the texture transform. Where all maps have the same one, it goes
 * into the UVs, so that maps from elsewhere lie as they did before the quantization. */
static void move_transform_into_uvs(tess_scene_material *out, const tess_map_reference *first) {
    for (int slot = 0; slot < TESS_SLOT_COUNT; slot++)
        if (out->maps[slot].name && out->maps[slot].uv_set == first->uv_set &&
            !transforms_equal(&out->maps[slot].sampler, &first->sampler))
            return;
    out->uvs_are_quantized = true;
    out->dequantization = tess_sampler_spelled_out(first->sampler);
    for (int slot = 0; slot < TESS_SLOT_COUNT; slot++)
        memset(out->maps[slot].sampler.transform, 0, sizeof first->sampler.transform);
}

/* glTF has no height slot, so a height map given later lies like the material's first map. */
static void place_height(tess_scene_material *out, const tess_gltf *gltf) {
    tess_map_reference *height = &out->maps[TESS_SLOT_HEIGHT];
    const tess_map_reference *first = out->maps;
    while (first < out->maps + TESS_SLOT_COUNT && !first->name) first++;
    if (first == out->maps + TESS_SLOT_COUNT) return;
    if (uses_quantization(gltf)) move_transform_into_uvs(out, first);
    height->sampler = first->sampler;
    for (int axis = 0; axis < 2; axis++)
        height->wrap_stated[axis] = first->sampler.wrap[axis] != TESS_WRAP_REPEAT;
}

bool tess_gltf_read_material(tess_scene_material *out, tess_gltf *gltf, const cJSON *material) {
    const cJSON *glossy = tess_gltf_extension(material, "KHR_materials_pbrSpecularGlossiness");
    for (int i = 0; i < 4; i++) out->color[i] = 1;
    out->factors_multiply_maps = true;
    if (!material) return true;
    if (!(glossy ? read_specular_glossiness(out, gltf, glossy)
                 : read_metallic_roughness(out, gltf,
                                           tess_gltf_member(material, "pbrMetallicRoughness"))) ||
        !read_map(&out->maps[TESS_SLOT_NORMAL], gltf, tess_gltf_member(material, "normalTexture"),
                  TESS_CHANNEL_AUTO) ||
        !read_map(&out->maps[TESS_SLOT_OCCLUSION], gltf,
                  tess_gltf_member(material, "occlusionTexture"), TESS_CHANNEL_R) ||
        !read_map(&out->maps[TESS_SLOT_EMISSION], gltf,
                  tess_gltf_member(material, "emissiveTexture"), TESS_CHANNEL_AUTO))
        return false;
    read_factors(out, material);
    place_height(out, gltf);
    return true;
}

bool tess_gltf_read_materials(tess_gltf *gltf) {
    tess_reader *reader = gltf->reader;
    size_t count = reader->source->mNumMaterials;
    if (!tess_allocate_materials(reader, count, gltf->counts[TESS_GLTF_IMAGES])) return false;
    for (size_t i = 0; i < count; i++) {
        struct aiString number = {0};
        aiGetMaterialString(reader->source->mMaterials[i], AI_MATKEY_NAME, &number);
        const cJSON *material = tess_gltf_item_named(gltf, TESS_GLTF_MATERIALS, number.data);
        const char *name = tess_gltf_text(material, "name");
        tess_scene_material *out = &reader->scene.materials[i];
        if (*name) out->name = tess_text_to_utf8(&reader->pool, name);
        else if (count > 1) out->name = tess_pool_format(&reader->pool, "material%zu", i);
        if (!tess_gltf_read_material(out, gltf, material)) return false;
    }
    return !reader->pool.failed || tess_fail_memory(&reader->error);
}
