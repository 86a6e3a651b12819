#include "tests/support/blob_sample.h"

#include "base/asset.h"
#include "base/bc_decode.h"
#include "base/mips.h"
#include "base/texels.h"

#include <stdlib.h>
#include <string.h>
#include <tesskit/seam.h>
#include <tesskit/terrain.h>
#include <zlib.h>

enum { JOINTS = 2, MATRIX = 12 };

static void add_vertices(tess_asset *asset, tess_pool *pool) {
    tess_vertex *vertices = TESS_NEW(pool, tess_vertex, asset->vertex_count);
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        uint32_t column = i / 2, row = i % 2;
        vertices[i] = (tess_vertex){.position = {(float)column, (float)row, 0},
                                    .normal = {0, row ? 0.6f : -0.6f, 0.8f},
                                    .direction = {0, 0, 1},
                                    .uv = {(float)column / 4, (float)row / 2},
                                    .tangent = 0x400001ff};
    }
    asset->vertices = vertices;
}

static void add_patches(tess_asset *asset, tess_pool *pool) {
    size_t count = asset->patch_count;
    uint32_t *wide = TESS_NEW(pool, uint32_t, count * 9);
    uint16_t *narrow = TESS_NEW(pool, uint16_t, count * 9);
    tess_patch *patches = TESS_NEW(pool, tess_patch, count);
    tess_detail *details = TESS_NEW(pool, tess_detail, count * 4);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t a = i, b = i % 2 ? i + 1 : i + 2, c = i % 2 ? i + 2 : i + 1;
        memcpy(&wide[i * 9], (uint32_t[]){a, b, c, a, b, b, c, c, a}, sizeof(uint32_t[9]));
        uint16_t m = (uint16_t)TESS_MIN(i / 2, 2), owner = m == 2 ? TESS_NO_MATERIAL : m;
        patches[i] = (tess_patch){m,
                                  {owner, owner, owner},
                                  {owner, owner, owner},
                                  {TESS_EDGE_BORDER, TESS_EDGE_SEAM | TESS_CURVE_STRAIGHT,
                                   TESS_EDGE_REVERSED | TESS_CURVE_FLAT_OTHER}};
    }
    for (size_t i = 0; i < count * 9; i++) narrow[i] = (uint16_t)wide[i];
    for (size_t i = 0; i < count * 4; i++)
        details[i] = (tess_detail){(uint8_t)(1 + i % 255), {255, 240, 224, 208, 208, 1, 0}};
    asset->indices = asset->index_size == 2 ? (void *)narrow : (void *)wide;
    asset->patches = patches;
    asset->details = details;
}

static tess_map new_map(tess_pool *pool, uint32_t width, uint32_t height, tess_texel type,
                        uint32_t level_count) {
    tess_map map = {.level_count = level_count};
    for (uint32_t level = 0; level < level_count; level++) {
        tess_image *image = &map.levels[level];
        *image = tess_image_new(pool, TESS_MAX(width >> level, 1), TESS_MAX(height >> level, 1),
                                type == TESS_TEXEL_U8 ? 4 : 1, type);
        for (size_t i = 0; i < (size_t)image->width * image->height * image->channels; i++) {
            if (type == TESS_TEXEL_U8) ((uint8_t *)image->texels)[i] = (uint8_t)(i + width);
            else if (type == TESS_TEXEL_U16) ((uint16_t *)image->texels)[i] = i * 257 + level;
            else ((float *)image->texels)[i] = (float)i / 16 - 0.5f;
        }
    }
    return map;
}

