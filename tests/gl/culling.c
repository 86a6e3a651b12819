/* Patches that are left out: outside the frustum, facing away, or behind the asset's own body. */
#include "base/texels.h"
#include "tests/support/gl/distances.h"

static void culling_outside_the_frustum_changes_no_pixel(void **state) {
    uint64_t seed = 9;
    tess_asset *assets[] = {cook_rough(sphere_mesh(5, 3), 1, NULL),
                            cook_rough(cube_mesh(), 0.05f, NULL),
                            cook_rough(torus_mesh(60), 0.01f, NULL)};
    size_t kept = 0, all = 0;
    for (int round = 0; round < 90; round++) {
        const tess_asset *asset = assets[round % 3];
        tess_draw_desc desc = {.camera = random_camera(asset, &seed),
                               .shape = {.surface = round % 4, .scale = round % 5 ? 1 : -3},
                               .lod = {.mode = round / 3 % 6, .level = 7}};
        tess_image culled = picture_of(asset, &desc);
        kept += count_triangles(asset, &(tess_draw_desc){.camera = desc.camera, .lod = desc.lod});
        desc.lod.no_cull = true;
        tess_image whole = picture_of(asset, &desc);
        all += count_triangles(asset, &(tess_draw_desc){.camera = desc.camera, .lod = desc.lod});
        require(memcmp(culled.texels, whole.texels, tess_image_bytes(&whole)) == 0, "round %d",
                round);
    }
    assert_at_most(kept, 0.8 * all);
    for (size_t i = 0; i < TESS_COUNT(assets); i++) tess_asset_free(assets[i]);
}

static bool same_pictures(const tess_asset *asset, tess_draw_desc desc, tess_back_patches back) {
    tess_image whole = picture_of(asset, &desc);
    desc.extension = &(tess_draw_desc_extension){.back_patches = back};
    return memcmp(picture_of(asset, &desc).texels, whole.texels, tess_image_bytes(&whole)) == 0;
}

static void culling_hidden_back_patches_changes_no_pixel(void **state) {
    uint64_t seed = 4;
    tess_asset *assets[] = {cook_rough(sphere_mesh(24, 12), 0.01f, NULL),
                            cook_rough(torus_mesh(600), 0.01f, NULL),
                            cook_file("testdata/urn.obj", NULL, 0)};
    for (int round = 0; round < 24; round++) {
        const tess_asset *asset = assets[round % 3];
        require(same_pictures(
                    asset, (tess_draw_desc){.camera = random_camera(asset, &seed), .lod.level = 15},
                    TESS_BACK_CULL_HIDDEN),
                "round %d", round);
    }
    tess_draw_desc desc = {.camera = framing_camera(assets[0], 1), .lod.pixel_error = 0.2f};
    size_t all = count_triangles(assets[0], &desc);
    desc.extension = &(tess_draw_desc_extension){.back_patches = TESS_BACK_CULL_HIDDEN};
    assert_at_most(count_triangles(assets[0], &desc), 0.75 * (double)all);
    /* Every back face of a cube ends at the outline, where it may tie with the front for a pixel.
     */
    tess_source cube = cube_mesh();
    tess_asset *box = cook(&cube, NULL);
    desc.camera = framing_camera(box, 1);
    assert_int_equal(count_triangles(box, &desc), 12);
    tess_asset_free(box);
    for (size_t i = 0; i < TESS_COUNT(assets); i++) tess_asset_free(assets[i]);
}

/* The back shows through a hole, from inside, and where the winding is inside out. */
static void back_patches_that_show_are_culled_only_on_request(void **state) {
    for (int kind = 0; kind < 3; kind++) {
        tess_source sphere = sphere_mesh(16, 8);
        uint32_t *indices = (uint32_t *)sphere.indices;
        if (kind == 0) sphere.triangle_count /= 2;
        for (size_t i = 0; kind == 2 && i < 3 * sphere.triangle_count; i += 3) {
            uint32_t first = indices[i];
            indices[i] = indices[i + 1];
            indices[i + 1] = first;
        }
        tess_asset *asset = cook(&sphere, NULL);
        size_t changed = 0;
        for (int side = 0; side < 2; side++) {
            view_orbit orbit = {
                .yaw = 180.0f * (float)side, .distance = kind == 1 ? 0.3f : 4, .fov = 50};
            tess_draw_desc desc = {.camera = view_orbit_camera(&orbit, view_asset_bounds(asset),
                                                               PICTURE_WIDTH, PICTURE_HEIGHT)};
            assert_true(same_pictures(asset, desc, TESS_BACK_CULL_HIDDEN));
            changed += !same_pictures(asset, desc, TESS_BACK_CULL);
        }
        assert_at_least(changed, 1);
        tess_asset_free(asset);
    }
}

