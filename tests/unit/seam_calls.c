/* The public calls for seam repair and density. */
#include "tests/support/seam_figures.h"

#include <tesskit/density.h>
#include <tesskit/seam.h>

enum { SIDE = 64, AREA = SIDE * SIDE };

static tess_image rough_rgba(uint32_t side) {
    tess_image image = tess_image_new(test_pool(), side, side, 4, TESS_TEXEL_U16);
    for (uint32_t channel = 0; channel < 4; channel++) {
        const tess_image *values = rough_image(side, side, TESS_TEXEL_U16, channel + 1);
        for (size_t i = 0; i < (size_t)side * side; i++)
            tess_texel_set(&image, 4 * i + channel, tess_texel_get(values, i));
    }
    return image;
}

static double gap_in(const tess_image *image, uint32_t channel) {
    tess_image values = tess_image_channel(test_pool(), image, channel, image->type);
    seam_scene scene = scene_of(cube_mesh(), &values);
    return widest_gap(&scene);
}

static void only_the_chosen_channels_are_repaired(void **state) {
    tess_source cube = cube_mesh();
    tess_image before = rough_rgba(SIDE), after = rough_rgba(SIDE);
    tess_seam_image chosen = {&after, .first_channel = 1, .channel_count = 2};
    tess_seam_report report;
    tess_error error;
    assert_ok(tess_repair_seams(&report, &chosen, 1, &cube, NULL, &error), error);
    assert_int_equal(report.seam_edges, 12);
    assert_at_least(report.gap_before * 255, fmax(gap_in(&before, 1), gap_in(&before, 2)) - 0.01);
    assert_at_most(fmax(gap_in(&after, 1), gap_in(&after, 2)), 0.5);
    for (uint32_t channel = 0; channel < 4; channel += 3)
        assert_near(gap_in(&after, channel), gap_in(&before, channel), 0);
}

static void a_material_names_its_image(void **state) {
    tess_source cube = cube_mesh();
    tess_image read = rough_rgba(SIDE), unread = rough_rgba(SIDE);
    displace_mesh(&cube, &read, 0.1f);
    const tess_seam_image images[] = {{.image = &unread}, {.image = &read}};
    tess_error error;
    assert_ok(tess_repair_seams(NULL, images, 2, &cube, NULL, &error), error);
    assert_at_most(gap_in(&read, 0), 0.5);
    assert_at_least(gap_in(&unread, 0), 20);
    assert_false(tess_repair_seams(NULL, images, 1, &cube, NULL, &error));
    assert_contains(error.text, "no material");
}

static void a_ridge_is_detail_only_inside_a_chart(void **state) {
    const float chart[1][4] = {{0, 0, 1, 0.5f}};
    uint8_t heights[AREA] = {0}, densities[AREA];
    for (int y = 0; y < SIDE; y++) heights[y * SIDE + 20] = 255;
    tess_image height = {SIDE, SIDE, 1, TESS_TEXEL_U8, heights};
    tess_source strip = strip_mesh(chart, 1);
    tess_error error;
    for (int meshed = 0; meshed < 2; meshed++) {
        tess_density_map_options options = {.mesh = meshed ? &strip : NULL};
        assert_ok(tess_compute_density(densities, &height, &options, &error), error);
        assert_int_equal(densities[10 * SIDE + 20], 255);
        assert_int_equal(densities[10 * SIDE + 40], 1);
        assert_int_equal(densities[50 * SIDE + 20], meshed ? 1 : 255);
    }
}

static void bad_arguments_are_refused(void **state) {
    tess_source cube = cube_mesh();
    tess_image image = rough_rgba(SIDE), *holed = rough_image(8, 8, TESS_TEXEL_F32, 1);
    ((float *)holed->texels)[5] = NAN;
    const tess_seam_image good = {.image = &image};
    const tess_seam_image bad[] = {{&image, .reserved = {0, 1}},
                                   {&image, .first_channel = 3, .channel_count = 2},
                                   {.image = holed},
                                   {.image = NULL}};
    tess_error error;
    for (size_t i = 0; i < TESS_COUNT(bad); i++) {
        assert_false(tess_repair_seams(NULL, &bad[i], 1, &cube, NULL, &error));
        assert_int_equal(error.status, TESS_ERROR_INPUT);
    }
    assert_false(tess_repair_seams(NULL, &good, 1, NULL, NULL, &error));
    assert_false(
        tess_repair_seams(NULL, &good, 1, &cube, &(tess_seam_options){.reserved[7] = 1}, &error));
    assert_contains(error.text, "reserved");
    uint8_t densities[AREA];
    assert_false(tess_compute_density(densities, holed, NULL, &error));
    assert_false(tess_compute_density(densities, &image,
                                      &(tess_density_map_options){.reserved[7] = 1}, &error));
    assert_contains(error.text, "reserved");
}

typedef struct trial {
    tess_source mesh;
    tess_image image;
} trial;

static bool try_both(void *context, tess_error *error) {
    const trial *given = context;
    uint8_t densities[AREA];
    return tess_repair_seams(NULL, &(tess_seam_image){.image = &given->image}, 1, &given->mesh,
                             &(tess_seam_options){TESS_SEAMS_NEAREST, .threads = 1}, error) &&
           tess_compute_density(densities, &given->image,
                                &(tess_density_map_options){.mesh = &given->mesh, .threads = 1},
                                error);
}

static void every_allocation_may_fail(void **state) {
    fail_each_allocation(try_both, &(trial){cube_mesh(), rough_rgba(16)});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_chosen_channels_are_repaired),
        cmocka_unit_test(a_material_names_its_image),
        cmocka_unit_test(a_ridge_is_detail_only_inside_a_chart),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
