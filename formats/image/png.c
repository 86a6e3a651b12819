/* Reading PNG through libpng, which checks every chunk's CRC. Gamma and colour profiles are
 * ignored. */
#include "formats/image/png_plain.h"

#include <png.h>
#include <string.h>

typedef struct png_source {
    tess_decoding *file;
    size_t at;
} png_source;

static void ignore_warning(png_structp png, png_const_charp text) {
    (void)png, (void)text;
}

static void stop_reading(png_structp png, png_const_charp text) {
    tess_fail_damaged(png_get_error_ptr(png), text);
    png_longjmp(png, 1);
}

static void read_bytes(png_structp png, png_bytep bytes, size_t size) {
    png_source *source = png_get_io_ptr(png);
    if (size > source->file->size - source->at) {
        tess_fail_truncated(source->file);
        png_longjmp(png, 1);
    }
    memcpy(bytes, source->file->data + source->at, size);
    source->at += size;
}

static bool read_image(tess_decoding *file, png_structp png, png_infop info) {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours have the better message */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* skips all metadata */
    png_read_info(png, info);
    int depth = png_get_bit_depth(png, info), color = png_get_color_type(png, info);
    bool alpha = (color & PNG_COLOR_MASK_ALPHA) || png_get_valid(png, info, PNG_INFO_tRNS);
    tess_image shape = {.width = png_get_image_width(png, info),
                        .height = png_get_image_height(png, info),
                        .channels = (color & PNG_COLOR_MASK_COLOR ? 3U : 1U) + alpha,
                        .type = depth == 16 ? TESS_TEXEL_U16 : TESS_TEXEL_U8};
    double stored_bytes = depth * png_get_channels(png, info) / 8.0;
    if (!tess_decoding_allocate(file, shape, TESS_DEFLATE_MAX_RATIO / stored_bytes)) return false;

    bool plain = depth >= 8 && png_get_channels(png, info) == shape.channels &&
                 png_get_interlace_type(png, info) == PNG_INTERLACE_NONE;
    if (plain && tess_png_decode_plain(&file->image, file->data, file->size)) return true;

    png_set_expand(png);
    if (TESS_LITTLE_ENDIAN) png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    if (png_get_rowbytes(png, info) != tess_row_bytes(&shape))
        return tess_fail_damaged(file, "its transparency does not fit its colour type");
    for (int pass = 0; pass < passes; pass++)
        for (uint32_t row = 0; row < shape.height; row++)
            png_read_row(png, tess_row_from_top(&file->image, row), NULL);
    png_read_end(png, NULL);
    return true;
}

static bool try_reading(tess_decoding *file, png_structp png, png_infop info) {
    if (setjmp(png_jmpbuf(png))) return false;
    return read_image(file, png, info);
}

bool tess_decode_png(tess_decoding *file) {
    png_source source = {.file = file};
    png_structp png =
        png_create_read_struct(PNG_LIBPNG_VER_STRING, file, stop_reading, ignore_warning);
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &source, read_bytes);
    bool read = info ? try_reading(file, png, info) : tess_fail_memory(file->error);
    png_destroy_read_struct(&png, &info, NULL);
    return read;
}
