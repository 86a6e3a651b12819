/* Choosing the reader for an image file. */
#include "base/progress.h"
#include "formats/image/codec.h"
#include "formats/image/image.h"

#include <string.h>
#include <sys/stat.h>

#define READABLE "PNG, TIFF, OpenEXR, TGA, BMP, JPEG, WebP, PGM, PFM, HDR or raw .r16 or .r32"
#define SIGNATURE(text) text, sizeof(text) - 1

enum { MEBIBYTE = 1 << 20, HEAD_SIZE = MEBIBYTE, LARGE_FILE = 16 * MEBIBYTE };

const char *const tess_byte_order_names[] = {"auto", "little", "big", NULL};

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
    {"PFM", tess_decode_pfm, SIGNATURE("Pf")},
    {"PFM", tess_decode_pfm, SIGNATURE("PF")},
    {"WebP", tess_decode_webp, SIGNATURE("RIFF")},
    {"a DDS texture", NULL, SIGNATURE("DDS ")},
    {"a KTX texture", NULL, SIGNATURE("\xabKTX")},
    {"a GIF image", NULL, SIGNATURE("GIF8")},
    {"a Photoshop document", NULL, SIGNATURE("8BPS")},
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
    static const char *const raw_extensions[] = {".r8", ".r16", ".r32", ".hgt"};
    /* Raw texels can spell any signature. Other formats use ".raw" too, so a long one counts there.
     */
    for (size_t i = 0; i < TESS_COUNT(raw_extensions); i++)
        if (tess_has_extension(file->name, raw_extensions[i])) return &raw;
    bool named_raw = tess_has_extension(file->name, ".raw");
    for (size_t i = 0; i < TESS_COUNT(signed_formats); i++) {
        const image_format *format = &signed_formats[i];
        if (file->size >= format->signature_size && (!named_raw || format->signature_size >= 4) &&
            memcmp(file->data, format->signature, format->signature_size) == 0)
            return format;
    }
    if (named_raw) return &raw;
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
    file->format = file->facts.format = format->name;
    return format->decode(file);
}

static void explain_lack_of_memory(const tess_decoding *file) {
    const tess_image *image = &file->image;
    if (!file->error || file->error->status != TESS_ERROR_MEMORY) return;
    char size[64] = "";
    if (image->width)
        snprintf(size, sizeof size, "'s %u x %u texels (%zu MiB)", image->width, image->height,
                 (tess_image_bytes(image) + MEBIBYTE - 1) / MEBIBYTE);
    tess_error_set(file->error, TESS_ERROR_MEMORY,
                   "out of memory while decoding the %s file%s; allow more or scale the image down",
                   file->format, size);
}

bool tess_image_decode_with(tess_image *image, tess_image_facts *facts, tess_pool *pool,
                            const void *data, size_t size, const char *name,
                            const tess_image_options *options, tess_error *error) {
    tess_decoding file = {.data = data,
                          .size = size,
                          .file_size = size,
                          .name = name,
                          .options = options,
                          .error = error};
    bool decoded = decode(&file) && tess_apply_elevation(&file);
    if (!decoded) explain_lack_of_memory(&file);
    else if (options->layer && strcmp(file.format, "OpenEXR") != 0)
        tess_warn(options->notes, "%s: a %s file has no layers, so '%s' is ignored", name,
                  file.format, options->layer);
    *image = decoded ? file.image : (tess_image){0};
    tess_pool_move(pool, &file.pool, image->texels);
    if (facts) {
        *facts = decoded ? file.facts : (tess_image_facts){0};
        tess_pool_move(pool, &file.pool, facts->has_data.texels);
    }
    tess_pool_free(&file.pool);
    return decoded || tess_fail_in(error, name);
}

/* Refuses a large file that is no image, or whose header passes a limit, without reading it all.
 * Any other fault may come from seeing only its start, and is left for the whole file to show. */
static bool check_header(const char *path, uint64_t size, const tess_image_options *options,
                         tess_error *error) {
    tess_image_options quiet = *options;
    quiet.notes = NULL;
    tess_error found = {0};
    tess_decoding file = {.file_size = size, .name = path, .options = &quiet, .error = &found};
    uint8_t *head = TESS_NEW(&file.pool, uint8_t, HEAD_SIZE);
    file.stream = head ? fopen(path, "rbe") : NULL;
    bool refused = false;
    if (file.stream) {
        file.data = head;
        file.size = fread(head, 1, HEAD_SIZE, file.stream);
        refused = file.size == HEAD_SIZE && !decode(&file) &&
                  (found.status == TESS_ERROR_LIMIT || !file.format);
        fclose(file.stream);
    }
    tess_pool_free(&file.pool);
    return !refused || tess_fail(error, found.status, "%s: %s", path, found.text);
}

bool tess_image_read_with(tess_image *image, tess_image_facts *facts, tess_pool *pool,
                          const char *path, const tess_image_options *options, tess_error *error) {
    tess_progress_stage("reading maps");
    struct stat status;
    uint64_t size =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    if (size > LARGE_FILE && !check_header(path, size, options, error)) return false;
    tess_pool scratch = {0};
    tess_bytes bytes;
    bool read = tess_file_read(&bytes, &scratch, path, error);
    if (scratch.failed)
        tess_error_set(error, TESS_ERROR_MEMORY,
                       "%s: out of memory while reading the file's %zu MiB; allow more or scale "
                       "the image down",
                       path, (size_t)((size + MEBIBYTE - 1) / MEBIBYTE));
    read = read &&
           tess_image_decode_with(image, facts, pool, bytes.data, bytes.size, path, options, error);
    tess_pool_free(&scratch);
    return read;
}

bool tess_image_decode(tess_image *image, tess_pool *pool, const void *data, size_t size,
                       const char *name, tess_error *error) {
    return tess_image_decode_with(image, NULL, pool, data, size, name, &(tess_image_options){0},
                                  error);
}

bool tess_image_read(tess_image *image, tess_pool *pool, const char *path, tess_error *error) {
    return tess_image_read_with(image, NULL, pool, path, &(tess_image_options){0}, error);
}
