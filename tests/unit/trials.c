/* Every trial on every size of lattice. Under the sanitizers, this is the program that checks the
 * trials' indices; see tests/tests.mk. */
#include "density/trial_set.h"
#include "tests/support/support.h"

enum { MOST_STEPS = 192, RAISED_LANE = 3 };

static void require_flat_lanes_exact(const tess_error_curve *curve) {
    for (int lane = 0; lane < TESS_LANES; lane++) {
        uint8_t codes[TESS_ERROR_STEPS];
        tess_store_error_curve(codes, curve, lane);
        if (lane != RAISED_LANE) assert_int_equal(codes[0], 0);
    }
}

static void check_lattice(uint32_t steps) {
    tess_pool pool = {0};
    const tess_trial_set *set = tess_trial_set_new(&pool, tess_trial_builder_new(&pool), steps);
    size_t size = tess_lattice_size(steps);
    tess_sampled_patches patches = {
        .lattice = TESS_ZEROED(&pool, tess_lattice_point, size + TESS_TRIAL_POINTS),
        .error_unit = 1};
    assert_false(pool.failed);
    for (int lane = 0; lane < TESS_LANES; lane++)
        patches.sides[0].x[lane] = patches.sides[1].y[lane] = 1;
    for (size_t i = 1; i < size; i += 2) patches.lattice[i].offset.z[RAISED_LANE] = 0.1f;

    tess_error_curve curve;
    uint8_t codes[TESS_ERROR_STEPS];
    tess_measure_interiors(&curve, set, &patches);
    require_flat_lanes_exact(&curve);
    tess_store_error_curve(codes, &curve, RAISED_LANE);
    assert_at_least(codes[0], UINT8_MAX - 8 * 5); /* 1/32, at eight codes an octave */
    for (int i = 0; tess_lattice_resolves_strips(steps) && i < 3 * TESS_STRIP_KINDS; i++) {
        tess_measure_strips(&curve, set, &patches, i % 3, i / 3);
        require_flat_lanes_exact(&curve);
    }
    tess_pool_free(&pool);
}

static void bumps_count_in_their_own_lane_alone(void **state) {
    for (uint32_t steps = 3; steps <= MOST_STEPS; steps *= 2) check_lattice(steps);
    for (uint32_t steps = 4; steps <= MOST_STEPS; steps *= 2) check_lattice(steps);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bumps_count_in_their_own_lane_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
