/* Choosing the writer for an image file. */
#include "base/progress.h"
#include "formats/image/codec.h"
#include "formats/image/image.h"

typedef struct output_format {
    const char *extension, *name;
    bool (*encode)(tess_bytes *bytes, tess_pool *pool, const tess_image *image, tess_error *error);
    tess_texel deepest;
} output_format;

static const output_format formats[] = {
    {".png", "PNG", tess_png_encode, TESS_TEXEL_U16},
    {".exr", "OpenEXR", tess_exr_encode, TESS_TEXEL_F32},
    {".tif", "TIFF", tess_tiff_encode, TESS_TEXEL_F32},
    {".tiff", "TIFF", tess_tiff_encode, TESS_TEXEL_F32},
    {".tga", "TGA", tess_tga_encode, TESS_TEXEL_U8},
    {".bmp", "BMP", tess_bmp_encode, TESS_TEXEL_U8},
    {".hdr", "HDR", tess_hdr_encode, TESS_TEXEL_F32},
};

static const output_format *format_of(const char *path) {
    for (size_t i = 0; i < TESS_COUNT(formats); i++)
        if (tess_has_extension(path, formats[i].extension)) return &formats[i];
    return NULL;
}

tess_texel tess_image_output_type(const char *path, tess_texel wanted) {
    const output_format *format = format_of(path);
    bool has_one_type =
        format && (format->deepest == TESS_TEXEL_U8 || format->encode == tess_hdr_encode);
    return has_one_type ? format->deepest : wanted;
}

void tess_image_round_for_output(const tess_image *image, const char *path) {
    if (image->type == TESS_TEXEL_F32 && tess_has_extension(path, ".hdr")) tess_hdr_round(image);
}

bool tess_image_check_output(const char *path, tess_texel type, tess_error *error) {
    const output_format *format = format_of(path);
    if (!format)
        return tess_fail(error, TESS_ERROR_INPUT,
                         "%s: cannot write this kind of image; end the name in .png, .tif or .exr, "
                         "or in .tga, .bmp or .hdr",
                         path);
    if (type <= format->deepest) return true;
    bool floats = type == TESS_TEXEL_F32;
    return tess_fail(error, TESS_ERROR_INPUT,
                     "%s: %s cannot hold %s texels; end the name in %s or .tif", path, format->name,
                     floats ? "float" : "16-bit", floats ? ".exr" : ".png");
}

bool tess_image_write(const char *path, const tess_image *image, tess_error *error) {
    if (!tess_image_check_output(path, image->type, error)) return false;
    tess_progress_stage("writing maps");
    tess_pool scratch = {0};
    tess_bytes bytes;
    bool written = format_of(path)->encode(&bytes, &scratch, image, error)
                       ? tess_file_write(path, bytes.data, bytes.size, error)
                       : tess_fail_in(error, path);
    tess_pool_free(&scratch);
    return written;
}
