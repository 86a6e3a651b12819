/* `tesskit terrain` on tiles, and on heights as terrain tools write them. */
#include "formats/image/image.h"
#include "tests/support/blobs.h"
#include "tests/support/tiles.h"

#include <tiffio.h>

#define terrain_ok(...) run_ok("tesskit", "terrain", "--json", __VA_ARGS__)

static const char *written(const char *name, const tess_image *image) {
    tess_error error;
    assert_ok(tess_image_write(scratch_path(name), image, &error), error);
    return scratch_path(name);
}

static float height_in(const char *name, float x, float z) {
    tess_error error;
    tess_asset *asset = tess_blob_load(scratch_path(name), &error);
    assert_ok(asset, error);
    const tess_terrain *terrain = asset->terrain;
    float y = layer_at(terrain, TESS_LAYER_GROUND, x, z) < 0.5f
                  ? NAN
                  : tess_terrain_height(terrain, x, z);
    tess_asset_free(asset);
    return y;
}

static void a_grid_size_is_read_on_corners_unless_told_otherwise(void **state) {
    const char *map = written("five.exr", hills_image(0, 0, 5, 5, 0)),
               *blob = scratch_path("five.tess");
    outcome guessed = terrain_ok(map, "--size", "4", "-o", blob);
    assert_string_equal(json_text(guessed.json, "samples"), "corners");
    assert_contains(guessed.err, "--samples centres");
    assert_near(height_in("five.tess", -1, 1), hills(1, 1), 0);
    outcome told = terrain_ok(map, "--size", "5", "--samples", "centres", "-o", blob);
    assert_int_equal(cJSON_GetArraySize(json_at(told.json, "notes")), 0);
    assert_near(height_in("five.tess", -1, 1), hills(1, 1), 1e-6);
    outcome unreal = terrain_ok(written("unreal.exr", hills_image(0, 0, 127, 127, 0)), "-o", blob);
    assert_string_equal(json_text(unreal.json, "samples"), "centres");
    assert_contains(unreal.err, "--samples corners");
}

/* Writes 2 x 2 tiles, whose names' y counts from `first` down or up, and packs them. */
static outcome pack_grid(uint32_t side, uint32_t step, bool rising, uint32_t first) {
    const char *names[4];
    for (uint32_t i = 0; i < 4; i++)
        names[i] = written(
            text_of("part_X%u_Y%u.exr", first + i % 2, first + i / 2),
            hills_image(step * (i % 2), step * (rising ? i / 2 : 1 - i / 2), side, side, 0));
    return terrain_ok(names[2], names[0], names[3], names[1], "--size", text_of("%u", step), "-o",
                      scratch_path("grid.tess"), "--depfile", scratch_path("grid.d"));
}

static void a_grid_of_files_equals_the_cut_of_their_whole(void **state) {
    const uint32_t sides[][2] = {{17, 16}, {21, 20}, {20, 20}};
    for (size_t i = 0; i < 2 * TESS_COUNT(sides); i++) {
        uint32_t side = sides[i / 2][0], step = sides[i / 2][1], rising = i % 2;
        const char *samples = side > step ? "corners" : "centres";
        const char *whole = written("whole.exr", hills_image(0, 0, side + step, side + step, 0));
        terrain_ok(whole, "--tiles", "2", "--size", text_of("%u", 2 * step), "--samples", samples,
                   "-o", scratch_path("cut.tess"));
        outcome joined = pack_grid(side, step, rising, 3);
        assert_string_equal(json_text(joined.json, "samples"), samples);
        assert_string_equal(json_text(joined.json, "tile_rows"), rising ? "up" : "down");
        assert_int_equal(cJSON_GetArraySize(json_at(joined.json, "warnings")), 0);
        for (uint32_t x = 0; x < 2; x++)
            for (uint32_t y = 0; y < 2; y++)
                assert_true(same_files(
                    scratch_path(text_of("cut_x%u_y%u.tess", x, y)),
                    scratch_path(text_of("grid_x%u_y%u.tess", 3 + x, 3 + (y ^ rising)))));
        assert_near(height_in("cut_x1_y0.tess", 2, -3), hills((float)step + 2, (float)step + 3),
                    1e-5);
    }
    assert_contains((char *)read_file(scratch_path("grid.d")).data, "grid_x4_y4.tess:");
}

