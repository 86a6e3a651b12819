/* Reading one layer of an OpenEXR file, at its finest level, through OpenEXRCore.
 *
 * Core 3.1 has no DWA decoder, so DWA goes through the library's older C interface. That one gives
 * only half floats, which is what DWA keeps of colour channels anyway. */
#include "formats/image/exr_layers.h"

#include <ImfCRgbaFile.h>
#include <endian.h>
#include <errno.h>
#include <half.h>
#include <openexr.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MESSAGE_SIZE = 256 };

/* `max_ratio` bounds how far each can shrink its input. */
static const struct {
    const char *name;
    double max_ratio;
} compressions[] = {{"no", 1},         {"RLE", 64},      {"ZIPS", 1032}, {"ZIP", 1032},
                    {"PIZ", 1032},     {"PXR24", 1376},  {"B44", 3},     {"B44A", 11},
                    {"DWAA", 1 << 17}, {"DWAB", 1 << 17}};

typedef struct exr_reader {
    tess_decoding *file;
    exr_context_t exr;
    bool overrun;
    char message[MESSAGE_SIZE]; /* the library's first */
    tess_exr_layer layer;
    exr_compression_t compression;
    exr_attr_box2i_t data, frame; /* the texels that are stored, and the image around them */
    int64_t left, top;            /* of the chunk being decoded, within `frame` */
} exr_reader;

static int64_t read_bytes(exr_const_context_t exr, void *context, void *bytes, uint64_t wanted,
                          uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)exr, (void)report;
    exr_reader *reader = context;
    const tess_decoding *file = reader->file;
    size_t size = offset < file->size ? TESS_MIN(wanted, file->size - offset) : 0;
    if (size) memcpy(bytes, file->data + offset, size);
    if (size < wanted) reader->overrun = true;
    return (int64_t)size;
}

static int64_t size_of(exr_const_context_t exr, void *context) {
    (void)exr;
    return (int64_t)((exr_reader *)context)->file->file_size;
}

static void keep_message(exr_const_context_t exr, exr_result_t code, const char *text) {
    (void)code;
    void *context = NULL;
    if (!exr || exr_get_user_data(exr, &context) || !context) return;
    exr_reader *reader = context;
    if (!reader->message[0]) snprintf(reader->message, sizeof reader->message, "%s", text);
}

static bool succeeded(const exr_reader *reader, exr_result_t result) {
    if (result == EXR_ERR_SUCCESS) return true;
    /* The library also gives this code for a chunk that overflows its buffer. */
    if (result == EXR_ERR_OUT_OF_MEMORY && errno == ENOMEM)
        return tess_fail_memory(reader->file->error);
    return tess_fail(reader->file->error, TESS_ERROR_INPUT,
                     "the OpenEXR file is truncated or damaged (%s); export or copy it again",
                     reader->message[0] ? reader->message : exr_get_default_error_message(result));
}

static uint32_t span(int32_t low, int32_t high) {
    return (uint32_t)TESS_MIN(TESS_MAX((int64_t)high - low + 1, 0), UINT32_MAX);
}

/* The display window is the image, and is zero where no texels are stored. Some writers leave it
 * at the origin when they move the data window: one of equal size is taken to be the same. */
static bool allocate(exr_reader *reader) {
    exr_attr_box2i_t data = reader->data, frame = reader->frame;
    tess_image shape = {span(frame.min.x, frame.max.x), span(frame.min.y, frame.max.y),
                        reader->layer.channels, TESS_TEXEL_F32, NULL};
    uint32_t width = span(data.min.x, data.max.x), height = span(data.min.y, data.max.y);
    bool whole = width == shape.width && height == shape.height;
    if (whole) reader->frame = data;
    double most = compressions[reader->compression].max_ratio / sizeof(uint16_t) / shape.channels;
    /* What lies outside the data window takes no bytes. */
    most *= fmax((double)shape.width * shape.height / fmax((double)width * height, 1), 1);
    if (!tess_decoding_allocate(reader->file, shape, most)) return false;
    if (width > 2 * TESS_MAX_IMAGE_SIDE || height > 2 * TESS_MAX_IMAGE_SIDE)
        return tess_fail_damaged(reader->file, "its data window is far larger than the image");
    if (!whole && (data.min.x > frame.min.x || data.min.y > frame.min.y ||
                   data.max.x < frame.max.x || data.max.y < frame.max.y))
        tess_inform(reader->file->options->notes,
                    "%s: it stores %u x %u of its %u x %u texels; the others are 0",
                    reader->file->name, width, height, shape.width, shape.height);
    return true;
}