/* Half of a thin slab is pushed through its other side, so that its back is on the outside. */
static void a_surface_that_passes_through_itself_keeps_its_back(void **state) {
    tess_source slab = sphere_mesh(24, 12);
    float(*positions)[3] = (float(*)[3])slab.positions;
    for (size_t i = 0; i < slab.vertex_count; i++) positions[i][2] *= 0.02f;
    slab.normals = NULL;
    displace_mesh(&slab, &(tess_image){2, 1, 1, TESS_TEXEL_F32, (float[]){0.5f, 0}}, 0.1f);
    tess_asset *asset = cook(&slab, NULL);
    size_t changed = 0;
    for (int side = 0; side < 2; side++) {
        view_orbit orbit = {.yaw = 180.0f * (float)side + 10, .distance = 4, .fov = 40};
        tess_draw_desc desc = {.camera = view_orbit_camera(&orbit, view_asset_bounds(asset),
                                                           PICTURE_WIDTH, PICTURE_HEIGHT),
                               .lod = {.mode = TESS_LOD_UNIFORM, .level = 5}};
        assert_true(same_pictures(asset, desc, TESS_BACK_CULL_HIDDEN));
        changed += !same_pictures(asset, desc, TESS_BACK_CULL);
    }
    assert_at_least(changed, 1);
    tess_asset_free(asset);
}

static size_t triangles_of(const tess_model *model, const tess_draw_desc *desc) {
    tess_capture *capture = tess_draw_capture(test_renderer(), model, desc, NULL);
    size_t count = capture->triangle_count;
    tess_capture_free(capture);
    return count;
}

/* From all around, near and far, in both projections, plain and as a mirrored instance. Returns
 * the share of the triangles that the masks leave of what the cones leave. */
static double check_occlusion(tess_asset *asset, int rounds) {
    static const float mirror[1][16] = {{[0] = -1, [5] = 1, [10] = 1, [15] = 1}};
    tess_model *plain = model_of(asset);
    tess_model *masked = tess_model_create_with(asset, &(tess_model_desc){.occlusion = true}, NULL);
    view_bounds bounds = view_asset_bounds(asset);
    float size = view_bounds_size(bounds);
    uint64_t seed = 3;
    double kept[2] = {0, 0};
    for (int round = 0; round < rounds; round++) {
        view_orbit orbit = {.target = v3_scale(v3_add(bounds.low, bounds.high), 0.5f),
                            .yaw = random_between(&seed, -180, 180),
                            .pitch = random_between(&seed, -80, 80),
                            .distance = size * random_between(&seed, 0.55f, 2),
                            .fov = 35};
        tess_draw_desc_extension more = {.instances = round % 4 == 1 ? mirror : NULL,
                                         .instance_count = round % 4 == 1};
        tess_draw_desc desc = {.camera =
                                   view_orbit_camera(&orbit, bounds, PICTURE_WIDTH, PICTURE_HEIGHT),
                               .lod.pixel_error = round % 3 ? 0.7f : 1.8f,
                               .extension = &more};
        if (round % 4 == 2)
            memcpy(desc.camera.projection,
                   (float[16]){[0] = 1.5f / size, [5] = 2 / size, [10] = -0.2f / size, [15] = 1},
                   sizeof desc.camera.projection);
        tess_image whole = picture_by(test_renderer(), plain, &desc);
        more.back_patches = TESS_BACK_CULL_HIDDEN;
        require(differing_bytes(whole, picture_by(test_renderer(), masked, &desc), 0) == 0,
                "round %d", round);
        kept[0] += (double)triangles_of(plain, &desc);
        kept[1] += (double)triangles_of(masked, &desc);
    }
    tess_model_free(plain);
    tess_model_free(masked);
    tess_asset_free(asset);
    return kept[1] / kept[0];
}

static void rough_patches_behind_the_body_are_culled_without_a_trace(void **state) {
    assert_at_most(check_occlusion(cook_file("testdata/urn.obj", NULL, 0), 12), 0.97);
    assert_at_most(check_occlusion(cook_rough(torus_mesh(600), 0.02f, NULL), 8), 0.97);
}

