#include "formats/import/read_materials.h"

#include "base/vec.h"
#include "formats/base/text.h"
#include "formats/import/mtl.h"

#include <assimp/material.h>
#include <stdlib.h>

static const char DEFAULT_NAME[] = "default";
static const double RADIANS_PER_DEGREE = 3.14159265358979323846 / 180;

/* Where two of Assimp's texture types fill one slot, the first wins. */
static const struct {
    enum aiTextureType type;
    tess_slot slot;
} SLOTS[] = {
    {aiTextureType_DISPLACEMENT, TESS_SLOT_HEIGHT}, {aiTextureType_HEIGHT, TESS_SLOT_BUMP},
    {aiTextureType_NORMALS, TESS_SLOT_NORMAL},      {aiTextureType_NORMAL_CAMERA, TESS_SLOT_NORMAL},
    {aiTextureType_BASE_COLOR, TESS_SLOT_COLOR},    {aiTextureType_DIFFUSE, TESS_SLOT_COLOR},
};

static bool importer_is(const struct aiScene *source, const char *word) {
    const struct aiMetadata *data = source->mMetaData;
    for (unsigned i = 0; data && i < data->mNumProperties; i++)
        if (strcmp(data->mKeys[i].data, "SourceAsset_Format") == 0 &&
            data->mValues[i].mType == AI_AISTRING)
            return strstr(((const struct aiString *)data->mValues[i].mData)->data, word) != NULL;
    return false;
}

/* Assimp's convention: scale, turn counter-clockwise about the image's centre, then move. */
static void uv_matrix(double t[6], const struct aiUVTransform *given, double angle) {
    double c = cos(angle), s = sin(angle), x = given->mScaling.x, y = given->mScaling.y;
    double u = (double)given->mTranslation.x + (1 - c + s) / 2;
    double v = (double)given->mTranslation.y + (1 - c - s) / 2;
    memcpy(t, (double[]){c * x, -s * y, u, s * x, c * y, v}, 6 * sizeof *t);
}

/* Assimp's form of KHR_texture_transform is only right for equal scales. So this recovers the
 * file's offset, and applies the extension's own formula between two flips of v. */
static void gltf_uv_matrix(double t[6], const struct aiUVTransform *given) {
    double angle = -given->mRotation, c = cos(angle), s = sin(angle);
    double x = given->mScaling.x, y = given->mScaling.y;
    double u = (double)given->mTranslation.x - x * (1 - c + s) / 2;
    double v = y * (s + c - 1) / 2 + 1 - y - (double)given->mTranslation.y;
    memcpy(t, (double[]){c * x, -s * y, s * y + u, s * x, c * y, 1 - c * y - v}, 6 * sizeof *t);
}

static void read_transform(tess_reader *reader, tess_map_reference *map,
                           const struct aiMaterial *material, enum aiTextureType type) {
    const struct aiScene *source = reader->source;
    struct aiUVTransform given;
    unsigned count = sizeof given / sizeof(float);
    if (aiGetMaterialFloatArray(material, AI_MATKEY_UVTRANSFORM(type, 0), (float *)&given,
                                &count) ||
        count != sizeof given / sizeof(float))
        return;
    bool in_degrees = importer_is(source, "FBX") || importer_is(source, "Collada");
    double t[6];
    if (importer_is(source, "glTF")) gltf_uv_matrix(t, &given);
    else uv_matrix(t, &given, (double)given.mRotation * (in_degrees ? RADIANS_PER_DEGREE : 1));
    for (int i = 0; i < 6; i++)
        if (!isfinite((float)t[i])) return;
    for (int i = 0; i < 6; i++) map->sampler.transform[i] = (float)t[i] + 0; /* never -0 */
    if (given.mRotation != 0 && !importer_is(source, "glTF"))
        tess_warn(&reader->notes,
                  "%s: turned '%s' about its centre; programs differ in this, so check how it lies",
                  reader->path, map->name);
}

static int integer_property(const struct aiMaterial *material, const char *key, unsigned type,
                            unsigned index) {
    int value = 0;
    aiGetMaterialIntegerArray(material, key, type, index, &value, NULL);
    return value;
}