static void grids_may_lack_names_or_tiles_but_must_fit(void **state) {
    const char *a = written("a.exr", hills_image(0, 0, 9, 9, 0)), *blob = scratch_path("pair.tess");
    const char *b = written("b.exr", hills_image(8, 0, 9, 9, 0));
    assert_contains(run_failing(2, "tesskit", "terrain", a, b, "-o", blob).err, "--tiles 2x1");
    const char *small = written("small.exr", hills_image(0, 0, 5, 5, 0));
    assert_contains(
        run_failing(1, "tesskit", "terrain", a, small, "--tiles", "2x1", "-o", blob).err,
        "one size");
    assert_false(file_exists(scratch_path("pair_x0_y0.tess")));
    assert_null(strstr(terrain_ok(a, b, "--tiles", "2x1", "-o", blob).err, "warning"));
    assert_contains(terrain_ok(b, a, "--tiles", "2x1", "-o", blob).err, "border samples differ");

    outcome isles = terrain_ok(written("i_x0_y0.exr", hills_image(0, 0, 9, 9, 0)),
                               written("i_x2_y1.exr", hills_image(0, 0, 9, 9, 0)), "--size", "8",
                               "-o", scratch_path("isle.tess"));
    assert_int_equal(cJSON_GetArraySize(json_at(isles.json, "tiles")), 2);
    assert_near(json_number(isles.json, "tiles.1.terrain.ground_share"), 1, 0);
    assert_near(height_in("isle_x2_y1.tess", 4, 8), hills(0, 0), 0);
    assert_false(file_exists(scratch_path("isle_x1_y0.tess")));
}

static void tiles_are_written_all_or_none(void **state) {
    const char *old = write_scratch_text("set_x0_y0.tess", "old");
    run_ok("ln", "-s", "/dev/full", scratch_path("set_x1_y1.tess"));
    run_failing(1, "tesskit", "terrain", written("set.exr", hills_image(0, 0, 9, 9, 0)), "--tiles",
                "2", "-o", scratch_path("set.tess"));
    assert_string_equal(read_file(old).data, "old");
}

/* A ramp from 200 to 270 metres along x, with no data at the left of its top row. */
static const char *elevation_model(void) {
    TIFF *tiff = TIFFOpen(scratch_path("dem.tif"), "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, 8);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, 8);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    for (uint32_t y = 0; y < 8; y++) {
        int16_t row[] = {y ? 200 : -32768, 210, 220, 230, 240, 250, 260, 270};
        TIFFWriteScanline(tiff, row, y, 0);
    }
    TIFFClose(tiff);
    return scratch_path("dem.tif");
}

static void an_elevation_model_is_in_metres_with_holes(void **state) {
    const char *model = elevation_model(), *blob = scratch_path("dem.tess");
    outcome made = terrain_ok(model, "--size", "800", "-o", blob);
    assert_near(json_number(made.json, "bounds.0.1"), 200, 0);
    assert_near(json_number(made.json, "bounds.1.1"), 270, 0);
    assert_near(json_number(made.json, "no_data"), 1, 0);
    assert_true(cJSON_IsTrue(json_at(made.json, "in_metres")));
    assert_true(isnan(height_in("dem.tess", -350, -350)));
    assert_near(height_in("dem.tess", -250, -350), 210, 1e-3);
    terrain_ok(model, "--size", "800", "--tiles", "2", "-o", blob);
    assert_true(isnan(height_in("dem_x0_y0.tess", -400, -300)));
    outcome kept = terrain_ok(model, "--size", "800", "--no-data", "none", "-o", blob);
    assert_near(json_number(kept.json, "bounds.0.1"), -32768, 0);
}

static void raw_files_are_read_in_either_byte_order(void **state) {
    enum { SIDE = 33 };
    uint8_t little[2 * SIDE * SIDE], big[2 * SIDE * SIDE];
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        uint32_t row = i / SIDE, value = (uint32_t)(65535 * hills((float)(i % SIDE), (float)row));
        little[2 * i] = big[2 * i + 1] = (uint8_t)value;
        little[2 * i + 1] = big[2 * i] = (uint8_t)(value >> 8);
    }
    const char *a = scratch_path("little.tess"), *b = scratch_path("big.tess");
    const char *swapped = write_scratch("big.r16", big, sizeof big);
    terrain_ok(write_scratch("little.raw", little, sizeof little), "-o", a);
    assert_string_equal(json_text(terrain_ok(swapped, "-o", b).json, "byte_order"), "big");
    assert_true(same_files(a, b));
    terrain_ok(swapped, "--byte-order", "little", "-o", b);
    assert_false(same_files(a, b));
}

static void coded_colours_are_metres_on_request(void **state) {
    const tess_image coded = {2, 1, 3, TESS_TEXEL_U8, (uint8_t[]){128, 100, 0, 130, 188, 128}};
    outcome made = terrain_ok(written("coded.png", &coded), "--height-channel", "terrarium",
                              "--size", "1000", "-o", scratch_path("coded.tess"));
    assert_near(json_number(made.json, "bounds.0.1"), 100, 0);
    assert_near(json_number(made.json, "bounds.1.1"), 700.5, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grid_size_is_read_on_corners_unless_told_otherwise),
        cmocka_unit_test(a_grid_of_files_equals_the_cut_of_their_whole),
        cmocka_unit_test(grids_may_lack_names_or_tiles_but_must_fit),
        cmocka_unit_test(tiles_are_written_all_or_none),
        cmocka_unit_test(an_elevation_model_is_in_metres_with_holes),
        cmocka_unit_test(raw_files_are_read_in_either_byte_order),
        cmocka_unit_test(coded_colours_are_metres_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
