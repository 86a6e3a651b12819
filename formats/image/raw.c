/* .r16 and .r32, as terrain tools write them: little-endian texels from the top row down, with no
 * header. The image is square unless the file's name holds its size. */
#include "formats/image/codec.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { MIN_NAMED_WIDTH = 32 };

/* The last "1024x512" in the name, if any. */
static bool size_in_name(tess_image *shape, const char *name) {
    const char *slash = strrchr(name, '/');
    bool found = false;
    for (const char *at = strpbrk(slash ? slash : name, DIGITS); at; at = strpbrk(at, DIGITS)) {
        char *end = NULL;
        unsigned long width = strtoul(at, &end, 10);
        at = end;
        if ((*at != 'x' && *at != 'X') || strspn(at + 1, DIGITS) == 0) continue;
        unsigned long height = strtoul(at + 1, NULL, 10);
        shape->width = (uint32_t)TESS_MIN(width, UINT32_MAX);
        shape->height = (uint32_t)TESS_MIN(height, UINT32_MAX);
        found = true;
    }
    return found;
}

static bool fills_file(const tess_image *shape, const tess_decoding *file) {
    return (double)tess_row_bytes(shape) * shape->height == (double)file->size;
}

bool tess_decode_raw(tess_decoding *file) {
    bool is_float = tess_has_extension(file->name, ".r32");
    tess_image shape = {.channels = 1, .type = is_float ? TESS_TEXEL_F32 : TESS_TEXEL_U16};
    size_t bytes = tess_texel_bytes(shape.type);
    /* A smaller size in a name counts tiles or kilometres, as in "island_4x4". */
    if (size_in_name(&shape, file->name) && shape.width >= MIN_NAMED_WIDTH) {
        if (!fills_file(&shape, file))
            return tess_fail(file->error, TESS_ERROR_INPUT,
                             "%zu bytes are not the %u x %u texels in the name, so the file is "
                             "truncated or misnamed",
                             file->size, shape.width, shape.height);
    } else shape.width = shape.height = (uint32_t)sqrt((double)file->size / (double)bytes);
    if (!fills_file(&shape, file))
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "%zu bytes are not a square of %zu-bit texels, so the file is truncated "
                         "or needs its size in its name, as in height_1024x512.r%zu",
                         file->size, 8 * bytes, 8 * bytes);
    if (!tess_decoding_allocate(file, shape, 1)) return false;

    size_t row_bytes = tess_row_bytes(&shape);
    for (size_t y = 0; y < shape.height; y++) {
        void *row =
            memcpy(tess_row_from_top(&file->image, y), file->data + y * row_bytes, row_bytes);
        for (size_t x = 0; x < shape.width; x++) {
            if (is_float) ((uint32_t *)row)[x] = le32toh(((uint32_t *)row)[x]);
            else ((uint16_t *)row)[x] = le16toh(((uint16_t *)row)[x]);
        }
    }
    return true;
}
