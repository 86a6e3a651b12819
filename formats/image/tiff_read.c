/* Reading the first image of a TIFF. libtiff decompresses; the samples are arranged here, because
 * its own RGBA reader cuts them to 8 bits. A strip is treated as a tile as wide as the image. */
#include "formats/image/tiff_file.h"

#include <half.h>
#include <libdeflate.h>
#include <string.h>

typedef struct tiff_reader {
    tess_decoding *file;
    tess_tiff_file source;
    TIFF *tiff;
    uint32_t width, height; /* as stored, before the orientation applies */
    uint32_t tile_width, tile_height;
    uint16_t bits, samples, format, photometric, compression, orientation;
    bool planar;
    uint16_t *palette[3];
    ptrdiff_t origin, step_x, step_y; /* where stored texels go in the image, counted in texels */
} tiff_reader;

static bool fail_library(const tiff_reader *reader) {
    return reader->source.overrun ? tess_fail_truncated(reader->file)
                                  : tess_fail_damaged(reader->file, reader->source.message);
}

static bool read_tags(tiff_reader *reader) {
    TIFF *tiff = reader->tiff;
    uint16_t planes = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &reader->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &reader->height);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &reader->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &reader->samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &reader->format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &reader->compression);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &reader->orientation);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planes);
    reader->planar = planes == PLANARCONFIG_SEPARATE;
    if (!TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &reader->photometric))
        reader->photometric = reader->samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
    if (reader->photometric == PHOTOMETRIC_YCBCR && reader->compression == COMPRESSION_JPEG &&
        !reader->planar && TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        reader->photometric = PHOTOMETRIC_RGB;
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &reader->tile_width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &reader->tile_height);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &reader->tile_height);
        reader->tile_width = reader->width;
        reader->tile_height = TESS_MIN(reader->tile_height, reader->height);
    }
    if (!reader->tile_width || !reader->tile_height)
        return tess_fail_damaged(reader->file, "its strips or tiles are empty");
    uint16_t **palette = reader->palette;
    if (reader->photometric == PHOTOMETRIC_PALETTE &&
        (reader->bits > 16 || reader->samples != 1 || reader->format != SAMPLEFORMAT_UINT ||
         !TIFFGetField(tiff, TIFFTAG_COLORMAP, &palette[0], &palette[1], &palette[2])))
        return tess_fail_damaged(reader->file, "its palette is missing or does not fit");
    return true;
}

/* libtiff gives a tag that it does not know as a counted array. NULL if the file lacks it. */
static const void *unknown_tag(uint32_t *count, TIFF *tiff, uint32_t tag, TIFFDataType type) {
    const TIFFField *field = TIFFFindField(tiff, tag, type);
    void *values = NULL;
    if (!field || !TIFFFieldPassCount(field) || TIFFFieldReadCount(field) != TIFF_VARIABLE2)
        return NULL;
    return TIFFGetField(tiff, tag, count, &values) ? values : NULL;
}

/* What GeoTIFF and GDAL tell of an elevation model. */
static bool read_elevation_tags(const tiff_reader *reader) {
    enum { GEO_KEY_DIRECTORY = 34735, GDAL_NO_DATA = 42113 };
    tess_decoding *file = reader->file;
    file->is_signed = reader->format == SAMPLEFORMAT_INT;
    if (reader->bits == 32) file->sample_range = file->is_signed ? INT32_MAX : UINT32_MAX;
    if (reader->bits <= 16) {
        file->sample_range = (1U << reader->bits) - 1;
        file->sample_offset = file->is_signed ? 1U << (reader->bits - 1) : 0;
    }
    if (reader->format == SAMPLEFORMAT_IEEEFP) file->sample_range = 0;
    uint32_t length = 0;
    file->is_georeferenced =
        unknown_tag(&length, reader->tiff, GEO_KEY_DIRECTORY, TIFF_SHORT) != NULL;
    const TIFFField *field = TIFFFindField(reader->tiff, GDAL_NO_DATA, TIFF_ASCII);
    const char *text = unknown_tag(&length, reader->tiff, GDAL_NO_DATA, TIFF_ASCII);
    if (field && !TIFFFieldPassCount(field) && TIFFGetField(reader->tiff, GDAL_NO_DATA, &text))
        length = (uint32_t)strlen(text); /* later versions of libtiff know this one */
    if (!text) return true;
    char *copy = TESS_ZEROED(&file->pool, char, (size_t)length + 1);
    file->no_data = copy ? memcpy(copy, text, length) : NULL;
    return copy || tess_fail_memory(file->error);
}

