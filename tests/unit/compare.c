/* Distances between surfaces, held against those that geometry gives. */
#include "tests/support/assets.h"
#include "tests/support/sculpts.h"

#include <tesskit/compare.h>

static const v3 same_size = {1, 1, 1};

static tess_comparison compared(tess_asset *asset, tess_source reference,
                                tess_compare_options options) {
    tess_comparison result;
    tess_error error;
    options.samples = 5000;
    assert_ok(tess_compare(&result, asset, &reference, &options, &error), error);
    tess_asset_free(asset);
    return result;
}

static tess_asset *square(void) {
    tess_source plane = plane_mesh(2, 2);
    return cook(&plane, NULL);
}

static void parallel_planes_are_their_gap_apart(void **state) {
    tess_comparison result =
        compared(square(), moved_mesh(plane_mesh(3, 5), same_size, (v3){0, 0, 0.25f}),
                 (tess_compare_options){0});
    assert_near(result.to_reference.mean, 0.25, 1e-6);
    assert_near(result.from_reference.max, 0.25, 1e-6);
    assert_near(result.diagonal, sqrt(2), 1e-6);
    assert_near(result.both.far_share, 1, 0);
}

/* The reference is twice as wide, so half of it lies from 0 to 1 beyond the asset. */
static void each_way_has_its_own_figures(void **state) {
    tess_comparison result =
        compared(square(), moved_mesh(plane_mesh(1, 1), (v3){2, 1, 1}, (v3){0}),
                 (tess_compare_options){.percentile = 75, .far_distance = 0.8f});
    assert_near(result.to_reference.max, 0, 1e-6);
    assert_near(result.both.mean, 0.25, 0.015);
    assert_near(result.both.p99, 0.98, 0.01);
    assert_near(result.both.at_percentile, 0.5, 0.03);
    assert_near(result.both.far_share, 0.1, 0.015);
    assert_near(result.both.max, 1, 1e-6);
    assert_near(result.both.worst[0], 2, 0);
}

static void a_thin_spike_is_the_one_far_place(void **state) {
    tess_source spike = moved_mesh(plane_mesh(1, 1), (v3){1e-4f, 1e-4f, 1}, (v3){0.3f, 0.6f, 0});
    ((float *)spike.positions)[2] = 0.05f;
    tess_comparison result =
        compared(square(), joined_meshes(plane_mesh(4, 4), spike), (tess_compare_options){0});
    assert_int_equal(result.place_count, 1);
    assert_true(result.places->on_reference);
    assert_near(result.places->distance, 0.05, 1e-6);
    assert_near(result.places->position[1], 0.6, 1e-6);
    assert_near(result.both.p99, 0, 1e-6);
}

/* The vertices of a tessellation lie on the true surface, so only a proxy's error could show. */
static void the_true_surface_is_measured(void **state) {
    tess_source sphere = sphere_mesh(6, 4);
    tess_asset *asset = cook(&sphere, NULL);
    tess_source specks = unjoined_mesh(&sphere);
    for (uint32_t i = 0; i < specks.vertex_count; i++) {
        float v = i % 3 == 1 ? 0.3101f : 0.31f, w = i % 3 == 2 ? 0.2301f : 0.23f;
        tess_evaluate((float *)specks.positions + 3 * i, asset, NULL, i / 3,
                      (float[]){1 - v - w, v, w});
    }
    assert_at_most(compared(asset, specks, (tess_compare_options){0}).from_reference.max, 2e-6);
}

static void points_have_their_distances_to_faces_edges_and_corners(void **state) {
    const float points[] = {0, 0, 0.25f, 2, 2, 0, 2, 3, 3, 1e6f, 0, 0};
    tess_source cube = cube_mesh();
    float distances[4];
    tess_error error;
    assert_ok(tess_distances_to_mesh(distances, points, 4, &cube, 0, &error), error);
    assert_near(distances[0], 0.75, 1e-6);
    assert_near(distances[1], sqrt(2), 1e-6);
    assert_near(distances[2], 3, 1e-6);
    assert_near(distances[3], 999999, 0);
    assert_false(tess_distances_to_mesh(distances, (float[]){0, NAN, 0}, 1, &cube, 0, &error));
}

static bool try_comparing(void *asset, tess_error *error) {
    static const tess_compare_options options = {.samples = 10, .threads = 1};
    tess_source reference = {3, 1, .positions = (float[]){0, 0, 0, 1, 0, 0, 0, 1, 0},
                             .indices = (uint32_t[]){0, 1, 2}};
    tess_comparison result;
    return tess_compare(&result, asset, &reference, &options, error);
}

static void bad_input_and_lack_of_memory_are_reported(void **state) {
    tess_asset *asset = square();
    tess_source plane = plane_mesh(1, 1), line = moved_mesh(plane, (v3){1, 0, 0}, (v3){0});
    tess_comparison result;
    tess_error error;
    assert_false(tess_compare(&result, asset, &line, NULL, &error));
    assert_contains(error.text, "the reference: its triangles have no area");
    assert_false(
        tess_compare(&result, asset, &plane, &(tess_compare_options){.percentile = 101}, &error));
    assert_false(
        tess_compare(&result, asset, &plane, &(tess_compare_options){.reserved[7] = 1}, &error));
    assert_contains(error.text, "reserved");
    fail_each_allocation(try_comparing, asset);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parallel_planes_are_their_gap_apart),
        cmocka_unit_test(each_way_has_its_own_figures),
        cmocka_unit_test(a_thin_spike_is_the_one_far_place),
        cmocka_unit_test(the_true_surface_is_measured),
        cmocka_unit_test(points_have_their_distances_to_faces_edges_and_corners),
        cmocka_unit_test(bad_input_and_lack_of_memory_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