static void add_materials(tess_asset *asset, tess_pool *pool) {
    const tess_map maps[] = {
        new_map(pool, 16, 8, TESS_TEXEL_U16, 5), new_map(pool, 8, 6, TESS_TEXEL_U8, 1),
        new_map(pool, 2, 2, TESS_TEXEL_U8, 1), new_map(pool, 5, 3, TESS_TEXEL_F32, 3)};
    const tess_sampler plain = {.transform = {1, 0, 0, 0, 1, 0}};
    const tess_sampler moved = {{TESS_WRAP_CLAMP, TESS_WRAP_MIRROR}, {2, 0, 0.25f, 0, 3, 0.5f}};
    const tess_binding none = {TESS_NO_MAP, plain};
    const tess_material materials[] = {{.name = "stone",
                                        .patch_count = 2,
                                        .base_color = {1, 0.5f, 0.25f, 1},
                                        .height = {0, plain},
                                        .color = {1, moved},
                                        .normal = {2, plain},
                                        .scale = 0.25f,
                                        .midlevel = 0.5f,
                                        .reach = 0.125f,
                                        .texel_size = 0.25f},
                                       {.name = "moss ü",
                                        .first_patch = 2,
                                        .patch_count = 2,
                                        .base_color = {0, 1, 0, 0.5f},
                                        .height = {3, moved},
                                        .color = none,
                                        .normal = none,
                                        .scale = -1,
                                        .reach = 0.5f,
                                        .texel_size = 0.375f},
                                       {.name = "bare",
                                        .first_patch = 4,
                                        .patch_count = asset->patch_count - 4,
                                        .base_color = {0.75f, 0.75f, 0.75f, 1},
                                        .height = none,
                                        .color = none,
                                        .normal = none}};
    asset->map_count = TESS_COUNT(maps);
    asset->maps = tess_pool_copy(pool, maps, 1, sizeof maps);
    asset->material_count = TESS_COUNT(materials);
    asset->materials = tess_pool_copy(pool, materials, 1, sizeof materials);
}

/* Joint 1 rises by a quarter each frame. */
static tess_clip new_clip(tess_pool *pool, const char *name, uint32_t frames) {
    float *matrices = TESS_ZEROED(pool, float, frames *JOINTS *MATRIX);
    for (uint32_t frame = 0; frame < frames; frame++)
        for (uint32_t joint = 0; joint < JOINTS; joint++) {
            float *matrix = &matrices[(frame * JOINTS + joint) * MATRIX];
            matrix[0] = matrix[5] = matrix[10] = 1;
            matrix[11] = (float)(frame * joint) / 4;
        }
    return (tess_clip){name, (float)(frames - 1) / 2, frames, matrices};
}

static void add_skin(tess_asset *asset, tess_pool *pool) {
    tess_influence *influences = TESS_NEW(pool, tess_influence, asset->vertex_count);
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        uint16_t weight = (uint16_t)(i / 2 * 1000);
        influences[i] = (tess_influence){{0, 1}, {UINT16_MAX - weight, weight}};
    }
    const tess_clip clips[] = {new_clip(pool, "rest", 1), new_clip(pool, "lift", 4)};
    tess_skin skin = {JOINTS, 2, influences, tess_pool_copy(pool, clips, 1, sizeof clips)};
    asset->skin = tess_pool_copy(pool, &skin, 1, sizeof skin);
}

tess_asset *strip_asset(uint32_t quads) {
    tess_asset *asset = tess_owner_new(sizeof *asset);
    if (!asset) abort();
    *asset = (tess_asset){.layout = TESS_LAYOUT_AEN9,
                          .vertex_count = 2 * quads + 2,
                          .patch_count = 2 * quads,
                          .index_size = tess_index_size_for(2 * quads + 2),
                          .curvature = 0.75f,
                          .error_unit = 0.5f,
                          .bounds = {{-1, -1, -1}, {(float)quads + 1, 2, 1}}};
    add_vertices(asset, tess_owner_pool(asset));
    add_patches(asset, tess_owner_pool(asset));
    add_materials(asset, tess_owner_pool(asset));
    add_skin(asset, tess_owner_pool(asset));
    return asset;
}

