#include "tests/support/tiles.h"

#include "base/hash.h"

float hills(float x, float y) {
    return 0.5f + 0.25f * sinf(0.17f * x + 0.05f * y + 1) + 0.15f * cosf(0.21f * y - 0.08f * x);
}

tess_image *hills_image(uint32_t left, uint32_t bottom, uint32_t width, uint32_t height,
                        float noise) {
    tess_image *image = TESS_NEW(test_pool(), tess_image, 1);
    *image = tess_image_new(test_pool(), width, height, 1, TESS_TEXEL_F32);
    for (uint32_t y = bottom, at = 0; y < bottom + height; y++)
        for (uint32_t x = left; x < left + width; x++)
            tess_texel_set(image, at++,
                           hills((float)x, (float)y) +
                               noise * (float)(tess_hash_mix((uint64_t)x << 32 | y) >> 56) / 255);
    return image;
}

tess_asset *cooked_terrain(tess_terrain_source source, tess_terrain_source_extension more) {
    tess_error error;
    source.extension = &more;
    tess_asset *asset = tess_terrain_cook(&source, &error);
    assert_ok(asset, error);
    return asset;
}

typedef struct directed_edge {
    v3 from, to;
} directed_edge;

static int by_bytes(const void *a, const void *b) {
    return memcmp(a, b, sizeof(directed_edge));
}

size_t open_edges_inside(const v3 *corners, size_t triangles) {
    v3 low = corners[0], high = corners[0];
    for (size_t i = 0; i < 3 * triangles; i++) {
        low = v3_min(low, corners[i]);
        high = v3_max(high, corners[i]);
    }
    tess_pool pool = {0};
    directed_edge *edges = TESS_NEW(&pool, directed_edge, 3 * triangles);
    size_t count = 0, open = 0;
    for (size_t i = 0; i < 3 * triangles; i++) {
        v3 a = v3_add(corners[i], (v3){0}), b = v3_add(corners[i - i % 3 + (i + 1) % 3], (v3){0});
        bool outer = (a.x == b.x && (a.x == low.x || a.x == high.x)) ||
                     (a.z == b.z && (a.z == low.z || a.z == high.z));
        if (!outer) edges[count++] = (directed_edge){a, b};
    }
    qsort(edges, count, sizeof *edges, by_bytes);
    for (size_t i = 0; i < count; i++)
        open += !bsearch(&(directed_edge){edges[i].to, edges[i].from}, edges, count, sizeof *edges,
                         by_bytes);
    tess_pool_free(&pool);
    return open;
}
