/* Compressed blocks, against zlib and the manual's own words for byte planes. */
#include "formats/blob/blocks.h"
#include "formats/blob/planes.h"
#include "tests/support/support.h"

#include <zlib.h>

static uint8_t *random_bytes(size_t size, uint64_t seed) {
    uint8_t *bytes = TESS_NEW(test_pool(), uint8_t, size);
    for (size_t i = 0; i < size; i++) bytes[i] = (uint8_t)random_below(&seed, 256);
    return bytes;
}

static void planes_hold_the_differences_of_records_of_any_size(void **state) {
    static const size_t strides[] = {1, 2, 3, 4, 6, 8, 20, 32, 36, 48, 72, 8191, 8200};
    for (size_t k = 0; k < TESS_COUNT(strides); k++) {
        const size_t stride = strides[k], count = 2 + 30000 / stride, size = count * stride;
        uint8_t *records = random_bytes(size, k + 1), *planes = random_bytes(2 * size, 99);
        tess_split_planes(planes, records, size, stride);
        for (size_t i = 0; i < size; i++)
            require(planes[i % stride * count + i / stride] ==
                        (uint8_t)(records[i] - (i < stride ? 0 : records[i - stride])),
                    "byte %zu of records of %zu", i, stride);
        tess_join_planes(planes + size, planes, size, stride);
        assert_memory_equal(planes + size, records, size);
    }
}

/* One block of 16-bit heights, whose low bytes repeat after `period` of them. Returns its length,
 * and whether it starts with DEFLATE's longest stored block. */
static size_t deflate_heights(size_t period, bool *starts_stored) {
    enum { SIZE = 1 << 20 };
    uint8_t *heights = random_bytes(SIZE, 1), *planes = random_bytes((size_t)2 * SIZE, 2);
    for (size_t i = 0; i < SIZE; i += 2) heights[i] = heights[i % (2 * period)], heights[i + 1] = 7;
    tess_chunk chunk = {.encoding = TESS_ENCODING_ZLIB_PLANES, .record_size = 2, .size = SIZE};
    tess_byte_span stored = tess_blocks_deflate(&chunk, heights, false, 1, test_pool());
    const uint8_t *stream = (const uint8_t *)stored.data + sizeof(uint32_t);
    uLongf size = SIZE;
    assert_int_equal(uncompress(planes, &size, stream, stored.size - sizeof(uint32_t)), Z_OK);
    tess_join_planes(planes + SIZE, planes, size, 2);
    assert_memory_equal(planes + SIZE, heights, SIZE);
    *starts_stored = memcmp(stream + 2, "\0\xff\xff", 3) == 0;
    return stored.size;
}

static void noise_is_stored_but_noise_that_tiles_is_compressed(void **state) {
    bool starts_stored;
    assert_in_range(deflate_heights(1 << 19, &starts_stored), 1 << 19, 535000);
#ifndef TESS_ZLIB_ONLY
    assert_true(starts_stored);
#endif
    assert_at_most(deflate_heights(1 << 13, &starts_stored), 50000);
    assert_false(starts_stored);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planes_hold_the_differences_of_records_of_any_size),
        cmocka_unit_test(noise_is_stored_but_noise_that_tiles_is_compressed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
