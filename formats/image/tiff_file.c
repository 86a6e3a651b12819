#include "formats/image/tiff_file.h"

#include <string.h>

static tmsize_t read_bytes(thandle_t handle, void *bytes, tmsize_t wanted) {
    tess_tiff_file *file = handle;
    if (!file->data) return 0;
    size_t size = file->at < file->size ? TESS_MIN((size_t)wanted, file->size - file->at) : 0;
    if (size && file->stream)
        size = fseeko(file->stream, (off_t)file->at, SEEK_SET) == 0
                   ? fread(bytes, 1, size, file->stream)
                   : 0;
    else if (size) memcpy(bytes, file->data + file->at, size);
    if (size < (size_t)wanted) file->overrun = true;
    file->at += size;
    return (tmsize_t)size;
}

static tmsize_t write_bytes(thandle_t handle, void *bytes, tmsize_t size) {
    tess_tiff_file *file = handle;
    if (!file->memory || !tess_memory_file_write(file->memory, file->at, bytes, (size_t)size))
        return -1;
    file->at += (size_t)size;
    file->size = file->memory->bytes.size;
    return size;
}

static toff_t seek(thandle_t handle, toff_t offset, int origin) {
    tess_tiff_file *file = handle;
    file->at = offset + (origin == SEEK_CUR ? file->at : origin == SEEK_END ? file->size : 0);
    return file->at;
}

static toff_t size_of(thandle_t handle) {
    return ((tess_tiff_file *)handle)->size;
}

static int close_nothing(thandle_t handle) {
    (void)handle;
    return 0;
}

TESS_PRINTF(4, 0)
static int keep_error(TIFF *tiff, void *handle, const char *module, const char *format,
                      va_list arguments) {
    (void)tiff, (void)module;
    tess_tiff_file *file = handle;
    if (!file->message[0]) vsnprintf(file->message, sizeof file->message, format, arguments);
    return 1;
}

TESS_PRINTF(4, 0)
static int keep_warning(TIFF *tiff, void *handle, const char *module, const char *format,
                        va_list arguments) {
    (void)tiff, (void)module;
    /* These are about how a file is written, and no texel is lost. */
    static const char *const harmless[] = {"Old-style LZW",    "old-style JPEG",
                                           "progressive mode", "JPEG strip size exceeds",
                                           "sampling factors", "Subsampling"};
    tess_tiff_file *file = handle;
    for (size_t i = 0; i < TESS_COUNT(harmless); i++)
        if (strstr(format, harmless[i])) return 1;
    if (!file->warning[0]) vsnprintf(file->warning, sizeof file->warning, format, arguments);
    return 1;
}

TIFF *tess_tiff_open(tess_tiff_file *file, const char *mode) {
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options) return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_error, file);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_warning, file);
    TIFF *tiff = TIFFClientOpenExt("TIFF", mode, file, read_bytes, write_bytes, seek, close_nothing,
                                   size_of, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
