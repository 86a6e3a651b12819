/* Damage that a decoder notices is never passed over in silence. */
#include "base/texels.h"
#include "tests/support/image_files.h"
#include "tests/support/support.h"

#include <jpeglib.h>
#include <tiffio.h>

enum { SIDE = 32 };

static uint8_t *rough_picture(void) {
    uint8_t *texels = TESS_NEW(test_pool(), uint8_t, SIDE * SIDE);
    uint64_t seed = 3;
    for (int i = 0; i < SIDE * SIDE; i++)
        texels[i] = (uint8_t)(i / 5 % 7 * 30 + (i % 9 ? 0 : random_below(&seed, 20)));
    return texels;
}

/* Gives the place and size of the only strip too. */
static tess_bytes tiff_with(int compression, size_t strip[2]) {
    const char *path = scratch_path("a.tif");
    TIFF *tiff = TIFFOpen(path, "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, SIDE);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, SIDE);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, compression);
    TIFFWriteEncodedStrip(tiff, 0, rough_picture(), SIDE * SIDE);
    strip[0] = TIFFGetStrileOffset(tiff, 0);
    strip[1] = TIFFGetStrileByteCount(tiff, 0);
    TIFFClose(tiff);
    return read_file(path);
}

/* The texels, or NULL if reading failed or warned. */
static const void *read_silently(tess_bytes file) {
    tess_notes notes = {0};
    tess_image image;
    bool silent = tess_image_decode_with(&image, NULL, test_pool(), file.data, file.size, "map",
                                         &(tess_image_options){.notes = &notes}, NULL) &&
                  !notes.count;
    tess_notes_free(&notes);
    return silent ? image.texels : NULL;
}

static void no_flipped_bit_changes_a_deflated_tiff(void **state) {
    size_t strip[2];
    tess_bytes file = tiff_with(COMPRESSION_ADOBE_DEFLATE, strip);
    const uint8_t *expected = read_silently(file);
    assert_non_null(expected);
    for (size_t bit = 8 * strip[0]; bit < 8 * (strip[0] + strip[1]); bit++) {
        file.data[bit / 8] ^= 1 << bit % 8;
        const void *texels = read_silently(file);
        if (texels) assert_memory_equal(texels, expected, SIDE * SIDE);
        file.data[bit / 8] ^= 1 << bit % 8;
    }
}

static void the_warnings_of_tiff_decoders_count(void **state) {
    size_t strip[2];
    tess_bytes file = tiff_with(COMPRESSION_PACKBITS, strip);
    assert_non_null(read_silently(file));
    memset(file.data + strip[0], -99, strip[1]); /* runs of 100, the last of which overflows */
    assert_null(read_silently(file));
    file = tiff_with(COMPRESSION_JPEG, strip);
    assert_non_null(read_silently(file));
    memcpy(file.data + strip[0] + strip[1] / 2, "\xff\xd9", 2); /* the end of the image */
    assert_null(read_silently(file));
}

/* With 40 bytes more before the last marker of that kind. */
static tess_bytes padded(tess_bytes jpeg, uint8_t marker) {
    enum { MORE = 40 };
    size_t at = jpeg.size - 2;
    while (jpeg.data[at] != 0xff || jpeg.data[at + 1] != marker) at--;
    tess_bytes longer = {TESS_NEW(test_pool(), uint8_t, jpeg.size + MORE), jpeg.size + MORE};
    memcpy(longer.data, jpeg.data, at);
    memset(longer.data + at, 0x55, MORE);
    memcpy(longer.data + at + MORE, jpeg.data + at, jpeg.size - at);
    return longer;
}

static int jpegs_checked;

static void check_jpeg(const image_file *file) {
    if (strcmp(file->name, "grey.jpg") != 0) return;
    enum { QUANTIZATION_TABLE = 0xdb };
    assert_non_null(read_silently(padded(file->bytes, QUANTIZATION_TABLE)));
    tess_bytes left_over = padded(file->bytes, JPEG_EOI);
    tess_notes notes = {0};
    tess_image image;
    assert_true(tess_image_decode_with(&image, NULL, test_pool(), left_over.data, left_over.size,
                                       "map", &(tess_image_options){.notes = &notes}, NULL));
    require(notes.count == 1 && notes.items->warning, "no warning");
    assert_contains(notes.items->text, "map: the JPEG file may be damaged");
    tess_notes_free(&notes);
    assert_false(
        tess_image_decode(&image, test_pool(), left_over.data, left_over.size, "map", NULL));
    jpegs_checked++;
}

static void bytes_left_over_after_a_jpeg_scan_are_reported(void **state) {
    each_image_file(check_jpeg, scratch_path("file"));
    assert_int_equal(jpegs_checked, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_flipped_bit_changes_a_deflated_tiff),
        cmocka_unit_test(the_warnings_of_tiff_decoders_count),
        cmocka_unit_test(bytes_left_over_after_a_jpeg_scan_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
