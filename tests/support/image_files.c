#include "tests/support/image_files.h"

#include "base/texels.h"

#include <ImfCRgbaFile.h>
#include <half.h>
#include <jpeglib.h>
#include <png.h>
#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>
#include <webp/encode.h>

enum { W = PICTURE_WIDTH, H = PICTURE_HEIGHT, TEXELS = W * H, TILE = 16 };

typedef struct studio {
    void (*visit)(const image_file *file);
    const char *path;
    tess_pool pool;
} studio;

tess_image test_picture(tess_pool *pool, uint32_t channels, tess_texel type) {
    tess_image image = tess_image_new(pool, W, H, channels, type);
    for (uint32_t i = 0; i < TEXELS * channels; i++) {
        uint32_t c = i % channels, x = i / channels % W, y = i / channels / W;
        float value =
            (float)(x * (300 + 170 * c) + y * (1900 - 400 * c) + x * y * 7 + 901 * c) / 65535;
        tess_texel_set(&image, i, type == TESS_TEXEL_F32 ? 9 * value - 3 : value);
    }
    return image;
}

/* The place of a value, with rows counted from the top. */
static size_t from_top(const tess_image *image, size_t x, size_t y, size_t c) {
    return ((H - 1 - y) * W + x) * image->channels + c;
}

static void *rows_from_top(studio *s, const tess_image *image) {
    size_t row = tess_image_bytes(image) / H;
    uint8_t *rows = tess_pool_alloc(&s->pool, H, row);
    for (size_t y = 0; y < H; y++)
        memcpy(rows + y * row, (uint8_t *)image->texels + (H - 1 - y) * row, row);
    return rows;
}

static void offer(studio *s, const char *name, tess_image expected, float tolerance) {
    image_file file = {name, .expected = expected, .tolerance = tolerance};
    if (!tess_file_read(&file.bytes, &s->pool, s->path, NULL)) abort();
    s->visit(&file);
}

