/* JPEG through libjpeg, which tells when it has to make texels up. Its default, integer transform
 * gives the same texels on every instruction set. */
#include "formats/image/codec.h"

#include <jpeglib.h>

#include <jerror.h>
#include <setjmp.h>

/* Huffman coding spends at least one bit on each block of 8 x 8. */
enum { MAX_TEXELS_PER_BYTE = 64 * 8, INKS = 4 };

typedef struct jpeg_reader {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf stop;
    tess_decoding *file;
    bool in_texels; /* the header has been read */
} jpeg_reader;

static void stop_reading(j_common_ptr jpeg) {
    jpeg_reader *reader = jpeg->client_data;
    char text[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, text);
    if (jpeg->err->msg_code == JWRN_JPEG_EOF) tess_fail_truncated(reader->file);
    else if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY) tess_fail_memory(reader->file->error);
    else tess_fail_damaged(reader->file, text);
    longjmp(reader->stop, 1);
}

/* Level -1 is a warning. Bytes left over after a scan are some cameras' padding, but also the only
 * sign that a changed bit threw the decoder off. Most other warnings mean that texels are lost. */
static void on_message(j_common_ptr jpeg, int level) {
    jpeg_reader *reader = jpeg->client_data;
    int code = jpeg->err->msg_code;
    if (level >= 0 || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
        code == JWRN_NOT_SEQUENTIAL)
        return;
    if (code != JWRN_EXTRANEOUS_DATA) stop_reading(jpeg);
    char text[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, text);
    if (reader->in_texels && !tess_doubt(reader->file, text)) longjmp(reader->stop, 1);
}

/* Photoshop, where such files come from, stores each ink inverted. */
static void rgb_from_inks(uint8_t *rgb, const uint8_t *inks, size_t count) {
    for (size_t i = 0; i < count; i++, inks += INKS)
        for (size_t c = 0; c < 3; c++) *rgb++ = (uint8_t)((inks[c] * inks[3] + 127) / 255);
}

static bool read_image(jpeg_reader *reader) {
    struct jpeg_decompress_struct *jpeg = &reader->jpeg;
    tess_decoding *file = reader->file;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, file->data, file->size);
    jpeg_read_header(jpeg, TRUE);
    reader->in_texels = true;
    if (jpeg->out_color_space == JCS_UNKNOWN)
        return tess_fail_damaged(file, "it is neither grey, RGB nor CMYK");
    tess_image shape = {.width = jpeg->image_width,
                        .height = jpeg->image_height,
                        .channels = jpeg->num_components == 1 ? 1 : 3};
    if (!tess_decoding_allocate(file, shape, MAX_TEXELS_PER_BYTE)) return false;
    uint8_t *inks = NULL;
    if (jpeg->out_color_space == JCS_CMYK) {
        inks = tess_pool_alloc(&file->pool, shape.width, INKS);
        if (!inks) return tess_fail_memory(file->error);
    }
    jpeg_start_decompress(jpeg);
    for (uint32_t y = 0; y < shape.height; y++) {
        uint8_t *row = tess_row_from_top(&file->image, y);
        jpeg_read_scanlines(jpeg, inks ? &inks : &row, 1);
        if (inks) rgb_from_inks(row, inks, shape.width);
    }
    jpeg_finish_decompress(jpeg);
    return true;
}

static bool try_reading(jpeg_reader *reader) {
    if (setjmp(reader->stop)) return false;
    return read_image(reader);
}

bool tess_decode_jpeg(tess_decoding *file) {
    jpeg_reader reader = {.file = file};
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.jpeg.client_data = &reader;
    reader.errors.error_exit = stop_reading;
    reader.errors.emit_message = on_message;
    bool read = try_reading(&reader);
    jpeg_destroy_decompress(&reader.jpeg);
    return read;
}