static bool read_header(exr_reader *reader, exr_storage_t *storage) {
    exr_const_context_t exr = reader->exr;
    if (!tess_exr_choose_layer(&reader->layer, exr, reader->file)) return false;
    int part = reader->layer.part;
    if (!succeeded(reader, exr_get_storage(exr, part, storage)) ||
        !succeeded(reader, exr_get_compression(exr, part, &reader->compression)) ||
        !succeeded(reader, exr_get_data_window(exr, part, &reader->data)) ||
        !succeeded(reader, exr_get_display_window(exr, part, &reader->frame)))
        return false;
    if (*storage != EXR_STORAGE_SCANLINE && *storage != EXR_STORAGE_TILED)
        return tess_fail(reader->file->error, TESS_ERROR_INPUT,
                         "deep OpenEXR images cannot be read; flatten it");
    return allocate(reader);
}

/* Where a texel of the frame goes, or NULL if it lies outside. */
static float *texel_at(const tess_image *image, int64_t x, int64_t y) {
    if (x < 0 || y < 0 || x >= image->width || y >= image->height) return NULL;
    return (float *)tess_row_from_top(image, (size_t)y) + x * image->channels;
}

static float sample_value(const uint8_t *sample, uint16_t type) {
    if (type == EXR_PIXEL_HALF) return imath_half_to_float((uint16_t)(sample[0] | sample[1] << 8));
    uint32_t bits = 0;
    memcpy(&bits, sample, sizeof bits);
    bits = le32toh(bits);
    float value = (float)bits;
    if (type == EXR_PIXEL_FLOAT) memcpy(&value, &bits, sizeof value);
    return value;
}

static void store_row(const exr_reader *reader, uint32_t target, int y, const uint8_t *samples,
                      const exr_coding_channel_info_t *channel) {
    for (int x = 0; x < channel->width; x++, samples += channel->bytes_per_element) {
        float *texel = texel_at(&reader->file->image, reader->left + x, reader->top + y);
        if (texel) texel[target] = sample_value(samples, channel->data_type);
    }
}

/* The last stage of the library's pipeline. Each row holds one channel after another. */
static exr_result_t store_chunk(exr_decode_pipeline_t *decoder) {
    const exr_reader *reader = decoder->decoding_user_data;
    const uint8_t *samples = decoder->unpacked_buffer;
    uint64_t left = decoder->chunk.unpacked_size;
    for (int y = 0; y < decoder->chunk.height; y++) {
        for (int c = 0; c < decoder->channel_count; c++) {
            const exr_coding_channel_info_t *channel = &decoder->channels[c];
            if ((decoder->chunk.start_y + y) % channel->y_samples != 0) continue;
            size_t size = (size_t)channel->width * (size_t)channel->bytes_per_element;
            if (size > left) return EXR_ERR_CORRUPT_CHUNK;
            for (uint32_t target = 0; target < reader->layer.channels; target++)
                if (reader->layer.sources[target] == c)
                    store_row(reader, target, y, samples, channel);
            samples += size;
            left -= size;
        }
    }
    return EXR_ERR_SUCCESS;
}

static bool decode_chunk(exr_reader *reader, const exr_chunk_info_t *chunk) {
    if ((double)chunk->unpacked_size >
        (double)chunk->packed_size * compressions[reader->compression].max_ratio)
        return tess_fail_damaged(reader->file, "a chunk is too short for its texels");
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_decoding_initialize(reader->exr, reader->layer.part, chunk, &decoder);
    if (!result)
        result = exr_decoding_choose_default_routines(reader->exr, reader->layer.part, &decoder);
    /* A chunk that would not shrink is stored as it is, which Core 3.1 overlooks under B44. */
    if (chunk->packed_size == chunk->unpacked_size) decoder.decompress_fn = NULL;
    decoder.decoding_user_data = reader;
    decoder.unpack_and_convert_fn = store_chunk;
    reader->overrun = false;
    if (!result) result = exr_decoding_run(reader->exr, reader->layer.part, &decoder);
    exr_decoding_destroy(reader->exr, &decoder);
    /* The library pads an uncompressed chunk that is cut short. */
    return reader->overrun ? tess_fail_truncated(reader->file) : succeeded(reader, result);
}

static bool read_chunks(exr_reader *reader, bool tiled) {
    exr_attr_box2i_t data = reader->data;
    int64_t width = span(data.min.x, data.max.x), height = span(data.min.y, data.max.y);
    int32_t columns = (int32_t)width, rows = 0;
    if (!succeeded(reader,
                   tiled
                       ? exr_get_tile_sizes(reader->exr, reader->layer.part, 0, 0, &columns, &rows)
                       : exr_get_scanlines_per_chunk(reader->exr, reader->layer.part, &rows)))
        return false;
    for (int64_t y = 0; y < height; y += rows) {
        for (int64_t x = 0; x < width; x += columns) {
            exr_chunk_info_t chunk;
            exr_result_t result =
                tiled ? exr_read_tile_chunk_info(reader->exr, reader->layer.part,
                                                 (int)(x / columns), (int)(y / rows), 0, 0, &chunk)
                      : exr_read_scanline_chunk_info(reader->exr, reader->layer.part,
                                                     (int)(data.min.y + y), &chunk);
            reader->left = data.min.x + x - reader->frame.min.x;
            reader->top = data.min.y + y - reader->frame.min.y;
            if (!succeeded(reader, result) || !decode_chunk(reader, &chunk)) return false;
        }
    }
    return true;
}

