#include "density/density.h"
#include "raster/coverage.h"
#include "tests/support/seam_figures.h"

#define SDK ((tess_density_options){.gain = 25, .threshold = 0.00784313f})
#define DEFAULTS ((tess_density_options){0})
enum { SIDE = 64, INTERIOR = 3 };

static const uint8_t *density_of(const tess_image *height, tess_wrap wrap,
                                 tess_density_options options) {
    tess_image density;
    tess_error error;
    assert_ok(tess_density_map(&density, test_pool(), height, (tess_wrap[]){wrap, wrap}, NULL,
                               &options, &error),
              error);
    return density.texels;
}

static tess_image *flat_image(uint32_t side, tess_texel type) {
    tess_image *image = rough_image(side, side, type, 0);
    memset(image->texels, 0, tess_image_bytes(image));
    return image;
}

static void a_spike_shows_the_weights_and_the_threshold(void **state) {
    tess_image *height = flat_image(SIDE, TESS_TEXEL_U8);
    ((uint8_t *)height->texels)[10 * SIDE + 10] = 4;
    const uint8_t *spike = density_of(height, TESS_WRAP_REPEAT, SDK) + 10 * SIDE + 10;
    assert_int_equal(spike[0], 200); /* 25 * 8 steps in all four directions */
    assert_int_equal(spike[1], 29);
    assert_int_equal(spike[SIDE], 29);
    assert_int_equal(spike[SIDE + 1], 21);
    assert_int_equal(spike[SIDE - 1], 21);
    assert_int_equal(spike[2], 1);
    spike = density_of(height, TESS_WRAP_REPEAT, (tess_density_options){50, 5.0f / 255, 0}) +
            10 * SIDE + 10;
    assert_int_equal(spike[0], 255);
    assert_int_equal(spike[1], 1);
}

static void a_decimal_threshold_stands_for_its_whole_steps(void **state) {
    const tess_image *height = rough_image(SIDE, SIDE, TESS_TEXEL_U8, 1);
    const uint8_t *exact =
        density_of(height, TESS_WRAP_REPEAT, (tess_density_options){1, 2.0f / 255, 0});
    assert_memory_equal(
        density_of(height, TESS_WRAP_REPEAT, (tess_density_options){1, 0.00784313f, 0}), exact,
        SIDE * SIDE);
    assert_memory_not_equal(
        density_of(height, TESS_WRAP_REPEAT, (tess_density_options){1, 0.0078f, 0}), exact,
        SIDE * SIDE);
}

static void the_border_follows_the_wrap_mode(void **state) {
    tess_image *ramp = flat_image(SIDE, TESS_TEXEL_U8);
    for (int i = 0; i < SIDE * SIDE; i++) ((uint8_t *)ramp->texels)[i] = (uint8_t)(i % SIDE * 3);
    const uint8_t expected[] = {
        [TESS_WRAP_REPEAT] = 255, [TESS_WRAP_CLAMP] = 1, [TESS_WRAP_MIRROR] = 53};
    for (tess_wrap wrap = TESS_WRAP_REPEAT; wrap <= TESS_WRAP_MIRROR; wrap++) {
        const uint8_t *row = density_of(ramp, wrap, SDK) + 20 * SIDE;
        for (int x = 0; x < SIDE; x++)
            assert_int_equal(row[x], x % (SIDE - 1) ? 1 : expected[wrap]);
    }
}

static void matches_the_sdk_by_default(void **state) {
    const tess_image *height = read_height(corpus_path("relief/rocks_height.png"), TESS_TEXEL_U8);
    const uint8_t *published =
        read_height(corpus_path("relief/rocks_density.png"), TESS_TEXEL_U8)->texels;
    const uint8_t *ours = density_of(height, TESS_WRAP_REPEAT, SDK);
    for (int y = 1; y < 255; y++)
        for (int x = 1; x < 255; x++) assert_near(ours[y * 256 + x], published[y * 256 + x], 1);
    assert_memory_equal(density_of(height, TESS_WRAP_REPEAT, DEFAULTS), ours, 256 * 256);
}

static void an_8_bit_map_gets_the_sdk_figures_even_when_widened(void **state) {
    const tess_image *narrow = rough_image(256, 256, TESS_TEXEL_U8, 1);
    tess_image wide = tess_image_channel(test_pool(), narrow, 0, TESS_TEXEL_U16);
    const uint8_t *expected = density_of(narrow, TESS_WRAP_REPEAT, SDK);
    assert_memory_equal(density_of(narrow, TESS_WRAP_REPEAT, DEFAULTS), expected, 256 * 256);
    assert_memory_equal(density_of(&wide, TESS_WRAP_REPEAT, DEFAULTS), expected, 256 * 256);
}