static tess_wrap wrap_of(int mode) {
    if (mode == aiTextureMapMode_Mirror) return TESS_WRAP_MIRROR;
    bool clamps = mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal;
    return clamps ? TESS_WRAP_CLAMP : TESS_WRAP_REPEAT;
}

/* Returns 1 + its place, or 0. A name is "*" and that place, or the file's name before embedding.
 */
static uint32_t find_embedded(const struct aiScene *source, const char *name) {
    if (*name == '*') {
        unsigned long place = strtoul(name + 1, NULL, 10);
        return place < source->mNumTextures ? (uint32_t)place + 1 : 0;
    }
    uint32_t found = 0;
    for (uint32_t i = 0; i < source->mNumTextures; i++) {
        const char *own = source->mTextures[i]->mFilename.data;
        if (strcmp(own, name) == 0) return i + 1;
        if (!found && strcmp(tess_base_name(own), tess_base_name(name)) == 0) found = i + 1;
    }
    return found;
}

static void keep_embedded(tess_reader *reader, uint32_t place) {
    const struct aiTexture *texture = reader->source->mTextures[place];
    size_t size = texture->mWidth;
    if (texture->mHeight) size *= texture->mHeight * sizeof *texture->pcData;
    reader->scene.embedded[place] =
        (tess_embedded){(const uint8_t *)texture->pcData, size, texture->mWidth, texture->mHeight};
}

static void read_map(tess_reader *reader, tess_map_reference *map,
                     const struct aiMaterial *material, enum aiTextureType type) {
    struct aiString name;
    if (aiGetMaterialString(material, AI_MATKEY_TEXTURE(type, 0), &name) || !*name.data) return;
    *map = (tess_map_reference){
        .name = tess_pool_text(&reader->pool, name.data),
        .named_in = reader->path,
        .embedded = find_embedded(reader->source, name.data),
        .uv_set = (uint32_t)integer_property(material, AI_MATKEY_UVWSRC(type, 0)),
        .sampler.wrap = {wrap_of(integer_property(material, AI_MATKEY_MAPPINGMODE_U(type, 0))),
                         wrap_of(integer_property(material, AI_MATKEY_MAPPINGMODE_V(type, 0)))}};
    if (map->uv_set >= AI_MAX_NUMBER_OF_TEXTURECOORDS) map->uv_set = 0;
    if (map->name) read_transform(reader, map, material, type);
    if (map->embedded && !reader->options->geometry_only) keep_embedded(reader, map->embedded - 1);
}

static void read_material(tess_reader *reader, size_t place) {
    const struct aiMaterial *material = reader->source->mMaterials[place];
    tess_scene_material *out = &reader->scene.materials[place];
    struct aiString name = {0};
    aiGetMaterialString(material, AI_MATKEY_NAME, &name);
    bool made_up = strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) == 0;
    if (made_up || (!*name.data && reader->source->mNumMaterials == 1)) out->name = DEFAULT_NAME;
    else if (*name.data) out->name = tess_text_to_utf8(&reader->pool, name.data);
    else out->name = tess_pool_format(&reader->pool, "material%zu", place);

    if (strcmp(name.data, "SkeletonMaterial") == 0)
        tess_warn(&reader->notes, "%s: holds no mesh; these triangles only picture its nodes",
                  reader->path);

    struct aiColor4D color;
    if (!made_up && (!aiGetMaterialColor(material, AI_MATKEY_BASE_COLOR, &color) ||
                     !aiGetMaterialColor(material, AI_MATKEY_COLOR_DIFFUSE, &color)))
        memcpy(out->color, (float[]){color.r, color.g, color.b, 1}, sizeof out->color);
    for (size_t i = 0; i < TESS_COUNT(SLOTS); i++)
        if (!out->maps[SLOTS[i].slot].name)
            read_map(reader, &out->maps[SLOTS[i].slot], material, SLOTS[i].type);

    if (importer_is(reader->source, "glTF")) {
        /* glTF has no height slot, so a height map given later lies like the material's others. */
        const tess_map_reference *like = &out->maps[TESS_SLOT_NORMAL];
        out->maps[TESS_SLOT_HEIGHT].sampler =
            (like->name ? like : &out->maps[TESS_SLOT_COLOR])->sampler;
        out->tints_map = true;
    }
}

