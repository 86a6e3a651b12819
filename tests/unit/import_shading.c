/* Whole MTL materials, wrap modes chosen from the data, and maps that look misread. */
#include "base/texels.h"
#include "tests/support/imports.h"

static tess_pbr pbr_of(const char *statements) {
    const tess_source_material *m = import_ok(write_square("factors", statements), NULL).material;
    return m->extension ? *m->extension->pbr : tess_pbr_defaults();
}

static void mtl_factors_are_read(void **state) {
    assert_null(
        import_ok(write_square("plain", "Kd 1 0 0\nd 1\nKe 0 0 0"), NULL).material->extension);
    assert_near(pbr_of("Ns 30").roughness, 0.5, 1e-6);
    assert_near(pbr_of("# Blender 4\nNs 640").roughness, 0.2, 1e-6);
    assert_near(pbr_of("Pr 0.25\nNs 30").roughness, 0.25, 0);
    assert_near(pbr_of("Pm 7").metalness, 1, 0);
    assert_near(pbr_of("Ka 0.5 0.5 0.5\nillum 3").metalness, 0, 0);
    assert_near(pbr_of("# Blender 4\nKa 0.5 0.5 0.5\nillum 3").metalness, 0.5, 0);
    assert_near(pbr_of("Ke 0 3 0").emission[1], 3, 0);
    assert_int_equal(pbr_of("d 1\nTr 1").alpha_mode, TESS_ALPHA_OPAQUE);
    assert_int_equal(pbr_of("Tr 0.75").alpha_mode, TESS_ALPHA_BLEND);
    write_picture("colors.png", COLORS);
    imported got = import_ok(
        write_square("clear", "d 0.25\nKd 1 0 0\nmap_Kd colors.png\nmap_Ks s.png\nPs 1"), NULL);
    assert_memory_equal(got.material->base_color, ((float[]){1, 1, 1, 0.25f}), 16);
    assert_contains(got.notes, "cannot hold: map_Ks, sheen\n");
}

static void mtl_maps_take_their_roles(void **state) {
    write_picture("ramp.png", RAMP);
    write_picture("colors.png", COLORS);
    write_picture("normals.png", NORMALS);
    imported got = import_ok(
        write_square("maps",
                     "Pr 0.1\nmap_Pr -imfchan g colors.png\nmap_Ns absent.png\nmap_Pm ramp.png\n"
                     "Ke 0 0 0\nmap_Ke colors.png\nnorm normals.png\nmap_Bump -bm 0.5 normals.png"),
        NULL);
    assert_string_equal(got.warnings, "");
    assert_int_equal(map_with(got.material, TESS_MAP_ROUGHNESS)->channel, 1);
    assert_string_equal(got.import->origins->maps[TESS_MAP_METALNESS], scratch_path("ramp.png"));
    assert_memory_equal(&got.material->extension->pbr->roughness,
                        ((float[]){1, 1, 1, 1, 1, 1, 0.5f}), 28);
    for (int blender = 0; blender < 2; blender++) {
        got = import_ok(
            write_square("gloss", blender ? "# Blender\nmap_Ns ramp.png" : "map_Ns ramp.png"),
            NULL);
        assert_near(tess_texel_get(map_with(got.material, TESS_MAP_ROUGHNESS)->texture.image, 8),
                    blender ? 0.0625 : 0.9375, 0.002);
    }
}

static const char *write_map(const char *name, uint32_t side, float (*value)(float u, float v)) {
    tess_image image = tess_image_new(test_pool(), side, side, 1,
                                      strstr(name, ".exr") ? TESS_TEXEL_F32 : TESS_TEXEL_U16);
    for (uint32_t y = 0; y < side; y++)
        for (uint32_t x = 0; x < side; x++)
            tess_texel_set(&image, (size_t)y * side + x,
                           value(((float)x + 0.5f) / (float)side, ((float)y + 0.5f) / (float)side));
    tess_error error;
    assert_ok(tess_image_write(scratch_path(name), &image, &error), error);
    return scratch_path(name);
}

static float disc(float u, float v) {
    return hypotf(u - 0.5f, v - 0.5f) < 0.3f ? 1.0f : 0.0f;
}

static void opacity_maps_become_alpha(void **state) {
    write_picture("colors.png", COLORS);
    write_picture("both.png", NORMALS_AND_RAMP);
    write_map("disc.png", 64, disc);
    const tess_source_material *m =
        import_ok(write_square("leaf", "map_Kd colors.png\nmap_d disc.png"), NULL).material;
    const uint8_t(*texels)[4] = m->color.image->texels;
    assert_int_equal(m->extension->pbr->alpha_mode, TESS_ALPHA_MASK);
    assert_int_equal(m->color.image->width, 64);
    assert_memory_equal(texels[0], ((uint8_t[]){0, 51, 0, 0}), 4);
    assert_memory_equal(texels[32 * 64 + 32] + 1, ((uint8_t[]){51, 0, 255}), 3);
    m = import_ok(write_square("glass", "Kd 0 0 1\nmap_d both.png"), NULL).material;
    texels = m->color.image->texels;
    assert_int_equal(m->extension->pbr->alpha_mode, TESS_ALPHA_BLEND);
    assert_memory_equal(texels[8], ((uint8_t[]){255, 255, 255, 16}), 4);
    assert_near(m->base_color[2], 1, 0);
    assert_contains(
        import_ok(write_square("apart", "map_Kd colors.png\nmap_d -s 2 2 disc.png"), NULL).warnings,
        "placed unlike");
}