static bool check_support(const tiff_reader *reader) {
    tess_error *error = reader->file->error;
    if (!TIFFIsCODECConfigured(reader->compression)) {
        const TIFFCodec *codec = TIFFFindCODEC(reader->compression);
        const char *name = reader->compression == COMPRESSION_JP2000 ? "JPEG 2000"
                           : reader->compression == COMPRESSION_JXL  ? "JPEG XL"
                           : codec                                   ? codec->name
                                                                     : "unknown";
        return tess_fail(error, TESS_ERROR_INPUT,
                         "libtiff cannot read compression %u (%s); save with ZIP, LZW or none",
                         reader->compression, name);
    }
    if (reader->photometric > PHOTOMETRIC_PALETTE)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s colours (photometric %u) cannot be read; save as grey or RGB",
                         reader->photometric == PHOTOMETRIC_SEPARATED ? "CMYK"
                         : reader->photometric == PHOTOMETRIC_YCBCR   ? "YCbCr"
                                                                      : "Lab and similar",
                         reader->photometric);
    unsigned bits = reader->bits;
    bool readable = reader->format == SAMPLEFORMAT_IEEEFP
                        ? bits == 16 || bits == 32 || bits == 64
                        : reader->format <= SAMPLEFORMAT_VOID && bits && (bits <= 16 || bits == 32);
    return readable || tess_fail(error, TESS_ERROR_INPUT,
                                 "%u-bit samples of format %u cannot be read; save with 8 or 16 "
                                 "bits, or as 32-bit floats",
                                 bits, reader->format);
}

static double max_compression_ratio(uint16_t compression) {
    enum { PACKBITS = 64, LZW = 4096, ZSTANDARD = 1 << 15 };
    switch (compression) {
    case COMPRESSION_NONE: return 1;
    case COMPRESSION_PACKBITS: return PACKBITS;
    case COMPRESSION_LZW: return LZW;
    case COMPRESSION_DEFLATE:
    case COMPRESSION_ADOBE_DEFLATE: return TESS_DEFLATE_MAX_RATIO;
    default: return ZSTANDARD;
    }
}

static bool needs_floats(const tiff_reader *reader) {
    return reader->format == SAMPLEFORMAT_IEEEFP || reader->bits > 16;
}

static bool allocate(tiff_reader *reader) {
    bool transposed = reader->orientation >= ORIENTATION_LEFTTOP;
    bool bytes = reader->bits == 8 && !reader->palette[0];
    tess_image shape = {.width = transposed ? reader->height : reader->width,
                        .height = transposed ? reader->width : reader->height,
                        .channels = reader->palette[0] ? 3 : TESS_MIN(reader->samples, 4U),
                        .type = needs_floats(reader) ? TESS_TEXEL_F32
                                : bytes              ? TESS_TEXEL_U8
                                                     : TESS_TEXEL_U16};
    double stored_bytes = reader->bits * reader->samples / 8.0;
    double ratio = max_compression_ratio(reader->compression);
    if (!tess_decoding_allocate(reader->file, shape, ratio / stored_bytes)) return false;
    double tile_texels = (double)reader->tile_width * reader->tile_height;
    if (tile_texels * stored_bytes > (double)reader->file->file_size * ratio)
        return tess_fail_damaged(reader->file, "it cannot hold even one of its tiles");

    /* Orientations 1 to 4, and again 5 to 8, start at these corners of the picture. */
    enum { TOP_LEFT, TOP_RIGHT, BOTTOM_RIGHT, BOTTOM_LEFT };
    int corner = (reader->orientation - 1) % 4;
    bool right = corner == TOP_RIGHT || corner == BOTTOM_RIGHT, top = corner <= TOP_RIGHT;
    ptrdiff_t width = shape.width, across = right ? -1 : 1, along = top ? -width : width;
    reader->origin = (right ? width - 1 : 0) + (top ? width * (shape.height - 1) : 0);
    reader->step_x = transposed ? along : across;
    reader->step_y = transposed ? across : along;
    return true;
}

