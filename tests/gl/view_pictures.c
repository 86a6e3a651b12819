/* What tesskit-view draws, judged by its screenshots' pixels. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "tests/support/gl/viewing.h"

#define HEAD_ON "--yaw 0 --pitch 0 --level 1 "

static const char *plane_blob(void) {
    static const char *blob;
    return blob ? blob : (blob = packed("plane", plane_mesh(1, 1), ""));
}

static const char *ball_blob(void) {
    static const char *blob;
    return blob ? blob : (blob = packed("ball", sphere_mesh(16, 8), ""));
}

/* A plane whose `option` names a map of one colour. */
static const char *plane_with_map(const char *option, uint32_t color) {
    uint8_t texel[3] = {(uint8_t)(color >> 16), (uint8_t)(color >> 8), (uint8_t)color};
    const char *path = scratch_path("map.png");
    tess_error error;
    assert_ok(tess_image_write(path, &(tess_image){1, 1, 3, TESS_TEXEL_U8, texel}, &error), error);
    return packed("mapped", plane_mesh(1, 1), text_of("%s %s", option, path));
}

static double linear_green(uint32_t color) {
    return pow(((color >> 8 & 0xff) / 255.0 + 0.055) / 1.055, 2.4);
}

static tess_image left_half(tess_image picture) {
    return cropped(picture, 0, 0, picture.width / 2, picture.height);
}

static tess_image right_half(tess_image picture) {
    return cropped(picture, picture.width / 2, 0, picture.width / 2, picture.height);
}

static void assert_framed(tess_image picture) {
    assert_int_equal(covered(picture),
                     covered(cropped(picture, 1, 1, picture.width - 2, picture.height - 2)));
    double side = TESS_MIN(picture.width, picture.height);
    assert_at_least(covered(picture) / (side * side), 0.5);
}

static void frames_an_asset_of_any_size_and_place(void **state) {
    static const float placings[][2] = {{1, 0}, {1e-5f, 0}, {1e5f, 0}, {1, 1000}};
    tess_image first = {0};
    for (size_t i = 0; i < TESS_COUNT(placings); i++) {
        tess_source ball = sphere_mesh(16, 8);
        for (size_t k = 0; k < 3 * (size_t)ball.vertex_count; k++)
            ((float *)ball.positions)[k] = ball.positions[k] * placings[i][0] + placings[i][1];
        tess_image picture = shot(packed("placed", ball, ""), "--level 3");
        assert_framed(picture);
        if (i == 0) first = picture;
        assert_at_most(unlike(picture, first), 0.01);
    }
    assert_framed(shot(can_blob(), "--level 4 --size 90x300"));
    assert_framed(shot(can_blob(), "--level 4 --pitch 90"));
}

static void camera_flags_move_the_picture(void **state) {
    double whole = (double)covered(shot(plane_blob(), HEAD_ON "--distance 2"));
    assert_near(sqrt(whole), SHOT_HEIGHT / (4 * tan(17.5 * M_PI / 180)), 2);
    assert_near(covered(shot(plane_blob(), HEAD_ON "--distance 2 --zoom 0.5")) / whole, 0.25, 0.02);
    assert_near(sqrt(covered(shot(plane_blob(), HEAD_ON "--distance 2 --fov 90"))),
                SHOT_HEIGHT / 4.0, 2);
    assert_int_equal(covered(left_half(shot(plane_blob(), HEAD_ON "--target -0.1,0.5,0"))), 0);
    assert_int_equal(color_at(shot(plane_blob(), "--background 102030"), 0, 0), 0x102030);
}

static void colour_maps_are_lit_in_linear_light(void **state) {
    const char *flags = HEAD_ON "--light 70,0"; /* away from the highlight */
    uint32_t white = centre_color(shot(plane_with_map("--color", 0xffffff), flags));
    uint32_t grey = centre_color(shot(plane_with_map("--color", 0x808080), flags));
    assert_near(linear_green(grey) / linear_green(white), linear_green(0x8000), 0.01);
}

static void multisampling_softens_the_outline(void **state) {
    for (int samples = 1; samples <= 4; samples += 3) {
        tess_image picture = shot(plane_blob(), text_of("--view normals --msaa %d", samples));
        size_t blended = covered(picture) - count_color(picture, 0x8080ff, 1);
        assert_true(samples == 1 ? blended == 0 : blended > 100);
    }
}

static void the_light_moves(void **state) {
    for (int side = -1; side <= 1; side += 2) {
        tess_image picture = shot(ball_blob(), text_of("--level 2 --light %d,0", 70 * side));
        double toward = linear_green(color_at(picture, SHOT_WIDTH / 2 + 50 * side, 80));
        double away = linear_green(color_at(picture, SHOT_WIDTH / 2 - 50 * side, 80));
        assert_at_least(toward / away, 3);
    }
}

