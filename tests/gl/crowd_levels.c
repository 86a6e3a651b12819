/* Culling, levels, the budget and the looks of a crowd, and what its calls refuse. */
#include "base/texels.h"
#include "tests/support/gl/crowds.h"

static tess_asset *toadstool, *cube;

static int set_up(void **state) {
    toadstool = cook_toadstool();
    cube = cook_rough(
        cube_mesh(), 0.5f,
        &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
    return open_context(state);
}

static int tear_down(void **state) {
    tess_asset_free(toadstool);
    tess_asset_free(cube);
    return close_context(state);
}

static tess_crowd *rows_of(const tess_asset *asset, size_t count) {
    tess_crowd *crowd = crowd_of(asset, NULL, TESS_SKINNING_PACKED);
    place(crowd, instances_in_rows(asset, count), count);
    return crowd;
}

static uint64_t in_view(const tess_crowd_report *report) {
    uint64_t count = 0;
    for (int i = 0; i < TESS_CROWD_LEVELS; i++) count += report->levels[i].instances;
    return count;
}

static float nearest_factor(const tess_crowd_report *report) {
    float factor = 1;
    for (int i = 0; i < TESS_CROWD_LEVELS; i++) {
        if (!report->levels[i].instances) continue;
        assert_at_least(report->levels[i].factor, factor);
        factor = report->levels[i].factor;
    }
    return factor;
}

static tess_draw_desc from_the_front(const tess_crowd *crowd, float distance) {
    view_orbit orbit = {{0, 0.5f, 0}, .pitch = 12, .distance = distance, .fov = 60};
    return (tess_draw_desc){.camera = crowd_camera(crowd, orbit),
                            .lod = {.mode = TESS_LOD_UNIFORM, .level = 64, .no_cull = true}};
}

static void the_budget_holds_from_1_to_3000_characters(void **state) {
    static const size_t counts[] = {1, 3, 10, 30, 100, 300, 1000, 3000};
    enum { BUDGET = 1400000 };
    tess_crowd *crowd = crowd_of(toadstool, NULL, TESS_SKINNING_PACKED);
    float first_factor = TESS_MAX_FACTOR;
    for (size_t i = 0; i < TESS_COUNT(counts); i++) {
        place(crowd, instances_in_rows(toadstool, counts[i]), counts[i]);
        tess_draw_desc desc = from_the_front(crowd, 2);
        tess_crowd_report report =
            sort_crowd(crowd, &desc, (tess_crowd_frame){.budget = BUDGET, .close_pixels = 50});
        uint64_t triangles = primitives_drawn(crowd, &desc) - report.points;
        print_message("%zu characters: %zu as cages, the nearest at %g, %zu triangles\n", counts[i],
                      (size_t)report.levels[0].instances, nearest_factor(&report),
                      (size_t)triangles);
        assert_int_equal(in_view(&report), counts[i]);
        assert_int_equal(triangles, report.triangles);
        assert_in_range(triangles, BUDGET * 0.9, BUDGET);
        assert_in_range(nearest_factor(&report), 2, first_factor);
        if (i == 0) first_factor = nearest_factor(&report) - 1;
    }
    tess_crowd_free(crowd);
}

static void the_budget_holds_in_every_mode_and_spacing(void **state) {
    tess_crowd *crowd = rows_of(cube, 40);
    uint64_t seed = 1;
    for (int round = 0; round < 72; round++) {
        tess_draw_desc desc = from_the_front(crowd, random_between(&seed, 2, 9));
        desc.lod = (tess_lod){.mode = round % 6,
                              .spacing = TESS_SPACING_EQUAL + round / 6 % 3,
                              .level = random_between(&seed, 1, 30),
                              .far_level = 40,
                              .edge_pixels = 0.5f,
                              .no_cull = round / 18 % 2};
        tess_crowd_frame frame = {.budget = 40 * 12 + random_below(&seed, 20000),
                                  .close_pixels = 30};
        tess_crowd_report report = sort_crowd(crowd, &desc, frame);
        uint64_t triangles = primitives_drawn(crowd, &desc) - report.points;
        assert_in_range(report.triangles, triangles, frame.budget);
        if (desc.lod.mode == TESS_LOD_UNIFORM && desc.lod.no_cull)
            assert_int_equal(triangles, report.triangles);
        nearest_factor(&report);
    }
    tess_crowd_free(crowd);
}

static void cages_beyond_the_budget_are_all_drawn_bare(void **state) {
    tess_crowd *crowd = rows_of(cube, 100);
    tess_draw_desc desc = from_the_front(crowd, 3);
    tess_crowd_report report = sort_crowd(crowd, &desc, (tess_crowd_frame){.budget = 1199});
    assert_int_equal(report.triangles, 1200);
    assert_int_equal(primitives_drawn(crowd, &desc) - report.points, 1200);
    report = sort_crowd(crowd, &desc, (tess_crowd_frame){0});
    assert_true(nearest_factor(&report) == TESS_MAX_FACTOR);
    tess_crowd_free(crowd);
}

/* The cube's sphere has a diameter of 2 sqrt(3), and 90 degrees put half the picture at distance.
 */
static void levels_start_at_doublings_of_the_size_on_screen(void **state) {
    tess_crowd *crowd = rows_of(cube, 1);
    for (int step = 0; step < 2 * (TESS_CROWD_LEVELS + 1); step++) {
        float pixels = 5 * (float)(1 << step / 2) * (step % 2 ? 1.01f : 0.99f);
        view_orbit orbit = {.distance = sqrtf(3) * PICTURE_HEIGHT / pixels, .fov = 90};
        tess_draw_desc desc = {.camera = crowd_camera(crowd, orbit)};
        tess_crowd_report report = sort_crowd(crowd, &desc, (tess_crowd_frame){.close_pixels = 5});
        int level = TESS_MIN((step + 1) / 2, TESS_CROWD_LEVELS - 1);
        assert_int_equal(report.levels[level].instances, 1);
        assert_true((report.levels[level].factor > 1) == (level > 0));
    }
    tess_crowd_free(crowd);
}

/* Tall displacement and leaps reach far out of a cage at rest. */
static void culling_changes_no_pixel(void **state) {
    enum { ROUNDS = 16 };
    uint64_t seed = 2;
    for (int a = 0; a < 2; a++) {
        const tess_asset *asset = a ? cube : toadstool;
        size_t count = a ? 144 : 16;
        tess_crowd *crowd = rows_of(asset, count);
        float size = view_bounds_size(view_asset_bounds(asset));
        uint64_t drawn = 0;
        for (int round = 0; round < ROUNDS; round++) {
            view_orbit orbit = {{0, size * random_between(&seed, 0, 1), -size},
                                random_between(&seed, -180, 180),
                                random_between(&seed, -10, 60),
                                size * random_between(&seed, 0.5f, 3),
                                random_between(&seed, 10, 40)};
            tess_draw_desc desc = {.camera = crowd_camera(crowd, orbit),
                                   .shape.scale = round % 2 ? 12 : 1,
                                   .lod.level = 3};
            tess_crowd_frame frame = {.time = random_between(&seed, 0, 1), .close_pixels = 250};
            tess_crowd_report report = sort_crowd(crowd, &desc, frame);
            drawn += in_view(&report);
            tess_image culled = crowd_picture(crowd, &desc);
            desc.lod.no_cull = true;
            sort_crowd(crowd, &desc, frame);
            assert_int_equal(differing_bytes(culled, crowd_picture(crowd, &desc), 0), 0);
        }
        assert_in_range(drawn, ROUNDS, count * ROUNDS * 7 / 8);
        tess_crowd_free(crowd);
    }
}

static void a_scaled_static_instance_looks_like_the_scaled_mesh(void **state) {
    tess_instance instance = {
        .transform = {0, 0, 0.5f, 0, 0, 0.5f, 0, 0, -0.5f, [12] = 0.1f, [15] = 1}};
    tess_crowd *crowd = crowd_of(cube, NULL, TESS_SKINNING_PACKED);
    place(crowd, &instance, 1);
    for (int level = 1; level <= 9; level += 8) {
        tess_draw_desc desc = {.camera = framing_camera(cube, 0.6f),
                               .lod = {.mode = TESS_LOD_UNIFORM, .level = (float)level}};
        sort_crowd(crowd, &desc, (tess_crowd_frame){.time = 3, .close_pixels = 1});
        tess_image picture = crowd_picture(crowd, &desc);
        assert_at_least(differing_bytes(picture, picture_of(cube, &desc), 8), 10000);
        desc.transform = instance.transform;
        assert_at_most(differing_bytes(picture, picture_of(cube, &desc), 8), 200);
    }
    tess_crowd_free(crowd);
}

static void each_instance_wears_its_own_look(void **state) {
    uint8_t colors[3][4] = {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}};
    tess_image images[3];
    tess_instance instances[3];
    for (uint32_t i = 0; i < 3; i++) {
        images[i] = (tess_image){1, 1, 4, TESS_TEXEL_U8, colors[i]};
        instances[i] = (tess_instance){
            {[0] = 1, [5] = 1, [10] = 1, [12] = 3 * (float)i - 3, [15] = 1}, .look = i + 4};
    }
    tess_crowd *crowd =
        crowd_of(cube, &(tess_crowd_desc){.looks = &(tess_looks){images, 3}}, TESS_SKINNING_PACKED);
    place(crowd, instances, 3);
    tess_draw_desc desc = {.camera = crowd_camera(crowd, (view_orbit){.distance = 12, .fov = 35}),
                           .shape.undisplaced = true};
    for (int close = 0; close < 2; close++) {
        sort_crowd(crowd, &desc, (tess_crowd_frame){.close_pixels = close ? 1 : 1e6f});
        const uint8_t *row = crowd_picture(crowd, &desc).texels;
        for (size_t i = 0; i < 3; i++) {
            size_t x = (2 * i + 1) * PICTURE_WIDTH / 6;
            const uint8_t *pixel = row + 3 * ((size_t)PICTURE_HEIGHT / 2 * PICTURE_WIDTH + x);
            assert_at_least(pixel[(i + 1) % 3], pixel[i] + pixel[(i + 2) % 3] + 30);
        }
    }
    tess_crowd_free(crowd);

    images[2].width = 2;
    tess_error error;
    assert_null(
        tess_crowd_create(cube, &(tess_crowd_desc){.looks = &(tess_looks){images, 3}}, &error));
    assert_contains(error.text, "look 2 of material 0");
}