/* A palette image stores the 8-bit grey picture as indices; a 2-bit image stores its top bits. */
static void png_file(studio *s, const char *name, int color, int depth, int interlace) {
    bool paletted = color == PNG_COLOR_TYPE_PALETTE;
    uint32_t channels =
        paletted ? 1 : (color & PNG_COLOR_MASK_COLOR ? 3 : 1) + !!(color & PNG_COLOR_MASK_ALPHA);
    tess_image image =
        test_picture(&s->pool, channels, depth == 16 ? TESS_TEXEL_U16 : TESS_TEXEL_U8);
    uint8_t *rows = rows_from_top(s, &image), *texels = image.texels;
    FILE *file = fopen(s->path, "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, W, H, depth, color, interlace, 0, 0);
    png_set_gAMA(png, info, 1 / 2.2);
    if (paletted) {
        png_color palette[256];
        png_byte alphas[256];
        for (int i = 0; i < 256; i++)
            palette[i] = (png_color){i, 255 - i, i / 2}, alphas[i] = i ^ 85;
        png_set_PLTE(png, info, palette, 256);
        png_set_tRNS(png, info, alphas, 256, NULL);
        image = tess_image_new(&s->pool, W, H, 4, TESS_TEXEL_U8);
        for (size_t i = 0; i < TEXELS; i++) {
            memcpy((uint8_t *)image.texels + 4 * i, &palette[texels[i]], 3);
            ((uint8_t *)image.texels)[4 * i + 3] = alphas[texels[i]];
        }
    }
    for (size_t i = 0; i < TEXELS && depth == 2; i++)
        rows[i] >>= 6, texels[i] = (texels[i] >> 6) * 85;
    png_bytep pointers[H];
    for (size_t y = 0; y < H; y++) pointers[y] = rows + y * W * channels * (depth == 16 ? 2 : 1);
    png_set_rows(png, info, pointers);
    png_write_png(png, info, PNG_TRANSFORM_SWAP_ENDIAN | PNG_TRANSFORM_PACKING, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(file);
    offer(s, name, image, 0);
}

static void jpeg_file(studio *s, const char *name, J_COLOR_SPACE space, bool progressive) {
    uint32_t channels = space == JCS_GRAYSCALE ? 1 : 3;
    tess_image image = test_picture(&s->pool, channels, TESS_TEXEL_U8);
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    FILE *file = fopen(s->path, "wb");
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = W, jpeg.image_height = H, jpeg.in_color_space = space;
    jpeg.input_components = space == JCS_CMYK ? 4 : (int)channels;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 98, TRUE);
    if (progressive) jpeg_simple_progression(&jpeg);
    jpeg_start_compress(&jpeg, TRUE);
    for (size_t y = 0; y < H; y++) {
        uint8_t row[4 * W];
        memset(row, 255, sizeof row);
        for (size_t x = 0; x < W; x++)
            memcpy(row + x * jpeg.input_components,
                   (uint8_t *)image.texels + from_top(&image, x, y, 0), channels);
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){row}, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    fclose(file);
    offer(s, name, image, 0.025f);
}

static void stb_files(studio *s) {
    tess_image grey = test_picture(&s->pool, 1, TESS_TEXEL_U8);
    tess_image rgb = test_picture(&s->pool, 3, TESS_TEXEL_U8);
    tess_image rgba = test_picture(&s->pool, 4, TESS_TEXEL_U8);
    stbi_write_bmp(s->path, W, H, 3, rows_from_top(s, &rgb));
    offer(s, "rgb.bmp", rgb, 0);
    stbi_write_bmp(s->path, W, H, 4, rows_from_top(s, &rgba));
    offer(s, "rgba.bmp", rgba, 0);
    stbi_write_tga_with_rle = 0;
    stbi_write_tga(s->path, W, H, 1, rows_from_top(s, &grey));
    offer(s, "grey.tga", grey, 0);
    stbi_write_tga_with_rle = 1;
    stbi_write_tga(s->path, W, H, 4, rows_from_top(s, &rgba));
    offer(s, "rle.tga", rgba, 0);

    FILE *file = fopen(s->path, "wb");
    fwrite((uint8_t[18]){[2] = 3, [12] = W, [14] = H, [16] = 8, [17] = 0x30}, 1, 18, file);
    for (size_t i = TEXELS; i-- > 0;) fputc(((uint8_t *)grey.texels)[i], file);
    fclose(file);
    offer(s, "from-top-right.tga", grey, 0);

    tess_image light = test_picture(&s->pool, 3, TESS_TEXEL_F32);
    for (size_t i = 0; i < 3 * TEXELS; i++) ((float *)light.texels)[i] += 3;
    stbi_write_hdr(s->path, W, H, 3, rows_from_top(s, &light));
    offer(s, "rle.hdr", light, 1 / 32.0f);
}

static void flat_hdr_file(studio *s) {
    tess_image image = tess_image_new(&s->pool, W, H, 3, TESS_TEXEL_F32);
    FILE *file = fopen(s->path, "wb");
    fprintf(file, "#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n+Y %d +X %d\n", H, W);
    for (size_t i = 0; i < TEXELS; i++) {
        uint8_t rgbe[4] = {128 + i % W, i / W, 7, 130};
        fwrite(rgbe, 1, sizeof rgbe, file);
        for (size_t c = 0; c < 3; c++) tess_texel_set(&image, 3 * i + c, (float)rgbe[c] / 64);
    }
    fclose(file);
    offer(s, "bottom-up.hdr", image, 0);
}

static void netpbm_file(studio *s, const char *name, int kind, unsigned maximum) {
    tess_image image =
        test_picture(&s->pool, kind % 3 ? 1 : 3, maximum == 255 ? TESS_TEXEL_U8 : TESS_TEXEL_U16);
    FILE *file = fopen(s->path, "wb");
    fprintf(file, "P%d\r\n# 7 8\n%d\t%d %u\n", kind, W, H, maximum);
    for (size_t i = 0; i < (size_t)TEXELS * image.channels; i++) {
        size_t texel = i / image.channels,
               at = from_top(&image, texel % W, texel / W, i % image.channels);
        long value = lround(tess_texel_get(&image, at) * (double)maximum);
        tess_texel_set(&image, at, (float)value / (float)maximum);
        if (kind < 4) fprintf(file, "%ld\n", value);
        if (kind > 4 && maximum > 255) fputc((int)(value >> 8), file);
        if (kind > 4) fputc((int)(value & 255), file);
    }
    fclose(file);
    offer(s, name, image, maximum == 1023 ? 1.01f / 65535 : 0);
}

static void raw_file(studio *s, const char *name, tess_texel type) {
    tess_image image = test_picture(&s->pool, 1, type);
    tess_file_write(s->path, rows_from_top(s, &image), tess_image_bytes(&image), NULL);
    offer(s, name, image, 0);
}

static void pfm_file(studio *s, const char *name, uint32_t channels, bool big_endian) {
    tess_image image = test_picture(&s->pool, channels, TESS_TEXEL_F32);
    FILE *file = fopen(s->path, "wb");
    fprintf(file, "P%c\n%d %d\n%s\n", channels == 1 ? 'f' : 'F', W, H,
            big_endian ? "1.0" : "-1.000000");
    for (size_t at = 0; at < tess_image_bytes(&image); at++)
        fputc(((uint8_t *)image.texels)[big_endian ? at ^ 3 : at], file);
    fclose(file);
    offer(s, name, image, 0);
}

static void webp_file(studio *s, const char *name, bool lossless) {
    tess_image image = test_picture(&s->pool, lossless ? 4 : 3, TESS_TEXEL_U8);
    uint8_t *bytes = NULL, *rows = rows_from_top(s, &image);
    size_t size = lossless ? WebPEncodeLosslessRGBA(rows, W, H, 4 * W, &bytes)
                           : WebPEncodeRGB(rows, W, H, 3 * W, 95, &bytes);
    tess_file_write(s->path, bytes, size, NULL);
    WebPFree(bytes);
    offer(s, name, image, lossless ? 0 : 0.06f);
}

typedef struct tiff_kind {
    const char *name;
    int bits, channels, format, compression, orientation;
    bool tiled, planar, white_is_zero, paletted;
    const char *mode;
    float tolerance;
} tiff_kind;

/* Stored texel (x, y) in the picture, as the TIFF 6.0 specification lists the orientations. */
static size_t oriented(const tess_image *image, int orientation, size_t x, size_t y, size_t c) {
    size_t columns[] = {x, x, W - 1 - x, W - 1 - x, x, y, W - 1 - y, W - 1 - y, y};
    size_t rows[] = {y, y, y, H - 1 - y, H - 1 - y, x, x, H - 1 - x, H - 1 - x};
    return from_top(image, columns[orientation], rows[orientation], c);
}

static void put_tiff_sample(void *row, size_t at, const tiff_kind *kind, double value) {
    if (kind->format == SAMPLEFORMAT_IEEEFP) {
        if (kind->bits == 16) ((uint16_t *)row)[at] = imath_float_to_half((float)value);
        if (kind->bits == 32) ((float *)row)[at] = (float)value;
        if (kind->bits == 64) ((double *)row)[at] = value;
        return;
    }
    if (kind->white_is_zero || kind->paletted) value = 1 - value;
    long number = lround(value * (double)((1L << kind->bits) - 1));
    if (kind->format == SAMPLEFORMAT_INT) number -= 1L << (kind->bits - 1);
    if (kind->bits == 16) ((uint16_t *)row)[at] = (uint16_t)number;
    else
        for (size_t bit = at * kind->bits, left = kind->bits; left-- > 0; bit++)
            ((uint8_t *)row)[bit / 8] |= (number >> left & 1) << (7 - bit % 8);
}

static void write_tiff_block(TIFF *tiff, const tiff_kind *kind, const tess_image *image,
                             uint32_t left, uint32_t top, int plane) {
    uint32_t width = kind->orientation > 4 ? H : W, height = W + H - width;
    uint32_t rows = TESS_MIN(TILE, height - top), stride = kind->planar ? 1 : kind->channels;
    uint32_t columns = kind->tiled ? TESS_MIN(TILE, width - left) : width;
    tmsize_t row_size = kind->tiled ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff);
    double block[TILE * W * 4] = {0};
    for (uint32_t y = 0; y < rows; y++)
        for (uint32_t i = 0; i < columns * stride; i++)
            put_tiff_sample(
                (uint8_t *)block + y * row_size, i, kind,
                tess_texel_get(image, oriented(image, kind->orientation, left + i / stride, top + y,
                                               plane + i % stride)));
    if (kind->tiled) TIFFWriteTile(tiff, block, left, top, 0, plane);
    else TIFFWriteEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block, rows * row_size);
}