static bool read_library(tess_reader *reader, const char *path, bool *defined) {
    tess_scene *scene = &reader->scene;
    tess_bytes text;
    if (!tess_file_read(&text, &reader->pool, path, &reader->error)) return false;
    return (tess_text_clean(&text, &reader->pool, &reader->error) &&
            tess_mtl_read(scene->materials, defined, scene->material_count, &reader->pool, text,
                          path, &reader->error)) ||
           tess_fail_in(&reader->error, path);
}

/* What follows mtllib is one name with spaces or several names; files also get renamed in pairs. */
static void find_libraries(tess_reader *reader, const char *names, tess_paths *paths) {
    const char *path = tess_find_sidecar(reader, names);
    bool found = path != NULL;
    if (path) tess_paths_add(paths, &reader->pool, path);
    tess_span rest = {names, names + (found ? 0 : strlen(names))};
    for (tess_span word; tess_span_length(word = tess_take_word(&rest));) {
        const char *name = tess_span_text(&reader->pool, word);
        path = name && tess_has_extension(name, ".mtl") ? tess_find_sidecar(reader, name) : NULL;
        if (path) tess_paths_add(paths, &reader->pool, path);
        found |= path != NULL;
    }
    if (found) return;
    const char *mesh = tess_base_name(reader->path);
    const char *twin =
        tess_pool_format(&reader->pool, "%.*s.mtl", (int)(strlen(mesh) - strlen(".obj")), mesh);
    path = twin ? tess_find_sidecar(reader, twin) : NULL;
    if (path) tess_paths_add(paths, &reader->pool, path);
    if (path)
        tess_inform(&reader->notes, "%s: read %s for the missing %s", reader->path, path, names);
    else
        tess_warn(&reader->notes, "%s: its material file %s is missing; put it beside the mesh",
                  reader->path, names);
}

static bool read_obj_materials(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    const tess_obj *obj = reader->obj;
    for (size_t i = 0; i < scene->material_count; i++)
        scene->materials[i].name = obj->materials.items[i];
    tess_paths paths = {0};
    for (size_t i = 0; i < obj->libraries.count; i++)
        find_libraries(reader, obj->libraries.items[i], &paths);
    bool *defined = TESS_ZEROED(&reader->pool, bool, scene->material_count);
    if (!defined) return tess_fail_memory(&reader->error);
    for (size_t i = 0; i < paths.count; i++)
        if (!read_library(reader, paths.items[i], defined)) return false;
    for (size_t i = 1; paths.count && i < scene->material_count; i++)
        if (!defined[i])
            tess_warn(&reader->notes, "%s: no material file defines '%s'", reader->path,
                      scene->materials[i].name);
    scene->materials[0].name = DEFAULT_NAME;
    return true;
}

bool tess_read_materials(tess_reader *reader) {
    tess_scene *scene = &reader->scene;
    const struct aiScene *source = reader->source;
    scene->material_count = reader->obj ? reader->obj->materials.count : source->mNumMaterials;
    if (scene->material_count > TESS_MAX_MATERIALS)
        return tess_fail(&reader->error, TESS_ERROR_LIMIT, "it has over %u materials; merge some",
                         TESS_MAX_MATERIALS);
    scene->embedded_count = reader->obj ? 0 : source->mNumTextures;
    scene->materials = TESS_ZEROED(&reader->pool, tess_scene_material, scene->material_count);
    scene->embedded = TESS_ZEROED(&reader->pool, tess_embedded, scene->embedded_count);
    if (!scene->materials || !scene->embedded) return tess_fail_memory(&reader->error);
    if (reader->obj && !read_obj_materials(reader)) return false;
    for (size_t i = 0; !reader->obj && i < scene->material_count; i++) read_material(reader, i);
    return !reader->pool.failed || tess_fail_memory(&reader->error);
}
