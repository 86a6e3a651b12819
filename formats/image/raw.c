/* Files without a header, as terrain tools write them, from the top row down. The image is square
 * unless the file's name holds its size. The extension gives the type, except for .raw, and the
 * texels themselves show the byte order. */
#include "formats/image/codec.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define CLEARLY 4.0 /* how much worse little-endian must look for big-endian to be chosen */
#define NOISE 0.5   /* a roughness that no terrain has */
#define FEW 0.25    /* a share of the samples */

enum { MIN_NAMED_WIDTH = 32, SAMPLED_ROWS = 64 };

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

/* Gives `shape`, which has a type, the named size or a square one. Whether that fills the file. */
static bool fit_to_file(tess_image *shape, const tess_decoding *file, bool named) {
    double texels = (double)file->file_size / (double)tess_texel_bytes(shape->type);
    if (!named) shape->width = shape->height = (uint32_t)sqrt(texels);
    return (double)shape->width * shape->height == texels;
}

static uint32_t sample_at(const tess_decoding *file, const tess_image *shape, size_t x, size_t y,
                          bool big_endian) {
    size_t size = tess_texel_bytes(shape->type);
    return tess_load_sample(file->data + (y * shape->width + x) * size, size, big_endian);
}

/* The mean step between integer neighbours over the mean distance from their mean: above 1 for
 * noise, and near 0 for terrain at any scale. */
static double roughness(const tess_decoding *file, const tess_image *shape, bool big_endian) {
    size_t step = shape->height / SAMPLED_ROWS + 1;
    double sum = 0, count = 0, steps = 0, spread = 0;
    for (size_t y = 0; y < shape->height; y += step, count += shape->width)
        for (size_t x = 0; x < shape->width; x++) sum += sample_at(file, shape, x, y, big_endian);
    for (size_t y = 0; y < shape->height; y += step)
        for (size_t x = 0; x < shape->width; x++) {
            double value = sample_at(file, shape, x, y, big_endian);
            spread += fabs(value - sum / count);
            if (x) steps += fabs(value - sample_at(file, shape, x - 1, y, big_endian));
            if (y) steps += fabs(value - sample_at(file, shape, x, y - 1, big_endian));
        }
    return spread > 0 ? steps / (2 * spread) : 0;
}

/* The share of floats that are no heights: not zero, and not within 2^-60 to 2^30. */
static double implausible_share(const tess_decoding *file, const tess_image *shape,
                                bool big_endian) {
    enum { MANTISSA_BITS = 23, BIAS = 127 };
    size_t count = 0, implausible = 0;
    for (size_t y = 0; y < shape->height; y += shape->height / SAMPLED_ROWS + 1)
        for (size_t x = 0; x < shape->width; x++, count++) {
            uint32_t size = sample_at(file, shape, x, y, big_endian) & INT32_MAX,
                     exponent = size >> MANTISSA_BITS;
            implausible += size && (exponent < BIAS - 60 || exponent > BIAS + 30);
        }
    return (double)implausible / (double)TESS_MAX(count, 1);
}

static bool looks_big_endian(const tess_decoding *file, const tess_image *shape) {
    /* In a handful of samples, either order can look smooth by chance. */
    if ((size_t)shape->width * shape->height < SAMPLED_ROWS) return false;
    if (shape->type == TESS_TEXEL_U16)
        return roughness(file, shape, false) > CLEARLY * roughness(file, shape, true);
    return implausible_share(file, shape, false) > implausible_share(file, shape, true) + FEW;
}

/* A square of floats has as many bytes as a square of bytes with twice the side. */
static bool looks_like_floats(const tess_decoding *file, const tess_image *floats) {
    tess_image bytes = {2 * floats->width, 2 * floats->height, 1, TESS_TEXEL_U8, NULL};
    return file->stream || (roughness(file, &bytes, false) > NOISE &&
                            fmin(implausible_share(file, floats, false),
                                 implausible_share(file, floats, true)) < 2 * FEW);
}

static bool find_shape(tess_image *shape, const tess_decoding *file, bool named) {
    bool any_type = tess_has_extension(file->name, ".raw");
    shape->type = tess_has_extension(file->name, ".r32")  ? TESS_TEXEL_F32
                  : tess_has_extension(file->name, ".r8") ? TESS_TEXEL_U8
                                                          : TESS_TEXEL_U16;
    if (fit_to_file(shape, file, named)) return true;
    if (!any_type) return false;
    shape->type = TESS_TEXEL_F32;
    if (fit_to_file(shape, file, named) && (named || looks_like_floats(file, shape))) return true;
    shape->type = TESS_TEXEL_U8;
    return fit_to_file(shape, file, named);
}

static bool fail_size(const tess_decoding *file, const tess_image *shape, bool named) {
    size_t size = (size_t)file->file_size;
    if (named)
        return tess_fail(file->error, TESS_ERROR_INPUT,
                         "%zu bytes are not the %u x %u texels in the name, so the file is "
                         "truncated or misnamed",
                         size, shape->width, shape->height);
    return tess_fail(file->error, TESS_ERROR_INPUT,
                     "%zu bytes are not a square of texels, so the file is truncated or needs its "
                     "size in its name, as in height_1024x512%s",
                     size, strrchr(file->name, '.'));
}

static void choose_byte_order(tess_decoding *file) {
    tess_byte_order order = file->options->byte_order;
    if (file->image.type == TESS_TEXEL_U8) return;
    if (!order && file->is_signed) order = TESS_BYTE_ORDER_BIG;
    if (!order && looks_big_endian(file, &file->image)) {
        order = TESS_BYTE_ORDER_BIG;
        tess_inform(file->options->notes,
                    "%s: read as big-endian, which gives far smoother heights; --byte-order little "
                    "overrides that",
                    file->name);
    }
    file->facts.byte_order = order ? order : TESS_BYTE_ORDER_LITTLE;
}

bool tess_decode_raw(tess_decoding *file) {
    static const char *const types[] = {"8-bit", "16-bit", "float"};
    tess_image shape = {.channels = 1};
    /* A smaller size in a name counts tiles or kilometres, as in "island_4x4". */
    bool named = size_in_name(&shape, file->name) && shape.width >= MIN_NAMED_WIDTH;
    if (!find_shape(&shape, file, named)) return fail_size(file, &shape, named);
    if (!tess_decoding_allocate(file, shape, 1)) return false;
    if (tess_has_extension(file->name, ".raw"))
        tess_inform(
            file->options->notes,
            "%s: read as %u x %u %s texels; the extensions .r8, .r16 and .r32 name the type",
            file->name, shape.width, shape.height, types[shape.type]);
    if (tess_has_extension(file->name,
                           ".hgt")) { /* a tile of the Shuttle Radar Topography Mission */
        file->is_signed = true;
        file->sample_offset = -(double)INT16_MIN;
        file->no_data = "-32768";
    }
    choose_byte_order(file);

    bool big_endian = file->facts.byte_order == TESS_BYTE_ORDER_BIG;
    for (size_t y = 0; y < shape.height; y++) {
        void *row = tess_row_from_top(&file->image, y);
        for (size_t x = 0; x < shape.width; x++) {
            uint32_t sample =
                sample_at(file, &shape, x, y, big_endian) + (uint32_t)file->sample_offset;
            if (shape.type == TESS_TEXEL_F32) ((uint32_t *)row)[x] = sample;
            else if (shape.type == TESS_TEXEL_U16) ((uint16_t *)row)[x] = (uint16_t)sample;
            else ((uint8_t *)row)[x] = (uint8_t)sample;
        }
    }
    return true;
}
