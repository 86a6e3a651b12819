/* Any texels as a normal map. The first bytes give the shape and the options. */
#include "base/texels.h"
#include "formats/image/image.h"
#include "height/height.h"
#include "tests/fuzz/harness/fuzz.h"

enum { WIDTH, TYPE, ALPHA, GREEN, TILING, HEADER_SIZE, MAX_SIDE = 18, SEED_SIZE = 240 };

void fuzz_seeds(void) {
    for (int type = TESS_TEXEL_U8; type <= TESS_TEXEL_F32; type++) {
        uint8_t seed[SEED_SIZE] = {[WIDTH] = 7 + type, [TYPE] = type};
        for (size_t i = HEADER_SIZE; i < sizeof seed; i++) seed[i] = i * i % 63;
        fuzz_add_seed(seed, sizeof seed);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER_SIZE) return 0;
    tess_image map = {1 + data[WIDTH] % MAX_SIDE, 1, 3 + data[ALPHA] % 2, data[TYPE] % 3, NULL};
    map.height = TESS_MIN((size - HEADER_SIZE) / tess_image_bytes(&map), MAX_SIDE);
    if (map.height == 0) return 0;
    tess_pool pool = {0};
    map.texels = tess_pool_copy(&pool, data + HEADER_SIZE, tess_image_bytes(&map), 1);
    tess_looks_like_normal_map(&map);
    tess_height_options options = {data[GREEN] % 3, data[TILING] % 5, .threads = 1};
    tess_height_result result;
    if (tess_height_from_normals(&result, &pool, &map, &options, NULL)) {
        fuzz_require(result.green != TESS_GREEN_AUTO && result.tiling != TESS_TILING_AUTO);
        for (size_t i = 0; i < (size_t)map.width * map.height; i++)
            fuzz_require(isfinite(tess_texel_get(&result.height, i)));
    } else fuzz_require(map.type == TESS_TEXEL_F32);
    tess_pool_free(&pool);
    return 0;
}
