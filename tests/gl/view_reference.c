/* The viewer beside a reference, and with assets whose up axis is not Y. */
#include "tests/support/assets.h"
#include "tests/support/blobs.h"
#include "tests/support/gl/viewing.h"
#include "tests/support/sculpts.h"

#define HEAD_ON "--yaw 0 --pitch 0 --target 0.5,0.5,0 --distance 40 --fov 2 --msaa 1 "

enum { BLUE = 0x3b3f9e, GREEN = 0x5fd45a, RED = 0xd62828, SIDE = 160 };

/* It rises from the square's left edge to 0.06 at its right, and goes on to x = 1.15. */
static const char *ramp_file(void) {
    tess_source ramp = moved_mesh(plane_mesh(4, 4), (v3){1.15f, 1, 1}, (v3){0});
    for (size_t i = 0; i < ramp.vertex_count; i++)
        ((float *)ramp.positions)[3 * i + 2] = 0.06f * ramp.positions[3 * i];
    return write_ply("ramp.ply", &ramp);
}

/* The pixel of a side's picture over the point (x, 0.5). */
static uint32_t color_over(tess_image picture, uint32_t side, float x) {
    float pixels_per_unit = SIDE / (2 * 40 * tanf(TESS_PI / 180));
    return color_at(picture, side * SIDE + (uint32_t)(SIDE / 2.0f + (x - 0.5f) * pixels_per_unit),
                    SIDE / 2 - 20);
}

static void the_reference_stands_on_the_left(void **state) {
    const char *blob = packed("square", plane_mesh(2, 2), "");
    const char *flags = text_of(HEAD_ON "--size 320x160 --level 4 --reference %s", ramp_file());
    tess_image picture = shot(blob, flags);
    assert_int_not_equal(color_over(picture, 0, 1.1f), BACKGROUND);
    assert_int_equal(color_over(picture, 1, 1.1f), BACKGROUND);
    assert_int_equal(json_number(viewed(0, blob, flags).json, "left.triangles"), 32);
}

static void the_heat_map_shows_each_sides_distance_to_the_other(void **state) {
    const char *blob = packed("square", plane_mesh(2, 2), "");
    const char *flags =
        text_of(HEAD_ON "--view distance --max-distance 0.06 --reference %s", ramp_file());
    tess_image picture = shot(blob, text_of("%s --size 320x160", flags));
    for (uint32_t side = 0; side < 2; side++) {
        assert_at_most(color_distance(color_over(picture, side, 0.01f), BLUE), 12);
        assert_at_most(color_distance(color_over(picture, side, 0.5f), GREEN), 20);
    }
    assert_at_most(color_distance(color_over(picture, 0, 1.1f), RED), 3);
    tess_image alone = shot(blob, text_of("%s --size 160x160 --blob-only", flags));
    assert_int_equal(color_over(alone, 0, 0.5f), color_over(picture, 1, 0.5f));
}

static void options_that_need_a_reference_say_so(void **state) {
    assert_contains(viewed(2, can_blob(), "--view distance").err, "needs --reference");
    assert_contains(viewed(2, can_blob(), "--left view=distance").err, "needs --reference");
    assert_contains(viewed(1, can_blob(), "--reference none.ply").err, "none.ply");
    viewed(2, can_blob(), text_of("%s --reference %s", can_blob(), ramp_file()));
}

/* A cone whose tip points along `up`. */
static const char *cone_blob(tess_axis up) {
    tess_source cone = moved_mesh(cone_mesh(12), (v3){1, 1, 2}, (v3){0, 0, 3});
    for (float *at = (float *)cone.positions;
         up == TESS_AXIS_Y && at < cone.positions + 3 * cone.vertex_count; at += 3)
        v3_store(at, (v3){at[0], at[2], -at[1]});
    cone.extension = &(tess_source_extension){.units.up = up};
    tess_asset *asset = cook(&cone, NULL);
    tess_bytes blob = encoded(asset, false);
    tess_asset_free(asset);
    return write_scratch(text_of("cone%d.tess", up), blob.data, blob.size);
}

static void a_z_up_asset_stands_upright(void **state) {
    const char *z_up = cone_blob(TESS_AXIS_Z), *y_up = cone_blob(TESS_AXIS_Y);
    static const char *const views[] = {"--level 4", "--level 4 --naive --cracks", "--crowd 5"};
    for (size_t i = 0; i < TESS_COUNT(views); i++)
        assert_at_most(unlike(shot(z_up, views[i]), shot(y_up, views[i])), 0.01);
    assert_at_least(unlike(shot(z_up, "--up y"), shot(y_up, "")), 0.1);
    outcome run = viewed(0, z_up, "");
    assert_string_equal(json_text(run.json, "blobs.0.up"), "z");
    assert_contains(json_text(run.json, "notes.0"), "turned upright");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_reference_stands_on_the_left),
        cmocka_unit_test(the_heat_map_shows_each_sides_distance_to_the_other),
        cmocka_unit_test(options_that_need_a_reference_say_so),
        cmocka_unit_test(a_z_up_asset_stands_upright),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