static void bad_instances_change_nothing_and_none_draw_nothing(void **state) {
    tess_crowd *crowd = rows_of(toadstool, 2);
    tess_draw_desc desc = from_the_front(crowd, 100);
    assert_int_equal(primitives_drawn(crowd, &desc), 0);
    tess_crowd_report report = sort_crowd(crowd, &desc, (tess_crowd_frame){0});
    const tess_instance bad[] = {{.clip = 2},
                                 {.phase = NAN},
                                 {.transform = {1, 0, 0, 5, [15] = 1}},
                                 {.transform = {[15] = 1}},
                                 {.transform = {1, [12] = INFINITY, [15] = 1}}};
    tess_error error;
    for (size_t i = 0; i < TESS_COUNT(bad); i++) {
        assert_false(tess_crowd_set_instances(crowd, &bad[i], 1, &error));
        assert_contains(error.text, "instance 0");
    }
    assert_false(tess_crowd_set_instances(crowd, bad, UINT32_MAX, &error));
    assert_int_equal(error.status, TESS_ERROR_LIMIT);
    assert_false(tess_crowd_sort(crowd, &desc, &(tess_crowd_frame){.time = NAN}, NULL, &error));
    assert_int_equal(primitives_drawn(crowd, &desc) - report.points, 2 * toadstool->patch_count);

    place(crowd, NULL, 0);
    assert_int_equal(sort_crowd(crowd, &desc, (tess_crowd_frame){0}).triangles, 0);
    assert_int_equal(primitives_drawn(crowd, &desc), 0);
    assert_int_equal(glGetError(), GL_NO_ERROR);
    tess_crowd_free(crowd);
}