/* Sample `at` of a row. Whole bytes are in the machine's order, other sizes are packed big end
 * first. */
static uint32_t integer_at(const uint8_t *row, size_t at, unsigned bits) {
    if (bits == 8) return row[at];
    if (bits == 16) return ((const uint16_t *)row)[at];
    if (bits == 32) return ((const uint32_t *)row)[at];
    uint32_t value = 0;
    for (size_t bit = at * bits; bit < (at + 1) * bits; bit++)
        value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

static float float_at(const tiff_reader *reader, const uint8_t *row, size_t at) {
    if (reader->format == SAMPLEFORMAT_INT)
        return (float)(((const int32_t *)row)[at] / (double)INT32_MAX);
    if (reader->format != SAMPLEFORMAT_IEEEFP)
        return (float)(((const uint32_t *)row)[at] / (double)UINT32_MAX);
    if (reader->bits == 16) return imath_half_to_float(((const uint16_t *)row)[at]);
    return reader->bits == 32 ? ((const float *)row)[at] : (float)((const double *)row)[at];
}

static void store_sample(const tiff_reader *reader, size_t texel, size_t channel,
                         const uint8_t *row, size_t at) {
    const tess_image *image = &reader->file->image;
    size_t to = texel * image->channels + channel;
    bool inverted = reader->photometric == PHOTOMETRIC_MINISWHITE && channel == 0;
    if (needs_floats(reader)) {
        float value = float_at(reader, row, at);
        ((float *)image->texels)[to] = inverted ? 1 - value : value;
        return;
    }
    uint32_t value = integer_at(row, at, reader->bits), top = (1U << reader->bits) - 1;
    if (reader->format == SAMPLEFORMAT_INT) value ^= top / 2 + 1; /* zero becomes the midlevel */
    if (inverted) value = top - value;
    uint16_t *wide = image->texels;
    if (image->type == TESS_TEXEL_U8) ((uint8_t *)image->texels)[to] = (uint8_t)value;
    else if (reader->palette[0])
        for (size_t c = 0; c < 3; c++) wide[to + c] = reader->palette[c][value];
    else wide[to] = (uint16_t)(top == UINT16_MAX ? value : (value * UINT16_MAX + top / 2) / top);
}

/* libtiff stops inflating when it has enough bytes, and so never sees the stream's checksum. Some
 * writers fill a last strip with rows beyond the image, for which there is room here. */
static bool check_deflate(const tiff_reader *reader, uint32_t number, size_t row_bytes) {
    TIFF *tiff = reader->tiff;
    tess_decoding *file = reader->file;
    uint16_t fill_order = 0;
    uint32_t rows = reader->tile_height;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_FILLORDER, &fill_order);
    if (!TIFFIsTiled(tiff)) TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &rows);
    uint64_t offset = TIFFGetStrileOffset(tiff, number),
             size = TIFFGetStrileByteCount(tiff, number);
    if (offset > file->size || size > file->size - offset) return tess_fail_truncated(file);
    size_t room = TESS_MIN(row_bytes * TESS_MIN(rows, 2 * TESS_MAX_IMAGE_SIDE),
                           size * TESS_DEFLATE_MAX_RATIO),
           used = 0;
    uint8_t *stream = tess_pool_copy(&file->pool, file->data + offset, size, 1);
    uint8_t *scratch = TESS_NEW(&file->pool, uint8_t, room);
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    bool ready = stream && scratch && inflater;
    if (ready && fill_order == FILLORDER_LSB2MSB) TIFFReverseBits(stream, (tmsize_t)size);
    bool sound = ready && libdeflate_zlib_decompress(inflater, stream, size, scratch, room,
                                                     &used) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    tess_pool_release(&file->pool, scratch);
    tess_pool_release(&file->pool, stream);
    if (!ready) return tess_fail_memory(file->error);
    return sound || tess_fail_damaged(file, "its compressed texels fail their checksum");
}

