/* Large images are read; small files that claim to be large are refused before any allocation. */
#include "base/texels.h"
#include "tests/support/image_files.h"
#include "tests/support/support.h"

#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

enum { LARGE = 16384, TOO_LARGE = 40000 };

static void put(uint8_t *at, uint32_t value, int size, bool big_end_first) {
    for (int i = 0; i < size; i++) at[big_end_first ? size - 1 - i : i] = value >> 8 * i;
}

static uint8_t *after(tess_bytes bytes, const char *text, size_t size) {
    uint8_t *found = memmem(bytes.data, bytes.size, text, size);
    require(found, "the field is missing");
    return found + size;
}
#define AFTER(bytes, text) after(bytes, text, sizeof(text) - 1)

/* Sets the width and the height in a header. False for a file that is not a case here. */
static bool claim(tess_bytes file, const char *name, uint32_t side) {
    for (size_t axis = 0; axis < 2; axis++) {
        if (strstr(name, ".png")) {
            put(file.data + 16 + 4 * axis, side, 4, true);
            put(file.data + 29, crc32(0, file.data + 12, 17), 4, true);
        } else if (strstr(name, ".tga")) put(file.data + 12 + 2 * axis, side, 2, false);
        else if (strstr(name, ".bmp")) put(file.data + 18 + 4 * axis, side, 4, false);
        else if (strstr(name, "grey.jpg"))
            put(AFTER(file, "\xff\xc0") + 3 + 2 * axis, side, 2, true);
        else if (strstr(name, ".tif") && memcmp(file.data, "II*", 3) == 0)
            put(axis ? AFTER(file, "\1\1\3\0\1\0\0\0") : AFTER(file, "\0\1\3\0\1\0\0\0"), side, 2,
                false);
        else if (strstr(name, ".exr")) {
            put(AFTER(file, "displayWindow\0box2i\0") + 12 + 4 * axis, side - 1, 4, false);
            put(AFTER(file, "dataWindow\0box2i\0") + 12 + 4 * axis, side - 1, 4, false);
        } else return false;
    }
    return true;
}

/* ASan reserves far more address space than any cap. */
static void cap_memory(rlim_t bytes) {
#ifndef __SANITIZE_ADDRESS__
    struct rlimit limit;
    getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = TESS_MIN(bytes, limit.rlim_max);
    assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
#endif
}

/* The cap is below the size of any of these images, so trying would be a memory error. */
static tess_error refusal(const char *name, const void *data, size_t size) {
    tess_image image;
    tess_error error;
    cap_memory((rlim_t)LARGE * LARGE);
    bool read = tess_image_decode(&image, test_pool(), data, size, name, &error);
    cap_memory(RLIM_INFINITY);
    require(!read, "%s was read", name);
    require(error.status != TESS_ERROR_MEMORY, "%s", error.text);
    return error;
}

static void check_claims(const image_file *file) {
    if (!claim(file->bytes, file->name, LARGE)) return;
    tess_error error = refusal(file->name, file->bytes.data, file->bytes.size);
    assert_contains(error.text, "damaged");
    claim(file->bytes, file->name, TOO_LARGE);
    error = refusal(file->name, file->bytes.data, file->bytes.size);
    if (error.status == TESS_ERROR_LIMIT) assert_contains(error.text, "limit of 32768");
    else assert_contains(error.text, "damaged");
}

static void false_claims_are_refused_at_once(void **state) {
    each_image_file(check_claims, scratch_path("file"));
    static const char *const texts[] = {"P5 %u %u 65535 abcd", "P2 %u %u 255 1 2 3 ",
                                        "#?RADIANCE\n\n-Y %u +X %u\nabcd"};
    for (size_t i = 0; i < TESS_COUNT(texts); i++) {
        const char *text = text_of(texts[i], LARGE, LARGE);
        tess_error error = refusal("text", text, strlen(text));
        assert_contains(error.text, "cannot hold the 16384 x 16384");
        text = text_of(texts[i], UINT32_MAX, UINT32_MAX);
        assert_int_equal(refusal("text", text, strlen(text)).status, TESS_ERROR_LIMIT);
    }
}

/* The files are holes but for their first bytes, and larger than the cap. */
static void a_huge_file_is_refused_by_its_header(void **state) {
    static const char *const cases[][3] = {
        {"a.ppm", "P6 32768 32768 65535\n", "over the limit of 4096 MiB"},
        {"a.png", "no picture", "not an image"},
        {"a_49152x65536.r16", "", "over the limit of 32768"}};
    for (size_t i = 0; i < TESS_COUNT(cases); i++) {
        const char *path = write_scratch_text(cases[i][0], cases[i][1]);
        assert_int_equal(truncate(path, (6LL << 30) + (i ? 0 : strlen(cases[i][1]))), 0);
        tess_image image;
        tess_error error;
        cap_memory((rlim_t)LARGE * LARGE);
        bool read = tess_image_read(&image, test_pool(), path, &error);
        cap_memory(RLIM_INFINITY);
        remove(path);
        assert_false(read);
        assert_contains(error.text, path);
        assert_contains(error.text, cases[i][2]);
    }
}

/* Nearly constant, so it also compresses as far as a PNG can. */
static void an_image_of_16384_squared_is_read(void **state) {
    tess_pool pool = {0};
    size_t count = (size_t)LARGE * LARGE;
    uint8_t *texels = TESS_ZEROED(&pool, uint8_t, count);
    texels[count - 1] = 7;
    tess_image image = {LARGE, LARGE, 1, TESS_TEXEL_U8, texels};
    tess_error error;
    assert_ok(tess_image_write(scratch_path("large.png"), &image, &error), error);
    assert_ok(tess_image_read(&image, &pool, scratch_path("large.png"), &error), error);
    assert_true(image.width == LARGE && image.height == LARGE);
    assert_int_equal(memcmp(image.texels, texels, count), 0);
    tess_pool_free(&pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(false_claims_are_refused_at_once),
        cmocka_unit_test(a_huge_file_is_refused_by_its_header),
        cmocka_unit_test(an_image_of_16384_squared_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