static bool read_half_rows(const exr_reader *reader, ImfInputFile *input, ImfRgba *row) {
    exr_attr_box2i_t data = reader->data;
    /* The buffer is given by where column 0 would lie; a row stride of 0 reuses it for all rows. */
    if (!ImfInputSetFrameBuffer(input, row - data.min.x, 1, 0)) return false;
    for (int64_t y = data.min.y; y <= data.max.y; y++) {
        if (!ImfInputReadPixels(input, (int)y, (int)y)) return false;
        for (int64_t x = data.min.x; x <= data.max.x; x++) {
            float *texel =
                texel_at(&reader->file->image, x - reader->frame.min.x, y - reader->frame.min.y);
            const ImfRgba *from = &row[x - data.min.x];
            ImfHalf halves[] = {from->r, reader->layer.channels == 2 ? from->a : from->g, from->b,
                                from->a};
            for (uint32_t c = 0; texel && c < reader->layer.channels; c++)
                texel[c] = imath_half_to_float(halves[c]);
        }
    }
    return true;
}

/* The older interface opens files only by name. */
static bool read_through_rgba(const exr_reader *reader) {
    tess_decoding *file = reader->file;
    const char *name = reader->layer.list->entries[reader->layer.sources[0]].name.str;
    if (reader->layer.part || (strcmp(name, "R") != 0 && strcmp(name, "Y") != 0))
        return tess_fail(
            file->error, TESS_ERROR_INPUT,
            "%s compression can be read only in the first part's Y, R and RGB, not in %s; save "
            "with ZIP or PIZ",
            compressions[reader->compression].name, name);
    ImfRgba *row = TESS_NEW(&file->pool, ImfRgba, span(reader->data.min.x, reader->data.max.x));
    if (!row) return tess_fail_memory(file->error);
    int copy = memfd_create("exr", MFD_CLOEXEC);
    if (copy < 0 || write(copy, file->data, file->size) != (ssize_t)file->size) {
        tess_error_set(file->error, TESS_ERROR_IO, "cannot decode %s: %s; save with ZIP or PIZ",
                       compressions[reader->compression].name, strerror(errno));
        if (copy >= 0) close(copy);
        return false;
    }
    char path[sizeof "/proc/self/fd/2147483647"];
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy);
    ImfInputFile *input = ImfOpenInputFile(path);
    bool read = input && read_half_rows(reader, input, row);
    if (input) ImfCloseInputFile(input);
    close(copy);
    return read || tess_fail(file->error, TESS_ERROR_INPUT,
                             "the OpenEXR file is truncated or its %s data is damaged; export or "
                             "copy it again",
                             compressions[reader->compression].name);
}

/* The library takes a compression newer than itself for damage. */
static bool check_compression(const tess_decoding *file) {
    static const char attribute[] = "compression\0compression\0\1\0\0"; /* name, type, size */
    enum { HTJ2K_256 = 10, HTJ2K_32 = 11 };
    const uint8_t *found = memmem(file->data, file->size - 1, attribute, sizeof attribute);
    unsigned number = found ? found[sizeof attribute] : 0;
    return number < TESS_COUNT(compressions) ||
           tess_fail(file->error, TESS_ERROR_INPUT,
                     "OpenEXR compression %u (%s) cannot be read; save with ZIP or PIZ", number,
                     number == HTJ2K_256 || number == HTJ2K_32 ? "HTJ2K" : "unknown");
}

bool tess_decode_exr(tess_decoding *file) {
    if (!check_compression(file)) return false;
    errno = 0;
    exr_reader reader = {.file = file};
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = keep_message;
    settings.user_data = &reader;
    settings.read_fn = read_bytes;
    settings.size_fn = size_of;
    settings.flags = EXR_CONTEXT_FLAG_DISABLE_CHUNK_RECONSTRUCTION;
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    bool read = succeeded(&reader, exr_start_read(&reader.exr, "OpenEXR", &settings)) &&
                read_header(&reader, &storage) &&
                (reader.compression >= EXR_COMPRESSION_DWAA
                     ? read_through_rgba(&reader)
                     : read_chunks(&reader, storage == EXR_STORAGE_TILED));
    exr_finish(&reader.exr);
    return read;
}
