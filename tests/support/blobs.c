#include "tests/support/blobs.h"

#include "base/asset.h"
#include "base/texels.h"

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
    require(asset, "out of memory");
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

#define assert_same_field(a, b, field)                                                             \
    assert_memory_equal(&(a)->field, &(b)->field, sizeof(a)->field)

static void assert_same_array(const void *a, const void *b, size_t size) {
    if (memcmp(a, b, size) != 0) assert_memory_equal(a, b, size);
}

static void assert_same_map(const tess_map *a, const tess_map *b) {
    assert_int_equal(a->level_count, b->level_count);
    for (uint32_t i = 0; i < a->level_count; i++) {
        assert_memory_equal(&a->levels[i], &b->levels[i], offsetof(tess_image, texels));
        assert_same_array(a->levels[i].texels, b->levels[i].texels,
                          tess_image_bytes(&a->levels[i]));
    }
}

static void assert_same_skin(const tess_skin *a, const tess_skin *b, size_t vertex_count) {
    assert_int_equal(a->joint_count, b->joint_count);
    assert_int_equal(a->clip_count, b->clip_count);
    assert_same_array(a->influences, b->influences, vertex_count * sizeof *a->influences);
    for (uint32_t i = 0; i < a->clip_count; i++) {
        assert_string_equal(a->clips[i].name, b->clips[i].name);
        assert_same_field(a, b, clips[i].duration);
        assert_same_field(a, b, clips[i].frame_count);
        assert_same_array(a->clips[i].matrices, b->clips[i].matrices,
                          sizeof(float[MATRIX]) * a->joint_count * a->clips[i].frame_count);
    }
}

void assert_same_asset(const tess_asset *a, const tess_asset *b) {
    size_t patches = a->patch_count, numbers = offsetof(tess_material, first_patch);
    assert_memory_equal(a, b, offsetof(tess_asset, vertices));
    assert_same_field(a, b, curvature);
    assert_same_field(a, b, error_unit);
    assert_same_field(a, b, bounds);
    assert_same_array(a->vertices, b->vertices, a->vertex_count * sizeof *a->vertices);
    assert_same_array(a->indices, b->indices,
                      patches * tess_layout_slots(a->layout).size * a->index_size);
    assert_same_array(a->patches, b->patches, patches * sizeof *a->patches);
    assert_same_array(a->details, b->details, 4 * patches * sizeof *a->details);
    for (uint32_t i = 0; i < a->material_count; i++) {
        assert_string_equal(a->materials[i].name, b->materials[i].name);
        assert_memory_equal(&a->materials[i].first_patch, &b->materials[i].first_patch,
                            offsetof(tess_material, reserved) - numbers);
    }
    for (uint32_t i = 0; i < a->map_count; i++) assert_same_map(&a->maps[i], &b->maps[i]);
    assert_int_equal(a->skin != NULL, b->skin != NULL);
    if (a->skin && b->skin) assert_same_skin(a->skin, b->skin, a->vertex_count);
}

tess_bytes encoded(const tess_asset *asset, bool store) {
    tess_error error;
    tess_blob *blob = tess_blob_encode(asset, &(tess_blob_options){.store = store}, &error);
    assert_ok(blob, error);
    tess_bytes copy = {tess_pool_copy(test_pool(), blob->bytes, blob->size, 1), blob->size};
    tess_blob_free(blob);
    return copy;
}

tess_chunk *chunk_in(tess_bytes blob, const char *tag) {
    tess_blob_header *header = (tess_blob_header *)blob.data;
    tess_chunk *chunks = (tess_chunk *)(header + 1);
    size_t at = 0;
    while (at < header->chunk_count && memcmp(chunks[at].tag, tag, TESS_TAG_SIZE) != 0) at++;
    require(at < header->chunk_count, "no chunk %s", tag);
    return &chunks[at];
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
