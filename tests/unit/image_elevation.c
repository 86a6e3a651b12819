/* Height maps as terrain tools write them. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "tests/support/support.h"

#include <tiffio.h>

enum { SIDE = 34, SAMPLES = SIDE * SIDE, HOLE = 10 * SIDE + 10 };

typedef struct reading {
    tess_image image;
    tess_image_facts facts;
    const char *said; /* the error, or the last note */
} reading;

static reading read_with(const char *path, tess_image_options options) {
    tess_notes notes = {0};
    tess_error error = {0};
    reading read = {0};
    options.notes = &notes;
    bool ok = tess_image_read_with(&read.image, &read.facts, test_pool(), path, &options, &error);
    read.said = text_of("%s", ok && notes.count ? notes.items[notes.count - 1].text : error.text);
    tess_notes_free(&notes);
    return read;
}

/* Whole metres from -40 to 1160, for sample `at` counted from the top. */
static double hills(size_t at) {
    size_t x = at % SIDE, y = at / SIDE;
    return round(560 + 600 * sin(0.21 * (double)x + 1) * cos(0.13 * (double)y));
}

static float texel_at(const tess_image *image, size_t at) {
    require(image->width == SIDE && image->height == SIDE, "%u x %u", image->width, image->height);
    return tess_texel_get(image, (SIDE - 1 - at / SIDE) * SIDE + at % SIDE);
}

/* Integers hold (hills + 40) * gain; a gain of 0 gives signed metres. */
static const char *raw_file(const char *name, size_t size, double gain, bool big_endian) {
    uint8_t bytes[SAMPLES * 4];
    for (size_t at = 0; at < SAMPLES; at++) {
        uint32_t bits = (uint32_t)lround(gain ? (hills(at) + 40) * gain : hills(at));
        if (size == 4) memcpy(&bits, &(float){(float)(hills(at) * gain)}, size);
        for (size_t i = 0; i < size; i++)
            bytes[at * size + (big_endian ? size - 1 - i : i)] = bits >> 8 * i;
    }
    return write_scratch(name, bytes, SAMPLES * size);
}

static void raw_files_are_read_in_either_byte_order(void **state) {
    static const struct {
        const char *name;
        size_t size;
        double gain;
    } kinds[] = {{"a.r16", 2, 54.3}, {"a.r16", 2, 1},    {"a.RAW", 2, 54.3}, {"a.r32", 4, 1},
                 {"a.raw", 4, 1},    {"a.raw", 4, 1e-3}, {"a.raw", 1, 0.2},  {"a.raw", 1, 0.06}};
    for (size_t i = 0; i < 2 * TESS_COUNT(kinds); i++) {
        size_t size = kinds[i / 2].size;
        double gain = kinds[i / 2].gain;
        reading read =
            read_with(raw_file(kinds[i / 2].name, size, gain, i % 2), (tess_image_options){0});
        assert_int_equal(tess_texel_bytes(read.image.type), size);
        assert_int_equal(strstr(read.said, "--byte-order little") != NULL, size > 1 && i % 2);
        for (size_t at = 0; at < SAMPLES; at++) {
            double expected = size == 4
                                  ? hills(at) * gain
                                  : round((hills(at) + 40) * gain) / (size == 1 ? 255 : 65535);
            assert_near(texel_at(&read.image, at), expected, 1e-6);
        }
    }
}

static void an_option_overrides_the_byte_order(void **state) {
    for (int big = 0; big < 2; big++) {
        reading read = read_with(raw_file("a.r16", 2, 1, big),
                                 (tess_image_options){.byte_order = TESS_BYTE_ORDER_BIG - big});
        uint16_t value = (uint16_t)(hills(0) + 40);
        assert_near(texel_at(&read.image, 0) * 65535, (uint16_t)(value << 8 | value >> 8), 0.01);
        assert_string_equal(read.said, "");
    }
}

/* Swapped, these would be the same hills 256 times flatter. */
static void eight_bits_in_the_high_byte_stay_little_endian(void **state) {
    uint16_t texels[SAMPLES];
    for (size_t at = 0; at < SAMPLES; at++) texels[at] = (uint16_t)((hills(at) + 40) / 5) << 8;
    reading read =
        read_with(write_scratch("a.r16", texels, sizeof texels), (tess_image_options){0});
    assert_int_equal(read.facts.byte_order, TESS_BYTE_ORDER_LITTLE);
}