static void tiff_file(studio *s, tiff_kind kind) {
    tess_texel type = kind.format == SAMPLEFORMAT_IEEEFP ? TESS_TEXEL_F32
                      : kind.bits == 8                   ? TESS_TEXEL_U8
                                                         : TESS_TEXEL_U16;
    tess_image image = test_picture(&s->pool, kind.channels, type);
    uint32_t width = kind.orientation > 4 ? H : W, height = W + H - width;
    TIFF *tiff = TIFFOpen(s->path, kind.mode ? kind.mode : "w");
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, kind.bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, kind.channels);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG + kind.planar);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 kind.paletted       ? PHOTOMETRIC_PALETTE
                 : kind.channels > 2 ? PHOTOMETRIC_RGB
                                     : !kind.white_is_zero);
    if (kind.format) TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT, kind.format);
    if (kind.compression) TIFFSetField(tiff, TIFFTAG_COMPRESSION, kind.compression);
    if (kind.compression == COMPRESSION_JPEG) {
        TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_YCBCR);
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    }
    if (kind.orientation) TIFFSetField(tiff, TIFFTAG_ORIENTATION, kind.orientation);
    if (kind.tiled) TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
    TIFFSetField(tiff, kind.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, TILE);
    uint16_t palette[256];
    for (int i = 0; i < 256; i++) palette[i] = 257 * (255 - i);
    if (kind.paletted) TIFFSetField(tiff, TIFFTAG_COLORMAP, palette, palette, palette);
    for (int plane = 0; plane < (kind.planar ? kind.channels : 1); plane++)
        for (uint32_t top = 0; top < height; top += TILE)
            for (uint32_t left = 0; left < width; left += kind.tiled ? TILE : width)
                write_tiff_block(tiff, &kind, &image, left, top, plane);
    TIFFClose(tiff);
    tess_image colors = tess_image_new(&s->pool, W, H, 3, TESS_TEXEL_U16);
    for (size_t i = 0; i < 3 * TEXELS; i++)
        tess_texel_set(&colors, i, tess_texel_get(&image, i / 3));
    offer(s, kind.name, kind.paletted ? colors : image, kind.tolerance);
}

