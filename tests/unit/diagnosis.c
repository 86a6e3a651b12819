#include "mesh/diagnosis.h"
#include "mesh/cage_build.h"
#include "tests/support/meshes.h"

static bool try_diagnosis(tess_diagnosis *diagnosis, const tess_source *source, tess_error *error) {
    tess_pool pool = {0};
    tess_cage cage;
    bool ok = tess_cage_build(&cage, &pool, source, NULL, error) &&
              tess_diagnose(diagnosis, &cage, source, error);
    tess_pool_free(&pool);
    return ok;
}

static const tess_diagnosis *diagnose(tess_source source) {
    tess_diagnosis *diagnosis = TESS_NEW(test_pool(), tess_diagnosis, 1);
    tess_error error;
    assert_ok(try_diagnosis(diagnosis, &source, &error), error);
    return diagnosis;
}

static void assert_only(const tess_diagnosis *diagnosis, const size_t counts[TESS_FEATURE_COUNT]) {
    for (int i = 0; i < TESS_FEATURE_COUNT; i++)
        require(diagnosis->findings[i].count == counts[i], "feature %d: %zu, not %zu", i,
                diagnosis->findings[i].count, counts[i]);
}
#define COUNTS(...) ((const size_t[TESS_FEATURE_COUNT]){__VA_ARGS__})

static void clean_shapes_have_their_known_counts(void **state) {
    const tess_diagnosis *cube = diagnose(cube_mesh());
    assert_only(cube, COUNTS([TESS_SEAM_EDGES] = 12, [TESS_HARD_EDGES] = 12));
    assert_int_equal(cube->points, 8);
    assert_int_equal(cube->edges, 18);
    assert_int_equal(cube->shells, 1);
    assert_int_equal(cube->charts, 6);
    assert_int_equal(cube->borders + cube->mirrored_charts, 0);
    assert_memory_equal(cube->bounds, ((float[]){-1, -1, -1, 1, 1, 1}), sizeof cube->bounds);

    const tess_diagnosis *plane = diagnose(plane_mesh(2048, 3)); /* edges through the samples */
    assert_only(plane, COUNTS([TESS_BORDER_EDGES] = 2 * (2048 + 3)));
    assert_int_equal(plane->borders, 1);
    assert_memory_equal(plane->uv_bounds, ((float[]){0, 0, 1, 1}), sizeof plane->uv_bounds);
    assert_only(diagnose(plane_mesh(1, 1)), COUNTS([TESS_BORDER_EDGES] = 4));

    const tess_diagnosis *cylinder = diagnose(cylinder_mesh(10));
    assert_only(cylinder, COUNTS([TESS_SEAM_EDGES] = 21, [TESS_HARD_EDGES] = 20));
    assert_int_equal(cylinder->charts, 3);
}

static void each_defect_is_counted_and_only_when_present(void **state) {
    static const struct {
        uint32_t defect;
        tess_feature feature;
        size_t count; /* 0 for some */
    } cases[] = {
        {DEFECT_HARD_EDGES, TESS_HARD_EDGES, 0},
        {DEFECT_MIRRORED_UVS, TESS_MIRRORED_TRIANGLES, 0},
        {DEFECT_OVERLAPPING_UVS, TESS_OVERLAPPING_TRIANGLES, 0},
        {DEFECT_NO_UVS, TESS_UNMAPPED_TRIANGLES, 0},
        {DEFECT_MATERIALS, TESS_MATERIAL_EDGES, 0},
        {DEFECT_NON_MANIFOLD, TESS_NON_MANIFOLD_EDGES, 0},
        {DEFECT_FLIPPED, TESS_FLIPPED_EDGES, 0},
        {DEFECT_DOUBLE_SIDED, TESS_BACK_TRIANGLES, 3},
        {DEFECT_BOW_TIES, TESS_BOW_TIES, 0},
        {DEFECT_DEGENERATE, TESS_ZERO_AREA_TRIANGLES, 1},
        {DEFECT_DUPLICATES, TESS_DUPLICATE_TRIANGLES, 3},
        {DEFECT_HOLES, TESS_BORDER_EDGES, 0},
    };
    for (uint64_t seed = 0; seed < 4; seed++) {
        const tess_diagnosis *clean = diagnose(random_mesh(seed, DEFECT_NEGATIVE_ZERO, NULL));
        for (size_t i = 0; i < TESS_COUNT(cases); i++) {
            assert_int_equal(clean->findings[cases[i].feature].count, 0);
            size_t found = diagnose(random_mesh(seed, cases[i].defect, NULL))
                               ->findings[cases[i].feature]
                               .count;
            require(cases[i].count ? found == cases[i].count : found > 0, "case %zu: %zu", i,
                    found);
        }
    }
}

