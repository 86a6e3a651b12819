#include "formats/image/codec.h"

#include <string.h>

#define MEBIBYTE (1U << 20)

bool tess_decoding_allocate(tess_decoding *file, tess_image shape, double texels_per_byte) {
    uint32_t width = shape.width, height = shape.height;
    if (width == 0 || height == 0) return tess_fail_damaged(file, "it has no texels");
    if (width > TESS_MAX_IMAGE_SIDE || height > TESS_MAX_IMAGE_SIDE)
        return tess_fail(file->error, TESS_ERROR_LIMIT,
                         "%u x %u texels is over the limit of %u a side; scale the image down or "
                         "split it into UDIM tiles",
                         width, height, TESS_MAX_IMAGE_SIDE);
    if ((double)width * height > (double)file->file_size * texels_per_byte)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "the %s file is truncated or damaged: %zu bytes cannot hold the %u x %u "
                         "texels that it claims; export or copy it again",
                         file->format, (size_t)file->file_size, width, height);
    uint64_t bytes = (uint64_t)tess_row_bytes(&shape) * height;
    unsigned mebibytes = (unsigned)((bytes + MEBIBYTE - 1) / MEBIBYTE);
    if (mebibytes > TESS_MAX_IMAGE_MEBIBYTES)
        return tess_fail(file->error, TESS_ERROR_LIMIT,
                         "%u x %u texels of %u channels take %u MiB, over the limit of %u MiB; "
                         "save the height alone or scale the image down",
                         width, height, shape.channels, mebibytes, TESS_MAX_IMAGE_MEBIBYTES);
    if (file->stream) return false;
    file->image = shape;
    file->image.texels = tess_pool_zeroed(&file->pool, height, tess_row_bytes(&shape));
    return file->image.texels || tess_fail_memory(file->error);
}

bool tess_doubt(const tess_decoding *file, const char *cause) {
    if (!file->options->notes) return tess_fail_damaged(file, cause);
    tess_warn(file->options->notes,
              "%s: the %s file may be damaged (%s); look at it, and export or copy it again",
              file->name, file->format, cause);
    return true;
}

bool tess_memory_file_write(tess_memory_file *memory, size_t offset, const void *data,
                            size_t size) {
    tess_bytes *bytes = &memory->bytes;
    uint8_t *grown =
        tess_pool_reserve(memory->pool, bytes->data, &memory->capacity, offset + size, 1);
    if (!grown) return false;
    if (offset > bytes->size) memset(grown + bytes->size, 0, offset - bytes->size);
    memcpy(grown + offset, data, size);
    *bytes = (tess_bytes){grown, TESS_MAX(bytes->size, offset + size)};
    return true;
}
