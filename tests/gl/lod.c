/* What each level-of-detail mode promises, read off the GPU's triangles. */
#include "base/texels.h"
#include "tests/support/gl/distances.h"

static size_t triangles(const tess_asset *asset, tess_camera camera, tess_lod lod) {
    return count_triangles(asset, &(tess_draw_desc){.camera = camera, .lod = lod});
}

/* Looks at the middle of the unit square, `yaw` degrees off its normal. */
static tess_camera facing(float yaw, float distance) {
    view_orbit orbit = {.target = {0.5f, 0.5f, 0}, .yaw = yaw, .distance = distance, .fov = 60};
    return view_orbit_camera(&orbit, (view_bounds){{-1, -1, -1}, {2, 2, 1}}, PICTURE_WIDTH,
                             PICTURE_HEIGHT);
}

static void check_pixel_error(tess_asset *asset, float allowed) {
    uint64_t seed = 2;
    float worst = 0, slide = 0;
    for (int round = 0; round < 6; round++) {
        tess_draw_desc desc = {.camera = framing_camera(asset, random_between(&seed, 0.7f, 4)),
                               .lod.pixel_error = allowed};
        if (round == 0) desc.lod.spacing = TESS_SPACING_EQUAL;
        if (round == 1) desc.lod.spacing = TESS_SPACING_FRACTIONAL_EVEN;
        tess_capture *capture = capture_of(asset, &desc);
        worst = fmaxf(worst, pixel_distance_of(asset, &desc.camera, capture, 100000));
        slide = fmaxf(slide, pixel_error_of(asset, &desc.camera, capture, 50000));
        tess_capture_free(capture);
    }
    assert_at_most(worst, allowed);
    assert_at_least(worst, allowed / 2);
    assert_at_most(slide, 1.25 * allowed);
    tess_asset_free(asset);
}

static void the_error_mode_keeps_under_its_pixel_error(void **state) {
    tess_source smooth = sphere_mesh(6, 4);
    check_pixel_error(cook(&smooth, NULL), 0.25f);
    check_pixel_error(cook_rough(sphere_mesh(12, 6), 0.3f, NULL), 2);
    check_pixel_error(cook_rough(plane_mesh(3, 3), 0.05f, NULL), 2);
    check_pixel_error(cook_file("testdata/urn.obj", NULL, 0), 1);
}

static void the_error_mode_holds_on_the_frog(void **state) {
    check_pixel_error(cook_file(corpus_path("frog/monsterfrog_mapped.obj"),
                                corpus_path("frog/monsterfrog-d.bmp"), 2),
                      1);
}

static void the_error_mode_needs_few_more_triangles_than_a_bake(void **state) {
    tess_asset *asset = cook_rough(sphere_mesh(16, 8), 0.05f, NULL);
    float pixel;
    tess_camera camera = reference_camera(asset, 0, &pixel);
    tess_mesh *baked = tess_bake(asset, &(tess_bake_desc){.tolerance = 2 * pixel}, NULL);
    assert_at_most(triangles(asset, camera, (tess_lod){.pixel_error = 2, .no_cull = true}),
                   2 * (double)baked->triangle_count);
    tess_mesh_free(baked);
    tess_asset_free(asset);
}

