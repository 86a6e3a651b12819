/* The dicing pattern tiles the triangle, for any factors. */
#include "surface/pattern.h"
#include "tests/support/assets.h"

static tess_pattern pattern;

static void check_tiling(void) {
    static uint32_t indices[3 * TESS_PATTERN_TRIANGLES];
    static float labels[TESS_PATTERN_POINTS][3]; /* distinct, also where two points coincide */
    double area = 0;
    for (uint32_t t = 0; t < pattern.size.triangles; t++) {
        const float *at[3];
        for (int k = 0; k < 3; k++) {
            uint32_t point = indices[3 * t + k] = pattern.triangles[t][k];
            assert_true(point < pattern.size.boundary_points + pattern.size.inner_points);
            at[k] = pattern.coords[point];
            labels[point][0] = (float)point;
            assert_true(at[k][0] + at[k][1] + at[k][2] == 1 && at[k][0] >= 0 && at[k][0] <= 1);
        }
        double part = ((double)at[1][1] - at[0][1]) * ((double)at[2][2] - at[0][2]) -
                      ((double)at[1][2] - at[0][2]) * ((double)at[2][1] - at[0][1]);
        assert_at_least(part, -1e-5);
        area += part;
    }
    assert_near(area, 1, 1e-9);
    assert_int_equal(open_edges(labels, sizeof *labels, indices, pattern.size.triangles),
                     pattern.size.boundary_points);
}

static void any_factors_tile_the_triangle(void **state) {
    uint64_t seed = 1;
    for (int round = 0; round < 600; round++) {
        float factors[4], top = round % 10 ? 7 : 70;
        for (int i = 0; i < 4; i++) factors[i] = random_between(&seed, 0, top);
        tess_pattern_make(&pattern, factors, TESS_SPACING_EQUAL + round % 3);
        check_tiling();
    }
}

static uint32_t triangles_at(float edges, float inner, tess_spacing spacing) {
    return tess_pattern_measure((float[]){edges, edges, edges, inner}, spacing).triangles;
}

static void counts_follow_the_specification(void **state) {
    assert_int_equal(triangles_at(1, 1, TESS_SPACING_EQUAL), 1);
    assert_int_equal(triangles_at(2, 1, TESS_SPACING_EQUAL), 6);
    assert_int_equal(triangles_at(7, 7, TESS_SPACING_EQUAL), 73);
    assert_int_equal(triangles_at(64, 99, TESS_SPACING_EQUAL), 3 * 64 * 64 / 2);
    assert_int_equal(triangles_at(1.1f, 1, TESS_SPACING_FRACTIONAL_ODD), 13);
    assert_int_equal(triangles_at(1, 1, TESS_SPACING_FRACTIONAL_EVEN), 6);
}

/* Just above a whole count the two new pieces have no length, so no vertex jumps. */
static void fractional_cuts_move_continuously(void **state) {
    for (int pieces = 1; pieces <= TESS_MAX_FACTOR - 2; pieces++) {
        tess_spacing spacing =
            pieces % 2 ? TESS_SPACING_FRACTIONAL_ODD : TESS_SPACING_FRACTIONAL_EVEN;
        tess_cuts before, after;
        tess_cut_edge(&before, (float)pieces, spacing);
        tess_cut_edge(&after, (float)pieces + 1e-4f, spacing);
        assert_int_equal(before.pieces, pieces);
        assert_int_equal(after.pieces, pieces + 2);
        for (uint32_t i = 0, j = 0; i <= after.pieces; i++) {
            j += after.at[i] > before.at[j] + 2;
            assert_near((double)after.at[i], (double)before.at[j], 2);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_factors_tile_the_triangle),
        cmocka_unit_test(counts_follow_the_specification),
        cmocka_unit_test(fractional_cuts_move_continuously),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
