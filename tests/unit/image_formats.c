/* Reading every format, whole and damaged, and writing ours. */
#include "base/texels.h"
#include "formats/image/png_plain.h"
#include "tests/support/image_files.h"
#include "tests/support/support.h"

#include <ImfCRgbaFile.h>
#include <half.h>
#include <openexr.h>
#include <png.h>
#include <stb_image.h>

static void assert_same_image(const tess_image *image, const tess_image *expected, float tolerance,
                              const char *name) {
    require(image->width == expected->width && image->height == expected->height &&
                image->channels == expected->channels && image->type == expected->type,
            "%s: %u x %u x %u of type %d", name, image->width, image->height, image->channels,
            image->type);
    for (size_t i = 0; i < (size_t)image->width * image->height * image->channels; i++) {
        float value = tess_texel_get(image, i), wanted = tess_texel_get(expected, i);
        require(fabsf(value - wanted) <= tolerance, "%s: value %zu is %.7g, not %.7g", name, i,
                value, wanted);
    }
}

static tess_image decoded(const char *name, const void *data, size_t size) {
    tess_image image;
    tess_error error;
    assert_ok(tess_image_decode(&image, test_pool(), data, size, name, &error), error);
    return image;
}

static const char *refusal(const char *name, const void *data, size_t size) {
    tess_image image;
    tess_error error;
    require(!tess_image_decode(&image, test_pool(), data, size, name, &error), "%s was read", name);
    assert_contains(error.text, name);
    return text_of("%s", error.text);
}

#define LITERAL(text) text, sizeof(text) - 1

static void check_whole(const image_file *file) {
    tess_image image = decoded(file->name, file->bytes.data, file->bytes.size);
    assert_same_image(&image, &file->expected, file->tolerance, file->name);
}

static void every_variant_gives_its_picture(void **state) {
    each_image_file(check_whole, scratch_path("file"));
}

/* A cut may pass only if it takes nothing but padding. */
static void check_cuts(const image_file *file) {
    for (size_t size = 0; size < file->bytes.size; size++) {
        tess_pool pool = {0};
        tess_image image;
        tess_error error;
        void *copy = tess_pool_copy(&pool, file->bytes.data, size, 1);
        if (!tess_image_decode(&image, &pool, copy, size, file->name, &error)) {
            require(error.status == TESS_ERROR_INPUT, "%zu bytes: %s", size, error.text);
            assert_contains(error.text, file->name);
        } else {
            require(file->bytes.size - size < 4, "%s was read from %zu bytes of %zu", file->name,
                    size, file->bytes.size);
            assert_same_image(&image, &file->expected, file->tolerance, file->name);
        }
        tess_pool_free(&pool);
    }
}

static void a_file_cut_at_any_byte_is_refused(void **state) {
    each_image_file(check_cuts, scratch_path("file"));
}

static bool try_decoding(void *context, tess_error *error) {
    const image_file *file = context;
    tess_pool pool = {0};
    tess_image image;
    bool read =
        tess_image_decode(&image, &pool, file->bytes.data, file->bytes.size, file->name, error);
    tess_pool_free(&pool);
    return read;
}

static void check_allocations(const image_file *file) {
    fail_each_allocation(try_decoding, (void *)file);
}

static bool try_writing(void *path, tess_error *error) {
    static uint16_t texels[6] = {1, 2, 3, 4, 5, 6};
    return tess_image_write(path, &(tess_image){3, 2, 1, TESS_TEXEL_U16, texels}, error);
}

static void failed_allocations_are_reported(void **state) {
    each_image_file(check_allocations, scratch_path("file"));
    fail_each_allocation(try_writing, (void *)scratch_path("out.png"));
    fail_each_allocation(try_writing, (void *)scratch_path("out.tif"));
    fail_each_allocation(try_writing, (void *)scratch_path("out.exr"));
    fail_each_allocation(try_writing, (void *)scratch_path("out.hdr"));
}