/* The lattice of the error bounds is far coarser than this map. */
static void a_spike_of_one_texel_on_a_large_map_raises_the_factors(void **state) {
    enum { SIDE = 2048 };
    uint16_t *texels = TESS_ZEROED(test_pool(), uint16_t, SIDE * SIDE);
    tess_source plane = plane_mesh(2, 2);
    displace_mesh(&plane, &(tess_image){SIDE, SIDE, 1, TESS_TEXEL_U16, texels}, 0.1f);
    for (int spike = 0; spike < 2; spike++) {
        texels[333 * SIDE + 777] = spike ? UINT16_MAX : 0;
        tess_asset *asset = cook(
            &plane,
            &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
        size_t count = triangles(asset, facing(30, 2), (tess_lod){0});
        if (spike) assert_in_range(count, 5000, 4 * 6000);
        else assert_int_equal(count, 8);
        tess_asset_free(asset);
    }
}

/* The first release gave each edge the errors of the worst interior beside it, and left the slivers
 * between the two to the runtime. */
static void interiors_follow_their_edges_in_a_blob_of_the_first_release(void **state) {
    tess_source plane = plane_mesh(1, 1);
    plane.triangle_count = 1;
    tess_asset *asset = cook(&plane, NULL), changed = *asset;
    const tess_detail rough = {255, {250, 245, 240, 235, 230, 225, 220}};
    tess_detail details[4] = {rough, rough, rough, {255, {230, 225, 220, 215, 100, 90, 80}}};
    changed.details = details;
    assert_int_equal(triangles(&changed, facing(0, 2), (tess_lod){0}), 5953); /* factor 63 */
    details[0].error[0] = 229;
    memcpy(details[0].error + 1, details[3].error + 1, TESS_ERROR_STEPS - 1);
    assert_at_most(triangles(&changed, facing(0, 2), (tess_lod){0}), 400);
    tess_asset_free(asset);
}

/* The eye backs away by a hundredth a frame. Equal spacing is the twin that pops. */
static void nothing_pops_along_a_camera_path(void **state) {
    tess_asset *asset = cook_rough(sphere_mesh(6, 4), 0.1f, NULL);
    float jumps[2] = {0, 0};
    for (int equal = 0; equal < 2; equal++) {
        tess_capture *last = NULL;
        for (int frame = 0; frame < 40; frame++) {
            tess_draw_desc desc = {
                .camera = framing_camera(asset, powf(1.01f, (float)frame)),
                .lod = {.spacing = equal ? TESS_SPACING_EQUAL : TESS_SPACING_DEFAULT,
                        .pixel_error = 4,
                        .no_cull = true}};
            tess_capture *capture = capture_of(asset, &desc);
            if (last)
                jumps[equal] = fmaxf(jumps[equal], pixel_jump_of(&desc.camera, last, capture));
            tess_capture_free(last);
            last = capture;
        }
        tess_capture_free(last);
    }
    print_message("largest jump at a pixel error of 4: %.2f, with equal spacing %.2f\n", jumps[0],
                  jumps[1]);
    assert_at_most(jumps[0], 1);
    assert_at_least(jumps[1], 2);
    tess_asset_free(asset);
}

static float highest_point(const tess_asset *asset, tess_lod lod) {
    tess_capture *capture =
        capture_of(asset, &(tess_draw_desc){.camera = facing(60, 1.5f), .lod = lod});
    float highest = 0;
    for (size_t i = 0; i < 3 * capture->triangle_count; i++)
        highest = fmaxf(highest, capture->samples[i].position[2]);
    tess_capture_free(capture);
    return highest;
}

static void a_bump_in_the_middle_of_a_patch_is_not_lost(void **state) {
    static float texels[64][64];
    for (int y = 0; y < 64; y++)
        for (int x = 0; x < 64; x++)
            texels[y][x] = 0.5f + fmaxf(0, 0.5f - hypotf((float)x - 50, (float)y - 22) / 10);
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, &(tess_image){64, 64, 1, TESS_TEXEL_F32, texels}, 0.2f);
    tess_asset *asset = cook(&plane, NULL);
    assert_at_least(highest_point(asset, (tess_lod){0}), 0.08);
    assert_at_least(highest_point(asset, (tess_lod){.mode = TESS_LOD_DENSITY, .level = 32}), 0.06);
    assert_near(highest_point(asset, (tess_lod){.mode = TESS_LOD_UNIFORM, .level = 2}), 0, 0);
    tess_asset_free(asset);
}

