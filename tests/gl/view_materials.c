/* What the viewer adds around the runtime's draws: opacity, back patches, the shadow and blends. */
#include "tests/support/assets.h"
#include "tests/support/blobs.h"
#include "tests/support/gl/viewing.h"
#include "tests/support/sculpts.h"

#define HEAD_ON "--yaw 0 --pitch 0 --target 0.5,0.5,0 --distance 3 --background 000000 "
#define FROM_BEHIND "--yaw 180 --pitch 0 --target 0.5,0.5,0 --distance 3 --background 000000 "

static const char *blob_of(const char *name, tess_source mesh) {
    tess_asset *asset = cook(&mesh, NULL);
    tess_bytes blob = encoded(asset, false);
    tess_asset_free(asset);
    return write_scratch(text_of("%s.tess", name), blob.data, blob.size);
}

/* A black square at depth `z` that only glows, so that its pixels are its emission. */
static const char *lamp(const char *name, float z, v3 glow, float alpha, tess_alpha_mode mode,
                        bool double_sided) {
    tess_pbr pbr = tess_pbr_defaults();
    v3_store(pbr.emission, glow);
    pbr.metalness = pbr.roughness = 1;
    pbr.alpha_mode = mode;
    pbr.double_sided = double_sided;
    tess_source square = moved_mesh(plane_mesh(1, 1), (v3){1, 1, 1}, (v3){0, 0, z});
    square.material_count = 1;
    square.materials =
        &(tess_source_material){.base_color = {0, 0, 0, alpha},
                                .extension = &(tess_source_material_extension){.pbr = &pbr}};
    return blob_of(name, square);
}

static void assert_centre(const char *blob, const char *flags, uint32_t expected) {
    uint32_t color = centre_color(shot(blob, flags));
    require(color_distance(color, expected) <= 3, "%s: %06x, not %06x", flags, color, expected);
}

/* Linear 0.25 and 0.75 are 137 and 225 in sRGB. */
static void glass_is_blended_over_what_is_behind_it_in_any_order(void **state) {
    const char *glass = lamp("glass", 0.2f, (v3){1, 0, 0}, 0.25f, TESS_ALPHA_BLEND, false);
    const char *wall = lamp("wall", 0, (v3){0, 0, 1}, 1, TESS_ALPHA_OPAQUE, false);
    assert_centre(glass, text_of(HEAD_ON "%s", wall), 0x8900e1);
    assert_centre(wall, text_of(HEAD_ON "%s --edges", glass), 0x8900e1);
    assert_int_equal(json_number(viewed(0, glass, HEAD_ON "--level 1").json, "triangles"), 2);
    assert_centre(glass, HEAD_ON "--view normals", 0x8080ff);
}

static void masks_cut_and_only_double_sided_backs_are_bright(void **state) {
    v3 green = {0, 1, 0};
    const char *gone = lamp("gone", 0, green, 0.4f, TESS_ALPHA_MASK, false);
    assert_centre(gone, HEAD_ON, 0);
    assert_centre(gone, HEAD_ON "--edges", 0);
    assert_centre(lamp("kept", 0, green, 0.6f, TESS_ALPHA_MASK, false), HEAD_ON "--edges",
                  0x00ff00);
    assert_centre(lamp("both", 0, green, 0.25f, TESS_ALPHA_BLEND, true), FROM_BEHIND, 0x008900);
    assert_centre(lamp("front", 0, green, 0.25f, TESS_ALPHA_BLEND, false), FROM_BEHIND, 0);
}

static double triangles_of(const char *blob, const char *flags) {
    return json_number(viewed(0, blob, flags).json, "triangles");
}

static void back_patches_are_culled_without_a_trace(void **state) {
    const char *ball = blob_of("ball", sphere_mesh(32, 16));
    double all = triangles_of(ball, "--back-patches draw");
    assert_at_most(triangles_of(ball, ""), 0.7 * all);
    assert_near(triangles_of(ball, "--no-cull"), all, 0);
    assert_near(unlike(shot(ball, ""), shot(ball, "--back-patches draw")), 0, 0);
    assert_near(json_number(viewed(0, ball, "--verify").json, "blobs.0.triangles"), all, 0);
    const char *sheet = blob_of("sheet", plane_mesh(2, 2));
    assert_at_least(triangles_of(sheet, "--yaw 180"), 8);
}

/* A camera straight above sees 20 pixels a unit on the floor. The light is 45 degrees up on its
 * left, so the unit ball's shadow is an ellipse about x = 1 that ends at 1 + sqrt(2). */
static void the_shadow_falls_where_geometry_says(void **state) {
    const char *ball = blob_of("ball", sphere_mesh(32, 16));
    const char *flags = "--yaw 0 --pitch 90 --target 0,-1,0 --fov 2 --distance 229.2 --light -45,0";
    tess_image plain = shot(ball, flags), shadowed = shot(ball, text_of("%s --shadow", flags));
    uint32_t x = SHOT_WIDTH / 2, y = SHOT_HEIGHT / 2;
    assert_at_least(color_distance(color_at(shadowed, x + 45, y), BACKGROUND), 15);
    assert_int_equal(color_at(shadowed, x + 51, y), BACKGROUND);
    assert_int_equal(color_at(shadowed, x - 30, y), BACKGROUND);
    assert_int_equal(centre_color(shadowed), centre_color(plain));
    assert_near(unlike(shot(ball, "--view normals --shadow"), shot(ball, "--view normals")), 0, 0);
}

static void a_rug_is_not_darkened_by_its_own_shadow(void **state) {
    const char *rug = blob_of("rug", plane_mesh(2, 2));
    assert_at_most(unlike(shot(rug, "--up z --shadow"), shot(rug, "--up z")), 0.005);
}

static void a_blend_lies_between_its_clips(void **state) {
    const char *blob = scratch_path("toadstool.tess");
    run_ok("tesskit", "pack", "testdata/toadstool.glb", "-o", blob);
    const char *view = "--level 2 --target 0,0.5,0 --distance 3 --time";
    tess_image first = shot(blob, text_of("%s 3.1 --clip 0", view)),
               second = shot(blob, text_of("%s 3.1 --clip 1", view));
    tess_image half = shot(blob, text_of("%s 3.1 --blend 1 --blend-weight 0.5", view));
    assert_at_least(unlike(half, first), 0.01);
    assert_at_least(unlike(half, second), 0.01);
    assert_at_most(unlike(shot(blob, text_of("%s 3.1 --blend 1", view)), second), 0.002);
    assert_at_most(unlike(shot(blob, text_of("%s 3.1 --blend 1 --blend-weight 0", view)), first),
                   0.002);
    viewed(0, blob, "--crowd 4 --blend 1 --time 1 --level 3 --shadow --verify");
    assert_contains(viewed(1, blob, "--blend all").err, "no clip 'all'");
    viewed(2, blob, "--blend-weight 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(glass_is_blended_over_what_is_behind_it_in_any_order),
        cmocka_unit_test(masks_cut_and_only_double_sided_backs_are_bright),
        cmocka_unit_test(back_patches_are_culled_without_a_trace),
        cmocka_unit_test(the_shadow_falls_where_geometry_says),
        cmocka_unit_test(a_rug_is_not_darkened_by_its_own_shadow),
        cmocka_unit_test(a_blend_lies_between_its_clips),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