static double mean_density_of_waves(uint32_t side, tess_texel type, double amplitude) {
    tess_image *height = flat_image(side, type);
    for (uint32_t y = 0; y < side; y++)
        for (uint32_t x = 0; x < side; x++)
            tess_texel_set(height, y * side + x,
                           (float)(amplitude * (0.5 + sin(20 * M_PI * x / side) *
                                                          sin(16 * M_PI * y / side) / 2)));
    const uint8_t *density = density_of(height, TESS_WRAP_REPEAT, DEFAULTS);
    double sum = 0;
    for (size_t i = 0; i < (size_t)side * side; i++) sum += density[i];
    return sum / side / side;
}

static void defaults_follow_the_relief_not_its_size_or_units(void **state) {
    double reference = mean_density_of_waves(256, TESS_TEXEL_U16, 1);
    assert_near(reference, 80, 40);
    assert_near(mean_density_of_waves(1024, TESS_TEXEL_U16, 1), reference, reference / 10);
    assert_near(mean_density_of_waves(256, TESS_TEXEL_U16, 0.05), reference, reference / 10);
    assert_near(mean_density_of_waves(512, TESS_TEXEL_F32, -700), reference, reference / 10);
    assert_near(mean_density_of_waves(256, TESS_TEXEL_F32, 1e-4), reference, reference / 10);
}

static void rounding_is_no_detail(void **state) {
    tess_image *ramp = flat_image(512, TESS_TEXEL_U8);
    for (int i = 0; i < 512 * 512; i++) ((uint8_t *)ramp->texels)[i] = (uint8_t)(i % 512 / 13);
    for (tess_texel type = TESS_TEXEL_U8; type <= TESS_TEXEL_F32; type++) {
        tess_image height = tess_image_channel(test_pool(), ramp, 0, type);
        const uint8_t *density = density_of(&height, TESS_WRAP_CLAMP, DEFAULTS);
        for (int i = 0; i < 512 * 512; i++) require(density[i] == 1, "texel %d has detail", i);
    }
}

static bool try_details(tess_detail *details, const tess_atlas *atlas, tess_density_options options,
                        tess_error *error) {
    tess_pool pool = {0};
    tess_atlas_coverage coverage;
    bool ok =
        (tess_atlas_cover(&coverage, &pool, atlas, options.threads) || tess_fail_memory(error)) &&
        tess_density_of_patches(details, &coverage, &options, error);
    tess_pool_free(&pool);
    return ok;
}

static const tess_detail *details_of(const seam_scene *scene, tess_density_options options) {
    tess_atlas atlas = scene_atlas(scene);
    tess_detail *details = TESS_ZEROED(test_pool(), tess_detail, 4 * scene->source.triangle_count);
    tess_error error;
    assert_ok(try_details(details, &atlas, options, &error), error);
    return details;
}

static void a_bump_inside_a_patch_raises_only_its_interior(void **state) {
    seam_scene scene = scene_of(strip_mesh((const float[1][4]){{0, 0, 1, 1}}, 1),
                                flat_image(SIDE, TESS_TEXEL_U16));
    tess_texel_set(scene.images, 15 * SIDE + 45, 1);
    const tess_detail *details = details_of(&scene, SDK);
    for (int i = 0; i < 8; i++) assert_int_equal(details[i].density, i == INTERIOR ? 255 : 1);
}

/* Edge 1 of the first triangle is edge 2 of the last. */
static void an_edge_takes_the_higher_of_its_sides(void **state) {
    const float charts[2][4] = {{0.125f, 0.125f, 0.375f, 0.875f}, {0.625f, 0.125f, 0.875f, 0.875f}};
    for (int x = 23; x <= 40; x += 17) {
        seam_scene scene = scene_of(strip_mesh(charts, 2), flat_image(SIDE, TESS_TEXEL_U16));
        tess_texel_set(scene.images, 30 * SIDE + x, 1);
        const tess_detail *details = details_of(&scene, SDK);
        assert_int_equal(details[1].density, 255);
        assert_int_equal(details[3 * 4 + 2].density, 255);
        assert_int_equal(details[x == 23 ? 3 * 4 + INTERIOR : INTERIOR].density, 1);
    }
}

