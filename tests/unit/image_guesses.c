/* What is guessed from a map's texels: whether it tiles, and whether it is being misread. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "tests/support/support.h"

enum { SIDE = 96 };

typedef double painter(int x, int y, int channel);

static tess_image paint(painter *color, uint32_t channels, tess_texel type) {
    tess_image image = tess_image_new(test_pool(), SIDE, SIDE, channels, type);
    for (int i = 0; i < SIDE * SIDE * (int)channels; i++)
        tess_texel_set(
            &image, i,
            (float)color(i / (int)channels % SIDE, i / (int)channels / SIDE, i % (int)channels));
    return image;
}

static double noise(int x, int y, int channel) {
    uint64_t seed = (uint64_t)(x + y * SIDE + channel * SIDE * SIDE) * 0x9e3779b97f4a7c15U + 1;
    return random_between(&seed, 0, 1);
}

/* Each channel has waves of its own, from -1 to 1, and they all tile. */
static double vectors(int x, int y, int channel) {
    return sin(2 * M_PI * (x * (channel + 1) + 5) / SIDE) *
           cos(2 * M_PI * (y * (3 - channel) + 9) / SIDE);
}

static double waves(int x, int y, int channel) {
    return 0.5 + 0.5 * vectors(x, y, channel);
}

static double ramp(int x, int y, int channel) {
    return (double)x / SIDE;
}

static double rough_ramp(int x, int y, int channel) {
    return 0.3 * y / SIDE + 0.6 * noise(x, y, 0);
}

static double cliff(int x, int y, int channel) {
    return x > SIDE / 3;
}

/* A joint starts exactly on each border. */
static double bricks(int x, int y, int channel) {
    return y % 12 > 1 && (x + y / 12 % 2 * 12) % 24 > 1;
}

static double cropped_waves(int x, int y, int channel) {
    return waves(x * 4 / 5, y * 4 / 5, channel);
}

static void tiling_is_told_per_axis(void **state) {
    static const struct {
        painter *color;
        bool u, v;
    } cases[] = {{waves, true, true},          {noise, true, true},       {bricks, true, true},
                 {ramp, false, true},          {rough_ramp, true, false}, {cliff, false, true},
                 {cropped_waves, false, false}};
    for (size_t i = 0; i < 2 * TESS_COUNT(cases); i++) {
        tess_image image =
            paint(cases[i / 2].color, i % 2 ? 3 : 1, i % 2 ? TESS_TEXEL_U8 : TESS_TEXEL_F32);
        bool tiles[2];
        tess_image_tiles(tiles, &image);
        require(tiles[0] == cases[i / 2].u && tiles[1] == cases[i / 2].v, "case %zu: %d, %d", i,
                tiles[0], tiles[1]);
    }
}

static const char *last_note(tess_notes *notes) {
    const char *text = text_of("%s", notes->count ? notes->items[notes->count - 1].text : "");
    tess_notes_free(notes);
    return text;
}

static const char *read_height(tess_image *height, tess_image image, tess_channel channel) {
    tess_notes notes = {0};
    tess_error error;
    assert_ok(tess_height_from_image(height, test_pool(), &image, &channel, "map", &notes, &error),
              error);
    return last_note(&notes);
}

static const char *said_of(painter *color, tess_texel type, tess_channel channel) {
    return read_height(&(tess_image){0}, paint(color, 3, type), channel);
}

static double tinted(int x, int y, int channel) {
    return waves(x, y, 0) * (0.9 - 0.3 * channel) + 0.03 * noise(x, y, channel);
}

static double nearly_grey(int x, int y, int channel) {
    return 0.3 + 0.02 * noise(x, y, channel);
}

static void unrelated_channels_are_warned_of(void **state) {
    assert_contains(said_of(waves, TESS_TEXEL_U8, TESS_CHANNEL_AUTO), "unrelated");
    assert_contains(said_of(vectors, TESS_TEXEL_F32, TESS_CHANNEL_AUTO), "vector displacement");
    assert_string_equal(said_of(waves, TESS_TEXEL_U8, TESS_CHANNEL_LUMA), "");
    assert_string_equal(said_of(vectors, TESS_TEXEL_F32, TESS_CHANNEL_G), "");
    assert_string_equal(said_of(tinted, TESS_TEXEL_U8, TESS_CHANNEL_AUTO), "");
    assert_string_equal(said_of(nearly_grey, TESS_TEXEL_U8, TESS_CHANNEL_AUTO), "");
}

static double lowest, relief;

static double metres(int x, int y) {
    return lowest + relief * waves(x, y, 0);
}

static double digit(double code, int channel) {
    return (double)(lround(code) >> (16 - 8 * channel) & 255) / 255;
}

static double terrarium(int x, int y, int channel) {
    return digit((metres(x, y) + 32768) * 256, channel);
}

static double mapbox(int x, int y, int channel) {
    return digit((metres(x, y) + 10000) * 10, channel);
}

static void heights_coded_in_rgb_are_recognised_and_read(void **state) {
    static const double ranges[][2] = {{100, 600}, {20, 90}, {2800, 700}, {-300, 400}};
    for (size_t i = 0; i < 2 * TESS_COUNT(ranges); i++) {
        lowest = ranges[i / 2][0];
        relief = ranges[i / 2][1];
        tess_image image = paint(i % 2 ? mapbox : terrarium, 3, TESS_TEXEL_U8), height;
        assert_contains(read_height(&height, image, TESS_CHANNEL_AUTO),
                        i % 2 ? "--height-channel mapbox" : "--height-channel terrarium");
        assert_string_equal(
            read_height(&height, image, i % 2 ? TESS_CHANNEL_MAPBOX : TESS_CHANNEL_TERRARIUM), "");
        for (int at = 0; at < SIDE * SIDE; at++)
            assert_near(tess_texel_get(&height, at), metres(at % SIDE, at / SIDE),
                        i % 2 ? 0.051 : 0.003);
    }
}

static void floats_around_one_half_are_warned_of(void **state) {
    static const struct {
        float middle, amplitude;
        bool warned;
    } cases[] = {{0.5f, 0.003f, true}, {0.51f, 0.1f, true},  {0, 0.1f, false},
                 {0.5f, 0.5f, false},  {0.4f, 0.02f, false}, {250, 50, false}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_image height = paint(vectors, 1, TESS_TEXEL_F32);
        for (size_t at = 0; at < SIDE * SIDE; at++)
            tess_texel_set(&height, at,
                           cases[i].middle + cases[i].amplitude * tess_texel_get(&height, at));
        tess_notes notes = {0};
        tess_warn_if_centred_on_half(&height, "map", &notes);
        assert_int_equal(strstr(last_note(&notes), "--midlevel 0.5") != NULL, cases[i].warned);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiling_is_told_per_axis),
        cmocka_unit_test(unrelated_channels_are_warned_of),
        cmocka_unit_test(heights_coded_in_rgb_are_recognised_and_read),
        cmocka_unit_test(floats_around_one_half_are_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