static void calm_surfaces_get_no_triangles_they_do_not_need(void **state) {
    tess_source cube = cube_mesh();
    tess_asset *asset = cook(&cube, NULL);
    tess_camera camera = framing_camera(asset, 1);
    tess_lod screen = {.mode = TESS_LOD_SCREEN, .density = true};
    assert_int_equal(triangles(asset, camera, (tess_lod){0}), 12);
    assert_int_equal(triangles(asset, camera, (tess_lod){.mode = TESS_LOD_DENSITY}), 12);
    assert_int_equal(triangles(asset, camera, screen), 12);
    screen.density = false;
    assert_at_least(triangles(asset, camera, screen), 1000);
    tess_asset_free(asset);
}

static void the_distance_mode_falls_to_half_the_level(void **state) {
    tess_source plane = plane_mesh(1, 1);
    tess_asset *asset = cook(&plane, NULL);
    tess_lod lod = {.mode = TESS_LOD_DISTANCE, .spacing = TESS_SPACING_EQUAL, .level = 16};
    assert_int_equal(triangles(asset, facing(0, 1), lod), 2 * 384);
    assert_int_equal(triangles(asset, facing(0, 100), lod), 2 * 96);
    lod = (tess_lod){TESS_LOD_DISTANCE,   TESS_SPACING_EQUAL, 10,
                     .near_distance = 10, .far_distance = 30, .far_level = 2};
    assert_int_equal(triangles(asset, facing(0, 20.5f), lod), 2 * 54); /* just under level 6 */
    tess_asset_free(asset);
}

static void the_screen_mode_cuts_edges_into_pieces_of_its_length(void **state) {
    tess_source sphere = sphere_mesh(5, 3);
    tess_asset *asset = cook(&sphere, NULL);
    tess_draw_desc desc = {
        .camera = framing_camera(asset, 1),
        .lod = {.mode = TESS_LOD_SCREEN, .spacing = TESS_SPACING_EQUAL, .edge_pixels = 5}};
    tess_capture *capture = capture_of(asset, &desc);
    double sum = 0, pieces = 0;
    for (size_t i = 0; i < 3 * capture->triangle_count; i++) {
        const tess_sample *from = &capture->samples[i],
                          *to = &capture->samples[i % 3 == 2 ? i - 2 : i + 1];
        float a[2], b[2];
        if (from->coord[0] != 0 || to->coord[0] != 0) continue;
        project(a, &desc.camera, v3_load(from->position));
        project(b, &desc.camera, v3_load(to->position));
        sum += hypotf(a[0] - b[0], a[1] - b[1]);
        pieces++;
    }
    assert_near(sum / pieces, 4.85, 0.2); /* each edge's count is rounded up */
    tess_capture_free(capture);
    tess_asset_free(asset);
}

/* The eye skims the plane, so edges pass through the near plane and behind it. */
static void the_screen_mode_is_steady_as_edges_pass_the_eye(void **state) {
    tess_source plane = plane_mesh(2, 2);
    tess_asset *asset = cook(&plane, NULL);
    double last = 0;
    for (int step = 0; step < 60; step++) {
        view_orbit orbit = {
            .target = {0.6f - (float)step / 200, 0.4f, 0}, .yaw = 70, .distance = 0.3f, .fov = 60};
        tess_camera camera =
            view_orbit_camera(&orbit, view_asset_bounds(asset), PICTURE_WIDTH, PICTURE_HEIGHT);
        double count = (double)triangles(
            asset, camera, (tess_lod){.mode = TESS_LOD_SCREEN, .edge_pixels = 24, .no_cull = true});
        assert_at_most(count, 8.0 * 6144 / 3);
        if (step) assert_near(count / last, 1, 0.15);
        last = count;
    }
    tess_asset_free(asset);
}

static void the_silhouette_mode_spends_its_triangles_edge_on(void **state) {
    tess_asset *asset = cook_rough(plane_mesh(4, 4), 0.2f, NULL);
    tess_lod lod = {.mode = TESS_LOD_SILHOUETTE, .edge_pixels = 1};
    assert_at_least(triangles(asset, facing(85, 3), lod), 5 * triangles(asset, facing(0, 3), lod));
    lod.level = 0.5f; /* a cap below 1 must not cull */
    assert_int_equal(triangles(asset, facing(85, 3), lod), asset->patch_count);
    tess_asset_free(asset);
}

