/* Writing TIFF: little-endian strips, deflated after the predictor that suits the type. */
#include "formats/image/tiff_file.h"

#include <string.h>

enum { ROWS_PER_STRIP = 32, COMPRESSION_LEVEL = 4 };

static void describe(TIFF *tiff, const tess_image *image) {
    bool is_float = image->type == TESS_TEXEL_F32;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, image->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, image->height);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, (int)image->channels);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 8 * (int)tess_texel_bytes(image->type));
    TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, is_float ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 image->channels < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
    if (image->channels % 2 == 0)
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, (uint16_t[]){EXTRASAMPLE_UNASSALPHA});
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, ROWS_PER_STRIP);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    TIFFSetField(tiff, TIFFTAG_ZIPQUALITY, COMPRESSION_LEVEL);
    TIFFSetField(tiff, TIFFTAG_PREDICTOR,
                 is_float ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL);
}

static bool write_strips(TIFF *tiff, const tess_image *image, uint8_t *strip) {
    size_t row_bytes = tess_row_bytes(image);
    for (uint32_t top = 0; top < image->height; top += ROWS_PER_STRIP) {
        size_t rows = TESS_MIN(ROWS_PER_STRIP, image->height - top);
        for (size_t y = 0; y < rows; y++)
            memcpy(strip + y * row_bytes, tess_row_from_top(image, top + y), row_bytes);
        if (TIFFWriteEncodedStrip(tiff, top / ROWS_PER_STRIP, strip, (tmsize_t)(rows * row_bytes)) <
            0)
            return false;
    }
    return TIFFWriteDirectory(tiff);
}

bool tess_tiff_encode(tess_bytes *tiff, tess_pool *pool, const tess_image *image,
                      tess_error *error) {
    uint8_t *strip = tess_pool_alloc(pool, ROWS_PER_STRIP, tess_row_bytes(image));
    if (!strip) return tess_fail_memory(error);
    tess_memory_file memory = {.pool = pool};
    tess_tiff_file file = {.memory = &memory};
    bool needs_big_tiff = tess_image_bytes(image) > INT32_MAX;
    TIFF *writer = tess_tiff_open(&file, needs_big_tiff ? "wl8" : "wl");
    if (writer) describe(writer, image);
    bool written = writer && write_strips(writer, image, strip);
    if (writer) TIFFClose(writer);
    *tiff = memory.bytes;
    if (pool->failed) return tess_fail_memory(error);
    return written || tess_fail(error, TESS_ERROR_IO, "cannot encode TIFF: %s", file.message);
}
