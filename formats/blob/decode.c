/* Chunks as an asset. A count is believed only once a chunk of the matching size has been found,
 * so that what is allocated stays in proportion to the file. */
#include "base/asset.h"
#include "base/error.h"
#include "base/texels.h"
#include "formats/blob/blob.h"
#include "formats/blob/check.h"
#include "formats/blob/records.h"
#include "formats/blob/terrain.h"

#include <string.h>
#include <sys/stat.h>

typedef struct reader {
    tess_container container;
    tess_pool *pool;               /* the asset's */
    bool in_place;                 /* the asset keeps the file's bytes and points into them */
    size_t next[TESS_CHUNK_KINDS]; /* where the search for each kind goes on */
    const char *names;
    uint32_t name_bytes;
    tess_error *error;
} reader;

static bool is_kind(const tess_chunk *chunk, tess_chunk_kind kind) {
    return memcmp(chunk->tag, tess_chunk_of_kind(kind).tag, TESS_TAG_SIZE) == 0;
}

bool tess_chunk_is_known(const tess_chunk *chunk) {
    for (tess_chunk_kind kind = 0; kind < TESS_CHUNK_KINDS; kind++)
        if (is_kind(chunk, kind)) return true;
    return false;
}

/* The first chunk of its kind that has not been taken, or NULL. */
static const tess_chunk *peek(reader *in, tess_chunk_kind kind) {
    for (size_t *at = &in->next[kind]; *at < in->container.chunk_count; ++*at)
        if (is_kind(&in->container.chunks[*at], kind)) return &in->container.chunks[*at];
    return NULL;
}

static bool check_size(const tess_chunk *chunk, tess_chunk_kind kind, size_t count,
                       size_t record_size, tess_error *error) {
    if (!chunk)
        return tess_fail_damaged(error, "a chunk %.4s is missing", tess_chunk_of_kind(kind).tag);
    return (chunk->record_size == record_size && chunk->size == (uint64_t)count * record_size) ||
           tess_fail_damaged(error, "chunk %.4s does not hold the %zu records of %zu bytes it must",
                             chunk->tag, count, record_size);
}

/* The records of the next chunk of a kind, or NULL. */
static const void *take(reader *in, tess_chunk_kind kind, size_t count, size_t record_size) {
    const tess_chunk *chunk = peek(in, kind);
    if (!check_size(chunk, kind, count, record_size, in->error)) return NULL;
    in->next[kind]++;
    if (in->in_place && chunk->encoding == TESS_ENCODING_STORED &&
        chunk->size == chunk->stored_size)
        return in->container.bytes + chunk->offset;
    return tess_container_unpack(&in->container, chunk, in->pool, in->error);
}

static void *allocate(reader *in, size_t count, size_t size) {
    void *items = tess_pool_zeroed(in->pool, count, size);
    if (!items) tess_fail_memory(in->error);
    return items;
}

/* Turns the clause that a check left into the reader's sentence. */
static bool fail_rule(tess_error *error) {
    if (!error) return false;
    tess_error cause = *error;
    (void)tess_fail_damaged(error, "%s", cause.text);
    error->status = cause.status;
    return false;
}

static bool find_name(const char **name, const reader *in, uint32_t offset) {
    if (offset >= in->name_bytes)
        return tess_fail_damaged(in->error, "name %u lies beyond the names", offset);
    *name = in->names + offset;
    return true;
}

static bool read_texels(tess_image *image, reader *in, tess_chunk_kind kind) {
    image->texels = (void *)take(in, kind, (size_t)image->width * image->height,
                                 image->channels * tess_texel_bytes(image->type));
    return image->texels != NULL;
}

static bool read_terrain(tess_asset *asset, reader *in) {
    if (!peek(in, TESS_CHUNK_TERRAIN)) return true;
    const tess_terrain_record *record = take(in, TESS_CHUNK_TERRAIN, 1, sizeof *record);
    tess_terrain *terrain = record ? allocate(in, 1, sizeof *terrain) : NULL;
    if (!terrain) return false;
    *terrain = tess_terrain_of_record(record);
    if (!tess_terrain_check_shape(terrain, in->error)) return fail_rule(in->error);
    asset->terrain = terrain;
    return read_texels(&terrain->heights, in, TESS_CHUNK_HEIGHTS) &&
           read_texels(&terrain->layers, in, TESS_CHUNK_LAYERS);
}