static tess_mip_chain new_chain(tess_pool *pool, const tess_map *map, tess_format format,
                                uint32_t level_count) {
    tess_mip_chain chain = {.format = format, .level_count = level_count};
    for (uint32_t i = 0; i < level_count; i++) {
        chain.levels[i] = tess_level_shape(format, map->levels, i);
        uint8_t *bytes = TESS_NEW(pool, uint8_t, chain.levels[i].size);
        for (size_t at = 0; at < chain.levels[i].size; at++) bytes[at] = (uint8_t)(at * 37 + i);
        chain.levels[i].bytes = bytes;
    }
    return chain;
}

static void extend_materials(tess_asset *asset, tess_pool *pool) {
    tess_material *materials = (tess_material *)asset->materials;
    const tess_binding packed = materials[0].color, normal = materials[0].normal;
    const tess_role_binding maps[] = {{TESS_MAP_DETAIL_NORMAL, 0, normal},
                                      {TESS_MAP_ROUGHNESS, 1, packed},
                                      {TESS_MAP_METALNESS, 2, packed},
                                      {TESS_MAP_OCCLUSION, 3, packed},
                                      {TESS_MAP_EMISSION, 0, packed}};
    const tess_role_binding *kept = tess_pool_copy(pool, maps, 1, sizeof maps);
    const tess_pbr pbr = {0.25f,           0.75f,  {2, 1, 0.5f}, 0.125f, -1.5f,
                          TESS_ALPHA_MASK, 0.375f, true,         {0}};
    const tess_material_extension stone = {
        4, kept, tess_pool_copy(pool, &pbr, 1, sizeof pbr), TESS_BASE_FACETS, true, {0}};
    const tess_material_extension bare = {1, kept + 4, NULL, TESS_BASE_CATMULL_CLARK, false, {0}};
    materials[0].extension = tess_pool_copy(pool, &stone, 1, sizeof stone);
    materials[2].extension = tess_pool_copy(pool, &bare, 1, sizeof bare);
}

/* Patch 0 lies in the second band, and patch 2 in both. */
static const tess_seam_bands *new_bands(tess_pool *pool, uint32_t patch_count) {
    const tess_seam_band list[] = {{{{2, 3}, {4, 5}}, {0, 1}, 0.25f},
                                   {{{0, 1}, {1, 2}}, {0, 0}, 0.5f}};
    uint32_t *starts = TESS_NEW(pool, uint32_t, patch_count + 1);
    for (uint32_t i = 0; i <= patch_count; i++) starts[i] = i == 0 ? 0 : i <= 2 ? 1 : 3;
    const tess_seam_bands bands = {2,
                                   tess_pool_copy(pool, list, 1, sizeof list),
                                   starts,
                                   tess_pool_copy(pool, (uint32_t[]){1, 0, 1}, 3, sizeof(uint32_t)),
                                   {0}};
    return tess_pool_copy(pool, &bands, 1, sizeof bands);
}

tess_asset *extended_asset(uint32_t quads) {
    tess_asset *asset = strip_asset(quads);
    tess_pool *pool = tess_owner_pool(asset);
    extend_materials(asset, pool);
    tess_patch *patches = (tess_patch *)asset->patches;
    patches[1].edge_flags[2] |= TESS_EDGE_HARD | TESS_EDGE_INTERSECTION;
    patches[4].edge_flags[1] |= TESS_EDGE_HARD | TESS_EDGE_INTERSECTION;
    uint16_t(*colors)[4] = tess_pool_alloc(pool, asset->vertex_count, sizeof *colors);
    float *mask = TESS_NEW(pool, float, asset->vertex_count);
    for (uint32_t i = 0; i < asset->vertex_count; i++) {
        for (uint32_t c = 0; c < 4; c++) colors[i][c] = (uint16_t)(i * 3001 + c * 9973);
        mask[i] = (float)(i % 5) / 4;
    }
    const tess_mip_chain chains[] = {{0},
                                     new_chain(pool, &asset->maps[1], TESS_FORMAT_BC3_SRGB, 4),
                                     new_chain(pool, &asset->maps[2], TESS_FORMAT_BC5, 1)};
    tess_bc_decode(asset->maps[2].levels, TESS_FORMAT_BC5, chains[2].levels->bytes);
    const tess_asset_extension more = {.chain_count = TESS_COUNT(chains),
                                       .chains = tess_pool_copy(pool, chains, 1, sizeof chains),
                                       .colors = colors,
                                       .displacement_mask = mask,
                                       .seam_bands = new_bands(pool, asset->patch_count),
                                       .units = {0.01f, TESS_AXIS_Z}};
    asset->extension = tess_pool_copy(pool, &more, 1, sizeof more);
    return asset;
}

