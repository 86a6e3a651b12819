/* The stored errors against the triangles of the tessellator's own patterns. */
#include "surface/pattern.h"
#include "tests/support/assets.h"

enum { PATCHES = 150, POINTS = 400 };

typedef struct miss {
    float off, whole; /* from the drawn triangle's plane, and from where the point is drawn */
} miss;

/* Of a random point of the true surface. */
static miss miss_of(const tess_asset *asset, uint32_t patch, const tess_pattern *pattern,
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
    return (miss){fabsf(v3_dot(v3_sub(pair[0], pair[1]), normal)) / v3_length(normal),
                  v3_distance(pair[0], pair[1])};
}

/* The largest misses over their bounds, at odd factors up to `top`. */
static miss worst_shares(tess_asset *asset, int top) {
    static tess_pattern pattern;
    uint64_t seed = 1;
    miss worst = {0, 0};
    for (int pieces = 1; pieces <= top; pieces += pieces / 4 * 2 + 2) {
        float factor = (float)pieces, level = log2f(factor), share = level - floorf(level);
        tess_pattern_make(&pattern, (float[]){factor, factor, factor, factor},
                          TESS_SPACING_FRACTIONAL_ODD);
        for (int i = 0; i < PATCHES; i++) {
            uint32_t patch = random_below(&seed, asset->patch_count);
            const uint8_t *codes = asset->details[4 * (size_t)patch + 3].error + (int)level;
            float code = (float)codes[0] + share * (float)(codes[1] - codes[0]);
            float bound = asset->error_unit * exp2f((code - 255) / 8) + 1e-6f;
            for (int k = 0; k < POINTS; k++) {
                miss found = miss_of(asset, patch, &pattern, &seed);
                worst.off = fmaxf(worst.off, found.off / bound);
                worst.whole = fmaxf(worst.whole, found.whole / bound);
            }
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
    assert_near(worst_shares(cook(&torus, NULL), 33).whole, 0.85, 0.15);
    /* With noise in every texel, a rare peak falls between the samples. */
    assert_near(worst_shares(cook_rough(torus, 0.05f, NULL), 33).whole, 1.05, 0.2);
}

/* So many patches get only ten samples each. */
static void the_bounds_of_a_dense_mesh_hold(void **state) {
    tess_source torus = torus_mesh(720000);
    displace_mesh(&torus, rough_image(1024, 1024, TESS_TEXEL_U16, 1), 0.01f);
    assert_near(worst_shares(cook(&torus, NULL), 9).whole, 0.85, 0.2);
}

/* On so steep a bowl, most of each miss runs along the wall. */
static void sliding_along_the_surface_counts_for_less(void **state) {
    enum { SIDE = 64 };
    static float texels[SIDE][SIDE];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) texels[y][x] = powf((float)(x + y) / (2 * SIDE), 2);
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, &(tess_image){SIDE, SIDE, 1, TESS_TEXEL_F32, texels}, 20);
    miss worst = worst_shares(cook(&plane, NULL), 33);
    assert_at_most(worst.off, 1);
    assert_near(worst.whole, 1.15, 0.1);
}

/* A map that changes along u alone is rough along two edges of each patch, and flat along one. */
static void an_edge_is_cut_only_as_finely_as_its_own_strip_needs(void **state) {
    static float texels[64];
    for (int x = 0; x < 64; x++) texels[x] = 0.5f + sinf((float)x * TESS_PI / 8) / 2;
    tess_source plane = plane_mesh(1, 1);
    displace_mesh(&plane, &(tess_image){64, 1, 1, TESS_TEXEL_F32, texels}, 0.02f);
    tess_asset *asset =
        cook(&plane,
             &(tess_cook_options){.extension = &(tess_cook_options_extension){.no_split = true}});
    const tess_detail *interior = &asset->details[3];
    int far_below = 0;
    for (int edge = 0; edge < 3; edge++)
        far_below += asset->details[edge].error[3] < interior->error[3] - 8;
    assert_int_equal(far_below, 1);
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_bounds_hold_and_are_tight),
        cmocka_unit_test(sliding_along_the_surface_counts_for_less),
        cmocka_unit_test(an_edge_is_cut_only_as_finely_as_its_own_strip_needs),
        cmocka_unit_test(the_bounds_of_a_dense_mesh_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