static bool read_info(tess_asset *asset, reader *in) {
    const tess_info_record *info = take(in, TESS_CHUNK_INFO, 1, sizeof *info);
    if (!info) return false;
    *asset = (tess_asset){.layout = info->layout,
                          .index_size = info->index_size,
                          .vertex_count = info->vertex_count,
                          .patch_count = info->patch_count,
                          .material_count = info->material_count,
                          .map_count = info->map_count,
                          .curvature = info->curvature,
                          .error_unit = info->error_unit};
    memcpy(asset->bounds, info->bounds, sizeof asset->bounds);
    if (!read_terrain(asset, in)) return false; /* it decides which counts are allowed */
    if (!tess_blob_check_counts(asset, in->error)) return fail_rule(in->error);
    in->name_bytes = info->name_bytes;
    in->names = take(in, TESS_CHUNK_NAMES, in->name_bytes, 1);
    if (!in->names) return false;
    return !in->name_bytes || !in->names[in->name_bytes - 1] ||
           tess_fail_damaged(in->error, "%s has no end", "the last name");
}

static bool read_materials(tess_asset *asset, reader *in) {
    const tess_material_record *records =
        take(in, TESS_CHUNK_MATERIALS, asset->material_count, sizeof *records);
    tess_material *materials =
        records ? allocate(in, asset->material_count, sizeof *materials) : NULL;
    if (!materials) return false;
    for (size_t i = 0; i < asset->material_count; i++) {
        const tess_material_record *record = &records[i];
        materials[i] = (tess_material){.first_patch = record->first_patch,
                                       .patch_count = record->patch_count,
                                       .height = record->height,
                                       .color = record->color,
                                       .normal = record->normal,
                                       .scale = record->scale,
                                       .midlevel = record->midlevel,
                                       .reach = record->reach,
                                       .texel_size = record->texel_size};
        memcpy(materials[i].base_color, record->base_color, sizeof record->base_color);
        if (!find_name(&materials[i].name, in, record->name)) return false;
    }
    asset->materials = materials;
    return true;
}

static bool read_patches(tess_asset *asset, reader *in) {
    size_t count = asset->patch_count;
    size_t patch_bytes = (size_t)tess_layout_slots(asset->layout).size * asset->index_size;
    asset->vertices = take(in, TESS_CHUNK_VERTICES, asset->vertex_count, sizeof(tess_vertex));
    if (asset->vertices) asset->indices = take(in, TESS_CHUNK_INDICES, count, patch_bytes);
    if (asset->indices) asset->patches = take(in, TESS_CHUNK_PATCHES, count, sizeof(tess_patch));
    if (asset->patches)
        asset->details =
            take(in, TESS_CHUNK_DETAILS, count * TESS_DETAILS_PER_PATCH, sizeof(tess_detail));
    return asset->details != NULL;
}

static bool read_map(tess_map *map, reader *in, const tess_map_record *record) {
    tess_image base = {record->width, record->height, record->channels, record->type, NULL};
    if (!tess_blob_check_map_shape(&base, record->level_count, in->error))
        return fail_rule(in->error);
    map->level_count = record->level_count;
    for (uint32_t level = 0; level < map->level_count; level++) {
        tess_image *image = &map->levels[level];
        *image = tess_mip_shape(&base, level);
        if (!read_texels(image, in, TESS_CHUNK_TEXELS)) return false;
    }
    return true;
}

/* For items that each have a chunk of their own. */
static bool check_chunks_for(const reader *in, uint32_t count, const char *what) {
    return count <= in->container.chunk_count ||
           tess_fail_damaged(in->error, "there are too few chunks for %u %s", count, what);
}

static bool read_maps(tess_asset *asset, reader *in) {
    if (!check_chunks_for(in, asset->map_count, "maps")) return false;
    const tess_map_record *records = take(in, TESS_CHUNK_MAPS, asset->map_count, sizeof *records);
    tess_map *maps = records ? allocate(in, asset->map_count, sizeof *maps) : NULL;
    if (!maps) return false;
    for (size_t i = 0; i < asset->map_count; i++)
        if (!read_map(&maps[i], in, &records[i])) return false;
    asset->maps = maps;
    return true;
}

static bool read_clips(tess_skin *skin, reader *in) {
    if (!check_chunks_for(in, skin->clip_count, "clips")) return false;
    const tess_clip_record *records = take(in, TESS_CHUNK_CLIPS, skin->clip_count, sizeof *records);
    tess_clip *clips = records ? allocate(in, skin->clip_count, sizeof *clips) : NULL;
    if (!clips) return false;
    for (size_t i = 0; i < skin->clip_count; i++) {
        clips[i].duration = records[i].duration;
        clips[i].frame_count = records[i].frame_count;
        clips[i].matrices = take(in, TESS_CHUNK_POSES, clips[i].frame_count,
                                 skin->joint_count * sizeof(float[TESS_MATRIX_FLOATS]));
        if (!clips[i].matrices || !find_name(&clips[i].name, in, records[i].name)) return false;
    }
    skin->clips = clips;
    return true;
}

