/* `tesskit terrain`, and the other commands on what it packs. */
#include "formats/image/image.h"
#include "tests/support/blobs.h"
#include "tests/support/terrains.h"

#define HEIGHT "testdata/garden_height.png"

static tess_asset *loaded(const char *path) {
    tess_error error;
    tess_asset *asset = tess_blob_load(path, &error);
    assert_ok(asset, error);
    return asset;
}

static const char *written(const char *name, tess_image image) {
    tess_error error;
    const char *path = scratch_path(name);
    assert_ok(tess_image_write(path, &image, &error), error);
    return path;
}

static void the_defaults_are_told(void **state) {
    const char *blob = scratch_path("plain.tess");
    outcome made = run_ok("tesskit", "terrain", HEIGHT, "-o", blob, "--json");
    assert_near(json_number(made.json, "terrain.columns"), 16, 0);
    assert_near(json_number(made.json, "patches"), 256, 0);
    assert_near(json_number(made.json, "terrain.rows"), 16, 0);
    assert_near(json_number(made.json, "terrain.ground_share"), 1, 0);
    assert_near(json_number(made.json, "bytes"), (double)read_file(blob).size, 0);
    double low = json_number(made.json, "bounds.0.1"), high = json_number(made.json, "bounds.1.1");
    assert_near(json_number(made.json, "terrain.water_level"), low + (high - low) / 5, 1e-6);
    assert_contains(made.err, "scale 2, midlevel 0.5");
    assert_contains(run_ok("tesskit", "inspect", blob).out, "16 x 16 quad patches");
}

static void a_picture_lies_on_the_ground_as_seen_from_above(void **state) {
    const char pgm[] = "P5 4 2 255\n\xff\0\0\0\0\0\0\0", *blob = scratch_path("corner.tess");
    run_ok("tesskit", "terrain", write_scratch("corner.pgm", pgm, sizeof pgm - 1), "-o", blob,
           "--size", "8", "--lattice", "4x3", "--scale", "3", "--midlevel", "0", "--water", "-1",
           "--min-factor", "5");
    tess_asset *asset = loaded(blob);
    const tess_terrain expected = {4, 3, {8, 4}, .water_level = -1, .min_factor = 5};
    assert_memory_equal(asset->terrain, &expected, offsetof(tess_terrain, heights));
    assert_near(tess_terrain_height(asset->terrain, -3, -1), 3, 0);
    assert_near(tess_terrain_height(asset->terrain, -3, 1), 0, 0);
    tess_asset_free(asset);
}

static void masks_and_layers_are_read_as_people_paint_them(void **state) {
    const char *grey =
        written("grey.png", (tess_image){1, 1, 3, TESS_TEXEL_U8, (uint8_t[]){51, 51, 51}});
    const tess_image masks[] = {{2, 1, 4, TESS_TEXEL_U8, (uint8_t[]){9, 9, 9, 0, 9, 9, 9, 255}},
                                {2, 1, 2, TESS_TEXEL_U8, (uint8_t[]){0, 255, 255, 255}},
                                {2, 1, 1, TESS_TEXEL_U16, (uint16_t[]){0, 65535}}};
    const char *blob = scratch_path("painted.tess");
    for (size_t i = 0; i < TESS_COUNT(masks); i++) {
        run_ok("tesskit", "terrain", HEIGHT, "--layers", grey, "--mask",
               written("mask.png", masks[i]), "-o", blob);
        tess_asset *asset = loaded(blob);
        assert_near(layer_at(asset->terrain, TESS_LAYER_GROUND, -7, 0), 0, 0);
        assert_near(layer_at(asset->terrain, TESS_LAYER_GROUND, 7, 0), 1, 0);
        assert_near(layer_at(asset->terrain, TESS_LAYER_GRASS, 7, 0), 0.2, 1e-6);
        assert_near(layer_at(asset->terrain, TESS_LAYER_FLOWERS, 7, 0), 0, 0);
        tess_asset_free(asset);
    }
}

static void extracted_images_pack_to_the_same_blob(void **state) {
    const char *blob = garden_blob(), *folder = scratch_path("parts"),
               *again = scratch_path("again.tess");
    outcome seen = run_ok("tesskit", "inspect", blob, "--extract", folder, "--json");
    const char *layers = text_of("%s/layers.png", folder);
    run_ok("tesskit", "terrain", text_of("%s/heights.exr", folder), "--layers", layers, "--mask",
           layers, "--water", text_of("%.9g", json_number(seen.json, "terrain.water_level")), "-o",
           again);
    assert_true(same_files(blob, again));
    assert_int_equal(read_file(text_of("%s/heights.bin", folder)).size, 192 * 192 * 4);
    assert_contains((const char *)read_file(text_of("%s/index.json", folder)).data, "layers.bin");
}

