/* TGA and BMP through stb_image. It pads a short file with zeros, so it reads through callbacks
 * that notice when it asks for more than there is. */
#include "formats/image/codec.h"

#include <limits.h>
#include <stb_image.h>
#include <string.h>

typedef struct stb_source {
    const tess_decoding *file;
    size_t at;
    const char *lookahead; /* stb's own buffer, which it fills first and may fill in part */
    bool overrun;
} stb_source;

static int read_bytes(void *context, char *bytes, int wanted) {
    stb_source *source = context;
    if (!source->lookahead) source->lookahead = bytes;
    size_t size = TESS_MIN((size_t)wanted, source->file->size - source->at);
    if (size < (size_t)wanted && (size == 0 || bytes != source->lookahead)) source->overrun = true;
    memcpy(bytes, source->file->data + source->at, size);
    source->at += size;
    return (int)size;
}

static void skip_bytes(void *context, int count) {
    stb_source *source = context;
    source->at += TESS_MIN((size_t)count, source->file->size - source->at);
}

static int at_end(void *context) {
    const stb_source *source = context;
    return source->at == source->file->size;
}

static void copy_rows(const tess_image *image, const uint8_t *texels, bool mirrored) {
    size_t size = tess_row_bytes(image), texel = image->channels;
    for (size_t y = 0; y < image->height; y++, texels += size) {
        uint8_t *row = tess_row_from_top(image, y);
        if (!mirrored) memcpy(row, texels, size);
        else
            for (size_t x = 0; x < size; x += texel)
                memcpy(row + x, texels + size - texel - x, texel);
    }
}

static bool decode(tess_decoding *file, double texels_per_byte, bool mirrored) {
    static const stbi_io_callbacks callbacks = {read_bytes, skip_bytes, at_end};
    int width, height, channels;
    if (!stbi_info_from_callbacks(&callbacks, &(stb_source){.file = file}, &width, &height,
                                  &channels))
        return tess_fail_damaged(file, "its header is incomplete or invalid");
    /* A BMP that is stored top down has a negative height. */
    tess_image shape = {.width = (uint32_t)width,
                        .height = height < 0 ? -(uint32_t)height : (uint32_t)height,
                        .channels = (uint32_t)channels};
    if (!tess_decoding_allocate(file, shape, texels_per_byte)) return false;
    if (tess_image_bytes(&shape) > INT_MAX)
        return tess_fail(file->error, TESS_ERROR_LIMIT,
                         "the image is over the limit of 2 GiB for %s; save it as PNG or TIFF",
                         file->format);

    stb_source source = {.file = file};
    uint8_t *texels = stbi_load_from_callbacks(&callbacks, &source, &width, &height, &channels,
                                               (int)shape.channels);
    bool loaded = texels != NULL;
    if (loaded && !source.overrun) copy_rows(&file->image, texels, mirrored);
    stbi_image_free(texels);
    if (source.overrun) return tess_fail_truncated(file);
    if (loaded) return true;
    const char *cause = stbi_failure_reason();
    if (cause && strcmp(cause, "outofmem") == 0) return tess_fail_memory(file->error);
    return tess_fail_damaged(file, cause ? cause : "its texels are invalid");
}

bool tess_decode_tga(tess_decoding *file) {
    enum { KIND = 2, BITS = 16, DESCRIPTOR = 17, RLE = 8, RIGHT_TO_LEFT = 16, LONGEST_RUN = 128 };
    double bytes = ceil(file->data[BITS] / 8.0);
    return decode(file, file->data[KIND] & RLE ? LONGEST_RUN / (1 + bytes) : 1 / bytes,
                  file->data[DESCRIPTOR] & RIGHT_TO_LEFT);
}

bool tess_decode_bmp(tess_decoding *file) {
    enum { HEADER_SIZE = 14, CORE_HEADER = 12, COMPRESSION = 30, RLE8 = 1, RLE4 = 2 };
    if (file->size <= COMPRESSION) return tess_fail_truncated(file);
    int compression = file->data[HEADER_SIZE] == CORE_HEADER ? 0 : file->data[COMPRESSION];
    if (compression == RLE8 || compression == RLE4)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "RLE compression cannot be read in a BMP; save it without, or as PNG");
    return decode(file, CHAR_BIT, false);
}