static void tiff_files(studio *s) {
    enum { FLOAT = SAMPLEFORMAT_IEEEFP };
    static const tiff_kind kinds[] = {
        {"grey8.tif", 8, 1, .compression = COMPRESSION_PACKBITS},
        {"grey16.tif", 16, 1, .compression = COMPRESSION_LZW},
        {"big-endian.tif", 16, 2, .mode = "wb"},
        {"bigtiff.tif", 16, 1, .mode = "w8"},
        {"12-bit.tif", 12, 1, .tolerance = 1.0f / 4095},
        {"tiled.tif", 16, 3, .tiled = true, .compression = COMPRESSION_ADOBE_DEFLATE},
        {"planar.tif", 8, 4, .planar = true},
        {"white-is-zero.tif", 16, 1, .white_is_zero = true},
        {"palette.tif", 8, 1, .paletted = true},
        {"signed.tif", 16, 1, .format = SAMPLEFORMAT_INT},
        {"jpeg.tif", 8, 3, .compression = COMPRESSION_JPEG, .tolerance = 0.06f},
        {"half.tif", 16, 1, FLOAT, .tolerance = 0.002f},
        {"float.tif", 32, 1, FLOAT, .mode = "wb"},
        {"float-planar-tiled.tif", 32, 3, FLOAT, COMPRESSION_LZW, .tiled = true, .planar = true},
        {"double.tif", 64, 1, .format = FLOAT},
    };
    for (size_t i = 0; i < TESS_COUNT(kinds); i++) tiff_file(s, kinds[i]);
    for (int turn = ORIENTATION_TOPRIGHT; turn <= ORIENTATION_LEFTBOT; turn++)
        tiff_file(s, (tiff_kind){"turned.tif", 8, 1, .orientation = turn, .tiled = turn % 2});
}