tess_asset *plot_asset(void) {
    uint8_t heights[5 * 4], layers[7 * 6 * 3], mask[7 * 6];
    for (size_t i = 0; i < sizeof heights; i++) heights[i] = (uint8_t)(i * i * 7);
    for (size_t i = 0; i < sizeof layers; i++) layers[i] = (uint8_t)(i * 11);
    for (size_t i = 0; i < sizeof mask; i++) mask[i] = i == 16 || i == 17 ? 0 : 255;
    return tess_terrain_cook(
        &(tess_terrain_source){.heights = &(tess_image){5, 4, 1, TESS_TEXEL_U8, heights},
                               .layers = &(tess_image){7, 6, 3, TESS_TEXEL_U8, layers},
                               .mask = &(tess_image){7, 6, 1, TESS_TEXEL_U8, mask},
                               .scale = 2,
                               .midlevel = 0.25f,
                               .water_level = -0.125f,
                               .columns = 3,
                               .rows = 2,
                               .size = {6, 5},
                               .min_factor = 2},
        NULL);
}

tess_asset *tile_asset(void) {
    uint8_t heights[9 * 7];
    for (size_t i = 0; i < sizeof heights; i++) heights[i] = (uint8_t)(i * i * 7);
    const tess_terrain_source_extension cut = {.tiles = {2, 3}, .tile = {1, 2}};
    return tess_terrain_cook(
        &(tess_terrain_source){.heights = &(tess_image){9, 7, 1, TESS_TEXEL_U8, heights},
                               .scale = 2,
                               .columns = 2,
                               .rows = 1,
                               .extension = &cut},
        NULL);
}

const tess_blob_options compact_options = {
    .extension = &(const tess_blob_options_extension){.compact = true}};

tess_bytes stored_compact(tess_pool *pool, const tess_asset *asset) {
    tess_blob_writer out = {.compact = true};
    tess_sections_write(&out, asset);
    if (!tess_builder_seal(&out.builder, &(tess_blob_options){.store = true}, NULL)) abort();
    tess_bytes blob = {TESS_NEW(pool, uint8_t, out.builder.file_size), 0};
    for (size_t i = 0; i < out.builder.span_count; blob.size += out.builder.spans[i++].size)
        memcpy(blob.data + blob.size, out.builder.spans[i].data, out.builder.spans[i].size);
    tess_pool_free(&out.builder.pool);
    return blob;
}

void mend_checksums(tess_bytes blob) {
    tess_blob_header *header = (tess_blob_header *)blob.data;
    tess_chunk *chunks = (tess_chunk *)(header + 1);
    size_t count = TESS_MIN(header->chunk_count, (blob.size - sizeof *header) / sizeof *chunks);
    for (tess_chunk *chunk = chunks; chunk < chunks + count; chunk++)
        if (chunk->offset <= blob.size && chunk->stored_size <= blob.size - chunk->offset)
            chunk->crc = crc32_z(0, blob.data + chunk->offset, chunk->stored_size);
    const uint8_t *start = (const uint8_t *)&header->file_size;
    header->crc = crc32_z(0, start, (const uint8_t *)(chunks + count) - start);
}