static void any_flipped_bit_in_a_png_is_noticed(void **state) {
    tess_image image = test_picture(test_pool(), 1, TESS_TEXEL_U16);
    tess_bytes png;
    assert_true(tess_png_encode(&png, test_pool(), &image, NULL));
    for (size_t at = 0; at < png.size; at++) {
        png.data[at] ^= 1 << at % 8;
        refusal("map.png", png.data, png.size);
        png.data[at] ^= 1 << at % 8;
    }
}

static tess_bytes filtered_png(const tess_image *image, int filter) {
    static const int colors[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                 PNG_COLOR_TYPE_RGBA};
    FILE *file = fopen(scratch_path("filtered.png"), "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, image->width, image->height, 8 << image->type,
                 colors[image->channels - 1], 0, 0, 0);
    png_set_filter(png, 0, filter);
    png_set_compression_buffer_size(png, 500); /* several chunks */
    png_write_info(png, info);
    png_set_swap(png);
    for (size_t y = 0; y < image->height; y++) png_write_row(png, tess_row_from_top(image, y));
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    fclose(file);
    return read_file(scratch_path("filtered.png"));
}

/* Called directly, because a reader that gave up would be covered by libpng. */
static void the_fast_png_reader_undoes_every_filter(void **state) {
    uint64_t seed = 2;
    for (uint32_t kind = 0; kind < 4 * 2; kind++) {
        tess_image noise = tess_image_new(test_pool(), 131, 70, 1 + kind % 4, kind / 4);
        for (size_t at = 0; at < tess_image_bytes(&noise); at++) /* small values make ties */
            ((uint8_t *)noise.texels)[at] = random_below(&seed, at < 2000 ? 5 : 256);
        for (int filter = PNG_FILTER_NONE; filter <= 2 * PNG_FILTER_PAETH; filter *= 2) {
            tess_bytes png =
                filtered_png(&noise, filter > PNG_FILTER_PAETH ? PNG_ALL_FILTERS : filter);
            tess_image read =
                tess_image_new(test_pool(), noise.width, noise.height, noise.channels, noise.type);
            assert_true(tess_png_decode_plain(&read, png.data, png.size));
            assert_same_image(&read, &noise, 0, "filtered.png");
        }
    }
}

static tess_image written_and_read(const char *name, const tess_image *image) {
    tess_image read;
    tess_error error;
    assert_ok(tess_image_write(scratch_path(name), image, &error), error);
    assert_ok(tess_image_read(&read, test_pool(), scratch_path(name), &error), error);
    return read;
}

static void writing_loses_nothing(void **state) {
    static const char *const names[] = {"a.png", "a.TIF", "a.tiff", "a.exr"};
    uint64_t seed = 1;
    for (uint32_t i = 0; i < 4 * 3 * 2; i++) {
        tess_image image = test_picture(test_pool(), 1 + i % 4, i / 4 % 3);
        for (size_t at = 0; i >= 12 && at < tess_image_bytes(&image); at++) /* incompressible */
            ((uint8_t *)image.texels)[at] = random_bits(&seed) & (at % 4 == 3 ? 0xbf : 0xff);
        for (size_t n = image.type == TESS_TEXEL_F32; n < TESS_COUNT(names); n++) {
            tess_image read = written_and_read(names[n], &image);
            if (strstr(names[n], ".exr")) {
                assert_int_equal(read.type, TESS_TEXEL_F32);
                for (size_t at = 0; at < tess_image_bytes(&read) / sizeof(float); at++)
                    assert_true(tess_texel_get(&read, at) == tess_texel_get(&image, at));
            } else assert_same_image(&read, &image, 0, names[n]);
        }
    }
}

