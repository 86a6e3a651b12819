/* No cracks on the CPU, and a crack count that finds the ones that are there. */
#include "base/asset.h"
#include "surface/pattern.h"
#include "tests/support/assets.h"

typedef struct counts {
    tess_cracks found;
    size_t open_edges;
} counts;

static counts count(const tess_asset *asset, tess_bake_desc desc) {
    counts result;
    tess_error error;
    assert_ok(tess_verify(&result.found, asset, &desc, &error), error);
    tess_mesh *mesh = tess_bake(asset, &desc, &error);
    assert_ok(mesh, error);
    assert_int_equal(mesh->triangle_count, result.found.triangles);
    result.open_edges = open_edges_of_mesh(mesh);
    tess_mesh_free(mesh);
    return result;
}

/* Random, but a function of each edge's midpoint alone. */
static const float *random_factors(const tess_asset *asset, uint64_t seed) {
    float *factors = TESS_NEW(test_pool(), float, 4 * (size_t)asset->patch_count);
    for (uint32_t side = 0; side < 3 * asset->patch_count; side++) {
        v3 middle = v3_add(
            v3_load(asset->vertices[tess_asset_index(asset, side / 3, side % 3)].position),
            v3_load(asset->vertices[tess_asset_index(asset, side / 3, (side + 1) % 3)].position));
        uint64_t edge_seed = (uint64_t)(int64_t)(1e4f * v3_dot(middle, (v3){1, 2, 3}));
        factors[tess_detail_of_side(side)] = random_between(&edge_seed, 0, 6);
        factors[side / 3 * 4 + 3] = random_between(&seed, 0, 6);
    }
    return factors;
}

static void random_meshes_with_any_defects_stay_closed(void **state) {
    for (uint64_t round = 0; round < 8 * DEFECT_KINDS; round++) {
        uint64_t seed = round;
        uint32_t defects = round < 2 * DEFECT_KINDS ? 1U << round / 2
                           : round % 2              ? DEFECT_ALL
                                                    : random_below(&seed, DEFECT_ALL);
        bool closed;
        tess_source source = random_mesh(round + 100, defects, &closed);
        tess_asset *asset = cook(
            &source, &(tess_cook_options){
                         .layout = round % 3 ? TESS_LAYOUT_AEN18 : TESS_LAYOUT_AEN12,
                         .seams = round % 8 ? TESS_SEAMS_NONE : TESS_SEAMS_SOLVE,
                         .pin_borders = round % 5 == 0,
                         .extension = &(tess_cook_options_extension){.no_split = round % 7 != 0}});
        tess_bake_desc desc = {.shape.surface = random_below(&seed, 4),
                               .spacing = random_below(&seed, 4),
                               .factors = random_factors(asset, seed)};
        counts result = count(asset, desc);
        require(result.found.cracks == 0, "round %d: cause %u", (int)round, result.found.cause);
        assert_at_most(result.open_edges, closed ? 0 : result.found.border_edges);
        assert_int_equal(result.found.border_edges == 0, closed);
        assert_true(tess_verify(&result.found, asset, &(tess_bake_desc){0}, NULL));
        assert_int_equal(result.found.cracks, 0);
        desc.shape.remedies_off = TESS_REMEDY_ALL;
        result = count(asset, desc);
        assert_true(result.found.cracks > 0 && result.open_edges > 0);
        tess_asset_free(asset);
    }
}

static void each_remedy_is_needed_and_is_named_as_the_cause(void **state) {
    tess_asset *asset =
        cook_rough(cylinder_mesh(7), 0.3f, &(tess_cook_options){.seams = TESS_SEAMS_NONE});
    tess_bake_desc desc = {.factors = random_factors(asset, 1)};
    assert_int_equal(count(asset, desc).open_edges, 0);
    for (uint32_t remedy = 1; remedy < TESS_REMEDY_ALL; remedy *= 2) {
        desc.shape.remedies_off = remedy;
        counts result = count(asset, desc);
        assert_true(result.open_edges > 0);
        assert_at_least(result.found.cracks, result.open_edges);
        assert_int_equal(result.found.cause, remedy);
    }
    tess_asset_free(asset);
}

/* Two triangles whose materials lift them by 0.25 and by 1. */
static tess_asset *two_levels(const uint32_t indices[6]) {
    static const float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 2, 0, 0};
    const tess_image white = {1, 1, 1, TESS_TEXEL_U8, (uint8_t[]){255}};
    const tess_source_material materials[] = {{.height.image = &white, .scale = 0.25f},
                                              {.height.image = &white, .scale = 1}};
    return cook(&(tess_source){.vertex_count = 5,
                               .triangle_count = 2,
                               .material_count = 2,
                               .positions = positions,
                               .indices = indices,
                               .triangle_materials = (uint16_t[]){0, 1},
                               .materials = materials},
                &(tess_cook_options){.seams = TESS_SEAMS_NONE});
}

