/* Block compression: the format that each role gets, and what its levels decode to. */
#include "formats/compress/compress.h"

#include "base/bc_decode.h"
#include "base/mips.h"
#include "base/texels.h"
#include "tests/support/blobs.h"

enum { WIDTH = 50, HEIGHT = 36, MAP = 1 };

/* The strip, whose only bindings of map 1 are these, and whose map 1 is `image`. */
static tess_asset *asset_with(tess_image image, const tess_role_binding *bindings, uint32_t count) {
    tess_asset *asset = strip_asset(4);
    tess_pool *pool = tess_owner_pool(asset);
    ((tess_map *)asset->maps)[MAP].levels[0] = image;
    ((tess_map *)asset->maps)[MAP].levels[0].texels =
        tess_pool_copy(pool, image.texels, tess_image_bytes(&image), 1);
    tess_material *material = (tess_material *)asset->materials;
    tess_role_binding *maps = tess_pool_copy(pool, bindings, count, sizeof *maps);
    for (uint32_t i = 0; i < count; i++) maps[i].binding = material->color;
    material->extension = tess_pool_copy(
        pool, &(tess_material_extension){count, maps, .baked_against = TESS_BASE_CURVED}, 1,
        sizeof(tess_material_extension));
    material->color.map = TESS_NO_MAP;
    return asset;
}

/* Unit normals, and a ramp in alpha. */
static tess_image picture(bool opaque) {
    tess_image image = tess_image_new(test_pool(), WIDTH, HEIGHT, 4, TESS_TEXEL_U8);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        int x = i % WIDTH, y = i / WIDTH;
        float normal[3];
        v3_store(normal, v3_unit_or((v3){sinf((float)x / 11), cosf((float)y / 13), 1}, (v3){0}));
        for (int c = 0; c < 3; c++) tess_texel_set(&image, 4 * i + c, (normal[c] + 1) / 2);
        tess_texel_set(&image, 4 * i + 3, opaque ? 1 : (float)(x + y) / (WIDTH + HEIGHT));
    }
    return image;
}

static void each_role_gets_its_format_and_keeps_its_channels(void **state) {
    static const struct {
        tess_role_binding bindings[2];
        uint32_t count;
        bool opaque;
        tess_format format;
        unsigned channels;
        int tolerance;
    } cases[] = {{{{.role = TESS_MAP_EMISSION}}, 1, true, TESS_FORMAT_BC1_SRGB, 15, 22},
                 {{{.role = TESS_MAP_EMISSION}}, 1, false, TESS_FORMAT_BC3_SRGB, 15, 22},
                 {{{.role = TESS_MAP_DETAIL_NORMAL}}, 1, false, TESS_FORMAT_BC5, 7, 4},
                 {{{TESS_MAP_ROUGHNESS, .channel = 1}}, 1, false, TESS_FORMAT_BC4, 2, 2},
                 {{{TESS_MAP_OCCLUSION, .channel = 3}}, 1, false, TESS_FORMAT_BC4, 8, 2},
                 {{{TESS_MAP_ROUGHNESS, .channel = 1}, {TESS_MAP_METALNESS, .channel = 2}},
                  2,
                  false,
                  TESS_FORMAT_BC1,
                  6,
                  22},
                 {{{.role = TESS_MAP_DETAIL_NORMAL}, {TESS_MAP_ROUGHNESS, .channel = 3}},
                  2,
                  false,
                  TESS_FORMAT_BC3,
                  15,
                  22}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_image image = picture(cases[i].opaque);
        tess_asset *asset = asset_with(image, cases[i].bindings, cases[i].count);
        assert_true(tess_compress_maps(asset, 0, NULL));
        tess_mip_chain chains[4];
        tess_describe_maps(chains, asset);
        assert_true(chains[0].format == TESS_FORMAT_R16 && chains[3].format == TESS_FORMAT_R32F);
        assert_int_equal(chains[MAP].format, cases[i].format);
        assert_int_equal(chains[MAP].level_count, 6);
        const uint8_t *before = image.texels, *after = asset->maps[MAP].levels->texels;
        for (size_t at = 0; at < tess_image_bytes(&image); at++)
            if (cases[i].channels >> at % 4 & 1)
                assert_near(after[at], before[at], cases[i].tolerance);
        tess_bytes blob = encoded_compact(asset);
        tess_asset *loaded = tess_blob_decode(blob.data, blob.size, NULL);
        assert_non_null(loaded);
        assert_same_asset(loaded, asset);
        tess_asset_free(loaded);
        tess_asset_free(asset);
    }
}

