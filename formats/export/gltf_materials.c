/* Khronos, "glTF 2.0 Specification", "KHR_texture_transform" and
 * "KHR_materials_emissive_strength". */
#include "formats/export/gltf_materials.h"

#include "formats/image/image.h"

#define SHEAR_SLACK 1e-5

enum { LINEAR = 9729, LINEAR_MIPMAP_LINEAR = 9987 };
static const size_t wrap_codes[] = {
    [TESS_WRAP_REPEAT] = 10497, [TESS_WRAP_CLAMP] = 33071, [TESS_WRAP_MIRROR] = 33648};

static cJSON *add_extension(tess_gltf *gltf, cJSON *user, const char *name) {
    cJSON *used = cJSON_GetObjectItem(gltf->root, "extensionsUsed");
    if (!used) used = tess_json_array(gltf->root, "extensionsUsed");
    const cJSON *item = used ? used->child : NULL;
    while (item && strcmp(item->valuestring, name) != 0) item = item->next;
    if (!item) tess_json_text(used, NULL, name);
    return tess_json_object(tess_json_object(user, "extensions"), name);
}

/* glTF's v runs down, so the matrix is flipped on both sides, then split into a scale, a rotation
 * and an offset. Returns false if a shear is left over. */
static bool add_transform(tess_gltf *gltf, cJSON *slot, const float t[6]) {
    if (t[0] == 1 && t[1] == 0 && t[2] == 0 && t[3] == 0 && t[4] == 1 && t[5] == 0) return true;
    double a = t[0], b = -t[1], c = -t[3], d = t[4];
    double length = b == 0 && c == 0 ? a : sqrt(a * a + c * c);
    double cosine = length != 0 ? a / length : 1, sine = length != 0 ? -c / length : 0;
    cJSON *json = add_extension(gltf, slot, "KHR_texture_transform");
    tess_json_floats(json, "offset", (float[]){t[1] + t[2], 1 - t[4] - t[5]}, 2);
    tess_json_float(json, "rotation", sine == 0 && cosine > 0 ? 0 : (float)atan2(sine, cosine));
    tess_json_floats(json, "scale", (float[]){(float)length, (float)(b * sine + d * cosine)}, 2);
    return fabs(b * cosine - d * sine) <= SHEAR_SLACK * (fabs(b) + fabs(d));
}

static bool add_image(tess_gltf *gltf, cJSON *texture, uint32_t map, tess_error *error) {
    if (gltf->map_image[map]) {
        tess_json_count(texture, "source", gltf->map_image[map] - 1);
        return true;
    }
    tess_bytes *png = &gltf->pngs[gltf->images.count];
    const tess_image *texels = tess_texture_image(&gltf->writer->textures, map);
    if (!tess_png_encode(png, &gltf->writer->pool, texels, error)) return false;
    cJSON *image = tess_gltf_add(gltf, &gltf->images, "images", texture, "source");
    gltf->map_image[map] = gltf->images.count;
    tess_json_text(image, "mimeType", "image/png");
    tess_gltf_add_view(gltf, image, png->size);
    return true;
}

static bool add_texture(tess_gltf *gltf, cJSON *parent, const char *key, tess_binding binding,
                        const char *name, tess_error *error) {
    if (binding.map == TESS_NO_MAP) return true;
    cJSON *slot = tess_json_object(parent, key);
    cJSON *texture = tess_gltf_add(gltf, &gltf->textures, "textures", slot, "index");
    cJSON *sampler = tess_gltf_add(gltf, &gltf->samplers, "samplers", texture, "sampler");
    tess_json_count(sampler, "magFilter", LINEAR);
    tess_json_count(sampler, "minFilter", LINEAR_MIPMAP_LINEAR);
    tess_json_count(sampler, "wrapS", wrap_codes[binding.sampler.wrap[0]]);
    tess_json_count(sampler, "wrapT", wrap_codes[binding.sampler.wrap[1]]);
    if (!add_transform(gltf, slot, binding.sampler.transform))
        tess_warn(gltf->writer->desc.notes,
                  "material '%s': glTF cannot shear a map, so the shear is left out", name);
    return add_image(gltf, texture, binding.map, error);
}

