/* Every image reader, and the search for a height in what it gives. */
#include "base/texels.h"
#include "tests/fuzz/harness/fuzz.h"
#include "tests/support/image_files.h"

#include <endian.h>
#include <libdeflate.h>

enum { MAX_CHECKED_BYTES = 1 << 20 };

static void add_seed(const image_file *file) {
    fuzz_add_seed(file->bytes.data, file->bytes.size);
}

void fuzz_seeds(void) {
    each_image_file(add_seed, fuzz_write_file("seed", "", 0));
}

static void read_as(const char *name, const uint8_t *data, size_t size) {
    tess_pool pool = {0};
    tess_image image, height;
    tess_channel channel = TESS_CHANNEL_AUTO;
    tess_error error = {0};
    const tess_image_options options = {.layer = size % 7 ? NULL : "G", .elevation = size % 2};
    if (!tess_image_decode_with(&image, NULL, &pool, data, size, name, &options, &error)) {
        fuzz_require(error.status != TESS_OK && strncmp(error.text, name, strlen(name)) == 0);
        fuzz_require(!pool.blocks);
        return;
    }
    fuzz_require(image.width && image.width <= TESS_MAX_IMAGE_SIDE);
    fuzz_require(image.height && image.height <= TESS_MAX_IMAGE_SIDE);
    fuzz_require(image.channels >= 1 && image.channels <= 4);
    if (tess_image_bytes(&image) <= MAX_CHECKED_BYTES &&
        tess_height_from_image(&height, &pool, &image, &channel, name, NULL, &error)) {
        float range[2];
        tess_image_range(range, &height);
        fuzz_require(height.channels == 1 && isfinite(range[0]) && isfinite(range[1]));
    }
    tess_pool_free(&pool);
}

/* Gets changes to a PNG past its checksums. */
static void read_with_sound_crcs(const uint8_t *data, size_t size) {
    enum { SIGNATURE = 8, WORD = 4, OVERHEAD = 3 * WORD };
    if (size < SIGNATURE || memcmp(data, "\x89PNG", WORD) != 0) return;
    uint8_t *png = malloc(size);
    fuzz_require(png);
    memcpy(png, data, size);
    uint32_t length = 0;
    for (size_t at = SIGNATURE; size - at >= OVERHEAD; at += OVERHEAD + length) {
        memcpy(&length, png + at, WORD);
        length = be32toh(length);
        if (length > size - at - OVERHEAD) break;
        uint32_t crc = htobe32(libdeflate_crc32(0, png + at + WORD, WORD + length));
        memcpy(png + at + WORD + WORD + length, &crc, WORD);
    }
    read_as("mended", png, size);
    free(png);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { MAX_NAME = 24 };
    read_as("image", data, size);
    read_with_sound_crcs(data, size);
    /* A raw file's name is input too. */
    char name[MAX_NAME + sizeof ".r16"];
    static const char *const extensions[] = {"r16", "r32", "raw", "hgt", "r8"};
    snprintf(name, sizeof name, "%.*s.%s", (int)TESS_MIN(size, MAX_NAME),
             size ? (const char *)data : "", extensions[size % TESS_COUNT(extensions)]);
    read_as(name, data, size);
    return 0;
}