static void other_readers_agree_with_our_writers(void **state) {
    enum { W = PICTURE_WIDTH, H = PICTURE_HEIGHT };
    tess_image deep = test_picture(test_pool(), 1, TESS_TEXEL_U16);
    written_and_read("deep.png", &deep);
    int width, height, channels;
    uint16_t *texels = stbi_load_16(scratch_path("deep.png"), &width, &height, &channels, 0);
    assert_memory_equal(texels, (uint16_t *)deep.texels + (H - 1) * W, W * sizeof *texels);
    stbi_image_free(texels);

    tess_image floats = test_picture(test_pool(), 4, TESS_TEXEL_F32);
    written_and_read("floats.exr", &floats);
    ImfHalf halves[H][4 * W];
    ImfInputFile *input = ImfOpenInputFile(scratch_path("floats.exr"));
    assert_true(input && ImfInputSetFrameBuffer(input, (ImfRgba *)halves, 1, W) &&
                ImfInputReadPixels(input, 0, H - 1));
    ImfCloseInputFile(input);
    for (int i = 0; i < 4 * W * H; i++)
        assert_int_equal(halves[H - 1 - i / (4 * W)][i % (4 * W)],
                         imath_float_to_half(tess_texel_get(&floats, i)));
}

static void an_unfit_output_is_refused(void **state) {
    tess_image floats = test_picture(test_pool(), 1, TESS_TEXEL_F32);
    tess_error error;
    assert_false(tess_image_write(scratch_path("floats.png"), &floats, &error));
    assert_contains(error.text, "floats.png: PNG cannot hold float");
    assert_false(file_exists(scratch_path("floats.png")));
    assert_false(tess_image_check_output("map.jpg", TESS_TEXEL_U8, &error));
    assert_contains(error.text, ".png, .tif or .exr");
}

/* One row of one texel, in float channels that hold 1, 2, ... in the order of their names. */
static tess_bytes exr_with_channels(const char *const *names) {
    const char *path = scratch_path("channels.exr");
    exr_context_t exr;
    int part, count = 0;
    exr_start_write(&exr, path, EXR_WRITE_FILE_DIRECTLY, NULL);
    exr_add_part(exr, NULL, EXR_STORAGE_SCANLINE, &part);
    exr_initialize_required_attr_simple(exr, part, 1, 1, EXR_COMPRESSION_NONE);
    for (; names[count]; count++)
        exr_add_channel(exr, part, names[count], EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LINEAR, 1, 1);
    exr_write_header(exr);
    exr_write_scanline_chunk(exr, part, 0, (float[]){1, 2, 3, 4}, count * sizeof(float));
    assert_int_equal(exr_finish(&exr), EXR_ERR_SUCCESS);
    return read_file(path);
}

static void exr_channels_are_chosen_by_name(void **state) {
    static const struct {
        const char *names[5];
        uint32_t channels;
        float first;
    } cases[] = {{{"Z"}, 1, 1},
                 {{"A", "R", "Z"}, 1, 2},
                 {{"A", "Y"}, 2, 2},
                 {{"disp.B", "disp.G", "disp.R"}, 3, 3},
                 {{"Y", "ao.B", "ao.G", "ao.R"}, 1, 1}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        tess_bytes exr = exr_with_channels(cases[i].names);
        tess_image image = decoded("a.exr", exr.data, exr.size);
        assert_int_equal(image.channels, cases[i].channels);
        assert_near(tess_texel_get(&image, 0), cases[i].first, 0);
    }
    tess_bytes exr = exr_with_channels((const char *[]){"ao.Y", "disp.Y", NULL});
    assert_contains(refusal("a.exr", exr.data, exr.size),
                    "ao.Y, disp.Y; choose a layer or channel with --height-layer");
}

static const char *layer_of(tess_bytes exr, const char *layer) {
    tess_image image;
    tess_error error;
    if (!tess_image_decode_with(&image, NULL, test_pool(), exr.data, exr.size, "a.exr",
                                &(tess_image_options){.layer = layer}, &error))
        return text_of("%s", error.text);
    return text_of("%u channels from %g", image.channels, tess_texel_get(&image, 0));
}