static void a_bow_tie_is_placed_and_splits_the_shells(void **state) {
    tess_source plane = plane_mesh(2, 2);
    memmove((uint32_t *)plane.indices + 6, plane.indices + 18, 6 * sizeof(uint32_t));
    plane.triangle_count = 4;
    const tess_diagnosis *found = diagnose(plane);
    assert_only(found, COUNTS([TESS_BORDER_EDGES] = 8, [TESS_BOW_TIES] = 1));
    assert_true(
        v3_equal(v3_load(found->findings[TESS_BOW_TIES].positions[0]), (v3){0.5f, 0.5f, 0}));
    assert_int_equal(found->shells, 2);
}

static void a_folded_chart_is_mirrored_and_overlaps(void **state) {
    tess_source plane = plane_mesh(2, 1);
    for (size_t i = 0; i < plane.vertex_count; i++)
        ((float *)plane.uvs)[2 * i] = fabsf(plane.uvs[2 * i] - 0.5f);
    const tess_diagnosis *found = diagnose(plane);
    assert_only(found, COUNTS([TESS_BORDER_EDGES] = 6, [TESS_MIRRORED_TRIANGLES] = 2,
                              [TESS_OVERLAPPING_TRIANGLES] = 4));
    assert_int_equal(found->mirrored_charts, 1);
    assert_near(found->uv_overlap, 1, 0);
}

static void overlap_follows_transform_wrap_and_shared_maps(void **state) {
    tess_source plane = plane_mesh(5, 1);
    tess_source_material materials[2] = {{.height.sampler.transform = {1.25f, 0, 0, 0, 1, 0}}};
    materials[1] = materials[0];
    plane.materials = materials;
    plane.material_count = 2;
    assert_near(diagnose(plane)->uv_overlap, 0.25, 1e-3);
    plane.triangle_materials = (const uint16_t[10]){[8] = 1, [9] = 1};
    assert_near(diagnose(plane)->uv_overlap, 0, 0);
    materials[0].height.image = materials[1].height.image = rough_image(4, 4, TESS_TEXEL_U8, 1);
    assert_near(diagnose(plane)->uv_overlap, 0.25, 1e-3);
    materials[1].height.sampler.wrap[0] = TESS_WRAP_CLAMP;
    assert_near(diagnose(plane)->uv_overlap, 0, 0);
    for (size_t i = 0; i < 2 * plane.vertex_count; i++) ((float *)plane.uvs)[i] *= 3e38f;
    assert_near(diagnose(plane)->uv_overlap, 1, 0);
}

static bool attempt(void *source, tess_error *error) {
    static tess_diagnosis diagnosis;
    return try_diagnosis(&diagnosis, source, error);
}

static void every_allocation_may_fail(void **state) {
    tess_source source = random_mesh(1, DEFECT_ALL, NULL);
    fail_each_allocation(attempt, &source);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(clean_shapes_have_their_known_counts),
        cmocka_unit_test(each_defect_is_counted_and_only_when_present),
        cmocka_unit_test(a_bow_tie_is_placed_and_splits_the_shells),
        cmocka_unit_test(a_folded_chart_is_mirrored_and_overlaps),
        cmocka_unit_test(overlap_follows_transform_wrap_and_shared_maps),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
