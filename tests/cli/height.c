/* tesskit height, as a user runs it. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "tests/support/support.h"

enum { SIDE = 96 };

static tess_image image_at(const char *path) {
    tess_image image;
    tess_error error;
    assert_ok(tess_image_read(&image, test_pool(), path, &error), error);
    return image;
}

static const char *saved(const char *name, const tess_image *image) {
    tess_error error;
    assert_ok(tess_image_write(scratch_path(name), image, &error), error);
    return scratch_path(name);
}

#define AMPLITUDE 0.05f

static float phase(size_t texel) {
    size_t diagonal = texel % SIDE + texel / SIDE;
    return 2 * TESS_PI * (float)diagonal / SIDE;
}

/* AMPLITUDE * sin(phase), with green down. */
static tess_image wave_normals(tess_texel type) {
    tess_image map = tess_image_new(test_pool(), SIDE, SIDE, 3, type);
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) {
        float slope = 2 * TESS_PI * AMPLITUDE * cosf(phase(i)), normal[3];
        v3_store(normal, v3_unit_or((v3){-slope, slope, 1}, (v3){0}));
        for (size_t c = 0; c < 3; c++) tess_texel_set(&map, 3 * i + c, (normal[c] + 1) / 2);
    }
    return map;
}

static void scale_and_midlevel_give_the_true_height(void **state) {
    static const struct {
        const char *name, *depth;
        tess_texel type;
    } outputs[] = {{"a.png", "auto", TESS_TEXEL_U16}, {"a.exr", "auto", TESS_TEXEL_F32},
                   {"a.tif", "auto", TESS_TEXEL_U16}, {"b.tif", "float", TESS_TEXEL_F32},
                   {"a.tga", "auto", TESS_TEXEL_U8},  {"a.bmp", "8", TESS_TEXEL_U8},
                   {"a.hdr", "auto", TESS_TEXEL_F32}};
    tess_image normals = wave_normals(TESS_TEXEL_U16);
    const char *input = saved("wave.png", &normals);
    for (size_t n = 0; n < TESS_COUNT(outputs); n++) {
        const char *output = scratch_path(outputs[n].name);
        outcome done =
            run_ok("tesskit", "height", input, "-o", output, "--depth", outputs[n].depth, "--json");
        assert_contains(done.err, "down (DirectX), detected");
        assert_string_equal(json_text(done.json, "tiling"), "both");
        assert_near(json_number(done.json, "relief_texels"), 2 * AMPLITUDE * SIDE, 0.01);
        tess_image height = image_at(output);
        assert_int_equal(height.type, outputs[n].type);
        double scale = json_number(done.json, "scale"),
               midlevel = json_number(done.json, "midlevel");
        for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
            assert_near((tess_texel_get(&height, i * height.channels) - midlevel) * scale,
                        AMPLITUDE * sinf(phase(i)), n < 4 ? 1e-4 : 1e-4 + AMPLITUDE / 255);
    }
}

static void doubts_are_spoken(void **state) {
    const char *output = scratch_path("out.png");
    tess_image normals = wave_normals(TESS_TEXEL_U8);
    outcome done =
        run_ok("tesskit", "height", saved("wave.png", &normals), "-o", output, "--green", "up");
    assert_contains(done.err, "fit --green down better");

    uint8_t texels[] = {128, 128, 255, 128, 128, 255};
    tess_image pair = {2, 1, 3, TESS_TEXEL_U8, texels};
    assert_contains(run_ok("tesskit", "height", saved("flat.png", &pair), "-o", output).err,
                    "flat");
    texels[0] = 150;
    assert_contains(run_ok("tesskit", "height", saved("slope.png", &pair), "-o", output).err,
                    "fit both");
    assert_contains(run_ok("tesskit", "height", "testdata/urn_color.png", "-o", output).err,
                    "does not look like");
}

static void bad_input_writes_nothing(void **state) {
    const char *output = scratch_path("never.png");
    tess_image normals = wave_normals(TESS_TEXEL_F32);
    const char *good = saved("good.exr", &normals);
    ((float *)normals.texels)[4] = NAN;
    assert_contains(
        run_failing(1, "tesskit", "height", saved("nan.exr", &normals), "-o", output).err,
        "nan.exr: the texel at column 1, row 95 from the top is NaN");
    assert_contains(
        run_failing(1, "tesskit", "height", "testdata/urn_height.png", "-o", output).err,
        "is grey");
    assert_contains(run_failing(1, "tesskit", "height", good, "-o", output, "--depth", "float").err,
                    "cannot hold float");
    assert_false(file_exists(output));
    assert_contains(run_failing(1, "tesskit", "height", good, "-o", good).err, "overwrite");
    assert_int_equal(image_at(good).channels, 3);
    run_failing(2, "tesskit", "height", good, "-o", scratch_path("never.exr"), "--depth", "16");
}

static double correlation_with_alpha(const tess_image *height, const tess_image *rgba) {
    double n = (double)height->width * height->height, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
    for (size_t i = 0; i < (size_t)n; i++) {
        double x = tess_texel_get(height, i), y = tess_texel_get(rgba, 4 * i + 3);
        a += x, b += y, aa += x * x, bb += y * y, ab += x * y;
    }
    return (n * ab - a * b) / sqrt((n * aa - a * a) * (n * bb - b * b));
}

/* The saints stand on cliffs that their normals do not show. */
static void the_relief_maps_give_their_alpha_under_either_convention(void **state) {
    static const struct {
        const char *name;
        double correlation;
    } maps[] = {{"rocks", 0.998}, {"four", 0.998}, {"stones", 0.99}, {"saint", 0.85}};
    for (size_t n = 0; n < TESS_COUNT(maps); n++) {
        tess_image map = image_at(corpus_path(text_of("relief/%s_NM_height.tga", maps[n].name)));
        for (int flipped = 0; flipped < 2; flipped++) {
            const char *output = scratch_path("relief.png");
            outcome done =
                run_ok("tesskit", "height", saved("normals.png", &map), "-o", output, "--json");
            assert_string_equal(json_text(done.json, "green"), flipped ? "down" : "up");
            tess_image height = image_at(output);
            assert_at_least(correlation_with_alpha(&height, &map), maps[n].correlation);
            for (size_t at = 1; at < tess_image_bytes(&map); at += 4)
                ((uint8_t *)map.texels)[at] ^= 0xff;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scale_and_midlevel_give_the_true_height),
        cmocka_unit_test(doubts_are_spoken),
        cmocka_unit_test(bad_input_writes_nothing),
        cmocka_unit_test(the_relief_maps_give_their_alpha_under_either_convention),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