/* How much the heights of the same vertices change as the eye backs away a little. */
static double swimming(const tess_asset *asset, bool no_mips) {
    tess_capture *captures[2];
    for (int i = 0; i < 2; i++)
        captures[i] = capture_of(
            asset, &(tess_draw_desc){.camera = facing(0, 2.5f + 0.04f * (float)i),
                                     .lod = {.mode = TESS_LOD_SCREEN, .no_mips = no_mips}});
    assert_int_equal(captures[0]->triangle_count, captures[1]->triangle_count);
    double sum = 0;
    for (size_t i = 0; i < 3 * captures[0]->triangle_count; i++)
        sum += fabsf(captures[0]->samples[i].position[2] - captures[1]->samples[i].position[2]);
    tess_capture_free(captures[0]);
    tess_capture_free(captures[1]);
    return sum;
}

static void mips_limit_swimming(void **state) {
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, rough_image(512, 512, TESS_TEXEL_U16, 1), 0.1f);
    tess_asset *asset = cook(&plane, NULL);
    assert_at_most(swimming(asset, false), swimming(asset, true) / 4);
    tess_asset_free(asset);
}

static void a_frozen_camera_chooses_the_triangles(void **state) {
    tess_asset *asset = cook_rough(sphere_mesh(12, 6), 0.1f, NULL);
    tess_camera near = framing_camera(asset, 0.4f), far = framing_camera(asset, 9);
    tess_capture *capture =
        capture_of(asset, &(tess_draw_desc){.camera = far, .lod_camera = &near});
    assert_int_equal(capture->triangle_count, triangles(asset, near, (tess_lod){0}));
    assert_at_least(capture->triangle_count, 2 * triangles(asset, far, (tess_lod){0}));
    tess_capture_free(capture);
    tess_asset_free(asset);
}

static void a_parallel_projection_keeps_its_pixel_error(void **state) {
    tess_source sphere = sphere_mesh(6, 4);
    tess_asset *asset = cook(&sphere, NULL);
    tess_draw_desc desc = {.camera = framing_camera(asset, 1), .lod.pixel_error = 0.5f};
    memcpy(desc.camera.projection, (float[16]){[0] = 0.6f, [5] = 0.8f, [10] = -0.01f, [15] = 1},
           sizeof desc.camera.projection);
    tess_capture *capture = capture_of(asset, &desc);
    assert_near(pixel_distance_of(asset, &desc.camera, capture, 100000), 0.35, 0.15);
    tess_capture_free(capture);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_error_mode_keeps_under_its_pixel_error),
        cmocka_unit_test(the_error_mode_holds_on_the_frog),
        cmocka_unit_test(the_error_mode_needs_few_more_triangles_than_a_bake),
        cmocka_unit_test(a_spike_of_one_texel_on_a_large_map_raises_the_factors),
        cmocka_unit_test(interiors_follow_their_edges_in_a_blob_of_the_first_release),
        cmocka_unit_test(nothing_pops_along_a_camera_path),
        cmocka_unit_test(a_bump_in_the_middle_of_a_patch_is_not_lost),
        cmocka_unit_test(calm_surfaces_get_no_triangles_they_do_not_need),
        cmocka_unit_test(the_distance_mode_falls_to_half_the_level),
        cmocka_unit_test(the_screen_mode_cuts_edges_into_pieces_of_its_length),
        cmocka_unit_test(the_screen_mode_is_steady_as_edges_pass_the_eye),
        cmocka_unit_test(the_silhouette_mode_spends_its_triangles_edge_on),
        cmocka_unit_test(mips_limit_swimming),
        cmocka_unit_test(a_frozen_camera_chooses_the_triangles),
        cmocka_unit_test(a_parallel_projection_keeps_its_pixel_error),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
