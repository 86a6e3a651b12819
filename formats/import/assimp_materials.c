#include "formats/import/assimp_materials.h"

#include "base/vec.h"
#include "formats/base/text.h"

#include <assimp/material.h>
#include <stdlib.h>

static const double RADIANS_PER_DEGREE = 3.14159265358979323846 / 180;

/* Where two of Assimp's texture types fill one slot, the first wins. */
static const struct {
    enum aiTextureType type;
    tess_slot slot;
} SLOTS[] = {
    {aiTextureType_DISPLACEMENT, TESS_SLOT_HEIGHT},
    {aiTextureType_HEIGHT, TESS_SLOT_BUMP},
    {aiTextureType_NORMALS, TESS_SLOT_NORMAL},
    {aiTextureType_NORMAL_CAMERA, TESS_SLOT_NORMAL},
    {aiTextureType_BASE_COLOR, TESS_SLOT_COLOR},
    {aiTextureType_DIFFUSE, TESS_SLOT_COLOR},
    {aiTextureType_OPACITY, TESS_SLOT_OPACITY},
    {aiTextureType_DIFFUSE_ROUGHNESS, TESS_SLOT_ROUGHNESS},
    {aiTextureType_SHININESS, TESS_SLOT_ROUGHNESS},
    {aiTextureType_METALNESS, TESS_SLOT_METALNESS},
    {aiTextureType_AMBIENT_OCCLUSION, TESS_SLOT_OCCLUSION},
    {aiTextureType_EMISSION_COLOR, TESS_SLOT_EMISSION},
    {aiTextureType_EMISSIVE, TESS_SLOT_EMISSION},
};

static const struct {
    enum aiTextureType type;
    const char *name;
} DROPPED[] = {{aiTextureType_SPECULAR, "specular maps"},
               {aiTextureType_AMBIENT, "ambient maps"},
               {aiTextureType_LIGHTMAP, "light maps"},
               {aiTextureType_REFLECTION, "reflection maps"}};

typedef struct material_reader {
    tess_reader *reader;
    const char **embedded_names;
    const struct aiMaterial *source;
    tess_scene_material *out;
} material_reader;

static bool importer_is(const struct aiScene *source, const char *word) {
    const struct aiMetadata *data = source->mMetaData;
    for (unsigned i = 0; data && i < data->mNumProperties; i++)
        if (strcmp(data->mKeys[i].data, "SourceAsset_Format") == 0 &&
            data->mValues[i].mType == AI_AISTRING)
            return strstr(((const struct aiString *)data->mValues[i].mData)->data, word) != NULL;
    return false;
}

static void read_transform(const material_reader *r, tess_map_reference *map,
                           enum aiTextureType type) {
    struct aiUVTransform given;
    unsigned count = sizeof given / sizeof(float);
    if (aiGetMaterialFloatArray(r->source, AI_MATKEY_UVTRANSFORM(type, 0), (float *)&given,
                                &count) ||
        count != sizeof given / sizeof(float))
        return;
    double unit = importer_is(r->reader->source, "Collada") ? RADIANS_PER_DEGREE : 1;
    tess_set_uv_transform(map, (float[]){given.mScaling.x, given.mScaling.y},
                          (double)given.mRotation * unit,
                          (float[]){given.mTranslation.x, given.mTranslation.y});
    if (given.mRotation != 0) tess_warn_of_turned_map(r->reader, map);
}

static int integer_property(const struct aiMaterial *material, const char *key, unsigned type,
                            unsigned index) {
    int value = 0;
    aiGetMaterialIntegerArray(material, key, type, index, &value, NULL);
    return value;
}

/* NaN if the material lacks it. */
static float float_property(const struct aiMaterial *material, const char *key, unsigned type,
                            unsigned index) {
    float value = NAN;
    return aiGetMaterialFloatArray(material, key, type, index, &value, &(unsigned){1}) ? NAN
                                                                                       : value;
}

static tess_wrap wrap_of(int mode) {
    if (mode == aiTextureMapMode_Mirror) return TESS_WRAP_MIRROR;
    bool clamps = mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal;
    return clamps ? TESS_WRAP_CLAMP : TESS_WRAP_REPEAT;
}

/* Returns 1 + its place, or 0. A name is "*" and that place, or the name before embedding. */
static uint32_t find_embedded(const material_reader *r, const char *name) {
    size_t count = r->reader->scene.embedded_count;
    if (*name != '*') return tess_find_embedded(r->embedded_names, count, name);
    unsigned long place = strtoul(name + 1, NULL, 10);
    return place < count ? (uint32_t)place + 1 : 0;
}

static void keep_embedded(tess_reader *reader, uint32_t place) {
    const struct aiTexture *texture = reader->source->mTextures[place];
    size_t size = texture->mWidth;
    if (texture->mHeight) size *= texture->mHeight * sizeof *texture->pcData;
    reader->scene.embedded[place] =
        (tess_embedded){(const uint8_t *)texture->pcData, size, texture->mWidth, texture->mHeight};
}