/* The last level of a map whose columns alternate between two colours. */
static void mean_of(uint8_t mean[4], tess_map_role role, const uint8_t colors[2][4]) {
    uint8_t texels[8 * 8][4];
    for (size_t i = 0; i < TESS_COUNT(texels); i++) memcpy(texels[i], colors[i % 2], 4);
    tess_asset *asset = asset_with((tess_image){8, 8, 4, TESS_TEXEL_U8, texels},
                                   &(tess_role_binding){.role = role}, 1);
    assert_true(tess_compress_maps(asset, 0, NULL));
    const tess_mip_chain *chain = &asset->extension->chains[MAP];
    tess_bc_decode(&(tess_image){1, 1, 4, TESS_TEXEL_U8, mean}, chain->format,
                   chain->levels[3].bytes);
    tess_asset_free(asset);
}

static void levels_are_filtered_as_their_role_needs(void **state) {
    static const uint8_t black_and_white[2][4] = {{0, 0, 0, 255}, {255, 255, 255, 255}};
    uint8_t mean[4];
    mean_of(mean, TESS_MAP_EMISSION, black_and_white);
    assert_near(mean[1], 188, 1); /* half the light, in sRGB */
    mean_of(mean, TESS_MAP_ROUGHNESS, black_and_white);
    assert_near(mean[0], 127.5, 0.5);
    mean_of(mean, TESS_MAP_DETAIL_NORMAL, (const uint8_t[2][4]){{255, 128, 128}, {128, 128, 255}});
    assert_near(mean[0], 127.5 * (1 + sqrt(0.5)), 1);
}

/* Worked out from the format's specification. */
static void known_blocks_decode(void **state) {
    uint8_t row[4][4];
    const tess_image image = {4, 1, 4, TESS_TEXEL_U8, row};
    tess_bc_decode(&image, TESS_FORMAT_BC1, (uint8_t[8]){0x00, 0xf8, 0x1f, 0x00, 0xe4});
    assert_memory_equal(
        row, ((uint8_t[]){255, 0, 0, 255, 0, 0, 255, 255, 170, 0, 85, 255, 85, 0, 170, 255}), 16);
    tess_bc_decode(&image, TESS_FORMAT_BC1, (uint8_t[8]){0x1f, 0x00, 0x00, 0xf8, 0xe4});
    assert_memory_equal(row[2], ((uint8_t[]){127, 0, 127, 255, 0, 0, 0, 255}), 8);
    tess_bc_decode(&image, TESS_FORMAT_BC4, (uint8_t[8]){140, 70, 0x91, 0x0f}); /* 1, 2, 6, 7 */
    assert_true(row[0][0] == 70 && row[1][1] == 130 && row[2][2] == 90 && row[3][3] == 80);
    tess_bc_decode(&image, TESS_FORMAT_BC4, (uint8_t[8]){50, 100, 0x91, 0x0f});
    assert_true(row[0][0] == 100 && row[1][0] == 60 && row[2][0] == 0 && row[3][0] == 255);
}

static bool try_compressing(void *asset, tess_error *error) {
    bool done = tess_compress_maps(asset, 1, error);
    assert_int_equal(((tess_asset *)asset)->extension != NULL, done);
    return done;
}

static void any_allocation_may_fail(void **state) {
    tess_asset *asset = strip_asset(4);
    fail_each_allocation(try_compressing, asset);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_role_gets_its_format_and_keeps_its_channels),
        cmocka_unit_test(levels_are_filtered_as_their_role_needs),
        cmocka_unit_test(known_blocks_decode),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