/* Decoders that lose their way often carry on, with no more than a message. */
static bool check_messages(const tiff_reader *reader) {
    const char *warning = reader->source.warning;
    if (reader->source.message[0]) return fail_library(reader);
    if (!warning[0]) return true;
    return strstr(warning, "extraneous bytes") ? tess_doubt(reader->file, warning)
                                               : tess_fail_damaged(reader->file, warning);
}

static bool read_tile(const tiff_reader *reader, uint8_t *tile, size_t row_bytes, uint32_t left,
                      uint32_t top, uint16_t plane) {
    TIFF *tiff = reader->tiff;
    uint32_t columns = TESS_MIN(reader->tile_width, reader->width - left);
    uint32_t rows = TESS_MIN(reader->tile_height, reader->height - top);
    tmsize_t size = (tmsize_t)(row_bytes * (TIFFIsTiled(tiff) ? reader->tile_height : rows));
    uint32_t number = TIFFIsTiled(tiff) ? TIFFComputeTile(tiff, left, top, 0, plane)
                                        : TIFFComputeStrip(tiff, top, plane);
    tmsize_t got = TIFFIsTiled(tiff) ? TIFFReadEncodedTile(tiff, number, tile, size)
                                     : TIFFReadEncodedStrip(tiff, number, tile, size);
    if (got != size) return fail_library(reader);
    bool deflated = reader->compression == COMPRESSION_DEFLATE ||
                    reader->compression == COMPRESSION_ADOBE_DEFLATE;
    if (!check_messages(reader) || (deflated && !check_deflate(reader, number, row_bytes)))
        return false;

    size_t stride = reader->planar ? 1 : reader->samples;
    size_t kept = TESS_MIN(stride, reader->file->image.channels);
    for (uint32_t y = 0; y < rows; y++, tile += row_bytes) {
        ptrdiff_t texel = reader->origin + (top + y) * reader->step_y + left * reader->step_x;
        for (size_t x = 0; x < columns; x++, texel += reader->step_x)
            for (size_t c = 0; c < kept; c++)
                store_sample(reader, (size_t)texel, plane + c, tile, x * stride + c);
    }
    return true;
}

static bool read_tiles(const tiff_reader *reader) {
    size_t stride = reader->planar ? 1 : reader->samples;
    size_t row_bytes = (reader->tile_width * stride * reader->bits + 7) / 8;
    uint8_t *tile = tess_pool_zeroed(&reader->file->pool, reader->tile_height, row_bytes);
    if (!tile) return tess_fail_memory(reader->file->error);
    uint32_t planes = reader->planar ? TESS_MIN(reader->samples, 4U) : 1;
    for (uint32_t plane = 0; plane < planes; plane++)
        for (uint32_t top = 0; top < reader->height; top += reader->tile_height)
            for (uint32_t left = 0; left < reader->width; left += reader->tile_width)
                if (!read_tile(reader, tile, row_bytes, left, top, (uint16_t)plane)) return false;
    /* libtiff carries on without a tag that is cut off, which may have been the sample format. */
    return !reader->source.overrun || tess_fail_truncated(reader->file);
}

bool tess_decode_tiff(tess_decoding *file) {
    tiff_reader reader = {
        .file = file,
        .source = {.data = file->data, .stream = file->stream, .size = file->file_size}};
    reader.tiff = tess_tiff_open(&reader.source, "rm");
    if (!reader.tiff) return fail_library(&reader);
    bool read = read_tags(&reader) && check_support(&reader) && read_elevation_tags(&reader) &&
                allocate(&reader);
    reader.source.message[0] = reader.source.warning[0] = 0; /* of tags that we do not use */
    read = read && read_tiles(&reader);
    TIFFClose(reader.tiff);
    return read;
}
