/* Writing OpenEXR through OpenEXRCore: float scanlines with lossless ZIP compression. */
#include "formats/image/codec.h"

#include <openexr.h>
#include <string.h>

enum { ROWS_PER_CHUNK = 16 }; /* fixed by the compression */
enum { COMPRESSION_LEVEL = 2 };

static int64_t write_bytes(exr_const_context_t exr, void *memory, const void *bytes, uint64_t size,
                           uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)exr, (void)report;
    return tess_memory_file_write(memory, offset, bytes, size) ? (int64_t)size : -1;
}

static void ignore_message(exr_const_context_t exr, exr_result_t code, const char *text) {
    (void)exr, (void)code, (void)text;
}

/* One letter for each channel of the image. */
static const char *channel_letters(const tess_image *image) {
    return image->channels < 3 ? "YA" : "RGBA";
}

static exr_result_t write_header(exr_context_t exr, const tess_image *image) {
    int part = 0;
    exr_result_t result = exr_add_part(exr, NULL, EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = exr_initialize_required_attr_simple(exr, part, (int32_t)image->width,
                                                     (int32_t)image->height, EXR_COMPRESSION_ZIP);
    for (uint32_t c = 0; c < image->channels && !result; c++)
        result = exr_add_channel(exr, part, (char[]){channel_letters(image)[c], 0}, EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LINEAR, 1, 1);
    if (!result) result = exr_set_zip_compression_level(exr, part, COMPRESSION_LEVEL);
    return result ? result : exr_write_header(exr);
}

static exr_result_t write_chunk(exr_context_t exr, const tess_image *image, uint32_t top,
                                float *rows) {
    size_t count = (size_t)image->width * image->channels;
    for (size_t y = 0; y < TESS_MIN(ROWS_PER_CHUNK, image->height - top); y++)
        for (size_t x = 0; x < count; x++)
            rows[y * count + x] = tess_texel_get(image, (image->height - 1 - top - y) * count + x);

    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_write_scanline_chunk_info(exr, 0, (int)top, &chunk);
    if (!result) result = exr_encoding_initialize(exr, 0, &chunk, &encoder);
    if (result) return result;
    const char *letters = channel_letters(image);
    for (int c = 0; c < encoder.channel_count; c++) {
        exr_coding_channel_info_t *channel = &encoder.channels[c];
        channel->encode_from_ptr = (uint8_t *)(rows + strcspn(letters, channel->channel_name));
        channel->user_pixel_stride = (int32_t)(image->channels * sizeof *rows);
        channel->user_line_stride = (int32_t)(count * sizeof *rows);
    }
    result = exr_encoding_choose_default_routines(exr, 0, &encoder);
    if (!result) result = exr_encoding_run(exr, 0, &encoder);
    exr_encoding_destroy(exr, &encoder);
    return result;
}

bool tess_exr_encode(tess_bytes *exr, tess_pool *pool, const tess_image *image, tess_error *error) {
    float *rows = TESS_NEW(pool, float, (size_t)image->width * image->channels * ROWS_PER_CHUNK);
    if (!rows) return tess_fail_memory(error);
    tess_memory_file memory = {.pool = pool};
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = ignore_message;
    settings.user_data = &memory;
    settings.write_fn = write_bytes;
    exr_context_t writer = NULL;
    exr_result_t result = exr_start_write(&writer, "OpenEXR", EXR_WRITE_FILE_DIRECTLY, &settings);
    if (!result) result = write_header(writer, image);
    for (uint32_t top = 0; top < image->height && !result; top += ROWS_PER_CHUNK)
        result = write_chunk(writer, image, top, rows);
    exr_result_t finished = exr_finish(&writer);
    if (!result) result = finished;
    *exr = memory.bytes;
    if (pool->failed) return tess_fail_memory(error);
    return !result || tess_fail(error, TESS_ERROR_IO, "cannot encode OpenEXR: %s",
                                exr_get_default_error_message(result));
}