static void an_exr_layer_can_be_chosen(void **state) {
    tess_bytes exr = exr_with_channels(
        (const char *[]){"View.Color.B", "View.Color.G", "View.Color.R", "View.Height.X", NULL});
    assert_string_equal(layer_of(exr, "View.Height"), "1 channels from 4");
    assert_string_equal(layer_of(exr, "height"), "1 channels from 4");
    assert_string_equal(layer_of(exr, "Color"), "3 channels from 3");
    assert_string_equal(layer_of(exr, "View.Color.G"), "1 channels from 2");
    assert_contains(layer_of(exr, "eight"),
                    "none of its layers and channels, which are View.Color.B/G/R, View.Height.X");
    exr = exr_with_channels((const char *[]){"Z", "far.Depth.Z", "near.Depth.Z", NULL});
    assert_string_equal(layer_of(exr, "Z"), "1 channels from 1");
    assert_contains(layer_of(exr, "Depth"), "names several");
}

static void a_part_of_an_exr_can_be_chosen(void **state) {
    const char *path = scratch_path("parts.exr"), *names[] = {"color", "height"};
    exr_context_t exr;
    exr_start_write(&exr, path, EXR_WRITE_FILE_DIRECTLY, NULL);
    for (int i = 0, part = 0; i < 2; i++) {
        exr_add_part(exr, names[i], EXR_STORAGE_SCANLINE, &part);
        exr_initialize_required_attr_simple(exr, part, 1, 1, EXR_COMPRESSION_NONE);
        exr_add_channel(exr, part, "Y", EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LINEAR, 1, 1);
    }
    exr_write_header(exr);
    for (int part = 0; part < 2; part++)
        exr_write_scanline_chunk(exr, part, 0, &(float){7 + (float)part}, sizeof(float));
    assert_int_equal(exr_finish(&exr), EXR_ERR_SUCCESS);
    assert_string_equal(layer_of(read_file(path), NULL), "1 channels from 7");
    assert_string_equal(layer_of(read_file(path), "height"), "1 channels from 8");
}

static uint8_t *just_after(tess_bytes bytes, const void *text, size_t size) {
    uint8_t *found = memmem(bytes.data, bytes.size, text, size);
    require(found, "the field is missing");
    return found + size;
}

static void a_tiny_data_window_is_valid(void **state) {
    tess_bytes exr = exr_with_channels((const char *[]){"Y", NULL});
    memcpy(just_after(exr, LITERAL("displayWindow\0box2i\0")) + 4, (int32_t[]){-3, -2, 2044, 2045},
           16);
    tess_image image = decoded("a.exr", exr.data, exr.size);
    assert_true(image.width == 2048 && image.height == 2048);
    assert_memory_equal((float *)tess_row_from_top(&image, 2) + 2, ((float[]){0, 1, 0}), 12);
}

static void tga_bmp_and_hdr_are_written(void **state) {
    for (uint32_t channels = 1; channels <= 4; channels++) {
        tess_image image = test_picture(test_pool(), channels, TESS_TEXEL_U8),
                   tga = written_and_read("a.tga", &image);
        assert_same_image(&tga, &image, 0, "a.tga");
        tess_image bmp = written_and_read("a.bmp", &image),
                   rgba = tess_image_rgba(test_pool(), &image, false);
        bmp = tess_image_rgba(test_pool(), &bmp, false);
        assert_same_image(&bmp, &rgba, 0, "a.bmp");
    }
    tess_image light = test_picture(test_pool(), 3, TESS_TEXEL_F32);
    tess_error error;
    assert_false(tess_image_write(scratch_path("a.hdr"), &light, &error));
    assert_contains(error.text, "cannot hold negative");
    for (size_t i = 0; i < 3 * PICTURE_WIDTH * PICTURE_HEIGHT; i++) ((float *)light.texels)[i] += 3;
    tess_image hdr = written_and_read("a.hdr", &light);
    assert_same_image(&hdr, &light, 1 / 64.0f, "a.hdr"); /* half a step of values below 8 */
    tess_image_round_for_output(&light, "a.hdr");
    assert_same_image(&hdr, &light, 0, "a.hdr");
    assert_false(tess_image_check_output("a.tga", TESS_TEXEL_U16, &error));
    assert_contains(error.text, "TGA cannot hold 16-bit");
}

