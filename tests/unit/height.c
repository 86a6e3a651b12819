/* Integrating normals, against surfaces known in closed form. */
#include "height/height.h"

#include "base/texels.h"
#include "height/poisson.h"
#include "tests/support/support.h"

typedef double surface(double u, double v); /* in widths of the map */

static double waves(double u, double v) {
    return 0.03 * sin(2 * M_PI * (2 * u + v)) + 0.02 * cos(2 * M_PI * (u - 3 * v) + 1);
}

static double saddle(double u, double v) {
    return 0.5 * u * v + 0.2 * u * u - 0.3 * v;
}

static double trough(double u, double v) {
    return 0.05 * v * sin(2 * M_PI * u) + 0.3 * v * v;
}

static double ramp(double u, double v) {
    return 0.4 * u - 0.2 * v;
}

static double bump(double u, double v) {
    return 0.02 * exp(-300 * ((u - 0.4) * (u - 0.4) + (v - 0.5) * (v - 0.5)));
}

static tess_image normals_of(surface *shape, uint32_t width, uint32_t height, tess_texel type,
                             tess_green green) {
    const double step = 1e-5;
    tess_image map = tess_image_new(test_pool(), width, height, 3, type);
    for (size_t i = 0; i < (size_t)width * height; i++) {
        size_t row = i / width;
        double u = ((double)(i % width) + 0.5) / width, v = ((double)row + 0.5) / height;
        double p = (shape(u + step, v) - shape(u - step, v)) / (2 * step);
        double q = (shape(u, v + step) - shape(u, v - step)) / (2 * step) * width / height;
        float normal[3];
        v3_store(normal,
                 v3_unit_or((v3){(float)-p, (float)(green == TESS_GREEN_UP ? -q : q), 1}, (v3){0}));
        for (size_t c = 0; c < 3; c++) tess_texel_set(&map, 3 * i + c, (normal[c] + 1) / 2);
    }
    return map;
}

static tess_height_result integrated(const tess_image *map, tess_height_options options) {
    tess_height_result result;
    tess_error error;
    assert_ok(tess_height_from_normals(&result, test_pool(), map, &options, &error), error);
    return result;
}

/* The spread of the error, as a share of the spread of the surface. */
static double error_against(surface *shape, const tess_image *map) {
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (size_t y = 0, i = 0; y < map->height; y++) {
        for (size_t x = 0; x < map->width; x++, i++) {
            double truth = shape(((double)x + 0.5) / map->width, ((double)y + 0.5) / map->height);
            double values[2] = {tess_texel_get(map, i) - truth, truth};
            assert_true(isfinite(values[0]));
            for (int k = 0; k < 2; k++)
                low[k] = fmin(low[k], values[k]), high[k] = fmax(high[k], values[k]);
        }
    }
    return (high[0] - low[0]) / (high[1] - low[1]);
}

static void the_solver_inverts_the_laplacian_at_every_size(void **state) {
    uint64_t seed = 3;
    for (int turn = 0; turn < 4 * 40; turn++) {
        int width = 1 + turn / 4, height = 1 + (int)random_below(&seed, 40), count = width * height;
        bool tiles[2] = {turn & 1, turn & 2};
        float *truth = TESS_NEW(test_pool(), float, count),
              *field = TESS_NEW(test_pool(), float, count);
        double mean = 0;
        for (int i = 0; i < count; i++)
            truth[i] = random_between(&seed, -1, 1), mean += truth[i] / (double)count;
        for (int i = 0; i < count; i++) {
            field[i] = -4 * truth[i];
            for (int side = -1; side <= 1; side += 2) {
                int x = i % width, y = i / width;
                field[i] += truth[y * width +
                                  tess_wrap_texel(x + side, width,
                                                  tiles[0] ? TESS_WRAP_REPEAT : TESS_WRAP_CLAMP)];
                field[i] += truth[tess_wrap_texel(y + side, height,
                                                  tiles[1] ? TESS_WRAP_REPEAT : TESS_WRAP_CLAMP) *
                                      width +
                                  x];
            }
        }
        assert_true(tess_solve_poisson(field, width, height, tiles, 1));
        for (int i = 0; i < count; i++) assert_near(field[i], truth[i] - mean, 1e-4);
    }
}

