/* What the readers and writers of the single formats share. Their errors leave out the file's
 * name, and all that they allocate goes with the pool. */
#ifndef TESS_FORMATS_IMAGE_CODEC_H
#define TESS_FORMATS_IMAGE_CODEC_H

#include "base/texels.h"
#include "formats/image/encoders.h"
#include "formats/image/options.h"

#define TESS_LITTLE_ENDIAN (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

enum { TESS_DEFLATE_MAX_RATIO = 1032 };

/* One file being decoded. */
typedef struct tess_decoding {
    const uint8_t *data;
    size_t size;
    const char *name;
    const char *format; /* for messages: "PNG" */
    const tess_image_options *options;
    /* While only the header is checked, `data` is the start of the file and `stream` all of it. */
    FILE *stream;
    uint64_t file_size;
    tess_image image;
    tess_image_facts facts;
    /* An integer sample is texel * sample_range - sample_offset. A range of 0: that of the type. */
    double sample_range, sample_offset;
    bool is_signed, is_georeferenced;
    const char *no_data; /* the file's own mark, as text */
    tess_pool pool;
    tess_error *error;
} tess_decoding;

bool tess_decode_png(tess_decoding *file);
bool tess_decode_jpeg(tess_decoding *file);
bool tess_decode_tiff(tess_decoding *file);
bool tess_decode_exr(tess_decoding *file);
bool tess_decode_bmp(tess_decoding *file);
bool tess_decode_tga(tess_decoding *file);
bool tess_decode_hdr(tess_decoding *file);
bool tess_decode_netpbm(tess_decoding *file);
bool tess_decode_pfm(tess_decoding *file);
bool tess_decode_webp(tess_decoding *file);
bool tess_decode_raw(tess_decoding *file);

/* Turns a decoded elevation model into metres and fills its missing samples, as the options say. */
bool tess_apply_elevation(tess_decoding *file);

/* Allocates `file->image`, unless `shape` passes the limits or is more than the file can hold:
 * the format packs at most `texels_per_byte` into each byte. The texels are zero.
 * While only the header is checked, it always returns false. */
bool tess_decoding_allocate(tess_decoding *file, tess_image shape, double texels_per_byte);

/* Warns that the file may be damaged, or fails if nobody would see the warning. */
bool tess_doubt(const tess_decoding *file, const char *cause);

static inline bool tess_fail_damaged(const tess_decoding *file, const char *cause) {
    return tess_fail(file->error, TESS_ERROR_INPUT,
                     "the %s file is damaged (%s); export or copy it again", file->format, cause);
}

static inline bool tess_fail_truncated(const tess_decoding *file) {
    return tess_fail(file->error, TESS_ERROR_INPUT,
                     "the %s file is truncated; export or copy it again", file->format);
}

static inline size_t tess_row_bytes(const tess_image *image) {
    return (size_t)image->width * image->channels * tess_texel_bytes(image->type);
}

static inline uint32_t tess_load_sample(const uint8_t *bytes, size_t size, bool big_endian) {
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++) value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

/* Most files count rows from the top. */
static inline void *tess_row_from_top(const tess_image *image, size_t row) {
    return (uint8_t *)image->texels + (image->height - 1 - row) * tess_row_bytes(image);
}

/* A file in memory, for the libraries that write through callbacks. */
typedef struct tess_memory_file {
    tess_bytes bytes;
    size_t capacity;
    tess_pool *pool;
} tess_memory_file;

/* False if memory ran out. A gap before `offset` is filled with zeros. */
bool tess_memory_file_write(tess_memory_file *memory, size_t offset, const void *data, size_t size);

#endif
