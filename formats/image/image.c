/* Choosing the reader or the writer for an image file. */
#include "formats/image/codec.h"

#include <string.h>

#define READABLE "PNG, TIFF, OpenEXR, TGA, BMP, JPEG, PGM, HDR or raw .r16 or .r32"
#define SIGNATURE(text) text, sizeof(text) - 1

typedef struct image_format {
    const char *name;
    bool (*decode)(tess_decoding *file); /* NULL for a format that is only recognised */
    const char *signature;
    size_t signature_size;
} image_format;

static const image_format signed_formats[] = {
    {"PNG", tess_decode_png, SIGNATURE("\x89PNG")},
    {"JPEG", tess_decode_jpeg, SIGNATURE("\xff\xd8\xff")},
    {"TIFF", tess_decode_tiff, SIGNATURE("II*\0")},
    {"TIFF", tess_decode_tiff, SIGNATURE("MM\0*")},
    {"TIFF", tess_decode_tiff, SIGNATURE("II+\0")},
    {"TIFF", tess_decode_tiff, SIGNATURE("MM\0+")},
    {"OpenEXR", tess_decode_exr, SIGNATURE("v/1\1")},
    {"BMP", tess_decode_bmp, SIGNATURE("BM")},
    {"HDR", tess_decode_hdr, SIGNATURE("#?")},
    {"PGM", tess_decode_netpbm, SIGNATURE("P2")},
    {"PGM", tess_decode_netpbm, SIGNATURE("P5")},
    {"PPM", tess_decode_netpbm, SIGNATURE("P3")},
    {"PPM", tess_decode_netpbm, SIGNATURE("P6")},
    {"a DDS texture", NULL, SIGNATURE("DDS ")},
    {"a KTX texture", NULL, SIGNATURE("\xabKTX")},
    {"a GIF image", NULL, SIGNATURE("GIF8")},
    {"a Photoshop document", NULL, SIGNATURE("8BPS")},
    {"a WebP image or another RIFF file", NULL, SIGNATURE("RIFF")},
};

/* TGA has no signature, and an embedded one may have no extension either. */
static bool could_be_tga(const tess_decoding *file) {
    enum { HEADER_SIZE = 18, RLE = 8, PALETTED = 1, GREY = 3 };
    if (file->size < HEADER_SIZE) return false;
    int has_palette = file->data[1], kind = file->data[2] & ~RLE, bits = file->data[16];
    return has_palette <= 1 && kind >= PALETTED && kind <= GREY &&
           (bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32);
}

static const image_format *format_of(const tess_decoding *file) {
    static const image_format raw = {.name = "raw", .decode = tess_decode_raw};
    static const image_format tga = {.name = "TGA", .decode = tess_decode_tga};
    /* Raw texels can spell any signature. */
    if (tess_has_extension(file->name, ".r16") || tess_has_extension(file->name, ".r32"))
        return &raw;
    for (size_t i = 0; i < TESS_COUNT(signed_formats); i++) {
        const image_format *format = &signed_formats[i];
        if (file->size >= format->signature_size &&
            memcmp(file->data, format->signature, format->signature_size) == 0)
            return format;
    }
    return could_be_tga(file) ? &tga : NULL;
}

static bool decode(tess_decoding *file) {
    static const char lfs_pointer[] = "version https://git-lfs";
    if (file->size == 0)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "the file is empty; export or copy it again");
    if (file->size >= sizeof lfs_pointer && !memcmp(file->data, SIGNATURE(lfs_pointer)))
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "this is a Git LFS pointer, not the image; run 'git lfs pull'");
    const image_format *format = format_of(file);
    if (!format)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "not an image of a known format, or a damaged one; save it as " READABLE);
    if (!format->decode)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "this is %s, which cannot be read; save it as " READABLE, format->name);
    file->format = format->name;
    return format->decode(file);
}

bool tess_image_decode(tess_image *image, tess_pool *pool, const void *data, size_t size,
                       const char *name, tess_error *error) {
    tess_decoding file = {.data = data, .size = size, .name = name, .error = error};
    bool decoded = decode(&file);
    *image = decoded ? file.image : (tess_image){0};
    tess_pool_move(pool, &file.pool, image->texels);
    tess_pool_free(&file.pool);
    return decoded || tess_fail_in(error, name);
}

bool tess_image_read(tess_image *image, tess_pool *pool, const char *path, tess_error *error) {
    tess_pool scratch = {0};
    tess_bytes bytes;
    bool read = tess_file_read(&bytes, &scratch, path, error) &&
                tess_image_decode(image, pool, bytes.data, bytes.size, path, error);
    tess_pool_free(&scratch);
    return read;
}

typedef bool encoder(tess_bytes *bytes, tess_pool *pool, const tess_image *image,
                     tess_error *error);

static encoder *encoder_for(const char *path, tess_texel type, tess_error *error) {
    if (tess_has_extension(path, ".exr")) return tess_exr_encode;
    if (tess_has_extension(path, ".tif") || tess_has_extension(path, ".tiff"))
        return tess_tiff_encode;
    if (!tess_has_extension(path, ".png"))
        tess_error_set(error, TESS_ERROR_INPUT,
                       "%s: cannot write this kind of image; end the name in .png, .tif or .exr",
                       path);
    else if (type == TESS_TEXEL_F32)
        tess_error_set(error, TESS_ERROR_INPUT,
                       "%s: PNG cannot hold float texels; end the name in .exr or .tif", path);
    else return tess_png_encode;
    return NULL;
}

bool tess_image_check_output(const char *path, tess_texel type, tess_error *error) {
    return encoder_for(path, type, error) != NULL;
}

bool tess_image_write(const char *path, const tess_image *image, tess_error *error) {
    encoder *encode = encoder_for(path, image->type, error);
    if (!encode) return false;
    tess_pool scratch = {0};
    tess_bytes bytes;
    bool written = encode(&bytes, &scratch, image, error)
                       ? tess_file_write(path, bytes.data, bytes.size, error)
                       : tess_fail_in(error, path);
    tess_pool_free(&scratch);
    return written;
}
