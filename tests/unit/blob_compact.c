/* A compact blob loads as the very same asset, and is smaller. */
#include "base/mips.h"
#include "base/texels.h"
#include "formats/blob/prediction.h"
#include "formats/image/image.h"
#include "tests/support/blobs.h"
#include "tests/support/meshes.h"

static size_t assert_round_trip(const tess_asset *asset) {
    tess_bytes blob = encoded_compact(asset);
    tess_error error;
    tess_asset *loaded = tess_blob_decode(blob.data, blob.size, &error);
    assert_ok(loaded, error);
    assert_same_asset(loaded, asset);
    tess_asset_free(loaded);
    return blob.size;
}

static void every_asset_survives(void **state) {
    tess_asset *assets[] = {extended_asset(4), strip_asset(32768), plot_asset(), tile_asset()};
    for (size_t i = 0; i < TESS_COUNT(assets); i++) {
        assert_round_trip(assets[i]);
        tess_asset_free(assets[i]);
    }
    for (tess_layout layout = 0; tess_patch_size(layout); layout++) {
        tess_source source =
            random_mesh(layout, DEFECT_SEAMS | DEFECT_MATERIALS | DEFECT_HARD_EDGES, NULL);
        tess_asset *asset = tess_cook(&source, &(tess_cook_options){.layout = layout}, NULL);
        assert_at_most(assert_round_trip(asset), encoded(asset, false).size);
        tess_asset_free(asset);
    }
}

static tess_image random_bytes(tess_image shape, uint64_t *seed, uint32_t mask) {
    tess_image image =
        tess_image_new(test_pool(), shape.width, shape.height, shape.channels, shape.type);
    for (size_t at = 0; at < tess_image_bytes(&image); at++)
        ((uint8_t *)image.texels)[at] = (uint8_t)(random_bits(seed) & mask >> 8 * (at % 4));
    return image;
}

/* The masks give noise, multiples of a step, and zeros of both signs. */
static void any_texels_of_any_size_survive(void **state) {
    static const uint32_t sizes[][2] = {{1, 1}, {1, 9}, {9, 1}, {2, 2}, {7, 513}, {64, 256}};
    static const uint32_t masks[] = {UINT32_MAX, 0xffc0e000, 0x80000000};
    uint64_t seed = 1;
    for (size_t i = 0; i < TESS_COUNT(sizes) * TESS_COUNT(masks) * 3; i++) {
        tess_texel type = i % 3;
        tess_image shape = {sizes[i / 9][0], sizes[i / 9][1], type ? 1 : 4, type, NULL};
        const tess_image levels[] = {
            random_bytes(shape, &seed, masks[i / 3 % 3]),
            random_bytes(tess_mip_shape(&shape, 1), &seed, masks[i / 3 % 3])};
        for (uint32_t k = 0; k < (type ? 2 : 1); k++) {
            const tess_image *parent = k ? levels : NULL;
            tess_image decoded = tess_mip_shape(&shape, k);
            tess_error error;
            assert_ok(tess_residuals_decode(
                          &decoded, test_pool(), parent,
                          tess_residuals_encode(test_pool(), &levels[k], parent, 0), &error),
                      error);
            assert_memory_equal(decoded.texels, levels[k].texels, tess_image_bytes(&decoded));
        }
    }
}

/* Hills in `levels` steps of `step` each, on a mesh with seams. */
static tess_asset *hills(tess_image *height, uint32_t levels, uint32_t step) {
    enum { SIDE = 384 };
    *height = tess_image_new(test_pool(), SIDE, SIDE, 1, TESS_TEXEL_U16);
    for (int i = 0; i < SIDE * SIDE; i++) {
        int x = i % SIDE, y = i / SIDE;
        double value =
            0.5 + 0.3 * sin(x / 19.0 + 2 * sin(y / 31.0)) + 0.15 * cos(y / 7.0 + x / 23.0);
        ((uint16_t *)height->texels)[i] = (uint16_t)(lround(value * levels) * step);
    }
    tess_source source = torus_mesh(200);
    displace_mesh(&source, height, 0.05f);
    return tess_cook(&source, NULL, NULL);
}

static size_t size_of_hills(uint32_t levels, uint32_t step) {
    tess_asset *asset = hills(&(tess_image){0}, levels, step);
    size_t size = assert_round_trip(asset);
    tess_asset_free(asset);
    return size;
}

static void a_blob_with_all_levels_is_smaller_than_its_png(void **state) {
    tess_image height;
    tess_asset *asset = hills(&height, UINT16_MAX, 1);
    tess_bytes png, expected = encoded_compact(asset);
    assert_true(tess_png_encode(&png, test_pool(), &height, NULL));
    assert_at_most(expected.size, png.size);
    tess_blob_options options = compact_options;
    options.threads = 3;
    tess_blob *blob = tess_blob_encode(asset, &options, NULL);
    require(blob && blob->size == expected.size, "threads changed the size");
    assert_memory_equal(blob->bytes, expected.data, blob->size);
    tess_blob_free(blob);
    tess_asset_free(asset);
}

static void unused_bits_cost_little(void **state) {
    double narrow = (double)size_of_hills(UINT8_MAX, 1);
    assert_at_most(narrow, 0.7 * size_of_hills(UINT16_MAX, 1));
    assert_at_most(size_of_hills(UINT8_MAX, 257), 1.4 * narrow);
    assert_at_most(size_of_hills(UINT8_MAX, 64), 1.4 * narrow);
}

static void texels_that_a_chain_gives_are_left_out(void **state) {
    tess_asset *asset = extended_asset(4);
    const tess_chunk *levels = chunk_in(encoded_compact(asset), "TEXC");
    assert_true(levels[5].size > 0 && levels[6].size == 0); /* maps 1 and 2 */
    tess_asset_free(asset);
}

static void faults_are_named(void **state) {
    tess_asset *asset = extended_asset(4);
    tess_blob_options both = compact_options;
    both.store = true;
    tess_error error;
    assert_null(tess_blob_encode(asset, &both, &error));
    assert_contains(error.text, "both stored and compact");
    static const uint8_t edits[][2] = {
        {0, 0}, {0, 1}, {2, 2}, {4, 5}, {4, 8}}; /* steps, then modes */
    for (size_t i = 0; i < TESS_COUNT(edits); i++) {
        tess_bytes blob = stored_compact(test_pool(), asset);
        uint8_t *level = blob.data + chunk_in(blob, "TEXC")->offset;
        if (edits[i][0] == 0) level[1] = 0;
        level[edits[i][0]] = edits[i][1];
        mend_checksums(blob);
        assert_null(tess_blob_decode(blob.data, blob.size, &error));
        assert_contains(error.text, "wrong size, step or mode");
    }
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_asset_survives),
        cmocka_unit_test(any_texels_of_any_size_survive),
        cmocka_unit_test(a_blob_with_all_levels_is_smaller_than_its_png),
        cmocka_unit_test(unused_bits_cost_little),
        cmocka_unit_test(texels_that_a_chain_gives_are_left_out),
        cmocka_unit_test(faults_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
