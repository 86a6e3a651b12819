/* An asset as chunks. Its large arrays are borrowed, never copied. */
#include "base/asset.h"
#include "base/error.h"
#include "base/texels.h"
#include "formats/blob/blob.h"
#include "formats/blob/check.h"
#include "formats/blob/records.h"
#include "formats/blob/terrain.h"

#include <string.h>

typedef struct name_table {
    char *text;
    size_t size, capacity;
} name_table;

static void add(tess_builder *builder, tess_chunk_kind kind, const void *records, size_t count,
                size_t record_size) {
    tess_chunk chunk = tess_chunk_of_kind(kind);
    chunk.record_size = (uint32_t)record_size;
    tess_builder_add(builder, chunk, records, count);
}

static uint32_t add_name(name_table *names, tess_pool *pool, const char *name) {
    if (!name) name = "";
    size_t offset = names->size, size = strlen(name) + 1;
    char *text = tess_pool_reserve(pool, names->text, &names->capacity, offset + size, 1);
    if (!text) return 0;
    memcpy(text + offset, name, size);
    names->text = text;
    names->size += size;
    return (uint32_t)offset;
}

static void add_materials(tess_builder *builder, const tess_asset *asset, name_table *names) {
    tess_material_record *records =
        TESS_NEW(&builder->pool, tess_material_record, asset->material_count);
    for (size_t i = 0; records && i < asset->material_count; i++) {
        const tess_material *material = &asset->materials[i];
        records[i] = (tess_material_record){.name = add_name(names, &builder->pool, material->name),
                                            .first_patch = material->first_patch,
                                            .patch_count = material->patch_count,
                                            .scale = material->scale,
                                            .midlevel = material->midlevel,
                                            .reach = material->reach,
                                            .texel_size = material->texel_size,
                                            .height = material->height,
                                            .color = material->color,
                                            .normal = material->normal};
        memcpy(records[i].base_color, material->base_color, sizeof material->base_color);
    }
    add(builder, TESS_CHUNK_MATERIALS, records, asset->material_count, sizeof *records);
}

static void add_patches(tess_builder *builder, const tess_asset *asset) {
    size_t count = asset->patch_count;
    add(builder, TESS_CHUNK_VERTICES, asset->vertices, asset->vertex_count, sizeof(tess_vertex));
    add(builder, TESS_CHUNK_INDICES, asset->indices, count,
        (size_t)tess_layout_slots(asset->layout).size * asset->index_size);
    add(builder, TESS_CHUNK_PATCHES, asset->patches, count, sizeof(tess_patch));
    add(builder, TESS_CHUNK_DETAILS, asset->details, count * TESS_DETAILS_PER_PATCH,
        sizeof(tess_detail));
}

static void add_texels(tess_builder *builder, tess_chunk_kind kind, const tess_image *image) {
    add(builder, kind, image->texels, (size_t)image->width * image->height,
        image->channels * tess_texel_bytes(image->type));
}

static void add_maps(tess_builder *builder, const tess_asset *asset) {
    tess_map_record *records = TESS_NEW(&builder->pool, tess_map_record, asset->map_count);
    add(builder, TESS_CHUNK_MAPS, records, asset->map_count, sizeof *records);
    for (size_t i = 0; records && i < asset->map_count; i++) {
        const tess_image *levels = asset->maps[i].levels;
        records[i] = (tess_map_record){levels->width, levels->height, levels->channels,
                                       levels->type, asset->maps[i].level_count};
        for (const tess_image *level = levels; level < levels + records[i].level_count; level++)
            add_texels(builder, TESS_CHUNK_TEXELS, level);
    }
}

static void add_skin(tess_builder *builder, const tess_asset *asset, name_table *names) {
    const tess_skin *skin = asset->skin;
    tess_skin_record record = {skin->joint_count, skin->clip_count};
    tess_clip_record *clips = TESS_NEW(&builder->pool, tess_clip_record, skin->clip_count);
    add(builder, TESS_CHUNK_SKIN, tess_pool_copy(&builder->pool, &record, 1, sizeof record), 1,
        sizeof record);
    add(builder, TESS_CHUNK_INFLUENCES, skin->influences, asset->vertex_count,
        sizeof(tess_influence));
    add(builder, TESS_CHUNK_CLIPS, clips, skin->clip_count, sizeof *clips);
    for (size_t i = 0; clips && i < skin->clip_count; i++) {
        const tess_clip *clip = &skin->clips[i];
        clips[i] = (tess_clip_record){add_name(names, &builder->pool, clip->name),
                                      clip->frame_count, clip->duration};
        add(builder, TESS_CHUNK_POSES, clip->matrices, clip->frame_count,
            skin->joint_count * sizeof(float[TESS_MATRIX_FLOATS]));
    }
}