static void normal_maps_lean_along_u_and_v(void **state) {
    static const uint32_t leanings[] = {0xcc80e6, 0x80cce6}; /* (0.6, 0, 0.8) and (0, 0.6, 0.8) */
    for (size_t i = 0; i < TESS_COUNT(leanings); i++) {
        tess_image picture =
            shot(plane_with_map("--normal-map", leanings[i]), HEAD_ON "--view normals");
        assert_at_most(color_distance(centre_color(picture), leanings[i]), 2);
    }
}

static void heights_tilt_the_normal_without_a_normal_map(void **state) {
    enum { SIDE = 32 };
    tess_image ramp = tess_image_new(test_pool(), SIDE, SIDE, 1, TESS_TEXEL_U16);
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++)
        tess_texel_set(&ramp, i, ((float)(i % SIDE) + 0.5f) / SIDE);
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, &ramp, 0.75f);
    const char *blob = packed("ramp", plane, "");
    static const char *const reliefs[] = {"displacement", "bump", "parallax"};
    for (size_t i = 0; i < TESS_COUNT(reliefs); i++) {
        tess_image picture =
            shot(blob, text_of(HEAD_ON "--level 4 --view normals --relief %s", reliefs[i]));
        assert_at_most(color_distance(centre_color(picture), 0x3380e6), 2); /* (-0.6, 0, 0.8) */
    }
}

static void parallax_puts_the_relief_where_displacement_does(void **state) {
    tess_source plane = plane_mesh(2, 2);
    displace_mesh(&plane, rough_image(8, 8, TESS_TEXEL_U16, 3), 0.15f);
    const char *blob = packed("hills", plane, "");
    const char *camera = "--view checker --yaw 35 --pitch 10 --distance 2.2 --target 0.5,0.5,0";
    tess_image real = shot(blob, text_of("%s --level 32", camera));
    tess_image bump = shot(blob, text_of("%s --relief bump", camera));
    tess_image parallax = shot(blob, text_of("%s --relief parallax", camera));
    tess_image middle = cropped(real, 75, 50, 50, 60);
    assert_at_least(unlike(cropped(bump, 75, 50, 50, 60), middle), 0.25);
    assert_at_most(unlike(cropped(parallax, 75, 50, 50, 60), middle), 0.1);
    assert_int_equal(json_number(viewed(0, blob, "--relief parallax").json, "triangles"), 8);
}

static void barycentric_colours_sum_to_one(void **state) {
    tess_image picture = shot(plane_blob(), HEAD_ON "--view barycentric");
    uint32_t color = color_at(picture, 110, 40);
    assert_near((color >> 16) + (color >> 8 & 0xff) + (color & 0xff), 255, 3);
    for (int shift = 0; shift < 24; shift += 8)
        assert_at_least(count_color(picture, 0xffU << shift, 30), 20);
}

static void heat_maps_match_their_legends(void **state) {
    enum { LOWEST = 0x3b3f9e, EIGHT = 0x5fd45a, HIGHEST = 0xd62828, MANY = 10000 };
    assert_at_least(count_color(shot(plane_blob(), HEAD_ON "--view factor"), LOWEST, 6), MANY);
    assert_at_least(count_color(shot(plane_blob(), HEAD_ON "--view factor --level 8"), EIGHT, 6),
                    MANY);
    assert_at_least(count_color(shot(plane_blob(), HEAD_ON "--view factor"), EIGHT, 0), 7 * 7);
    const char *flags = HEAD_ON "--view density --scale 0";
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, rough_image(32, 32, TESS_TEXEL_U16, 1), 0.01f);
    const char *dense = packed("dense", plane, "--density-gain 1000");
    const char *sparse = packed("sparse", plane, "--density-gain 0.001");
    assert_at_least(count_color(shot(dense, flags), HIGHEST, 6), MANY);
    assert_at_least(count_color(shot(sparse, flags), LOWEST, 6), MANY);
}

static void the_checker_has_32_squares_a_side(void **state) {
    tess_image picture = shot(plane_blob(), HEAD_ON "--view checker --size 400x400");
    int turns = 0;
    bool bright = false;
    for (uint32_t x = 0; x < picture.width; x++) {
        bool now = (color_at(picture, x, 205) & 0xff) > 95;
        turns += now && !bright;
        bright = now;
    }
    assert_int_equal(turns, 16);
}

static void the_wireframe_lies_over_the_shading(void **state) {
    tess_image plain = shot(plane_blob(), HEAD_ON "--level 2");
    double coarse = unlike(shot(plane_blob(), HEAD_ON "--level 2 --wireframe"), plain);
    double fine = unlike(shot(plane_blob(), HEAD_ON "--level 6 --wireframe"), plain);
    assert_at_least(coarse, 0.02);
    assert_at_least(fine, 1.8 * coarse);
    assert_at_most(fine, 0.3);
}