static void the_widest_gap_has_its_width_and_place(void **state) {
    tess_asset *asset = two_levels((uint32_t[]){0, 1, 2, 2, 1, 3});
    tess_cracks found =
        count(asset, (tess_bake_desc){.level = 4, .shape.remedies_off = TESS_REMEDY_HEIGHT}).found;
    assert_int_equal(found.cracks, 2 * 4);
    assert_int_equal(found.border_edges, 4 * 4);
    assert_near(found.gap, 0.75, 1e-6);
    assert_near(found.position[0] + found.position[1], 1, 1e-6);
    assert_int_equal(count(asset, (tess_bake_desc){.level = 4}).found.cracks, 0);
    tess_asset_free(asset);
}

static void a_bow_tie_that_parts_is_a_crack(void **state) {
    tess_asset *asset = two_levels((uint32_t[]){0, 1, 2, 1, 4, 3});
    tess_cracks found =
        count(asset, (tess_bake_desc){.shape.remedies_off = TESS_REMEDY_HEIGHT}).found;
    assert_int_equal(found.cracks, 1);
    assert_int_equal(found.cause, TESS_REMEDY_HEIGHT);
    assert_near(found.gap, 0.75, 1e-6);
    assert_near(found.position[0], 1, 0);
    assert_int_equal(count(asset, (tess_bake_desc){0}).found.cracks, 0);
    tess_asset_free(asset);
}

static void the_gate_notices_details_that_disagree(void **state) {
    for (int field = 0; field < 2; field++) {
        tess_asset *asset = cook_rough(sphere_mesh(6, 4), 0.01f, NULL);
        tess_detail *detail = (tess_detail *)asset->details;
        if (field) memset(detail->error, 0, sizeof detail->error);
        else detail->density ^= 64;
        tess_cracks found;
        assert_true(tess_verify(&found, asset, &(tess_bake_desc){0}, NULL));
        assert_true(found.cracks > 0);
        assert_int_equal(found.cause, TESS_REMEDY_FACTOR);
        tess_asset_free(asset);
    }
}

/* Every triangle of `asset` at level 3 as samples of `instance`, moved by its number along x. */
static tess_sample *add_instance(tess_sample *samples, const tess_asset *asset, uint32_t instance,
                                 const tess_shape *shape) {
    static tess_pattern pattern;
    tess_pattern_make(&pattern, (float[]){3, 3, 3, 3}, TESS_SPACING_EQUAL);
    for (uint32_t patch = 0; patch < asset->patch_count; patch++)
        for (uint32_t i = 0; i < 3 * pattern.size.triangles; i++, samples++) {
            *samples = (tess_sample){0};
            memcpy(samples->coord, pattern.coords[pattern.triangles[i / 3][i % 3]], sizeof(v3));
            tess_evaluate(samples->position, asset, shape, patch, samples->coord);
            samples->position[0] += (float)instance;
            samples->patch = instance * asset->patch_count + patch;
        }
    return samples;
}

static void instances_are_counted_each_on_its_own(void **state) {
    enum { TRIANGLES = 2 * 13 };
    tess_asset *asset = two_levels((uint32_t[]){0, 1, 2, 2, 1, 3});
    tess_sample samples[3 * 3 * TRIANGLES], *end = add_instance(samples, asset, 7, NULL);
    end = add_instance(end, asset, 0, NULL);
    add_instance(end, asset, 4, &(tess_shape){.remedies_off = TESS_REMEDY_HEIGHT});
    tess_cracks found;
    uint8_t flags[3 * TRIANGLES];
    for (size_t instances = 2; instances <= 3; instances++) {
        assert_true(tess_find_instance_cracks(&found, flags, asset, NULL, samples,
                                              instances * TRIANGLES, NULL));
        assert_int_equal(found.cracks, instances == 3 ? 2 * 3 : 0);
        assert_int_equal(found.border_edges, instances * 4 * 3);
    }
    assert_near(found.position[0], 4.5, 0.5);
    size_t flagged[3] = {0};
    for (size_t t = 0; t < TESS_COUNT(flags); t++) flagged[t / TRIANGLES] += flags[t] != 0;
    assert_memory_equal(flagged, ((size_t[]){0, 0, 6}), sizeof flagged);
    assert_false(tess_find_cracks(&found, NULL, asset, NULL, samples, TRIANGLES, NULL));
    tess_asset_free(asset);
}

static void an_extension_with_reserved_words_is_refused(void **state) {
    tess_asset *asset = two_levels((uint32_t[]){0, 1, 2, 2, 1, 3});
    tess_bake_desc desc = {.extension = &(tess_bake_desc_extension){.reserved = {0, 1}}};
    tess_cracks found;
    tess_error error;
    assert_null(tess_bake(asset, &desc, NULL));
    assert_false(tess_verify(&found, asset, &desc, &error));
    assert_contains(error.text, "tess_bake_desc_extension");
    tess_asset_free(asset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_meshes_with_any_defects_stay_closed),
        cmocka_unit_test(each_remedy_is_needed_and_is_named_as_the_cause),
        cmocka_unit_test(the_widest_gap_has_its_width_and_place),
        cmocka_unit_test(a_bow_tie_that_parts_is_a_crack),
        cmocka_unit_test(the_gate_notices_details_that_disagree),
        cmocka_unit_test(instances_are_counted_each_on_its_own),
        cmocka_unit_test(an_extension_with_reserved_words_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