static void unreadable_compressions_are_named(void **state) {
    tess_bytes exr = exr_with_channels((const char *[]){"Z", NULL});
    uint8_t *compression = just_after(exr, LITERAL("compression\0compression\0\1\0\0\0"));
    *compression = 10;
    assert_contains(refusal("a.exr", exr.data, exr.size), "HTJ2K");
    *compression = EXR_COMPRESSION_DWAB;
    assert_contains(refusal("a.exr", exr.data, exr.size), "DWAB");

    tess_image image = test_picture(test_pool(), 1, TESS_TEXEL_U8);
    written_and_read("a.tif", &image);
    tess_bytes tiff = read_file(scratch_path("a.tif"));
    memcpy(just_after(tiff, LITERAL("\3\1\3\0\1\0\0\0")), (uint8_t[]){0x98, 0x87}, 2);
    assert_contains(refusal("a.tif", tiff.data, tiff.size), "JPEG 2000");
    assert_contains(refusal("a.bmp", (uint8_t[54]){'B', 'M', [14] = 40, [30] = 1}, 54), "RLE");
}

static void other_files_are_named_for_what_they_are(void **state) {
    assert_contains(refusal("a.png", "", 0), "empty");
    assert_contains(refusal("a.png", LITERAL("DDS |")), "DDS");
    assert_contains(refusal("a.png", LITERAL("version https://git-lfs.github.com/spec/v1")),
                    "git lfs pull");
    assert_contains(refusal("a.png", LITERAL("<html>not found</html>")), "not an image");
}

static void raw_files_are_square_unless_named_otherwise(void **state) {
    tess_image image = decoded("8x1/island_4x4.r16", LITERAL("BM\0\0\0\0\1\2"));
    assert_true(image.width == 2 && image.height == 2);
    assert_memory_equal(image.texels, ((uint16_t[]){0, 0x201, 'M' << 8 | 'B', 0}), 8);
    assert_contains(refusal("a.r16", LITERAL("123456")), "1024x512");
}

static void a_pgm_header_may_end_in_crlf(void **state) {
    tess_image image = decoded("a.pgm", LITERAL("P5\r\n2 1\r\n255\r\n\n "));
    assert_memory_equal(image.texels, "\n ", 2);
    assert_contains(refusal("a.pgm", LITERAL("P5 1 1 9 \n")), "above its maximum");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_variant_gives_its_picture),
        cmocka_unit_test(a_file_cut_at_any_byte_is_refused),
        cmocka_unit_test(failed_allocations_are_reported),
        cmocka_unit_test(any_flipped_bit_in_a_png_is_noticed),
        cmocka_unit_test(the_fast_png_reader_undoes_every_filter),
        cmocka_unit_test(writing_loses_nothing),
        cmocka_unit_test(other_readers_agree_with_our_writers),
        cmocka_unit_test(an_unfit_output_is_refused),
        cmocka_unit_test(exr_channels_are_chosen_by_name),
        cmocka_unit_test(an_exr_layer_can_be_chosen),
        cmocka_unit_test(a_part_of_an_exr_can_be_chosen),
        cmocka_unit_test(a_tiny_data_window_is_valid),
        cmocka_unit_test(tga_bmp_and_hdr_are_written),
        cmocka_unit_test(unreadable_compressions_are_named),
        cmocka_unit_test(other_files_are_named_for_what_they_are),
        cmocka_unit_test(raw_files_are_square_unless_named_otherwise),
        cmocka_unit_test(a_pgm_header_may_end_in_crlf),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
