/* WebP, lossy and lossless, through libwebp. */
#include "formats/image/codec.h"

#include <string.h>
#include <webp/decode.h>

enum { RIFF_HEADER = 8, FORM_SIZE = 4 };

static bool succeeded(const tess_decoding *file, VP8StatusCode status) {
    if (status == VP8_STATUS_OK) return true;
    if (status == VP8_STATUS_OUT_OF_MEMORY) return tess_fail_memory(file->error);
    if (status == VP8_STATUS_NOT_ENOUGH_DATA) return tess_fail_truncated(file);
    return tess_fail_damaged(file, "its bit stream is invalid");
}

bool tess_decode_webp(tess_decoding *file) {
    if (file->size < RIFF_HEADER + FORM_SIZE) return tess_fail_truncated(file);
    if (memcmp(file->data + RIFF_HEADER, "WEBP", FORM_SIZE) != 0)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "this is a RIFF file of sound or video, not an image");
    if (tess_load_sample(file->data + FORM_SIZE, sizeof(uint32_t), false) >
        file->file_size - RIFF_HEADER)
        return tess_fail_truncated(file);
    WebPDecoderConfig config;
    if (!WebPInitDecoderConfig(&config))
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "the installed libwebp does not match its headers");
    if (!succeeded(file, WebPGetFeatures(file->data, file->size, &config.input))) return false;
    if (config.input.has_animation)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "an animated WebP cannot be read; save one frame");
    tess_image shape = {.width = (uint32_t)config.input.width,
                        .height = (uint32_t)config.input.height,
                        .channels = config.input.has_alpha ? 4 : 3};
    /* A lossless image of one colour takes a few bytes at any size. */
    if (!tess_decoding_allocate(file, shape, HUGE_VAL)) return false;
    config.options.flip = 1;
    config.output.colorspace = config.input.has_alpha ? MODE_RGBA : MODE_RGB;
    config.output.is_external_memory = 1;
    config.output.u.RGBA =
        (WebPRGBABuffer){file->image.texels, (int)tess_row_bytes(&shape), tess_image_bytes(&shape)};
    return succeeded(file, WebPDecode(file->data, file->size, &config));
}