static bool read_skin(tess_asset *asset, reader *in) {
    if (!peek(in, TESS_CHUNK_SKIN)) return true;
    const tess_skin_record *record = take(in, TESS_CHUNK_SKIN, 1, sizeof *record);
    tess_skin *skin = record ? allocate(in, 1, sizeof *skin) : NULL;
    if (!skin) return false;
    if (!tess_blob_check_joint_count(record->joint_count, in->error)) return fail_rule(in->error);
    *skin = (tess_skin){.joint_count = record->joint_count, .clip_count = record->clip_count};
    skin->influences = take(in, TESS_CHUNK_INFLUENCES, asset->vertex_count, sizeof(tess_influence));
    asset->skin = skin;
    return skin->influences && read_clips(skin, in);
}

static bool check_required_chunks(const tess_container *container, tess_error *error) {
    for (size_t i = 0; i < container->chunk_count; i++) {
        const tess_chunk *chunk = &container->chunks[i];
        if (chunk->flags & TESS_CHUNK_REQUIRED && !tess_chunk_is_known(chunk))
            return tess_fail(error, TESS_ERROR_INPUT,
                             "the blob needs chunk %.4s, which tesskit " TESS_VERSION
                             " does not know; update tesskit",
                             chunk->tag);
    }
    return true;
}

static bool check_all_taken(reader *in) {
    for (tess_chunk_kind kind = 0; kind < TESS_CHUNK_KINDS; kind++) {
        const tess_chunk *extra = peek(in, kind);
        if (extra) return tess_fail_damaged(in->error, "a chunk %.4s is left over", extra->tag);
    }
    return true;
}

static bool read_asset(tess_asset *asset, reader *in) {
    return check_required_chunks(&in->container, in->error) && read_info(asset, in) &&
           read_materials(asset, in) && read_patches(asset, in) && read_maps(asset, in) &&
           read_skin(asset, in) && check_all_taken(in) &&
           (tess_blob_check_asset(asset, in->error) || fail_rule(in->error));
}

static tess_asset *new_asset(reader *in, tess_error *error) {
    tess_asset *asset = tess_owner_new(sizeof *asset);
    if (asset) *in = (reader){.pool = tess_owner_pool(asset), .error = error};
    else tess_fail_memory(error);
    return asset;
}

tess_asset *tess_blob_decode(const void *bytes, size_t size, tess_error *error) {
    reader in;
    tess_asset *asset = new_asset(&in, error);
    if (asset && tess_container_open(&in.container, in.pool, bytes, size, error) &&
        read_asset(asset, &in))
        return asset;
    tess_asset_free(asset);
    return NULL;
}

static bool is_all_stored(const tess_container *container) {
    for (size_t i = 0; i < container->chunk_count; i++)
        if (container->chunks[i].encoding != TESS_ENCODING_STORED) return false;
    return true;
}

static bool load(tess_asset *asset, reader *in, const char *path) {
    tess_bytes file;
    if (!tess_file_read(&file, in->pool, path, in->error)) return false;
    if (!tess_container_open(&in->container, in->pool, file.data, file.size, in->error))
        return tess_fail_in(in->error, path);
    in->in_place = is_all_stored(&in->container);
    if (!read_asset(asset, in)) return tess_fail_in(in->error, path);
    if (!in->in_place) tess_pool_release(in->pool, file.data);
    return true;
}

tess_asset *tess_blob_load_listed(tess_blob_listing *listing, const char *path, tess_error *error) {
    reader in;
    tess_asset *asset = new_asset(&in, error);
    if (!asset || !load(asset, &in, path)) {
        tess_asset_free(asset);
        return NULL;
    }
    *listing =
        (tess_blob_listing){in.container.size, in.container.chunk_count, in.container.chunks};
    return asset;
}

tess_asset *tess_blob_load(const char *path, tess_error *error) {
    return tess_blob_load_listed(&(tess_blob_listing){0}, path, error);
}

bool tess_is_blob_file(const char *path) {
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file) return false;
    char magic[sizeof TESS_BLOB_MAGIC - 1];
    bool matches = fread(magic, sizeof magic, 1, file) == 1 &&
                   memcmp(magic, TESS_BLOB_MAGIC, sizeof magic) == 0;
    fclose(file);
    return matches;
}