static void verify_passes_it_and_fails_its_twin(void **state) {
    const char *blob = garden_blob();
    outcome sound = run_ok("tesskit", "verify", blob, "--level", "4", "--json");
    assert_near(json_number(sound.json, "triangles"), 2 * 64 * 64, 0);
    assert_near(json_number(sound.json, "border_edges"), 4 * 64, 0);
    outcome naive = run_failing(1, "tesskit", "verify", blob, "--naive", "--json");
    assert_string_equal(json_text(naive.json, "widest.cause"), "factor");
}

static void bakes_read_back_with_their_hole_and_colours(void **state) {
    const char *blob = garden_blob(), *const names[] = {"baked.ply", "baked.obj", "baked.glb"};
    for (size_t i = 0; i < TESS_COUNT(names); i++) {
        const char *mesh = scratch_path(names[i]);
        outcome made = run_ok("tesskit", "bake", blob, i ? "--level" : "--tolerance",
                              i ? "4" : "0.05", "-o", mesh, "--json");
        tess_asset *asset = cook_file(mesh, NULL, 0);
        assert_near(json_number(made.json, "triangles"), asset->patch_count, 0);
        assert_int_equal(asset->materials[0].color.map != TESS_NO_MAP, i > 0);
        for (size_t v = 0; v < asset->vertex_count; v++)
            assert_at_least(hypotf(asset->vertices[v].position[0] + 5.2f,
                                   asset->vertices[v].position[2] - 4.9f),
                            0.48);
        tess_asset_free(asset);
    }
    assert_contains(run_failing(1, "tesskit", "bake", blob, "--level", "64", "--max-triangles",
                                "1000", "-o", scratch_path("big.ply"))
                        .err,
                    "limit");
}

static void bad_input_is_refused_and_nothing_is_written(void **state) {
    const char *blob = scratch_path("never.tess");
    const char *const usages[][2] = {
        {"--lattice", "0"},    {"--lattice", "2.5"}, {"--lattice", "4x"}, {"--lattice", "0x8"},
        {"--lattice", "1025"}, {"--size", "1x2x3"},  {"--size", "-1"},    {"--size", "nan"}};
    for (size_t i = 0; i < TESS_COUNT(usages); i++)
        assert_contains(
            run_failing(2, "tesskit", "terrain", HEIGHT, "-o", blob, usages[i][0], usages[i][1])
                .err,
            usages[i][0]);
    const char *black = written("black.png", (tess_image){1, 1, 1, TESS_TEXEL_U8, (uint8_t[]){0}});
    const char *gaps =
        written("gaps.exr", (tess_image){2, 1, 1, TESS_TEXEL_F32, (float[]){5, -3e20f}});
    assert_contains(run_failing(1, "tesskit", "terrain", HEIGHT, "--mask", black, "-o", blob).err,
                    "removes all the ground");
    assert_contains(run_failing(1, "tesskit", "terrain", gaps, "-o", blob).err, "no-data");
    assert_contains(
        run_failing(1, "tesskit", "terrain", HEIGHT, "--layers", "absent.png", "-o", blob).err,
        "absent.png");
    assert_false(file_exists(blob));
    tess_bytes before = read_file(black);
    run_failing(1, "tesskit", "terrain", HEIGHT, "--layers", black, "-o", black);
    run_failing(1, "tesskit", "terrain", HEIGHT, "--layers", black, "-o", blob, "--depfile", black);
    assert_memory_equal(read_file(black).data, before.data, before.size);
}

static void the_depfile_lists_every_image(void **state) {
    const char *depfile = scratch_path("garden.d");
    run_ok("tesskit", "terrain", HEIGHT, "--mask", "testdata/garden_mask.png", "--depfile", depfile,
           "-o", scratch_path("listed.tess"));
    assert_contains((const char *)read_file(depfile).data, HEIGHT);
    assert_contains((const char *)read_file(depfile).data, "garden_mask.png");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_are_told),
        cmocka_unit_test(a_picture_lies_on_the_ground_as_seen_from_above),
        cmocka_unit_test(masks_and_layers_are_read_as_people_paint_them),
        cmocka_unit_test(extracted_images_pack_to_the_same_blob),
        cmocka_unit_test(verify_passes_it_and_fails_its_twin),
        cmocka_unit_test(bakes_read_back_with_their_hole_and_colours),
        cmocka_unit_test(bad_input_is_refused_and_nothing_is_written),
        cmocka_unit_test(the_depfile_lists_every_image),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