static void faces_without_a_map_get_the_minimum(void **state) {
    const float charts[2][4] = {{0, 0, 0.5f, 1}, {0.5f, 0, 1, 1}};
    seam_scene scene = scene_of(strip_mesh(charts, 2), rough_image(SIDE, SIDE, TESS_TEXEL_U16, 2));
    scene.source.triangle_materials = (const uint16_t[]){0, 0, 1, 1};
    const tess_detail *details = details_of(&scene, SDK);
    assert_at_least(details[1].density, 100);
    for (int i = 8; i < 16; i++)
        assert_int_equal(details[i].density, i == 3 * 4 + 2 ? details[1].density : 1);
}

/* Two level charts touch each other, on a background of a third level. */
static void chart_borders_are_no_detail(void **state) {
    const float charts[2][4] = {{0.5f, 0.25f, 0.75f, 0.75f}, {0.25f, 0.25f, 0.5f, 0.75f}};
    tess_image *height = flat_image(SIDE, TESS_TEXEL_U16);
    for (int y = 16; y < 48; y++)
        for (int x = 16; x < 48; x++) tess_texel_set(height, y * SIDE + x, x < 32 ? 0.5f : 1);
    assert_int_equal(density_of(height, TESS_WRAP_REPEAT, SDK)[30 * SIDE + 32], 255);
    seam_scene scene = scene_of(strip_mesh(charts, 2), height);
    const tess_detail *details = details_of(&scene, SDK);
    for (int i = 0; i < 16; i++) assert_int_equal(details[i].density, 1);
}

static void a_bump_is_found_however_often_the_map_tiles(void **state) {
    const float repeats[] = {3, 1000, 1e9f, 3e38f};
    for (size_t i = 0; i < TESS_COUNT(repeats); i++) {
        const float chart[1][4] = {{-repeats[i], 0, repeats[i], repeats[i]}};
        seam_scene scene = scene_of(strip_mesh(chart, 1), flat_image(50, TESS_TEXEL_U16));
        assert_int_equal(details_of(&scene, SDK)[INTERIOR].density, 1);
        tess_texel_set(scene.images, 49 * 50 + 49, 1);
        assert_int_equal(details_of(&scene, SDK)[INTERIOR].density, 255);
    }
}

static void all_sides_agree_on_any_mesh_and_thread_count(void **state) {
    for (uint64_t seed = 0; seed < 10; seed++) {
        seam_scene scene = scene_of(random_mesh(seed, DEFECT_ALL, NULL),
                                    rough_image(90, 600, TESS_TEXEL_U16, seed));
        scene_add(&scene, 1, rough_image(31, 17, TESS_TEXEL_F32, seed));
        const tess_detail *one =
            details_of(&scene, (tess_density_options){.gain = 3, .threads = 1});
        const tess_detail *many =
            details_of(&scene, (tess_density_options){.gain = 3, .threads = 3});
        const tess_topology *topology = &scene_atlas(&scene).cage->topology;
        assert_memory_equal(one, many, 4 * topology->triangle_count * sizeof *one);
        for (uint32_t side = 0; side < 3 * topology->triangle_count; side++) {
            uint32_t other = topology->ring[side];
            assert_int_equal(one[side + side / 3].density, one[other + other / 3].density);
        }
    }
}

static bool try_tiled(void *atlas, tess_error *error) {
    tess_detail details[8];
    return try_details(details, atlas, (tess_density_options){.threads = 1}, error);
}

static void every_allocation_may_fail(void **state) {
    seam_scene scene = scene_of(strip_mesh((const float[1][4]){{0, 0, 99, 99}}, 1),
                                rough_image(16, 16, TESS_TEXEL_U16, 3));
    tess_atlas atlas = scene_atlas(&scene);
    fail_each_allocation(try_tiled, &atlas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spike_shows_the_weights_and_the_threshold),
        cmocka_unit_test(a_decimal_threshold_stands_for_its_whole_steps),
        cmocka_unit_test(the_border_follows_the_wrap_mode),
        cmocka_unit_test(matches_the_sdk_by_default),
        cmocka_unit_test(an_8_bit_map_gets_the_sdk_figures_even_when_widened),
        cmocka_unit_test(defaults_follow_the_relief_not_its_size_or_units),
        cmocka_unit_test(rounding_is_no_detail),
        cmocka_unit_test(a_bump_inside_a_patch_raises_only_its_interior),
        cmocka_unit_test(an_edge_takes_the_higher_of_its_sides),
        cmocka_unit_test(faces_without_a_map_get_the_minimum),
        cmocka_unit_test(chart_borders_are_no_detail),
        cmocka_unit_test(a_bump_is_found_however_often_the_map_tiles),
        cmocka_unit_test(all_sides_agree_on_any_mesh_and_thread_count),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