/* A hole of 3 x 3 samples holds `mark`, unless that is 0. */
static const char *tiff_file(int format, int bits, double mark, const char *tag) {
    static const TIFFFieldInfo no_data = {42113,        -1, -1, TIFF_ASCII,
                                          FIELD_CUSTOM, 1,  0,  (char *)"NoData"};
    const char *path = scratch_path("dem.tif");
    TIFF *tiff = TIFFOpen(path, "w");
    TIFFMergeFieldInfo(tiff, &no_data, 1);
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, SIDE);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, SIDE);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, format);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    if (tag) TIFFSetField(tiff, no_data.field_tag, tag);
    uint8_t *samples = TESS_NEW(test_pool(), uint8_t, SAMPLES * 8);
    for (size_t at = 0; at < SAMPLES; at++) {
        double value = mark != 0 && at / SIDE - 9 < 3 && at % SIDE - 9 < 3 ? mark : hills(at);
        if (format != SAMPLEFORMAT_IEEEFP)
            memcpy(samples + at * bits / 8, &(int32_t){(int32_t)value}, 4);
        else if (bits == 32) ((float *)samples)[at] = (float)value;
        else ((double *)samples)[at] = value;
    }
    TIFFWriteEncodedStrip(tiff, 0, samples, SAMPLES * bits / 8);
    TIFFClose(tiff);
    return path;
}

static const tess_image_options as_terrain = {.elevation = TESS_ELEVATION_AUTO};

static void elevation_models_are_in_metres_and_have_holes(void **state) {
    enum { INT = SAMPLEFORMAT_INT, FLOAT = SAMPLEFORMAT_IEEEFP };
    static const struct {
        int format, bits;
        double mark;
        const char *tag;
    } kinds[] = {{INT, 16, -500, "-500"},
                 {INT, 16, -32768, NULL},
                 {INT, 32, INT32_MIN, "-2147483648"},
                 {FLOAT, 32, -9999, "-9999"},
                 {FLOAT, 32, NAN, "nan"},
                 {FLOAT, 32, NAN, NULL},
                 {FLOAT, 32, -3.4028234e38, "-3.40282e+38"},
                 {FLOAT, 64, -99999, "-99999.0"}};
    for (size_t i = 0; i < TESS_COUNT(kinds); i++) {
        reading read = read_with(
            tiff_file(kinds[i].format, kinds[i].bits, kinds[i].mark, kinds[i].tag), as_terrain);
        assert_contains(read.said, "9 samples are");
        assert_int_equal(read.facts.in_metres, kinds[i].format == INT);
        size_t missing = 0;
        for (size_t at = 0; at < SAMPLES; at++) {
            bool measured = texel_at(&read.facts.has_data, at) == 1;
            assert_near(texel_at(&read.image, at), hills(at), measured ? 0 : 250);
            missing += !measured;
        }
        assert_true(missing == 9 && texel_at(&read.facts.has_data, HOLE) == 0);
    }
}

static void options_override_the_tags(void **state) {
    const char *path = tiff_file(SAMPLEFORMAT_INT, 16, -500, "-500");
    reading read =
        read_with(path, (tess_image_options){.elevation = TESS_ELEVATION_AUTO, .no_data = "none"});
    assert_near(texel_at(&read.image, HOLE), -500, 0);
    read = read_with(path, (tess_image_options){0});
    assert_near(texel_at(&read.image, 0), (hills(0) + 32768) / 65535, 1e-6);
    assert_near(texel_at(&read.image, HOLE), (hills(HOLE) + 32768) / 65535, 250.0 / 65535);
    assert_contains(read_with(path, (tess_image_options){.no_data = "low"}).said,
                    "a number or 'none'");

    path = tiff_file(SAMPLEFORMAT_UINT, 16, 0, "65000");
    read = read_with(path, as_terrain);
    assert_int_equal(read.image.type, TESS_TEXEL_U16);
    assert_contains(read.said, "--elevation metres");
    read = read_with(path, (tess_image_options){.elevation = TESS_ELEVATION_METRES});
    assert_near(texel_at(&read.image, 0), hills(0), 0);
    assert_string_equal(read_with(tiff_file(SAMPLEFORMAT_UINT, 16, 0, NULL), as_terrain).said, "");
}

static void srtm_tiles_are_signed_big_endian_metres(void **state) {
    reading read = read_with(raw_file("N46E007.hgt", 2, 0, true), as_terrain);
    for (size_t at = 0; at < SAMPLES; at++) assert_near(texel_at(&read.image, at), hills(at), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(raw_files_are_read_in_either_byte_order),
        cmocka_unit_test(an_option_overrides_the_byte_order),
        cmocka_unit_test(eight_bits_in_the_high_byte_stay_little_endian),
        cmocka_unit_test(elevation_models_are_in_metres_and_have_holes),
        cmocka_unit_test(options_override_the_tags),
        cmocka_unit_test(srtm_tiles_are_signed_big_endian_metres),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
