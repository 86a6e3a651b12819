#include "formats/extract/extract.h"

#include "base/asset.h"
#include "base/error.h"
#include "base/texels.h"
#include "formats/export/file_set.h"
#include "formats/extract/asset_json.h"
#include "formats/extract/names.h"
#include "terrain/apron.h"

#include <stdarg.h>
#include <string.h>
#include <tesskit/seam.h>
#include <tesskit/terrain.h>

#define INDEX_NAME "index.json"

enum { INDEX_VERSION = 1, NAME_ROOM = 64 };

/* Files are planned while the index that lists them is built. */
typedef struct planned_file {
    const char *path;
    const void *data; /* and `size`, for raw bytes */
    size_t size;
    const tess_image *image; /* for a picture */
} planned_file;

typedef struct plan {
    const char *folder;
    planned_file *files;
    size_t count, capacity;
    tess_pool pool;
} plan;

typedef struct field {
    const char *name, *type;
    size_t offset, count;
} field;

#define FIELD(record, name, type, count)                                                           \
    { #name, type, offsetof(record, name), count }
static const field vertex_fields[] = {FIELD(tess_vertex, position, "f32", 3),
                                      FIELD(tess_vertex, normal, "f32", 3),
                                      FIELD(tess_vertex, direction, "f32", 3),
                                      FIELD(tess_vertex, uv, "f32", 2),
                                      FIELD(tess_vertex, tangent, "snorm10_10_10_2", 1),
                                      {0}};
static const field patch_fields[] = {FIELD(tess_patch, material, "u16", 1),
                                     FIELD(tess_patch, edge_material, "u16", 3),
                                     FIELD(tess_patch, corner_material, "u16", 3),
                                     FIELD(tess_patch, edge_flags, "u16", 3),
                                     {0}};
static const field detail_fields[] = {
    FIELD(tess_detail, density, "u8", 1), FIELD(tess_detail, error, "u8", TESS_ERROR_STEPS), {0}};
static const field influence_fields[] = {
    FIELD(tess_influence, joints, "u16", 4), FIELD(tess_influence, weights, "u16", 4), {0}};
static const field band_fields[] = {FIELD(tess_seam_band, vertices, "u32", 4),
                                    FIELD(tess_seam_band, materials, "u16", 2),
                                    FIELD(tess_seam_band, radius, "f32", 1),
                                    {0}};

static char *path_in_folder(plan *files, const char *name) {
    char *path = TESS_NEW(&files->pool, char, strlen(files->folder) + 1 + NAME_ROOM);
    if (path) sprintf(path, "%s/%s", files->folder, name);
    return path;
}

/* Plans `file` under the formatted name, which `json` gains as `key`. */
TESS_PRINTF(5, 6)
static void add_file(plan *files, cJSON *json, const char *key, planned_file file,
                     const char *format, ...) {
    char name[NAME_ROOM];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    tess_json_text(json, key, name);
    file.path = path_in_folder(files, name);
    planned_file *grown = tess_pool_reserve(&files->pool, files->files, &files->capacity,
                                            files->count + 1, sizeof file);
    if (!grown) return;
    grown[files->count++] = file;
    files->files = grown;
}

static void add_buffer(plan *files, cJSON *buffers, const char *name, const void *records,
                       size_t count, size_t stride, const field *fields) {
    cJSON *json = tess_json_object(buffers, name);
    add_file(files, json, "file", (planned_file){.data = records, .size = count * stride}, "%s.bin",
             name);
    tess_json_count(json, "count", count);
    tess_json_count(json, "stride", stride);
    cJSON *list = tess_json_object(json, "fields");
    for (; fields->name; fields++) {
        if (!fields->count) continue;
        cJSON *item = tess_json_object(list, fields->name);
        tess_json_count(item, "offset", fields->offset);
        tess_json_text(item, "type", fields->type);
        tess_json_count(item, "count", fields->count);
    }
}

static void add_extension_buffers(plan *files, cJSON *buffers, const tess_asset *asset) {
    const tess_asset_extension *more = asset->extension;
    if (more->colors)
        add_buffer(files, buffers, "colors", more->colors, asset->vertex_count,
                   sizeof *more->colors, (const field[]){{"color", "u16", 0, 4}, {0}});
    if (more->displacement_mask)
        add_buffer(files, buffers, "displacement_mask", more->displacement_mask,
                   asset->vertex_count, sizeof(float), (const field[]){{"mask", "f32", 0, 1}, {0}});
    const tess_seam_bands *bands = more->seam_bands;
    if (!bands) return;
    add_buffer(files, buffers, "seam_bands", bands->bands, bands->band_count, sizeof *bands->bands,
               band_fields);
    add_buffer(files, buffers, "band_starts", bands->starts, (size_t)asset->patch_count + 1,
               sizeof *bands->starts, (const field[]){{"start", "u32", 0, 1}, {0}});
    add_buffer(files, buffers, "band_indices", bands->indices, bands->starts[asset->patch_count],
               sizeof *bands->indices, (const field[]){{"band", "u32", 0, 1}, {0}});
}

static void add_buffers(plan *files, cJSON *buffers, const tess_asset *asset) {
    tess_slots slots = tess_layout_slots(asset->layout);
    size_t size = asset->index_size, patches = asset->patch_count;
    const char *type = size == 2 ? "u16" : "u32";
    const field index_fields[] = {
        {"corners", type, 0, 3},
        {"neighbours", type, slots.neighbours * size, slots.neighbours ? 6 : 0},
        {"dominant_edges", type, slots.dominant_edges * size, slots.dominant_edges ? 6 : 0},
        {"dominant_corners", type, slots.dominant_corners * size, slots.dominant_corners ? 3 : 0},
        {0}};
    add_buffer(files, buffers, "vertices", asset->vertices, asset->vertex_count,
               sizeof(tess_vertex), vertex_fields);
    add_buffer(files, buffers, "indices", asset->indices, patches, slots.size * size, index_fields);
    add_buffer(files, buffers, "patches", asset->patches, patches, sizeof(tess_patch),
               patch_fields);
    add_buffer(files, buffers, "details", asset->details, 4 * patches, sizeof(tess_detail),
               detail_fields);
    if (asset->skin)
        add_buffer(files, buffers, "influences", asset->skin->influences, asset->vertex_count,
                   sizeof(tess_influence), influence_fields);
    if (asset->extension) add_extension_buffers(files, buffers, asset);
}

static void add_chain(plan *files, cJSON *json, const tess_mip_chain *chain, uint32_t map) {
    cJSON *list = chain->level_count ? tess_json_array(json, "format_files") : NULL;
    for (uint32_t k = 0; k < chain->level_count; k++)
        add_file(files, list, NULL,
                 (planned_file){.data = chain->levels[k].bytes, .size = chain->levels[k].size},
                 "map%u.%s.level%u.bin", map, tess_format_names[chain->format], k);
}

static void add_maps(plan *files, cJSON *list, const tess_asset *asset) {
    cJSON *json = list ? list->child : NULL;
    for (uint32_t i = 0; json && i < asset->map_count; i++, json = json->next) {
        const tess_image *levels = asset->maps[i].levels;
        add_file(files, json, "image", (planned_file){.image = levels}, "map%u.%s", i,
                 levels->type == TESS_TEXEL_F32 ? "exr" : "png");
        cJSON *raw = tess_json_array(json, "level_files");
        for (uint32_t k = 0; k < asset->maps[i].level_count; k++)
            add_file(files, raw, NULL,
                     (planned_file){.data = levels[k].texels, .size = tess_image_bytes(&levels[k])},
                     "map%u.level%u.bin", i, k);
        if (asset->extension && i < asset->extension->chain_count)
            add_chain(files, json, &asset->extension->chains[i], i);
    }
}

static void add_clips(plan *files, cJSON *list, const tess_skin *skin) {
    cJSON *json = list ? list->child : NULL;
    for (uint32_t i = 0; json && i < skin->clip_count; i++, json = json->next) {
        size_t size = sizeof(float[3][4]) * skin->joint_count * skin->clips[i].frame_count;
        add_file(files, json, "file", (planned_file){.data = skin->clips[i].matrices, .size = size},
                 "clip%u.bin", i);
    }
}

static void add_terrain_image(plan *files, cJSON *terrain, const char *name, const char *extension,
                              const tess_image *image) {
    cJSON *json = cJSON_GetObjectItem(terrain, name);
    add_file(files, json, "image", (planned_file){.image = image}, "%s.%s", name, extension);
    add_file(files, json, "file",
             (planned_file){.data = image->texels, .size = tess_image_bytes(image)}, "%s.bin",
             name);
}

static void add_terrain(plan *files, cJSON *json, const tess_terrain *terrain) {
    add_terrain_image(files, json, "heights", "exr", &terrain->heights);
    add_terrain_image(files, json, "layers", "png", &terrain->layers);
    const tess_terrain_extension *more = terrain->extension;
    if (!more || !more->apron) return;
    cJSON *apron = tess_json_object(json, "apron");
    tess_json_count(apron, "width", more->apron);
    add_file(files, apron, "file",
             (planned_file){.data = more->apron_heights,
                            .size = tess_apron_size(terrain) * sizeof(float)},
             "apron.bin");
}

static void plan_files(plan *files, const tess_asset *asset) {
    cJSON *index = cJSON_CreateObject();
    tess_json_count(index, "version", INDEX_VERSION);
    tess_asset_json(index, asset);
    if (asset->terrain) add_terrain(files, cJSON_GetObjectItem(index, "terrain"), asset->terrain);
    else add_buffers(files, tess_json_object(index, "buffers"), asset);
    add_maps(files, cJSON_GetObjectItem(index, "maps"), asset);
    if (asset->skin)
        add_clips(files, cJSON_GetObjectItem(cJSON_GetObjectItem(index, "skin"), "clips"),
                  asset->skin);
    char *text = cJSON_Print(index);
    size_t size = text ? strlen(text) + 1 : 0;
    char *line = tess_pool_copy(&files->pool, text, size, 1);
    if (text && line) line[size - 1] = '\n';
    else files->pool.failed = true;
    add_file(files, NULL, NULL, (planned_file){.data = line, .size = size}, INDEX_NAME);
    cJSON_free(text);
    cJSON_Delete(index);
}

static bool write_files(plan *files, const char *input, tess_error *error) {
    if (files->pool.failed) return tess_fail_memory(error);
    tess_file_set set = {.input = input};
    bool done = tess_make_folders(files->folder, error);
    for (const planned_file *file = files->files; done && file < files->files + files->count;
         file++)
        done = file->image ? tess_file_set_write_image(&set, file->path, file->image, error)
                           : tess_file_set_write(&set, file->path, file->data, file->size, error);
    done = done && tess_file_set_commit(&set, error);
    tess_file_set_free(&set);
    return done;
}

bool tess_extract(const char *folder, const tess_asset *asset, const char *input,
                  tess_error *error) {
    plan files = {.folder = folder};
    plan_files(&files, asset);
    bool done = write_files(&files, input, error);
    tess_pool_free(&files.pool);
    return done;
}