/* Assimp says "repeat" also where the file says nothing. */
static void read_map(const material_reader *r, tess_map_reference *map, enum aiTextureType type) {
    tess_reader *reader = r->reader;
    const struct aiMaterial *material = r->source;
    struct aiString name;
    if (aiGetMaterialString(material, AI_MATKEY_TEXTURE(type, 0), &name) || !*name.data) return;
    *map = (tess_map_reference){
        .name = tess_pool_text(&reader->pool, name.data),
        .named_in = reader->path,
        .embedded = find_embedded(r, name.data),
        .uv_set = (uint32_t)integer_property(material, AI_MATKEY_UVWSRC(type, 0)),
        .sampler.wrap = {wrap_of(integer_property(material, AI_MATKEY_MAPPINGMODE_U(type, 0))),
                         wrap_of(integer_property(material, AI_MATKEY_MAPPINGMODE_V(type, 0)))},
        .is_gloss = type == aiTextureType_SHININESS,
        .gloss = 1};
    for (int axis = 0; axis < 2; axis++)
        map->wrap_stated[axis] = map->sampler.wrap[axis] != TESS_WRAP_REPEAT;
    if (map->uv_set >= AI_MAX_NUMBER_OF_TEXTURECOORDS) map->uv_set = 0;
    if (map->name) read_transform(r, map, type);
    if (map->embedded && !reader->options->geometry_only) keep_embedded(reader, map->embedded - 1);
    if (aiGetMaterialTextureCount(material, type) > 1)
        tess_drop(reader, "all but the first layer of layered textures");
}

static void read_factors(tess_scene_material *out, const struct aiMaterial *material) {
    struct aiColor4D color;
    if (!aiGetMaterialColor(material, AI_MATKEY_BASE_COLOR, &color) ||
        !aiGetMaterialColor(material, AI_MATKEY_COLOR_DIFFUSE, &color))
        memcpy(out->color, (float[]){color.r, color.g, color.b, 1}, sizeof out->color);
    if (!aiGetMaterialColor(material, AI_MATKEY_COLOR_EMISSIVE, &color))
        memcpy(out->pbr.emission, &color, sizeof out->pbr.emission);
    if (!out->maps[TESS_SLOT_OPACITY].name)
        tess_set_opacity(out, float_property(material, AI_MATKEY_OPACITY));
    float shininess = float_property(material, AI_MATKEY_SHININESS);
    float roughness = float_property(material, AI_MATKEY_ROUGHNESS_FACTOR);
    if (shininess > 1) out->pbr.roughness = tess_roughness_of_shininess(shininess);
    if (!isnan(roughness)) out->pbr.roughness = roughness;
    out->pbr.metalness = tess_clamp(float_property(material, AI_MATKEY_METALLIC_FACTOR), 0, 1);
    out->pbr.double_sided = integer_property(material, AI_MATKEY_TWOSIDED) != 0;
}

static void read_material(const material_reader *r, size_t place) {
    tess_reader *reader = r->reader;
    struct aiString name = {0};
    aiGetMaterialString(r->source, AI_MATKEY_NAME, &name);
    bool made_up = strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0;
    if (*name.data && !made_up) r->out->name = tess_text_to_utf8(&reader->pool, name.data);
    else if (!made_up && reader->source->mNumMaterials > 1)
        r->out->name = tess_pool_format(&reader->pool, "material%zu", place);
    if (strcmp(name.data, "SkeletonMaterial") == 0)
        tess_warn(&reader->notes, "%s: holds no mesh; these triangles only picture its nodes",
                  reader->path);

    for (size_t i = 0; i < TESS_COUNT(SLOTS); i++)
        if (!r->out->maps[SLOTS[i].slot].name)
            read_map(r, &r->out->maps[SLOTS[i].slot], SLOTS[i].type);
    for (size_t i = 0; i < TESS_COUNT(DROPPED); i++)
        if (aiGetMaterialTextureCount(r->source, DROPPED[i].type))
            tess_drop(reader, "%s", DROPPED[i].name);
    if (!made_up) read_factors(r->out, r->source);
}

bool tess_read_assimp_materials(tess_reader *reader) {
    const struct aiScene *source = reader->source;
    const char **names = TESS_NEW(&reader->pool, const char *, source->mNumTextures);
    if (!names) return tess_fail_memory(&reader->error);
    if (!tess_allocate_materials(reader, source->mNumMaterials, source->mNumTextures)) return false;
    for (unsigned i = 0; i < source->mNumTextures; i++)
        names[i] = source->mTextures[i]->mFilename.data;
    for (size_t i = 0; i < source->mNumMaterials; i++)
        read_material(
            &(material_reader){reader, names, source->mMaterials[i], &reader->scene.materials[i]},
            i);
    return !reader->pool.failed || tess_fail_memory(&reader->error);
}