/* The factor itself stays within 1. */
static void add_emission(tess_gltf *gltf, cJSON *json, v3 emission) {
    float strength = TESS_MAX(TESS_MAX(emission.x, emission.y), TESS_MAX(emission.z, 1));
    if (v3_equal(emission, (v3){0})) return;
    tess_json_floats(json, "emissiveFactor",
                     (float[]){emission.x / strength, emission.y / strength, emission.z / strength},
                     3);
    if (strength > 1)
        tess_json_float(add_extension(gltf, json, "KHR_materials_emissive_strength"),
                        "emissiveStrength", strength);
}

/* Returns the material's pbrMetallicRoughness. */
static cJSON *add_factors(tess_gltf *gltf, cJSON *json, const tess_material *material,
                          const tess_pbr *pbr) {
    if (pbr->alpha_mode != TESS_ALPHA_OPAQUE)
        tess_json_text(json, "alphaMode", pbr->alpha_mode == TESS_ALPHA_MASK ? "MASK" : "BLEND");
    if (pbr->alpha_mode == TESS_ALPHA_MASK) tess_json_float(json, "alphaCutoff", pbr->alpha_cutoff);
    if (pbr->double_sided) cJSON_AddTrueToObject(json, "doubleSided");
    add_emission(gltf, json, v3_load(pbr->emission));
    float color[4];
    for (size_t i = 0; i < 4; i++) color[i] = tess_clamp(material->base_color[i], 0, 1);
    cJSON *surface = tess_json_object(json, "pbrMetallicRoughness");
    tess_json_floats(surface, "baseColorFactor", color, 4);
    tess_json_float(surface, "metallicFactor", pbr->metalness);
    tess_json_float(surface, "roughnessFactor", pbr->roughness);
    return surface;
}

static bool add_material(tess_gltf *gltf, const tess_material *material, tess_error *error) {
    const char *name = material->name ? material->name : "";
    cJSON *json = tess_gltf_add(gltf, &gltf->materials, "materials", NULL, NULL);
    tess_json_text(json, "name", name);
    tess_pbr pbr = tess_exported_pbr(material);
    cJSON *surface = add_factors(gltf, json, material, &pbr);

    tess_textures *textures = &gltf->writer->textures;
    tess_binding normal = tess_normal_texture(textures, material);
    tess_binding packed = tess_metallic_roughness_texture(textures, material);
    tess_binding occlusion =
        tess_red_texture(textures, tess_material_map(material, TESS_MAP_OCCLUSION));
    tess_binding emission = tess_material_map(material, TESS_MAP_EMISSION).binding;
    if (textures->pool->failed) return tess_fail_memory(error);
    if (!add_texture(gltf, surface, "baseColorTexture", material->color, name, error) ||
        !add_texture(gltf, json, "normalTexture", normal, name, error) ||
        !add_texture(gltf, surface, "metallicRoughnessTexture", packed, name, error) ||
        !add_texture(gltf, json, "occlusionTexture", occlusion, name, error) ||
        !add_texture(gltf, json, "emissiveTexture", emission, name, error))
        return false;
    if (normal.map != TESS_NO_MAP && pbr.normal_strength != 1)
        tess_json_float(cJSON_GetObjectItem(json, "normalTexture"), "scale", pbr.normal_strength);
    if (occlusion.map != TESS_NO_MAP && pbr.occlusion_strength != 1)
        tess_json_float(cJSON_GetObjectItem(json, "occlusionTexture"), "strength",
                        pbr.occlusion_strength);
    return true;
}

bool tess_gltf_add_materials(tess_gltf *gltf, tess_error *error) {
    const tess_export_desc *desc = &gltf->writer->desc;
    gltf->pngs = TESS_NEW(&gltf->writer->pool, tess_bytes, tess_most_textures(desc->asset));
    gltf->map_image = TESS_ZEROED(&gltf->writer->pool, size_t, tess_most_textures(desc->asset));
    if (!gltf->pngs || !gltf->map_image) return tess_fail_memory(error);
    for (size_t m = 0; m < desc->mesh->material_count; m++)
        if (tess_material_is_used(desc->mesh, m) &&
            !add_material(gltf, &desc->asset->materials[m], error))
            return false;
    return true;
}