static void add_terrain(tess_builder *builder, const tess_terrain *terrain) {
    tess_terrain_record record = tess_record_of_terrain(terrain);
    add(builder, TESS_CHUNK_TERRAIN, tess_pool_copy(&builder->pool, &record, 1, sizeof record), 1,
        sizeof record);
    add_texels(builder, TESS_CHUNK_HEIGHTS, &terrain->heights);
    add_texels(builder, TESS_CHUNK_LAYERS, &terrain->layers);
}

static bool build(tess_builder *builder, const tess_asset *asset, const tess_blob_options *options,
                  tess_error *error) {
    if (!asset) return tess_fail(error, TESS_ERROR_INPUT, "there is no asset to encode");
    if (!tess_blob_check_asset(asset, error)) return tess_fail_in(error, "the asset is not valid");
    tess_info_record *info = TESS_NEW(&builder->pool, tess_info_record, 1);
    if (!info) return tess_fail_memory(error);
    name_table names = {0};
    add(builder, TESS_CHUNK_INFO, info, 1, sizeof *info);
    add_materials(builder, asset, &names);
    add_patches(builder, asset);
    add_maps(builder, asset);
    if (asset->skin) add_skin(builder, asset, &names);
    if (asset->terrain) add_terrain(builder, asset->terrain);
    if (names.size > UINT32_MAX)
        return tess_fail(error, TESS_ERROR_LIMIT, "the names take more than 4 GB; shorten them");
    add(builder, TESS_CHUNK_NAMES, names.text, names.size, 1);
    *info = (tess_info_record){.layout = asset->layout,
                               .index_size = asset->index_size,
                               .vertex_count = asset->vertex_count,
                               .patch_count = asset->patch_count,
                               .material_count = asset->material_count,
                               .map_count = asset->map_count,
                               .name_bytes = (uint32_t)names.size,
                               .curvature = asset->curvature,
                               .error_unit = asset->error_unit};
    memcpy(info->bounds, asset->bounds, sizeof info->bounds);
    return tess_builder_seal(builder, options ? options : &(tess_blob_options){0}, error);
}

static tess_blob *join_spans(const tess_builder *builder, tess_error *error) {
    tess_blob *blob = tess_owner_new(sizeof *blob);
    uint8_t *end = blob ? tess_pool_alloc(tess_owner_pool(blob), builder->file_size, 1) : NULL;
    if (!end) {
        tess_blob_free(blob);
        tess_fail_memory(error);
        return NULL;
    }
    *blob = (tess_blob){end, builder->file_size};
    for (size_t i = 0; i < builder->span_count; i++)
        end = mempcpy(end, builder->spans[i].data, builder->spans[i].size);
    return blob;
}

tess_blob *tess_blob_encode(const tess_asset *asset, const tess_blob_options *options,
                            tess_error *error) {
    tess_builder builder = {0};
    tess_blob *blob = build(&builder, asset, options, error) ? join_spans(&builder, error) : NULL;
    tess_pool_free(&builder.pool);
    return blob;
}

void tess_blob_free(tess_blob *blob) {
    tess_owner_free(blob);
}

static bool write_spans(const char *path, const tess_builder *builder, tess_error *error) {
    tess_output output;
    if (!tess_output_open(&output, path, error)) return false;
    for (size_t i = 0; i < builder->span_count && !ferror(output.stream); i++)
        fwrite(builder->spans[i].data, 1, builder->spans[i].size, output.stream);
    return tess_output_commit(&output, error);
}

bool tess_blob_save(const char *path, const tess_asset *asset, const tess_blob_options *options,
                    size_t *size, tess_error *error) {
    tess_builder builder = {0};
    bool saved = build(&builder, asset, options, error) ? write_spans(path, &builder, error)
                                                        : tess_fail_in(error, path);
    if (size) *size = builder.file_size;
    tess_pool_free(&builder.pool);
    return saved;
}
