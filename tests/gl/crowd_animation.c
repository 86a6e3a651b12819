/* Crowds in motion: blending clips, and culling the backs of posed characters. */
#include "tests/support/gl/crowds.h"

static tess_capture *posed(tess_crowd *drawn, const tess_draw_desc *desc, tess_instance instance,
                           const tess_clip_blend *blend) {
    place(drawn, &instance, 1);
    assert_true(tess_crowd_set_blends(drawn, blend, 1, NULL));
    sort_crowd(drawn, desc, (tess_crowd_frame){.time = 0.3f, .close_pixels = 1});
    return tess_crowd_capture(drawn, desc, NULL);
}

static void a_blend_lies_between_its_clips_and_is_closed(void **state) {
    tess_asset *asset = cook_toadstool();
    tess_crowd *dancers = crowd_of(asset, NULL, TESS_SKINNING_PACKED);
    tess_draw_desc desc = {.camera = framing_camera(asset, 1),
                           .shape.undisplaced = true,
                           .lod = {.mode = TESS_LOD_UNIFORM, .level = 1, .no_cull = true}};
    const tess_clip_blend blend = {.clip = 1, .phase = 0.11f, .weight = 0.25f};
    tess_capture *own = posed(dancers, &desc, (tess_instance){0}, NULL),
                 *other = posed(dancers, &desc, (tess_instance){.clip = 1, .phase = 0.11f}, NULL),
                 *mixed = posed(dancers, &desc, (tess_instance){0}, &blend);
    float widest = 0;
    for (size_t i = 0; i < 3 * mixed->triangle_count; i++) {
        v3 from = v3_load(own->samples[i].position),
           way = v3_sub(v3_load(other->samples[i].position), from);
        assert_at_most(
            v3_distance(v3_load(mixed->samples[i].position), v3_add_scaled(from, way, 0.25f)),
            1e-4);
        widest = fmaxf(widest, v3_length(way));
    }
    assert_at_least(widest, 0.05);
    tess_capture_free(mixed);
    desc.shape.undisplaced = false;
    desc.lod.level = 4;
    mixed = posed(dancers, &desc, (tess_instance){0}, &blend);
    assert_int_equal(open_edges(mixed->samples, sizeof(tess_sample), NULL, mixed->triangle_count),
                     0);
    tess_capture_free(mixed);
    tess_capture_free(own);
    tess_capture_free(other);
    tess_crowd_free(dancers);
    tess_asset_free(asset);
}

static void culling_the_hidden_backs_of_moving_characters_changes_no_pixel(void **state) {
    tess_asset *asset =
        cook_file("testdata/toadstool.glb", "testdata/toadstool_height.png", 0.005f);
    tess_crowd *dancers = crowd_of(asset, NULL, TESS_SKINNING_PACKED);
    place(dancers, instances_in_rows(asset, 4), 4);
    uint64_t seed = 1, all = 0, kept = 0;
    for (int round = 0; round < 6; round++) {
        view_orbit orbit = {
            {0, 0.5f, 0}, random_between(&seed, -180, 180), random_between(&seed, -40, 60), 6, 30};
        tess_draw_desc desc = {.camera = crowd_camera(dancers, orbit), .lod.pixel_error = 0.1f};
        sort_crowd(dancers, &desc,
                   (tess_crowd_frame){.time = random_between(&seed, 0, 2), .close_pixels = 10});
        tess_image whole = crowd_picture(dancers, &desc);
        all += primitives_drawn(dancers, &desc);
        desc.extension = &(tess_draw_desc_extension){.back_patches = TESS_BACK_CULL_HIDDEN};
        assert_int_equal(differing_bytes(whole, crowd_picture(dancers, &desc), 0), 0);
        kept += primitives_drawn(dancers, &desc);
    }
    assert_at_most(kept, 0.99 * (double)all);
    tess_crowd_free(dancers);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_blend_lies_between_its_clips_and_is_closed),
        cmocka_unit_test(culling_the_hidden_backs_of_moving_characters_changes_no_pixel),
    };
    return cmocka_run_group_tests(tests, open_context, close_context);
}