typedef struct exr_kind {
    const char *name;
    int compression, mask;
    uint32_t channels;
    bool tiled;
    int crop;  /* texels left out at the left and the top, or if negative added there */
    int shift; /* of both windows */
    float tolerance;
} exr_kind;

static void exr_file(studio *s, exr_kind kind) {
    enum { MARGIN = 4, STRIDE = W + MARGIN };
    tess_image image = test_picture(&s->pool, kind.channels, TESS_TEXEL_F32);
    ImfRgba *canvas = TESS_ZEROED(&s->pool, ImfRgba, (size_t)STRIDE * (H + MARGIN));
    ImfRgba *origin = canvas + MARGIN * STRIDE + MARGIN;
    for (int i = 0; i < TEXELS; i++) {
        int x = i % W, y = i / W;
        ImfHalf halves[4];
        for (uint32_t c = 0; c < 4; c++) {
            size_t at = from_top(&image, x, y, c % kind.channels);
            float value = tess_texel_get(&image, at); /* the writer of Y drops negative values */
            halves[c] = imath_float_to_half(kind.mask == IMF_WRITE_Y ? fabsf(value) : value);
            tess_texel_set(&image, at,
                           x < kind.crop || y < kind.crop ? 0 : imath_half_to_float(halves[c]));
        }
        origin[y * STRIDE + x] = (ImfRgba){halves[0], halves[1], halves[2], halves[3]};
    }
    int shift = kind.shift, start = shift + kind.crop;
    origin -= shift * STRIDE + shift;
    ImfHeader *header = ImfNewHeader();
    ImfHeaderSetDisplayWindow(header, shift, shift, shift + W - 1, shift + H - 1);
    ImfHeaderSetDataWindow(header, start, start, shift + W - 1, shift + H - 1);
    ImfHeaderSetCompression(header, kind.compression);
    if (kind.tiled) {
        ImfTiledOutputFile *out = ImfOpenTiledOutputFile(s->path, header, kind.mask, TILE, TILE,
                                                         IMF_ONE_LEVEL, IMF_ROUND_DOWN);
        ImfTiledOutputSetFrameBuffer(out, origin, 1, STRIDE);
        ImfTiledOutputWriteTiles(out, 0, (W - kind.crop - 1) / TILE, 0, (H - kind.crop - 1) / TILE,
                                 0, 0);
        ImfCloseTiledOutputFile(out);
    } else {
        ImfOutputFile *out = ImfOpenOutputFile(s->path, header, kind.mask);
        ImfOutputSetFrameBuffer(out, origin, 1, STRIDE);
        ImfOutputWritePixels(out, H - kind.crop);
        ImfCloseOutputFile(out);
    }
    ImfDeleteHeader(header);
    offer(s, kind.name, image, kind.tolerance);
}

