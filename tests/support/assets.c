#include "tests/support/assets.h"

#include "formats/import/import.h"

tess_asset *cook(const tess_source *source, const tess_cook_options *options) {
    tess_error error;
    tess_asset *asset = tess_cook(source, options, &error);
    assert_ok(asset, error);
    return asset;
}

tess_asset *cook_file(const char *mesh, const char *height, float scale) {
    tess_material_choice choice = {
        .height = height, .scale = scale != 0 ? scale : NAN, .midlevel = NAN};
    tess_error error;
    tess_import *import = tess_import_mesh(
        mesh, &(tess_import_options){.choices = &choice, .choice_count = 1}, NULL, &error);
    assert_ok(import, error);
    tess_asset *asset = cook(&import->source, NULL);
    tess_import_free(import);
    return asset;
}

tess_asset *cook_rough(tess_source shape, float scale, const tess_cook_options *options) {
    displace_mesh(&shape, rough_image(64, 64, TESS_TEXEL_U16, 1), scale);
    return cook(&shape, options);
}

typedef struct edge_key {
    float ends[2][3];
} edge_key;

static int by_bytes(const void *a, const void *b) {
    return memcmp(a, b, sizeof(edge_key));
}

size_t open_edges(const void *positions, size_t stride, const uint32_t *indices, size_t triangles) {
    edge_key *keys = TESS_NEW(test_pool(), edge_key, 3 * triangles);
    size_t count = 0, open = 0;
    for (size_t t = 0; t < triangles; t++) {
        uint8_t corners[3][sizeof(v3)];
        for (size_t k = 0; k < 3; k++) {
            size_t vertex = indices ? indices[3 * t + k] : 3 * t + k;
            v3 point = v3_add(v3_load((const float *)((const char *)positions + vertex * stride)),
                              (v3){0});
            require(v3_finite(point), "a position is not finite");
            memcpy(corners[k], &point, sizeof point);
        }
        int orders[3];
        for (int k = 0; k < 3; k++)
            orders[k] = memcmp(corners[k], corners[(k + 1) % 3], sizeof(v3));
        for (int k = 0; k < 3 && orders[0] && orders[1] && orders[2]; k++, count++) {
            memcpy(keys[count].ends[orders[k] > 0], corners[k], sizeof(v3));
            memcpy(keys[count].ends[orders[k] < 0], corners[(k + 1) % 3], sizeof(v3));
        }
    }
    qsort(keys, count, sizeof *keys, by_bytes);
    for (size_t i = 0; i < count; i++)
        open += (i == 0 || by_bytes(&keys[i - 1], &keys[i])) &&
                (i + 1 == count || by_bytes(&keys[i], &keys[i + 1]));
    tess_pool_release(test_pool(), keys);
    return open;
}

size_t open_edges_of_mesh(const tess_mesh *mesh) {
    return open_edges(mesh->vertices, sizeof *mesh->vertices, mesh->indices, mesh->triangle_count);
}

void random_point_pair(v3 pair[2], uint64_t *seed, const tess_asset *asset, const tess_shape *shape,
                       const tess_sample triangle[3]) {
    float a = random_between(seed, 0, 1), b = random_between(seed, 0, 1);
    float weights[3] = {TESS_MIN(a, b), fabsf(a - b), 1 - TESS_MAX(a, b)}, coord[3], exact[3];
    v3 at = {0};
    pair[0] = at;
    for (int k = 0; k < 3; k++) {
        pair[0] = v3_add_scaled(pair[0], v3_load(triangle[k].position), weights[k]);
        at = v3_add_scaled(at, v3_load(triangle[k].coord), weights[k]);
    }
    v3_store(coord, at);
    tess_evaluate(exact, asset, shape, triangle->patch, coord);
    pair[1] = v3_load(exact);
}

float distance_to_surface(const tess_asset *asset, const tess_shape *shape,
                          const tess_sample *samples, size_t triangles, uint32_t count) {
    uint64_t seed = 1;
    float worst = 0;
    for (size_t i = 0; i < triangles * count; i++) {
        v3 pair[2];
        random_point_pair(pair, &seed, asset, shape, &samples[i / count * 3]);
        worst = fmaxf(worst, v3_distance(pair[0], pair[1]));
    }
    return worst;
}
