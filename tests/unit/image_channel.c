/* Finding the height in an image. */
#include "base/texels.h"
#include "tests/support/image_files.h"
#include "tests/support/support.h"

enum { TEXELS = PICTURE_WIDTH * PICTURE_HEIGHT };

typedef struct finding {
    bool ok;
    tess_image height;
    tess_channel channel;
    const char *said; /* the error, or the notes, with "!" before a warning */
} finding;

static finding find(const tess_image *image, tess_channel channel) {
    finding found = {.channel = channel};
    tess_notes notes = {0};
    tess_error error = {0};
    found.ok = tess_height_from_image(&found.height, test_pool(), image, &found.channel, "map",
                                      &notes, &error);
    found.said = text_of("%s", error.text);
    for (size_t i = 0; i < notes.count; i++)
        found.said =
            text_of("%s%s%s", found.said, notes.items[i].warning ? "!" : "", notes.items[i].text);
    tess_notes_free(&notes);
    return found;
}

static void assert_is_channel(finding found, const tess_image *image, uint32_t channel) {
    require(found.ok, "%s", found.said);
    assert_true(found.height.channels == 1 && found.height.type == image->type);
    for (size_t i = 0; i < TEXELS; i++)
        assert_true(tess_texel_get(&found.height, i) ==
                    tess_texel_get(image, i * image->channels + channel));
}

static void fill(const tess_image *image, uint32_t channel, float value) {
    for (size_t i = 0; i < TEXELS; i++) tess_texel_set(image, i * image->channels + channel, value);
}

static tess_image normal_map(uint32_t channels) {
    tess_image map = test_picture(test_pool(), channels, TESS_TEXEL_U8);
    for (size_t i = 0; i < TEXELS; i++) {
        float normal[3];
        v3_store(normal, v3_unit_or((v3){sinf((float)i), cosf(0.3f * (float)i), 1}, (v3){0}));
        for (size_t c = 0; c < 3; c++) tess_texel_set(&map, i * channels + c, (normal[c] + 1) / 2);
    }
    return map;
}

static void a_named_channel_comes_out_exactly(void **state) {
    for (tess_texel type = TESS_TEXEL_U8; type <= TESS_TEXEL_F32; type++) {
        tess_image rgba = test_picture(test_pool(), 4, type),
                   grey = test_picture(test_pool(), 2, type);
        for (uint32_t c = 0; c < 4; c++) {
            assert_is_channel(find(&rgba, TESS_CHANNEL_R + c), &rgba, c);
            assert_is_channel(find(&grey, TESS_CHANNEL_R + c), &grey, c == 3);
        }
    }
}

static void grey_stored_as_colour_keeps_its_values(void **state) {
    tess_image rgba = test_picture(test_pool(), 4, TESS_TEXEL_U8);
    uint8_t *texels = rgba.texels;
    for (size_t i = 0; i < TEXELS; i++) memset(texels + 4 * i, texels[4 * i], 3);
    finding found = find(&rgba, TESS_CHANNEL_AUTO);
    assert_is_channel(found, &rgba, 0);
    assert_string_equal(found.said, "");
}

static void luma_has_rec_709_weights_and_16_bits(void **state) {
    uint8_t primaries[] = {255, 0, 0, 0, 255, 0, 0, 0, 255};
    finding found = find(&(tess_image){3, 1, 3, TESS_TEXEL_U8, primaries}, TESS_CHANNEL_AUTO);
    assert_int_equal(found.channel, TESS_CHANNEL_LUMA);
    assert_near(tess_texel_get(&found.height, 0), 0.2126, 1e-5);
    assert_near(tess_texel_get(&found.height, 1), 0.7152, 1e-5);
    assert_near(tess_texel_get(&found.height, 2), 0.0722, 1e-5);
}

static void the_only_varying_channel_is_the_height(void **state) {
    for (uint32_t varying = 0; varying < 4; varying++) {
        tess_image rgba = test_picture(test_pool(), 4, TESS_TEXEL_F32);
        for (uint32_t c = 0; c < 4; c++)
            if (c != varying) fill(&rgba, c, c == 3 ? 1 : 0);
        finding found = find(&rgba, TESS_CHANNEL_AUTO);
        assert_is_channel(found, &rgba, varying);
        assert_int_equal(found.channel, TESS_CHANNEL_R + varying);
        assert_contains(found.said, "taking the height from");
    }
}

static void a_normal_map_gives_its_alpha_or_a_warning(void **state) {
    tess_image map = normal_map(4);
    finding found = find(&map, TESS_CHANNEL_AUTO);
    assert_is_channel(found, &map, 3);
    assert_null(strchr(found.said, '!'));
    fill(&map, 3, 1);
    assert_contains(find(&map, TESS_CHANNEL_AUTO).said, "!map: this looks like a normal map");
}

static void other_pictures_are_no_normal_maps(void **state) {
    tess_image map = normal_map(3);
    memset(map.texels, 0, tess_image_bytes(&map) / 9 * 6);
    assert_true(tess_looks_like_normal_map(&map));
    /* Light grey has unit length too. */
    static const float colors[][3] = {
        {0.79f, 0.79f, 0.79f}, {0, 0, 1}, {0, 0, 0}, {0.3f, 0.6f, 0.9f}};
    for (size_t i = 0; i < TESS_COUNT(colors); i++) {
        for (uint32_t c = 0; c < 3; c++) fill(&map, c, colors[i][c]);
        assert_false(tess_looks_like_normal_map(&map));
    }
}

static void faults_are_named(void **state) {
    tess_image rgb = test_picture(test_pool(), 3, TESS_TEXEL_F32);
    assert_contains(find(&rgb, TESS_CHANNEL_A).said, "map: the image has no alpha");
    float *texels = rgb.texels;
    texels[0] = NAN;
    texels[3] = texels[(size_t)3 * (PICTURE_WIDTH + 5)] = -INFINITY;
    finding found = find(&rgb, TESS_CHANNEL_R);
    assert_false(found.ok);
    assert_contains(found.said, "1 NaN and 2 infinite texels, one at column 5, row 17");
    fill(&rgb, 1, 0.25f);
    found = find(&rgb, TESS_CHANNEL_G);
    assert_true(found.ok);
    assert_contains(found.said, "!map: the height is constant (green is 0.25");
}

static void a_constant_away_from_a_given_midlevel_is_no_fault(void **state) {
    const float midlevels[] = {0, 0.5f, NAN};
    for (size_t i = 0; i < TESS_COUNT(midlevels); i++) {
        tess_notes notes = {0};
        tess_image height, grey = {2, 1, 1, TESS_TEXEL_U8, (uint8_t[]){128, 128}};
        assert_true(tess_height_with_midlevel(&height, test_pool(), &grey, &(tess_channel){0},
                                              midlevels[i], "map", &notes, NULL));
        require(notes.count == 1 && notes.items->warning == (i > 0), "midlevel %g", midlevels[i]);
        tess_notes_free(&notes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_named_channel_comes_out_exactly),
        cmocka_unit_test(grey_stored_as_colour_keeps_its_values),
        cmocka_unit_test(luma_has_rec_709_weights_and_16_bits),
        cmocka_unit_test(the_only_varying_channel_is_the_height),
        cmocka_unit_test(a_normal_map_gives_its_alpha_or_a_warning),
        cmocka_unit_test(other_pictures_are_no_normal_maps),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(a_constant_away_from_a_given_midlevel_is_no_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
