/* The stored errors against the triangles of the tessellator's own patterns. */
#include "surface/pattern.h"
#include "tests/support/assets.h"

enum { PATCHES = 150, POINTS = 400 };

/* At a random point: the distance across the triangle's plane, or half the whole if that is more.
 */
static float miss_of(const tess_asset *asset, uint32_t patch, const tess_pattern *pattern,
                     uint64_t *seed) {
    const uint16_t *points = pattern->triangles[random_below(seed, pattern->size.triangles)];
    tess_sample corners[3];
    for (int i = 0; i < 3; i++) {
        corners[i].patch = patch;
        memcpy(corners[i].coord, pattern->coords[points[i]], sizeof corners[i].coord);
        tess_evaluate(corners[i].position, asset, NULL, patch, corners[i].coord);
    }
    v3 pair[2], first = v3_load(corners[0].position);
    random_point_pair(pair, seed, asset, NULL, corners);
    v3 normal = v3_cross(v3_sub(v3_load(corners[1].position), first),
                         v3_sub(v3_load(corners[2].position), first));
    v3 miss = v3_sub(pair[1], pair[0]);
    return fmaxf(fabsf(v3_dot(miss, v3_unit_or(normal, normal))), v3_length(miss) / 2);
}

/* The largest miss over its bound, at factors 1 to 2^`top_level`. */
static float worst_share(tess_asset *asset, int top_level) {
    static tess_pattern pattern;
    uint64_t seed = 1;
    float worst = 0;
    for (int level = 0; level <= top_level; level++) {
        float factor = (float)(1 << level);
        tess_pattern_make(&pattern, (float[]){factor, factor, factor, factor}, TESS_SPACING_EQUAL);
        for (int i = 0; i < PATCHES; i++) {
            uint32_t patch = random_below(&seed, asset->patch_count);
            int code = asset->details[4 * (size_t)patch + 3].error[level];
            float bound = asset->error_unit * exp2f((float)(code - 255) / 8) + 1e-6f;
            for (int k = 0; k < POINTS; k++)
                worst = fmaxf(worst, miss_of(asset, patch, &pattern, &seed) / bound);
        }
    }
    for (size_t i = 0; i < 4 * (size_t)asset->patch_count; i++)
        for (int level = 1; level < TESS_ERROR_STEPS; level++)
            require(asset->details[i].error[level] <= asset->details[i].error[level - 1],
                    "an error rises");
    tess_asset_free(asset);
    return worst;
}

static void the_bounds_hold_and_are_tight(void **state) {
    tess_source torus = torus_mesh(200);
    assert_near(worst_share(cook(&torus, NULL), 5), 0.85, 0.15);
    /* With noise in every texel, a rare peak falls between the samples. */
    assert_near(worst_share(cook_rough(torus, 0.05f, NULL), 5), 0.95, 0.2);
}

/* So many patches get only ten samples each. */
static void the_bounds_of_a_dense_mesh_hold(void **state) {
    tess_source torus = torus_mesh(720000);
    displace_mesh(&torus, rough_image(1024, 1024, TESS_TEXEL_U16, 1), 0.01f);
    assert_near(worst_share(cook(&torus, NULL), 3), 0.85, 0.2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bounds_hold_and_are_tight),
        cmocka_unit_test(the_bounds_of_a_dense_mesh_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