static bool attempt_a_crowd(void *context, tess_error *error) {
    tess_draw_desc desc = {.camera = framing_camera(toadstool, 50)};
    tess_crowd *crowd = tess_crowd_create(toadstool, NULL, error);
    tess_capture *capture = NULL;
    if (crowd && tess_crowd_set_instances(crowd, &(tess_instance){0}, 1, error) &&
        tess_crowd_sort(crowd, &desc, NULL, NULL, error))
        capture = tess_crowd_capture(crowd, &desc, error);
    bool done = capture && capture->triangle_count == toadstool->patch_count;
    tess_capture_free(capture);
    tess_crowd_free(crowd);
    return done;
}

static void any_allocation_may_fail(void **state) {
    fail_each_allocation(attempt_a_crowd, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_budget_holds_from_1_to_3000_characters),
        cmocka_unit_test(the_budget_holds_in_every_mode_and_spacing),
        cmocka_unit_test(cages_beyond_the_budget_are_all_drawn_bare),
        cmocka_unit_test(levels_start_at_doublings_of_the_size_on_screen),
        cmocka_unit_test(culling_changes_no_pixel),
        cmocka_unit_test(a_scaled_static_instance_looks_like_the_scaled_mesh),
        cmocka_unit_test(each_instance_wears_its_own_look),
        cmocka_unit_test(bad_instances_change_nothing_and_none_draw_nothing),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