static void occlusion_changes_no_pixel_of_the_frog(void **state) {
    assert_at_most(check_occlusion(cook_file(corpus_path("frog/monsterfrog_mapped.obj"),
                                             corpus_path("frog/monsterfrog-d.bmp"), 2),
                                   24),
                   0.995);
}

/* Half of a larger ball is the cloak. It is open, so no cone culls it. */
static void an_open_piece_is_culled_behind_a_solid(void **state) {
    tess_source ball = sphere_mesh(24, 12);
    size_t vertices = ball.vertex_count, corners = 3 * ball.triangle_count;
    float *positions = TESS_NEW(test_pool(), float, 6 * vertices),
          *uvs = TESS_NEW(test_pool(), float, 4 * vertices);
    uint32_t *indices = TESS_NEW(test_pool(), uint32_t, 2 * corners);
    for (size_t i = 0; i < 6 * vertices; i++)
        positions[i] = ball.positions[i % (3 * vertices)] * (i < 3 * vertices ? 1 : 1.1f);
    for (size_t i = 0; i < 4 * vertices; i++) uvs[i] = ball.uvs[i % (2 * vertices)];
    for (size_t i = 0; i < 2 * corners; i++)
        indices[i] = ball.indices[i % corners] + (uint32_t)(i / corners * vertices);
    tess_source both = {.vertex_count = 2 * vertices,
                        .triangle_count = ball.triangle_count * 3 / 2,
                        .positions = positions,
                        .uvs = uvs,
                        .indices = indices};
    tess_asset *asset = cook_rough(both, 0.02f, NULL);
    tess_model *model = tess_model_create_with(asset, &(tess_model_desc){.occlusion = true}, NULL);
    size_t in_cloak[2] = {0, 0};
    for (int round = 0; round < 4; round++) {
        float pixel;
        tess_draw_desc desc = {
            .camera = reference_camera(asset, round < 2 ? 0 : 180, &pixel),
            .lod.pixel_error = 4,
            .extension = &(tess_draw_desc_extension){
                .back_patches = round % 2 ? TESS_BACK_CULL_HIDDEN : TESS_BACK_DRAW}};
        tess_capture *capture = tess_draw_capture(test_renderer(), model, &desc, NULL);
        for (size_t i = 0; i < capture->triangle_count; i++)
            in_cloak[round % 2] += v3_length(v3_load(capture->samples[3 * i].position)) > 1.04f;
        tess_capture_free(capture);
    }
    assert_at_most(in_cloak[1], 0.9 * (double)in_cloak[0]);
    tess_model_free(model);
    check_occlusion(asset, 8);
}

/* The masks allow for triangles that stray only so far. */
static void coarse_triangles_are_not_trusted_to_hide_anything(void **state) {
    tess_asset *asset = cook_file("testdata/urn.obj", NULL, 0);
    tess_model *plain = model_of(asset);
    tess_model *masked = tess_model_create_with(asset, &(tess_model_desc){.occlusion = true}, NULL);
    const tess_lod lods[] = {{.pixel_error = 2},
                             {.pixel_error = 12},
                             {.pixel_error = 2, .level = 1},
                             {.mode = TESS_LOD_SCREEN}};
    for (size_t i = 0; i < TESS_COUNT(lods); i++) {
        float pixel;
        tess_draw_desc desc = {.camera = reference_camera(asset, 0, &pixel), .lod = lods[i]};
        desc.extension = &(tess_draw_desc_extension){.back_patches = TESS_BACK_CULL_HIDDEN};
        require((triangles_of(masked, &desc) < triangles_of(plain, &desc)) == (i == 0),
                "setting %zu", i);
    }
    tess_model_free(plain);
    tess_model_free(masked);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(culling_outside_the_frustum_changes_no_pixel),
        cmocka_unit_test(culling_hidden_back_patches_changes_no_pixel),
        cmocka_unit_test(back_patches_that_show_are_culled_only_on_request),
        cmocka_unit_test(a_surface_that_passes_through_itself_keeps_its_back),
        cmocka_unit_test(rough_patches_behind_the_body_are_culled_without_a_trace),
        cmocka_unit_test(occlusion_changes_no_pixel_of_the_frog),
        cmocka_unit_test(an_open_piece_is_culled_behind_a_solid),
        cmocka_unit_test(coarse_triangles_are_not_trusted_to_hide_anything),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