static float planet(float u, float v) {
    return 0.1f + 0.7f * v + 0.1f * sinf(2 * TESS_PI * u);
}

static float cobbles(float u, float v) {
    return 0.5f + 0.4f * sinf(6 * TESS_PI * u + 1) * sinf(4 * TESS_PI * v + 2);
}

static const char *wraps_of(const char *statement, const tess_import_options *options) {
    const tess_wrap *wrap =
        import_ok(write_square("wrap", statement), options).material->height.sampler.wrap;
    return text_of("%c%c", "rcm"[wrap[0]], "rcm"[wrap[1]]);
}

static void wrapping_follows_the_data(void **state) {
    write_map("planet.png", 64, planet);
    write_map("cobbles.png", 64, cobbles);
    assert_string_equal(wraps_of("disp cobbles.png", NULL), "rr");
    assert_string_equal(wraps_of("disp planet.png", NULL), "rc");
    assert_string_equal(wraps_of("disp -s 5 1.01 planet.png", NULL), "rc");
    assert_string_equal(wraps_of("disp -s 1 2 planet.png", NULL), "rr");
    assert_string_equal(wraps_of("disp -o 0 0.5 planet.png", NULL), "rr");
    assert_string_equal(wraps_of("disp -clamp off planet.png", NULL), "rr");
    assert_string_equal(wraps_of("disp planet.png", &(tess_import_options){.wrap_chosen = true}),
                        "rr");

    imported got = import_ok(write_square("wrap", "disp -o 0 -3 planet.png"), NULL);
    assert_contains(got.notes, "planet.png: does not tile along v, so it is clamped");
    assert_int_equal(got.import->origins->clamped_axes[TESS_MAP_HEIGHT], 2);
    assert_near(sample_at(&got.material->height, 0, 0), 0.1, 0.01);
    assert_near(sample_at(&got.material->height, 0, 1), 0.8, 0.01);
}

static const char *warnings_for(const char *mesh, const char *height) {
    return import_ok(mesh, choosing(write_picture(height, RAMP), NULL)).warnings;
}

static void a_lone_udim_tile_is_noticed(void **state) {
    const char *two = write_scratch_text("two.obj", SQUARE_VERTICES "vt 2 0\nvt 2 1\n" SQUARE_FACE
                                                                    "f 1/2 2/5 3/6\n");
    const char *tiling =
        write_scratch_text("tiling.obj", SQUARE_VERTICES "vt 9 0\nvt 2 0\n" SQUARE_FACE
                                                         "f 1/2 2/6 3/3\nf 1/1 2/5 3/3\n");
    assert_contains(warnings_for(two, "skin.1001.png"),
                    text_of("write %s", scratch_path("skin.<UDIM>.png")));
    assert_contains(warnings_for(two, "skin.1002.png"), "faces on tile 1001");
    assert_string_equal(warnings_for(two, "rock_1024.png"), "");
    assert_string_equal(warnings_for(tiling, "skin.1001.png"), "");
    assert_string_equal(warnings_for(write_square("one", ""), "skin.1001.png"), "");
}

static float around_half(float u, float v) {
    return 0.5f + (cobbles(u, v) - 0.5f) / 100;
}

static void floats_around_a_half_are_noticed(void **state) {
    const char *path = write_map("half.exr", 32, around_half), *mesh = write_square("half", "");
    assert_contains(import_ok(mesh, choosing(path, NULL)).warnings, "--midlevel 0.5");
    tess_material_choice choice = {.height = path, .scale = NAN, .midlevel = 0};
    assert_string_equal(
        import_ok(mesh, &(tess_import_options){.choices = &choice, .choice_count = 1}).warnings,
        "");
}

static float white(float u, float v) {
    return 1;
}

static void an_even_offset_may_be_meant(void **state) {
    const char *path = write_map("white.png", 8, white), *mesh = write_square("even", "");
    assert_contains(import_ok(mesh, choosing(path, NULL)).warnings, "the height is constant");
    tess_material_choice choice = {.height = path, .scale = NAN, .midlevel = 0};
    assert_string_equal(
        import_ok(mesh, &(tess_import_options){.choices = &choice, .choice_count = 1}).warnings,
        "");
}

static bool is_listed(const tess_import *import, const char *name) {
    for (size_t i = 0; i < import->missing_count; i++)
        if (strcmp(import->missing[i], scratch_path(name)) == 0) return true;
    return false;
}

static void missing_maps_are_listed_wherever_they_may_appear(void **state) {
    write_deep("shelf/old/note.txt", "");
    const char *path = write_square("lost", "map_Kd late.<UDIM>.png\nmap_Pr rough.png");
    const tess_import *import =
        import_ok(path, &(tess_import_options){.texture_dir = scratch_path("shelf")}).import;
    assert_true(is_listed(import, "late.1001.png") && is_listed(import, "rough.png"));
    assert_true(is_listed(import, "textures/rough.png") &&
                is_listed(import, "shelf/old/late.1001.png"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mtl_factors_are_read),
        cmocka_unit_test(mtl_maps_take_their_roles),
        cmocka_unit_test(opacity_maps_become_alpha),
        cmocka_unit_test(wrapping_follows_the_data),
        cmocka_unit_test(a_lone_udim_tile_is_noticed),
        cmocka_unit_test(floats_around_a_half_are_noticed),
        cmocka_unit_test(an_even_offset_may_be_meant),
        cmocka_unit_test(missing_maps_are_listed_wherever_they_may_appear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