static void edges_are_coloured_by_kind(void **state) {
    enum { SEAM = 0x20e050, BOTH = 0xffe01a, BORDER = 0xff5a1e, SWATCH = 7 * 7, LINE = 80 };
    tess_image can = shot(can_blob(), "--level 4 --edges --yaw 60");
    assert_at_least(count_color(can, SEAM, 8), SWATCH + LINE);
    assert_at_least(count_color(can, BOTH, 8), SWATCH + LINE);
    assert_int_equal(count_color(can, BORDER, 8), SWATCH);
    tess_image plane = shot(plane_blob(), HEAD_ON "--edges");
    assert_at_least(count_color(plane, BORDER, 8), SWATCH + 4 * LINE);
    assert_int_equal(count_color(plane, SEAM, 8), SWATCH);
}

static void cracks_are_loud_and_borders_are_not(void **state) {
    assert_at_least(count_color(shot(can_blob(), "--level 4 --cracks --naive"), CRACK_COLOR, 0),
                    300);
    assert_int_equal(count_color(shot(can_blob(), "--level 4 --naive"), CRACK_COLOR, 40), 0);
    assert_int_equal(count_color(shot(can_blob(), "--level 4 --cracks"), CRACK_COLOR, 40), 0);
    assert_int_equal(count_color(shot(plane_blob(), "--cracks"), CRACK_COLOR, 40), 0);
}

static void frozen_factors_and_culling_stay_behind(void **state) {
    const char *blob = packed("lattice", plane_mesh(16, 16), "");
    const char *near = "--lod screen --yaw 0 --pitch 0 --distance 0.4";
    const char *away = "--lod screen --yaw 20 --pitch 10 --distance 2.5";
    const char *frozen = text_of("%s --freeze 0,0,0.4", away);
    double triangles = json_number(viewed(0, blob, near).json, "triangles");
    assert_int_equal(json_number(viewed(0, blob, frozen).json, "triangles"), triangles);
    assert_int_not_equal(json_number(viewed(0, blob, away).json, "triangles"), triangles);
    tess_image picture = shot(blob, frozen);
    assert_at_most(covered(picture), 0.3 * covered(shot(blob, away)));
    assert_at_least(count_color(picture, 0xffffff, 8), 30); /* the frozen camera's pyramid */
}

static void a_split_is_two_pictures_under_one_camera(void **state) {
    static const char *const lefts[][2] = {
        {"--split", "--naive"}, {"--left surface=flat,level=2", "--surface flat --level 2"}};
    const char *common = "--level 5 --scale 4 --distance 9";
    tess_image right = cropped(shot(can_blob(), common), 2, 24, 196, 136); /* below the label */
    for (size_t i = 0; i < TESS_COUNT(lefts); i++) {
        tess_image both = shot(can_blob(), text_of("%s --size 400x160 %s", common, lefts[i][0]));
        tess_image left =
            cropped(shot(can_blob(), text_of("%s %s", common, lefts[i][1])), 2, 24, 196, 136);
        assert_at_most(unlike(cropped(left_half(both), 2, 24, 196, 136), left), 0.001);
        assert_at_most(unlike(cropped(right_half(both), 2, 24, 196, 136), right), 0.001);
        assert_at_least(unlike(left, right), 0.005);
    }
}

static void blobs_keep_their_coordinates_unless_in_a_row(void **state) {
    tess_source piece = plane_mesh(1, 1);
    for (size_t i = 0; i < piece.vertex_count; i++) ((float *)piece.positions)[3 * i] += 1;
    const char *flags = text_of(HEAD_ON "%s", packed("piece", piece, ""));
    tess_image joined = shot(plane_blob(), flags);
    assert_int_not_equal(centre_color(joined), BACKGROUND);
    assert_near(covered(left_half(joined)), covered(right_half(joined)), 100);
    assert_int_equal(centre_color(shot(plane_blob(), text_of("%s --row", flags))), BACKGROUND);
    assert_null(strstr(viewed(0, plane_blob(), flags).err, "--row"));
    assert_contains(viewed(0, plane_blob(), ball_blob()).err, "--row");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_an_asset_of_any_size_and_place),
        cmocka_unit_test(camera_flags_move_the_picture),
        cmocka_unit_test(colour_maps_are_lit_in_linear_light),
        cmocka_unit_test(multisampling_softens_the_outline),
        cmocka_unit_test(the_light_moves),
        cmocka_unit_test(normal_maps_lean_along_u_and_v),
        cmocka_unit_test(heights_tilt_the_normal_without_a_normal_map),
        cmocka_unit_test(parallax_puts_the_relief_where_displacement_does),
        cmocka_unit_test(barycentric_colours_sum_to_one),
        cmocka_unit_test(heat_maps_match_their_legends),
        cmocka_unit_test(the_checker_has_32_squares_a_side),
        cmocka_unit_test(the_wireframe_lies_over_the_shading),
        cmocka_unit_test(edges_are_coloured_by_kind),
        cmocka_unit_test(cracks_are_loud_and_borders_are_not),
        cmocka_unit_test(frozen_factors_and_culling_stay_behind),
        cmocka_unit_test(a_split_is_two_pictures_under_one_camera),
        cmocka_unit_test(blobs_keep_their_coordinates_unless_in_a_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