static void surfaces_come_back_with_convention_and_tiling_detected(void **state) {
    static const struct {
        surface *shape;
        tess_tiling tiling;
    } cases[] = {{waves, TESS_TILING_BOTH}, {saddle, TESS_TILING_NONE}, {trough, TESS_TILING_U}};
    static const uint32_t sizes[][2] = {{128, 128}, {211, 150}};
    for (size_t i = 0; i < TESS_COUNT(cases) * TESS_COUNT(sizes); i++) {
        for (tess_green green = TESS_GREEN_UP; green <= TESS_GREEN_DOWN; green++) {
            for (tess_texel type = TESS_TEXEL_U8; type <= TESS_TEXEL_F32; type++) {
                tess_image map =
                    normals_of(cases[i / 2].shape, sizes[i % 2][0], sizes[i % 2][1], type, green);
                tess_height_result result = integrated(&map, (tess_height_options){0});
                assert_int_equal(result.detected_green, green);
                assert_int_equal(result.tiling, cases[i / 2].tiling);
                assert_at_most(error_against(cases[i / 2].shape, &result.height), 0.003);
            }
        }
    }
}

static void wrong_options_are_obeyed_and_spoil_the_surface(void **state) {
    tess_image map = normals_of(saddle, 64, 64, TESS_TEXEL_U16, TESS_GREEN_UP);
    tess_height_result result = integrated(&map, (tess_height_options){.green = TESS_GREEN_DOWN});
    assert_int_equal(result.detected_green, TESS_GREEN_UP);
    assert_at_least(error_against(saddle, &result.height), 0.2);
    result = integrated(&map, (tess_height_options){.tiling = TESS_TILING_BOTH});
    assert_at_least(error_against(saddle, &result.height), 0.2);
}

static void a_ramp_does_not_tile_and_shows_no_convention(void **state) {
    tess_image map = normals_of(ramp, 2048, 96, TESS_TEXEL_F32, TESS_GREEN_UP);
    tess_height_result result = integrated(&map, (tess_height_options){0});
    assert_int_equal(result.detected_green, TESS_GREEN_AUTO);
    assert_int_equal(result.tiling, TESS_TILING_NONE);
    assert_at_most(error_against(ramp, &result.height), 1e-4);
}

static void flat_ground_stays_level_in_8_bits_and_on_black(void **state) {
    tess_image map = normals_of(bump, 200, 200, TESS_TEXEL_U8, TESS_GREEN_UP);
    memset(map.texels, 0, tess_image_bytes(&map) / 10);
    tess_height_result result = integrated(&map, (tess_height_options){.tiling = TESS_TILING_NONE});
    assert_at_most(error_against(bump, &result.height), 0.02);
}

static void signed_and_two_channel_maps_are_understood(void **state) {
    tess_image map = normals_of(waves, 128, 128, TESS_TEXEL_F32, TESS_GREEN_UP);
    float *values = map.texels;
    size_t count = tess_image_bytes(&map) / sizeof *values;
    for (size_t i = 0; i < count; i++) values[i] = 2 * values[i] - 1;
    tess_height_result result = integrated(&map, (tess_height_options){0});
    assert_at_most(error_against(waves, &result.height), 0.003);
    for (size_t i = 0; i < count; i++) values[i] = i % 3 == 2 ? 0 : (values[i] + 1) / 2;
    result = integrated(&map, (tess_height_options){0});
    assert_at_most(error_against(waves, &result.height), 0.003);
}

static void threads_change_no_bit(void **state) {
    tess_image map = normals_of(trough, 301, 270, TESS_TEXEL_U8, TESS_GREEN_UP);
    tess_image one = integrated(&map, (tess_height_options){.threads = 1}).height;
    tess_image many = integrated(&map, (tess_height_options){.threads = 5}).height;
    assert_memory_equal(one.texels, many.texels, tess_image_bytes(&one));
}

static bool try_integrating(void *map, tess_error *error) {
    tess_pool pool = {0};
    tess_height_result result;
    bool done = tess_height_from_normals(&result, &pool, map, &(tess_height_options){0}, error);
    tess_pool_free(&pool);
    return done;
}

static void failed_allocations_are_reported(void **state) {
    tess_image map = normals_of(waves, 12, 8, TESS_TEXEL_U8, TESS_GREEN_UP);
    fail_each_allocation(try_integrating, &map);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_solver_inverts_the_laplacian_at_every_size),
        cmocka_unit_test(surfaces_come_back_with_convention_and_tiling_detected),
        cmocka_unit_test(wrong_options_are_obeyed_and_spoil_the_surface),
        cmocka_unit_test(a_ramp_does_not_tile_and_shows_no_convention),
        cmocka_unit_test(flat_ground_stays_level_in_8_bits_and_on_black),
        cmocka_unit_test(signed_and_two_channel_maps_are_understood),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(failed_allocations_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