static void exr_files(studio *s) {
    enum { RED = IMF_WRITE_R, RGB = IMF_WRITE_RGB, RGBA = IMF_WRITE_RGBA };
    static const exr_kind kinds[] = {
        {"none.exr", IMF_NO_COMPRESSION, RED, .channels = 1},
        {"rle.exr", IMF_RLE_COMPRESSION, RGB, .channels = 3},
        {"zips.exr", IMF_ZIPS_COMPRESSION, RGBA, .channels = 4},
        {"luminance.exr", IMF_ZIP_COMPRESSION, IMF_WRITE_Y, .channels = 1, .tolerance = 0.004f},
        {"piz.exr", IMF_PIZ_COMPRESSION, RGB, .channels = 3},
        {"pxr24.exr", IMF_PXR24_COMPRESSION, RGB, .channels = 3},
        {"b44.exr", IMF_B44_COMPRESSION, RED, .channels = 1, .tolerance = 0.5f},
        {"b44a.exr", IMF_B44A_COMPRESSION, RGB, .channels = 3, .tolerance = 0.5f},
        {"b44-thin-tiles.exr", IMF_B44_COMPRESSION, RGB, .channels = 3, true, 2, 0, 0.5f},
        {"dwaa.exr", IMF_DWAA_COMPRESSION, RGBA, .channels = 4, .tolerance = 0.2f},
        {"dwab-tiled.exr", IMF_DWAB_COMPRESSION, RED, .channels = 1, true, 2, -3, 0.2f},
        {"tiled.exr", IMF_ZIP_COMPRESSION, RGBA, .channels = 4, true},
        {"moved.exr", IMF_ZIP_COMPRESSION, RED, .channels = 1, .shift = -3},
        {"cropped.exr", IMF_PIZ_COMPRESSION, RED, .channels = 1, true, .crop = 2, .shift = 2},
        {"overscan.exr", IMF_ZIP_COMPRESSION, RED, .channels = 1, .crop = -3},
    };
    for (size_t i = 0; i < TESS_COUNT(kinds); i++) exr_file(s, kinds[i]);
}

void each_image_file(void (*visit)(const image_file *file), const char *scratch) {
    studio s = {visit, scratch, {0}};
    png_file(&s, "grey2.png", PNG_COLOR_TYPE_GRAY, 2, PNG_INTERLACE_NONE);
    png_file(&s, "grey8.png", PNG_COLOR_TYPE_GRAY, 8, PNG_INTERLACE_NONE);
    png_file(&s, "grey16.png", PNG_COLOR_TYPE_GRAY, 16, PNG_INTERLACE_NONE);
    png_file(&s, "grey-alpha.png", PNG_COLOR_TYPE_GRAY_ALPHA, 8, PNG_INTERLACE_NONE);
    png_file(&s, "interlaced.png", PNG_COLOR_TYPE_RGB, 16, PNG_INTERLACE_ADAM7);
    png_file(&s, "rgba16.png", PNG_COLOR_TYPE_RGB_ALPHA, 16, PNG_INTERLACE_NONE);
    png_file(&s, "palette.png", PNG_COLOR_TYPE_PALETTE, 8, PNG_INTERLACE_NONE);
    jpeg_file(&s, "grey.jpg", JCS_GRAYSCALE, false);
    jpeg_file(&s, "progressive.jpg", JCS_RGB, true);
    jpeg_file(&s, "cmyk.jpg", JCS_CMYK, false);
    stb_files(&s);
    flat_hdr_file(&s);
    netpbm_file(&s, "8-bit.pgm", 5, 255);
    netpbm_file(&s, "16-bit.pgm", 5, 65535);
    netpbm_file(&s, "10-bit.pgm", 5, 1023);
    netpbm_file(&s, "plain.pgm", 2, 65535);
    netpbm_file(&s, "rgb.ppm", 6, 255);
    raw_file(&s, "map_37x19.r16", TESS_TEXEL_U16);
    raw_file(&s, "map_37x19.R32", TESS_TEXEL_F32);
    raw_file(&s, "map_37x19.r8", TESS_TEXEL_U8);
    pfm_file(&s, "grey.pfm", 1, true);
    pfm_file(&s, "rgb.pfm", 3, false);
    webp_file(&s, "lossless.webp", true);
    webp_file(&s, "lossy.webp", false);
    tiff_files(&s);
    exr_files(&s);
    tess_pool_free(&s.pool);
}
